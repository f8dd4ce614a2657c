// Package fitcase holds the fits that the tests of the consumers of package whittle share.
package fitcase

import (
	"math"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// AR1Periodogram returns the periodogram of n values of an AR(1) with φ = 0.5, started at zero.
func AR1Periodogram(tb testing.TB, n int) *periodogram.Periodogram {
	tb.Helper()
	x := testkit.Normal(n, 1)
	for t := 1; t < n; t++ {
		x[t] += 0.5 * x[t-1]
	}
	pg, err := periodogram.New(x, nil)
	testkit.Must(tb, err)
	return pg
}

// Band returns a copy of a periodogram that is cut to the ordinates from first to before end.
func Band(pg *periodogram.Periodogram, first, end int) *periodogram.Periodogram {
	band := *pg
	band.Freq, band.Ordinates = pg.Freq[first:end], pg.Ordinates[first:end]
	return &band
}

// MustFit returns a fit that has to succeed.
func MustFit(tb testing.TB, pg *periodogram.Periodogram, model spectral.Model, opts *whittle.Options) *whittle.Result {
	tb.Helper()
	fit, err := whittle.Fit(pg, model, opts)
	testkit.Must(tb, err)
	return fit
}

// Refusal is an estimator that a method must refuse, with the kind of the error.
type Refusal struct {
	Name      string
	Estimator whittle.Estimator
	Kind      error
}

// Refusals returns a debiased fit, a nil one and one that has only what JSON holds, in each
// form that they can take as an estimator. All are of an AR(1).
func Refusals(tb testing.TB) []Refusal {
	tb.Helper()
	type wrapped struct{ *whittle.Result }
	debiased := MustFit(tb, AR1Periodogram(tb, 200), spectral.ARMA{P: 1}, &whittle.Options{Debiased: true})
	equations, err := debiased.Equations()
	testkit.Must(tb, err)
	stored := &whittle.Result{Model: debiased.Model, Names: debiased.Names, Estimate: debiased.Estimate, Fixed: debiased.Fixed}
	return []Refusal{
		{"a debiased fit", debiased, whittle.ErrModel},
		{"the equations of a debiased fit", equations, whittle.ErrModel},
		{"a wrapped debiased fit", wrapped{debiased}, whittle.ErrModel},
		{"nil", nil, whittle.ErrOption},
		{"a nil fit", (*whittle.Result)(nil), whittle.ErrOption},
		{"nil equations", (*whittle.Equations)(nil), whittle.ErrOption},
		{"a wrapped nil fit", wrapped{}, whittle.ErrOption},
		{"a fit without data", stored, whittle.ErrOption},
	}
}

// Impostor embeds an AR(1), and overrides Bind to have the shape of an MA(1).
type Impostor struct{ spectral.ARMA }

// NewImpostor returns one.
func NewImpostor() Impostor { return Impostor{spectral.ARMA{P: 1}} }

// Bind implements [spectral.Model].
func (Impostor) Bind(freq []float64) spectral.Evaluator {
	shape := func(w float64, theta []float64) float64 { return math.Log(1 + theta[0]*(theta[0]+2*math.Cos(w))) }
	return spectral.Custom{Params: []spectral.Parameter{{Name: "phi1"}}, LogShape: shape}.Bind(freq)
}
