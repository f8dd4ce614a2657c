package testing

import (
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/replicate"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
)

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

	// Period is the number of values in a season, if the series has one. [SeasonalPortmanteau]
	// needs it. It raises the default Lags of every test to two seasons, or to n/4 if that is less.
	Period int
}

func (o PortmanteauOptions) checkPeriod() error {
	if o.Period < 0 {
		return fault.Errorf(ErrOption, "testing: the period is %d and must not be negative", o.Period)
	}
	return nil
}

// seasonalLags returns the lags that span two seasons, as far as a series of n values allows.
// It is 0 without a period.
func (o PortmanteauOptions) seasonalLags(n int) int { return min(2*min(o.Period, n), n/4) }

// resolve returns a checked copy of the options of a test in the time domain, with the lags filled in.
func (o PortmanteauOptions) resolve(pg *periodogram.Periodogram) (PortmanteauOptions, error) {
	switch {
	case o.Rule < orthogonal.Rank || o.Rule > orthogonal.Quantile:
		return o, fault.Errorf(ErrOption, "testing: unknown rule %d: use Rank, Smooth, Empirical or Quantile", int(o.Rule))
	case o.Fitted < 0 || o.Fitted > pg.Len():
		return o, fault.Errorf(ErrOption,
			"testing: the number of fitted parameters is %d and must be from 0 to the length of the series", o.Fitted)
	case o.SelectShifts && o.Shifts != 0:
		return o, fault.Errorf(ErrOption,
			"testing: the shifts are both given and to be selected: leave out Shifts or SelectShifts")
	}
	lags, err := o.sample().LagsFor(pg.Len(), o.Fitted)
	if err != nil {
		// The rule is shared by tests that have nothing else to do with package orthogonal.
		return o, fault.Errorf(err, "testing: %s", reason(err))
	}
	if o.Lags == 0 {
		lags = max(lags, o.seasonalLags(pg.Len()))
	}
	o.Lags = lags
	return o, nil
}

// sample returns the options of an orthogonal sample.
func (o PortmanteauOptions) sample() *orthogonal.Options {
	return &orthogonal.Options{Lags: o.Lags, Shifts: o.Shifts, Unwhitened: o.Unwhitened, Unprojected: o.Unprojected}
}

// replicates returns the options of a bootstrap.
func (o PortmanteauOptions) replicates() replicate.Options {
	return replicate.Options{Draws: o.Draws, Seed: o.Seed, Workers: o.Workers, Progress: o.Progress}
}
