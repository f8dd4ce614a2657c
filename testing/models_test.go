package testing_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/internal/testkit/modelcase"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

func fitProcess(t *testing.T, p spectral.Process, n int, opts *whittle.Options) *whittle.Result {
	x, err := p.Simulate(n, rand.NewPCG(5, 6))
	testkit.Must(t, err)
	return fitSeries(t, x, nil, p.Model, opts)
}

func TestEveryModelRecoversItsParameters(t *testing.T) {
	modelcase.ForEach(t, func(t *testing.T, p spectral.Process) {
		fit := fitProcess(t, p, 16_000, nil)
		for a, want := range p.Params {
			if se := fit.StdErr[a]; !(se < 0.1 && math.Abs(fit.Estimate[a]-want) < 3.5*se) {
				t.Errorf("%s = %.4f with standard error %.4f, want %v", fit.Names[a], fit.Estimate[a], se, want)
			}
		}
		want, err := p.PredictionVariance()
		testkit.Must(t, err)
		testkit.Close(t, "relative sigma2", fit.Sigma2/want, 1, 0.04)
	})
}

// Each method must accept a value beside the estimate, with the other parameters as
// nuisances, and reject a point four standard errors from it.
func TestEveryMethodWorksOnEveryModel(t *testing.T) {
	modelcase.ForEach(t, func(t *testing.T, p spectral.Process) {
		if len(p.Params) == 0 {
			return
		}
		// Free, an autoregressive root and d form a curved ridge, on which standard
		// errors are no measure of distance.
		var held whittle.Options
		if space, _ := p.Model.Space(); !space.Linear && len(p.Params) > 2 {
			held.Fixed = map[string]float64{space.Names[1]: p.Params[1]}
		}
		if len(p.Params) > 3 {
			testkit.Long(t)
		}
		fit := fitProcess(t, p, 800, &held)
		name, estimate, se := fit.Names[0], fit.Estimate[0], fit.StdErr[0]
		for _, method := range fdtest.Methods() {
			opts := &fdtest.Options{Draws: 200}
			if isBootstrap(method) {
				opts.Draws = 19
			}
			near, err := method.Test(t.Context(), fit, fdtest.Null{name: estimate + se/10}, opts)
			pivoted := []spectral.Model{spectral.ARFIMA{}, spectral.ARMA{P: 1}, spectral.ARMA{Q: 1}}
			if method == fdtest.SPBB && !slices.Contains(pivoted, p.Model) {
				testkit.Is(t, "spbb", err, fdtest.ErrModel)
				continue
			}
			testkit.Must(t, err)
			point := nullOf(fit, fit.Estimate)
			maps.DeleteFunc(point, func(name string, _ float64) bool { _, fixed := held.Fixed[name]; return fixed })
			point[name] -= math.Copysign(4*se, estimate)
			far := mustTest(t, method, fit, point, opts)
			if !(near.PValue > 0.2 && far.PValue < 0.1) {
				t.Errorf("%v gives p = %.3f beside the estimate, and %.3f four standard errors away", method, near.PValue, far.PValue)
			}
		}
	})
}
