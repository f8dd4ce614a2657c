package testing

import (
	"cmp"
	"context"
	"fmt"

	"github.com/fdinfer/fdinfer/internal/fault"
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
	// that is not independent, of more kinds than [RobustPortmanteau] but with less power.
	OrthogonalPortmanteau Portmanteau = iota

	// LjungBox (ljung-box) refers n(n+2) Σ ρ_j²/(n-j) to χ². It needs independence.
	LjungBox

	// BoxPierce (box-pierce) refers n Σ ρ_j² to χ². It needs independence.
	BoxPierce

	// RobustPortmanteau (robust) divides each squared autocovariance by the mean of
	// x_t² x_{t-j}², and refers n times their sum to χ². It holds its level under
	// ARCH with nearly the power of [LjungBox], and is the one to use without a season. It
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

	// SeasonalPortmanteau (seasonal) is [RobustPortmanteau] over two seasons, and the one to
	// use for a series that has them. The error is [ErrOption] unless the options give a Period.
	SeasonalPortmanteau
)

// portmanteauEntry is a row of the table of portmanteau tests.
type portmanteauEntry struct {
	name string

	// ofSeries tests a series whose traits are among seriesBears. A test that reads the series
	// itself bears a taper by ignoring it, but cannot keep to a band.
	ofSeries    seriesTest
	seriesBears whittle.Traits

	// ofFit tests a fit whose traits are among fitBears. It is nil if the test takes no fit.
	ofFit    fitTest
	fitBears whittle.Traits
}

// portmanteaus is the table of portmanteau tests. docs/methods.md is made from it.
var portmanteaus = [...]portmanteauEntry{
	OrthogonalPortmanteau: {
		name:     "orthogonal",
		ofSeries: overLags(orthogonalPortmanteau), seriesBears: whittle.Regressed,
		ofFit: orthogonalGoodnessOfFit, fitBears: byInnovations,
	},
	LjungBox: {
		name:     "ljung-box",
		ofSeries: overLags(ljungBox), seriesBears: byPairs,
		ofFit: ofResiduals(overLags(ljungBox)), fitBears: byInnovations,
	},
	BoxPierce: {
		name:     "box-pierce",
		ofSeries: overLags(boxPierce), seriesBears: byPairs,
		ofFit: ofResiduals(overLags(boxPierce)), fitBears: byInnovations,
	},
	RobustPortmanteau: {
		name:     "robust",
		ofSeries: overLags(robustPortmanteau), seriesBears: byPairs,
		ofFit: ofResiduals(overLags(robustPortmanteau)), fitBears: byInnovations,
	},
	BlockBootstrap: {
		name:     "block-bootstrap",
		ofSeries: overLags(blockBootstrap), seriesBears: whittle.Tapered,
		ofFit: ofResiduals(overLags(blockBootstrap)), fitBears: remedied | byExactLikelihood,
	},
	HotellingPortmanteau: {
		// Fitting makes the covariance of the autocorrelations all but singular, so it takes no fit.
		name:     "hotelling",
		ofSeries: overLags(hotellingPortmanteau), seriesBears: whittle.Regressed,
	},
	CepstralScore: {
		name:     "score",
		ofSeries: cepstralScoreOfSeries, seriesBears: nearIndependent,
		ofFit: cepstralScore, fitBears: nearIndependent,
	},
	CepstralLR: {
		name:     "lr",
		ofSeries: cepstralRatioOfSeries, seriesBears: nearIndependent,
		ofFit: cepstralRatio, fitBears: nearIndependent,
	},
	Beran: {
		name:     "beran",
		ofSeries: ofFlatFit(beran), seriesBears: whittle.Partial | whittle.Filtered | whittle.Regressed,
		ofFit: beran, fitBears: whittle.Partial | whittle.Filtered | whittle.Regressed,
	},
	SeasonalPortmanteau: {
		name:     "seasonal",
		ofSeries: seasonalPortmanteau, seriesBears: byPairs,
		ofFit: ofResiduals(seasonalPortmanteau), fitBears: byInnovations,
	},
}

// allPortmanteaus returns every portmanteau test.
func allPortmanteaus() []Portmanteau {
	all := make([]Portmanteau, len(portmanteaus))
	for i := range all {
		all[i] = Portmanteau(i)
	}
	return all
}

func (p Portmanteau) valid() bool { return 0 <= p && int(p) < len(portmanteaus) }

// String returns the test's name.
func (p Portmanteau) String() string {
	if !p.valid() {
		return fmt.Sprintf("Portmanteau(%d)", int(p))
	}
	return portmanteaus[p].name
}

// Test tests that a series is white noise. Most tests allow for seasonal means and regressors, and
// for seasonal means that were removed beforehand. With gaps, the χ² tests of autocorrelations
// sum over the pairs of values that were observed.
//
// The error is [ErrShort] unless the lags and shifts are fewer than half the
// values, and [ErrOption] unless there are more lags than fitted parameters. A taper
// or a band that the test cannot bear gives [ErrModel]; see docs/methods.md.
func (p Portmanteau) Test(ctx context.Context, pg *periodogram.Periodogram, opts *PortmanteauOptions) (*Result, error) {
	if err := cmp.Or(ctx.Err(), p.check(), checkPeriodogram(pg)); err != nil {
		return nil, err
	}
	traits := whittle.TraitsOf(pg)
	refuse := func(p Portmanteau) error { return traits.Check(p.String(), portmanteaus[p].seriesBears) }
	if err := withOthers(refuse(p), allPortmanteaus(), refuse); err != nil {
		return nil, err
	}
	o := *cmp.Or(opts, new(PortmanteauOptions))
	if err := o.checkPeriod(); err != nil {
		return nil, err
	}
	var period int
	if portmanteaus[p].seriesBears&whittle.Regressed != 0 {
		pg, period = pg.AsAnomalies()
	}
	r, err := portmanteaus[p].ofSeries(ctx, pg, o)
	return finish(ctx, p.String(), r.ofAnomalies(period), err)
}

// GoodnessOfFit tests that a fitted model leaves white noise. The orthogonal test
// is that of [orthogonal.GoodnessOfFit], which allows for the estimation of the
// parameters. The cepstral tests and [Beran] use the standardised ordinates, and the
// others the [orthogonal.Residuals]. Those wrap the series round, which spoils them if it needed
// prewhitening. A fit with the trait [whittle.Filtered] or [whittle.Nyquist] is therefore tested
// on its exact innovations. So is an exact fit, and one with seasonal means or regressors. In any gaps
// the innovations are those of the draws in the fit's periodogram, and the result warns of that.
//
// The errors are those of [Portmanteau.Test]. Only the cepstral tests allow a taper.
func (p Portmanteau) GoodnessOfFit(
	ctx context.Context, fit *whittle.Result, opts *PortmanteauOptions,
) (*Result, error) {
	if err := cmp.Or(ctx.Err(), p.check(), checkFit(fit)); err != nil {
		return nil, err
	}
	refuse := func(p Portmanteau) error { return p.refuseFit(fit.Traits()) }
	if err := withOthers(refuse(p), allPortmanteaus(), refuse); err != nil {
		return nil, err
	}
	o := *cmp.Or(opts, new(PortmanteauOptions))
	if err := o.checkPeriod(); err != nil {
		return nil, err
	}
	var period int
	if portmanteaus[p].fitBears&whittle.Regressed != 0 {
		fit, period = refitAsAnomalies(ctx, fit)
	}
	r, err := portmanteaus[p].ofFit(ctx, fit, o)
	return finish(ctx, p.String(), r.ofAnomalies(period), err)
}

func (p Portmanteau) check() error {
	if !p.valid() {
		return fault.Errorf(ErrOption, "testing: unknown portmanteau test %d: use one of the Portmanteau constants", int(p))
	}
	return nil
}

// refuseFit returns nil if the test takes a fit with these traits.
func (p Portmanteau) refuseFit(traits whittle.Traits) error {
	if portmanteaus[p].ofFit == nil {
		return fault.Errorf(ErrModel, "testing: %v tests a series, and cannot allow for the parameters of a fit", p)
	}
	return traits.Check(p.String(), portmanteaus[p].fitBears)
}
