package whittle

import (
	"maps"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

// Options adjusts a fit. A nil *Options means the defaults.
type Options struct {
	// Sigma2 is the innovation variance, if it is known. By default it is estimated.
	Sigma2 float64

	// Fixed holds the named parameters at the given values.
	Fixed map[string]float64

	// Bounds replaces the ranges of the named parameters. Polynomials stay
	// stationary and invertible whatever their bounds.
	Bounds map[string]spectral.Range

	// Starts replaces the points from which the search begins. Each has a value
	// for every parameter. By default the model chooses them.
	Starts [][]float64

	// Covariance is the source of the standard errors. The default is [Observed].
	Covariance Covariance

	// Uncentred makes the rows of the score r_j (z_j - mean z), as printed in
	// equation 33 of Moor, La Vecchia and Ronchetti. The estimate is the same, but
	// the rows do not have mean zero, and the sandwich, FDET and FDES tests then
	// have a size of 0.1% to 2.7% at the 5% level. It needs σ² unknown.
	Uncentred bool

	// Debiased puts the expected periodogram in the place of the spectral density
	// (Sykulski and others, 2019), which removes the bias that leakage causes. The
	// model must be stationary, so its memory is kept to at most 0.499.
	//
	// Leakage still correlates the ordinates. The standard errors allow for that,
	// by a [Sandwich] for Gaussian data, whichever Covariance is asked for. Of the
	// tests, only the Wald test and the bootstrap likelihood ratio take such a fit.
	Debiased bool

	// Exact maximises the exact Gaussian likelihood, jointly with the regression. It suits short
	// ARMA and ARIMA series, and gives the estimates of R's arima. The model must be stationary
	// after its own differences, so d stays below 1/2; in a short series it is biased downwards.
	//
	// REML maximises the restricted form of that likelihood, which allows for the coefficients of the
	// regression, and so has the least bias. It lets d reach 3/2, or 5/2 with a trend. It is the
	// default for a series with gaps. Its values compare only fits that have the same regressors.
	//
	// Neither takes a taper. The standard errors are the [Observed] ones, and the tests that take such
	// a fit are those of Wald and of the likelihood ratio, with its bootstraps.
	Exact, REML bool

	// Prewhiten lets the fit remove leakage, which biases the plain fit of a spectrum with a
	// wide range and spoils it from d = 1. The series is differenced while its local Whittle
	// estimate is at least 0.75, up to three times, and filtered by an autoregression of order
	// up to 8, chosen by Burg's method and BIC; see [periodogram.Filter]. The result is that
	// fit only if it lowers the estimate of σ² by a fifth. Its Periodogram is then the filtered
	// one, and d may reach 3.5 where its bound was 1.
	//
	// A series of even length also has an ordinate at π, which a fit leaves out. Prewhiten
	// lets it in, with half the weight, if it is over 25 times the fit.
	//
	// Either change has the warning code "prewhitened". Without Prewhiten, a fit that needs one
	// has the code "leakage". The option does nothing to a debiased or exact fit, or to that of a band.
	Prewhiten bool
}

func (o *Options) check() error {
	switch {
	case o.Sigma2 < 0 || !fault.Finite(o.Sigma2):
		return fault.Errorf(ErrOption, "whittle: the known variance is %v and must be positive and finite", o.Sigma2)
	case o.Uncentred && o.Sigma2 != 0:
		return fault.Errorf(ErrOption,
			"whittle: the uncentred score is for an unknown variance: leave out Uncentred or Sigma2")
	case o.Debiased && (o.Exact || o.REML):
		return fault.Errorf(ErrOption, "whittle: a debiased fit cannot use the exact likelihood, which has no leakage to "+
			"allow for and which a series with gaps needs: leave out Debiased (--debiased)")
	}
	return o.Covariance.check()
}

// resolved returns a copy of the options, which may be nil, with the defaults for a periodogram.
func (o *Options) resolved(pg *periodogram.Periodogram) *Options {
	var own Options
	if o != nil {
		own = *o
	}
	own.Fixed, own.Bounds, own.Starts = maps.Clone(own.Fixed), maps.Clone(own.Bounds), slices.Clone(own.Starts)
	own.REML = own.REML || TraitsOf(pg)&Gapped != 0 && !own.Exact
	return &own
}

// likelihood returns the one that the options choose.
func (o *Options) likelihood() likelihood {
	switch {
	case o.Exact || o.REML:
		return &exact{restricted: o.REML}
	case o.Debiased:
		return new(debiased)
	}
	return plain{}
}

// apply narrows the model's space to what the options allow. A fixed parameter
// gets a range of one point.
func (o *Options) apply(space *spectral.Space) error {
	for _, name := range slices.Sorted(maps.Keys(o.Bounds)) {
		a, err := space.Index(name)
		if err != nil {
			return err
		}
		r := o.Bounds[name]
		if !(r.Lower < r.Upper) {
			return fault.Errorf(ErrOption, "whittle: the bounds of %s are %v: the lower must be below the upper, or use Fixed",
				name, r)
		}
		space.Bounds[a] = r
	}
	for _, name := range slices.Sorted(maps.Keys(o.Fixed)) {
		a, err := space.Index(name)
		if err != nil {
			return err
		}
		v := o.Fixed[name]
		if !space.Bounds[a].Contains(v) {
			return fault.Errorf(ErrRegion, "whittle: %s is fixed at %v, outside its bounds %v: give a value within them, "+
				"or in a Go program widen the bounds", name, v, space.Bounds[a])
		}
		space.Bounds[a] = spectral.Range{Lower: v, Upper: v}
	}
	if len(o.Starts) > 0 {
		space.Starts = nil
	}
	for _, start := range o.Starts {
		if len(start) != len(space.Names) {
			return fault.Errorf(ErrParameter, "whittle: the start %v needs one value for each of %v", start, space.Names)
		}
		if fault.FirstNonFinite(start) >= 0 {
			return fault.Errorf(ErrNonFinite, "whittle: the start %v must be finite", start)
		}
		space.Starts = append(space.Starts, slices.Clone(start))
	}
	return nil
}
