package testing

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/whittle"
)

// Portmanteau is a test that the first few autocorrelations of a series, or of
// the residuals of a fit, are all zero. Its name, which the command also uses, is
// in parentheses below.
type Portmanteau int

const (
	// OrthogonalPortmanteau (orthogonal) refers the sum of squared autocovariances
	// to its orthogonal sample (Subba Rao, 2017). It holds its level for white noise
	// that is not independent, and is the one to use unless that can be ruled out.
	OrthogonalPortmanteau Portmanteau = iota

	// LjungBox (ljung-box) refers n(n+2) Σ ρ_j²/(n-j) to χ². It needs independence.
	LjungBox

	// BoxPierce (box-pierce) refers n Σ ρ_j² to χ². It needs independence.
	BoxPierce

	// RobustPortmanteau (robust) divides each squared autocovariance by the mean of
	// x_t² x_{t-j}², and refers n times their sum to χ². It allows for ARCH, but
	// takes the autocovariances to be uncorrelated with one another.
	RobustPortmanteau

	// BlockBootstrap (block-bootstrap) refers n times the sum of squared
	// autocovariances to series joined from moving blocks. It is conservative
	// unless the blocks are long.
	BlockBootstrap

	// HotellingPortmanteau (hotelling) is [Hotelling]'s test of the autocovariances.
	// It has little power under heavy tails, and does not take a fit.
	HotellingPortmanteau

	// CepstralScore (score) is the score test that the log spectrum needs no more of
	// the terms 2c_k cos(kω), k = 1, ..., K (Proietti and Luati, section 5.1). With
	// those cosines Z, a constant, and s = Z'(I/f - 1), it refers s'(Z'Z)⁻¹s/κ to χ².
	// A term that a fitted model can already imitate adds no degree of freedom. In the
	// limit it is [BoxPierce], and it too needs independence, but it allows a taper.
	// It needs 2K + 5 values.
	CepstralScore

	// CepstralLR (lr) is the likelihood ratio test of the same hypothesis. It rejects
	// a little too often in a short series.
	CepstralLR

	// Beran (beran) sums the squared autocorrelations over all lags, so that none need
	// be chosen (Beran, 1992). With the standardised ordinates r_j,
	//
	//	T = n/(4π) · Σ r_j² / (Σ r_j)²,
	//
	// and the p-value is the upper normal tail of √(n/2)·(πT - 1), as in R's longmemo.
	// It holds under long memory, but has less power than the others against a
	// departure at a few low lags.
	Beran
)

var portmanteauNames = [...]string{"orthogonal", "ljung-box", "box-pierce", "robust", "block-bootstrap", "hotelling", "score", "lr", "beran"}

func (p Portmanteau) valid() bool { return 0 <= p && int(p) < len(portmanteauNames) }

// String returns the test's name.
func (p Portmanteau) String() string {
	if !p.valid() {
		return fmt.Sprintf("Portmanteau(%d)", int(p))
	}
	return portmanteauNames[p]
}

// PortmanteauOptions adjusts a [Portmanteau] test. A nil *PortmanteauOptions means
// the defaults. A test ignores the fields that it has no use for.
type PortmanteauOptions struct {
	// Lags, Shifts, Unwhitened and Unprojected are as in [orthogonal.Options]. By
	// default there are 5 lags and 20 shifts. For the cepstral tests Lags is K, and is
	// by default n/10, from 1 to 10.
	Lags, Shifts            int
	Unwhitened, Unprojected bool

	// SelectShifts takes Shifts from [orthogonal.SelectShifts]. With the rule
	// [orthogonal.Quantile] that gives the test of the paper's tables.
	SelectShifts bool

	// Rule gives the p-value of an orthogonal sample. The default is [orthogonal.Rank].
	Rule orthogonal.Rule

	// Fitted is the number of parameters behind a series of residuals, which the χ²
	// tests take from their degrees of freedom. [Portmanteau.GoodnessOfFit] sets it.
	Fitted int

	// BlockLen is the length of the bootstrap's blocks, at most half the length
	// of the series. The default is 2√n.
	BlockLen int

	// Lambda makes the alternative to white noise of [CepstralLR] GCM(λ,K). The
	// default, 0, is EXP(K), and -1 is an autoregression.
	Lambda float64

	// Asymptotic makes [CepstralScore] test white noise with the limit of the
	// information, as Proietti and Luati do. In a short series it then rejects too seldom.
	Asymptotic bool

	// Draws, Seed, Workers and Progress are as in [Options].
	Draws    int
	Seed     uint64
	Workers  int
	Progress func(done, total int)
}

// Test tests that a series is white noise.
//
// The error is [ErrShort] unless the lags and shifts are fewer than half the
// values, and [ErrOption] unless there are more lags than fitted parameters.
func (p Portmanteau) Test(ctx context.Context, pg *periodogram.Periodogram, opts *PortmanteauOptions) (*Result, error) {
	if p.isSpectral() {
		return p.testFlat(ctx, pg, cmp.Or(opts, new(PortmanteauOptions)))
	}
	o, err := p.resolve(ctx, pg, opts)
	if err != nil {
		return nil, err
	}
	var r *Result
	switch p {
	case OrthogonalPortmanteau:
		r, err = o.refer(orthogonal.Portmanteau(pg, o.sample().WithContext(ctx)))
	case HotellingPortmanteau:
		var s *orthogonal.Sample
		if s, err = orthogonal.Autocovariances(pg, o.sample().WithContext(ctx)); err == nil {
			r, err = hotelling(ctx, s, nil)
		}
	case BlockBootstrap:
		r, err = o.blockBootstrap(ctx, pg)
	default:
		r, err = o.classical(p, pg)
	}
	if err != nil {
		return nil, err
	}
	if o.Fitted > 0 && (p == OrthogonalPortmanteau || p == HotellingPortmanteau || p == BlockBootstrap) {
		r.warn("this test of residuals does not allow for the fitted parameters, and is conservative: prefer the orthogonal test of the fit itself")
	}
	r.Method, r.Lags = p.String(), o.Lags
	return r, nil
}

// GoodnessOfFit tests that a fitted model leaves white noise. The orthogonal test
// is that of [orthogonal.GoodnessOfFit], which allows for the estimation of the
// parameters. The cepstral tests and [Beran] use the standardised ordinates, and the
// others the [orthogonal.Residuals].
//
// The errors are those of [Portmanteau.Test]. Only the cepstral tests allow a taper.
func (p Portmanteau) GoodnessOfFit(ctx context.Context, fit *whittle.Result, opts *PortmanteauOptions) (*Result, error) {
	if p.isSpectral() {
		return p.testOrdinates(ctx, fit, cmp.Or(opts, new(PortmanteauOptions)))
	}
	if p == HotellingPortmanteau {
		return nil, fault.Errorf(ErrModel, "testing: fitting makes the covariance of the autocorrelations all but singular, so hotelling does not apply: use orthogonal")
	}
	residuals, err := orthogonal.Residuals(fit)
	if err != nil {
		return nil, err
	}
	pg, err := periodogram.New(residuals, nil)
	if err != nil {
		return nil, err
	}
	var o PortmanteauOptions
	if opts != nil {
		o = *opts
	}
	o.Fitted = 0
	for _, fixed := range fit.Fixed {
		if !fixed {
			o.Fitted++
		}
	}
	var r *Result
	if p != OrthogonalPortmanteau {
		r, err = p.Test(ctx, pg, &o)
	} else if o, err = p.resolve(ctx, pg, &o); err == nil {
		r, err = o.refer(orthogonal.GoodnessOfFit(fit, o.sample().WithContext(ctx)))
	}
	if err != nil {
		return nil, err
	}
	if fit.Boundary || !fit.Converged {
		r.warn("the estimate is on a bound or the fit did not converge, so the allowance for its parameters is only a guide")
	}
	return r, nil
}

// SumOfSquares tests that the weighted periodogram of every weight estimates zero,
// by [orthogonal.SumOfSquares]. Of the options it uses Shifts, SelectShifts and Rule.
func SumOfSquares(ctx context.Context, pg *periodogram.Periodogram, weights []orthogonal.Weight, opts *PortmanteauOptions) (*Result, error) {
	o, err := OrthogonalPortmanteau.resolve(ctx, pg, opts)
	if err != nil {
		return nil, err
	}
	o.Lags = 0
	return o.refer(orthogonal.SumOfSquares(pg, weights, o.sample().WithContext(ctx)))
}

// resolve returns a checked copy of the options, with the lags filled in, and the
// shifts if they are to be selected.
func (p Portmanteau) resolve(ctx context.Context, pg *periodogram.Periodogram, opts *PortmanteauOptions) (o PortmanteauOptions, err error) {
	if opts != nil {
		o = *opts
	}
	switch {
	case ctx.Err() != nil:
		return o, ctx.Err()
	case !p.valid():
		return o, fault.Errorf(ErrOption, "testing: unknown portmanteau test %d: use one of the Portmanteau constants", int(p))
	case pg == nil || pg.Len() < periodogram.MinLen || !(pg.Scale > 0):
		return o, fault.Errorf(ErrOption, "testing: the periodogram is nil or incomplete: make it with periodogram.New")
	case o.Rule < orthogonal.Rank || o.Rule > orthogonal.Quantile:
		return o, fault.Errorf(ErrOption, "testing: unknown rule %d: use Rank, Smooth, Empirical or Quantile", int(o.Rule))
	case o.Fitted < 0 || o.Fitted > pg.Len():
		return o, fault.Errorf(ErrOption, "testing: the number of fitted parameters is %d and must be from 0 to the length of the series", o.Fitted)
	case o.SelectShifts && o.Shifts != 0:
		return o, fault.Errorf(ErrOption, "testing: the shifts are both given and to be selected: leave out Shifts or SelectShifts")
	}
	if o.Lags, err = o.sample().LagsFor(pg.Len(), o.Fitted); err != nil {
		// The rule is shared by tests that have nothing else to do with that package.
		return o, fault.Errorf(err, "testing: %s", strings.TrimPrefix(err.Error(), "orthogonal: "))
	}
	if o.SelectShifts && (p == OrthogonalPortmanteau || p == HotellingPortmanteau) {
		s, err := orthogonal.SelectShifts(pg, new(orthogonal.SelectOptions).WithContext(ctx))
		if err != nil {
			return o, err
		}
		o.Shifts = s.Shifts
	}
	return o, nil
}

func (o *PortmanteauOptions) sample() *orthogonal.Options {
	return &orthogonal.Options{Lags: o.Lags, Shifts: o.Shifts, Unwhitened: o.Unwhitened, Unprojected: o.Unprojected}
}

// refer turns a distribution, unless it comes with an error, into a result.
func (o *PortmanteauOptions) refer(d *orthogonal.Distribution, err error) (*Result, error) {
	if err != nil {
		return nil, err
	}
	r := &Result{
		Method: OrthogonalPortmanteau.String(), Statistic: d.Statistic, Lags: o.Lags, Shifts: len(d.Copies) / 2,
		PValue: d.PValue(o.Rule), SmoothPValue: d.PValue(orthogonal.Smooth),
	}
	least := 1 / float64(len(d.Copies)+1)
	if o.Rule != orthogonal.Smooth && d.PValue(orthogonal.Rank) == least {
		r.Bound = o.Rule == orthogonal.Rank
		r.warn("the statistic exceeds all its %d copies, which cannot resolve a p-value below %.3f: the F approximation gives %.2g", len(d.Copies), least, r.SmoothPValue)
	}
	if o.Rule == orthogonal.Rank && least > 0.05 {
		r.warn("with %d shifts the rank test cannot reject at the 5%% level: that takes 10 shifts, and so 21 values", r.Shifts)
	}
	if d.Scale != 1 {
		r.warn("the statistic is that of the series divided by %.3g, since its own would be out of range; the p-value is not affected", d.Scale)
	}
	return r, nil
}
