package compat_test

import (
	"encoding/json"
	"fmt"
	"testing"

	"github.com/fdinfer/fdinfer/empirical"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
	"github.com/fdinfer/fdinfer/saddlepoint/spbb"
	"github.com/fdinfer/fdinfer/spectral"
	inference "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// result is one of the library's, as JSON.
type result struct {
	Name string          `json:"name"`
	Type string          `json:"type"`
	JSON json.RawMessage `json:"json"`

	decodes func(t *testing.T, what string, stored []byte) // as that type
}

// must returns the value of a call that cannot fail on these data.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func resultOf[T any](name string, value *T) result {
	return result{Name: name, Type: fmt.Sprintf("%T", value), JSON: must(json.Marshal(value)), decodes: decodesAs[T]}
}

func pointer[T any](value T, err error) *T {
	value = must(value, err)
	return &value
}

// data holds the first and last 48 years of the Nile, and two fits to the first.
type data struct {
	x           []float64
	pg, late    *periodogram.Periodogram
	ar1, arfima *whittle.Result
}

// results returns at least one of every type of result that the release has.
func results(t *testing.T) []result {
	t.Helper()
	const n = 48
	flow := testkit.Series(t, "nile_flow.csv")
	d := data{x: flow[:n], pg: must(periodogram.New(flow[:n], nil)), late: must(periodogram.New(flow[len(flow)-n:], nil))}
	d.ar1, d.arfima = must(whittle.Fit(d.pg, spectral.ARMA{P: 1}, nil)), must(whittle.Fit(d.pg, spectral.ARFIMA{P: 1}, nil))
	var all []result
	for _, part := range []func(*testing.T) []result{d.fits, d.tests, d.likelihoods, d.samples, d.saddlepoints, d.pivots} {
		all = append(all, part(t)...)
	}
	return all
}

func (d data) fits(t *testing.T) []result {
	ctx := t.Context()
	fixed := &whittle.Options{Fixed: map[string]float64{"phi1": 0.1}, Sigma2: 25000}
	bounded := &whittle.Options{Bounds: map[string]spectral.Range{"d": {Lower: 0, Upper: 0.1}}}
	candidates := []spectral.Model{spectral.ARMA{P: 1}, spectral.FGN{}, spectral.ARMA{P: 30}}
	lambdas := &whittle.LambdaOptions{Grid: []float64{-1, 0, 1}}
	return []result{
		resultOf("multitaper", must(periodogram.Multitaper(d.x, nil))),
		resultOf("welch", must(periodogram.Welch(d.x, nil))),
		resultOf("fit", d.arfima),
		resultOf("fit with fixed values", must(whittle.Fit(d.pg, spectral.ARFIMA{P: 1}, fixed))),
		resultOf("fit on a bound", must(whittle.Fit(d.pg, spectral.ARFIMA{}, bounded))),
		resultOf("debiased fit", must(whittle.Fit(d.pg, spectral.ARMA{P: 1}, &whittle.Options{Debiased: true}))),
		resultOf("forecast", must(d.ar1.Forecast(ctx, 3, nil))),
		resultOf("log spectrum", must(d.arfima.LogSpectrum([]float64{0.5, 1, 2}, nil))),
		resultOf("cepstrum", must(d.arfima.Cepstrum(2, nil))),
		resultOf("memory", must(whittle.ExactLocalWhittle(d.pg, nil))),
		resultOf("selection", must(whittle.Select(ctx, d.pg, candidates, nil))),
		resultOf("profile in lambda", must(whittle.ProfileLambda(ctx, d.pg, 1, lambdas))),
		resultOf("regression", must(whittle.LogRegression(d.pg, spectral.FEXP{K: 1}))),
		resultOf("shrinkage", must(whittle.Wahba(d.pg, spectral.EXP{K: 3}, nil))),
		resultOf("boosting", must(whittle.Boost(ctx, d.pg, spectral.EXP{K: 2}, &whittle.BoostOptions{Steps: 8}))),
	}
}

func (d data) tests(t *testing.T) []result {
	ctx, null := t.Context(), inference.Null{"phi1": 0.3}
	few := &inference.Options{Draws: 200, Seed: 1}
	oneSided := &inference.Options{Alternative: inference.Greater}
	return []result{
		resultOf("FDES test", must(inference.FDES(ctx, d.ar1, null, few))),
		resultOf("bootstrap test", must(inference.BootstrapLR.Test(ctx, d.arfima, null, few))),
		resultOf("test of two", must(inference.OrthogonalScore.Test(ctx, d.arfima, inference.Null{"phi1": 0, "d": 0.2}, nil))),
		resultOf("test outside the hull", must(inference.FDET.Test(ctx, d.ar1, inference.Null{"phi1": -0.99}, nil))),
		resultOf("portmanteau test", must(inference.OrthogonalPortmanteau.Test(ctx, d.pg, nil))),
		resultOf("test of normality", must(inference.ShapiroWilk(ctx, d.ar1))),
		resultOf("test of clustering", must(inference.Clustering(ctx, d.ar1, nil))),
		resultOf("interval", must(inference.LR.Interval(ctx, d.ar1, "phi1", nil))),
		resultOf("one-sided bound", must(inference.MeanInterval(ctx, d.pg, oneSided))),
		resultOf("region", must(inference.LR.Region(ctx, d.arfima, [2]string{"phi1", "d"}, &inference.Options{Grid: 7}))),
	}
}

func (d data) likelihoods(t *testing.T) []result {
	ctx, few := t.Context(), &empirical.Resampling{Draws: 140, Seed: 1}
	ratio := must(empirical.NewRatio(d.arfima, []string{"d"}, &empirical.Options{Profile: true}))
	return []result{
		resultOf("empirical likelihood", pointer(ratio.At(ctx, []float64{0.1}))),
		resultOf("weights", pointer(new(empirical.Solver).Solve([]float64{-1, 2, 3, -0.5}, 1))),
		resultOf("exponential replicates", must(empirical.Bootstrap(ctx, d.arfima, empirical.Exponential, few))),
		resultOf("resampled replicates", must(empirical.Bootstrap(ctx, d.ar1, empirical.Residuals, few))),
		resultOf("simulated roots", pointer(ratio.Simulate(ctx, []float64{0.2, 0.1}, empirical.Residuals, few))),
	}
}

func (d data) samples(*testing.T) []result {
	return []result{
		resultOf("sandwich", must(orthogonal.Sandwich(d.arfima, nil))),
		resultOf("goodness of fit", must(orthogonal.GoodnessOfFit(d.ar1, nil))),
		resultOf("comparison", must(orthogonal.Compare(d.pg, d.late, nil))),
		resultOf("choice of shifts", must(orthogonal.SelectShifts(d.pg, nil))),
	}
}

func (d data) saddlepoints(t *testing.T) []result {
	ctx := t.Context()
	density := must(saddlepoint.Exponential(must(whittle.Fit(d.pg, spectral.EXP{K: 1}, nil)), []float64{0.3}))
	sample := must(saddlepoint.Draw(ctx, density, &saddlepoint.Options{Draws: 64, Proposal: saddlepoint.Gaussian, Seed: 1}))
	tail := must(sample.Law(func(i int) float64 { return sample.Point(i)[0] })).Survival(0.4)
	form := must(quadform.Diagonal([]float64{1, 2, 3}, nil, 0))
	pair := must(quadform.DiagonalPair([]float64{1, -2, 3, -1}, []float64{1, 1, -2, 0.5}))
	return []result{
		resultOf("importance sample", sample),
		resultOf("tail probability", &tail),
		resultOf("density curve", must(saddlepoint.Normalize(ctx, density))),
		resultOf("saddlepoint", pointer(new(saddlepoint.Solver).Solve(form, []float64{10}))),
		resultOf("tails", pointer(saddlepoint.LugannaniRice(form, 10))),
		resultOf("tails outside the support", pointer(form.Tails(-1, quadform.Exact))),
		resultOf("conditional law", must(pair.Conditional(ctx))),
	}
}

func (d data) pivots(t *testing.T) []result {
	ctx := t.Context()
	independent := must(spbb.Whittle(len(d.x), spectral.ARFIMA{}, &spbb.WhittleOptions{Route: spbb.MeanOrdinates}))
	pivot := must(independent.Pivot(d.x, nil))
	likelihood := must(spbb.MA1(12, spbb.ClippedLikelihood, periodogram.RemoveMean))
	sampled := &spbb.Options{Jacobian: spbb.Algorithm1, Draws: 200, Seed: 1}
	return []result{
		resultOf("pivot", pivot),
		resultOf("p-values", pointer(pivot.PValues(0.2))),
		resultOf("p-values with a warning", pointer(pivot.PValues(0.7))),
		resultOf("simulated masses", pointer(likelihood.Masses(ctx, 0.6, &spbb.Options{Draws: 300, Seed: 1}))),
		resultOf("sampled density", pointer(likelihood.Density(ctx, 0.5, 0.4, sampled))),
		resultOf("density by differences", pointer(independent.Density(ctx, 0.3, 0.2, nil))),
	}
}

func TestTheLibraryStillGivesAndDecodesWhatItGave(t *testing.T) {
	today, stored := results(t), readLines[result](t, "results.jsonl")
	if len(today) != len(stored) {
		t.Fatalf("there are %d results, and %d were recorded; see README.md", len(today), len(stored))
	}
	for i, r := range today {
		t.Run(r.Name, func(t *testing.T) {
			recomputed.check(t, "result", marshal(t, stored[i]), marshal(t, r))
			r.decodes(t, "the stored "+r.Type, stored[i].JSON)
		})
	}
}
