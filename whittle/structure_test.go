package whittle_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

func TestAModelByPointerFitsAsItsValue(t *testing.T) {
	pg := simulated(t, spectral.ARFIMA{}, []float64{0.8}, 700, 1)
	for _, model := range []spectral.Model{
		spectral.ARFIMA{P: 1, Q: 1}, spectral.ARMA{P: 1, Q: 1}, spectral.FGN{}, spectral.FEXP{K: 2, Pole: pg.Freq[9]},
		spectral.GCM{Lambda: -2, K: 1}, spectral.GCM{Lambda: -2, K: 4}, spectral.GCM{K: 2},
	} {
		pointer := reflect.New(reflect.TypeOf(model))
		pointer.Elem().Set(reflect.ValueOf(model))
		got, want := mustFit(t, pg, pointer.Interface().(spectral.Model), nil), mustFit(t, pg, model, nil)
		if !slices.Equal(got.Estimate, want.Estimate) || got.String() != want.String() {
			t.Errorf("by pointer:\n%v\nby value:\n%v", got, want)
		}
	}
	if fit := mustFit(t, pg, &spectral.GCM{Lambda: -2, K: 1}, nil); !math.IsInf(fit.StdErr[0], 1) {
		t.Errorf("at a unit root the standard error is %v", fit.StdErr[0])
	}
	_, err := whittle.Penalized(t.Context(), pg, &spectral.EXP{K: 5}, nil)
	testkit.Must(t, err)
}

func TestATypedNilModelIsRefused(t *testing.T) {
	pg, model := ordinatesOf(t, testkit.Normal(50, 1), nil), (*spectral.EXP)(nil)
	_, errFit := whittle.Fit(pg, model, nil)
	_, errRegression := whittle.LogRegression(pg, model)
	_, errPenalized := whittle.Penalized(t.Context(), pg, model, nil)
	_, errBoost := whittle.Boost(t.Context(), pg, model, nil)
	selection, err := whittle.Select(t.Context(), pg, []spectral.Model{model, spectral.EXP{}}, nil)
	testkit.Must(t, err)
	for _, err := range []error{errFit, errRegression, errPenalized, errBoost, selection.Candidates[0].Err} {
		testkit.Is(t, "a nil model", err, whittle.ErrModel)
	}
	testkit.RoundTrip(t, selection)
}

// seasonalMemory is (1 - L^12)^D X = e, whose poles are at the multiples of π/6.
var seasonalMemory = spectral.Custom{
	Params:   []spectral.Parameter{{Name: "D"}},
	LogShape: func(w float64, theta []float64) float64 { return -2 * theta[0] * math.Log(math.Abs(2*math.Sin(6*w))) },
}

// seasonalSeries draws from it exactly: each month is fractional noise of its own.
func seasonalSeries(t *testing.T, d float64, years int, src rand.Source) []float64 {
	simulator, err := spectral.NewSimulator(fractionalNoise(d), years)
	testkit.Must(t, err)
	x := make([]float64, 12*years)
	for month := range 12 {
		for year, v := range simulator.Draw(nil, src) {
			x[12*year+month] = v
		}
	}
	return x
}

func TestPolesOnTheFourierGridAreLeftOut(t *testing.T) {
	const d, count = 0.3, 100
	var estimates []float64
	src := rand.NewPCG(1, 2)
	for range count {
		fit := mustFit(t, ordinatesOf(t, seasonalSeries(t, d, 100, src), nil), seasonalMemory, nil)
		if !slices.Equal(fit.Dropped, []int{99, 199, 299, 399, 499}) || !slices.Contains(fit.WarningCodes, "pole_ordinate") {
			t.Fatalf("it leaves out %v, and says %q", fit.Dropped, fit.Warnings)
		}
		estimates = append(estimates, fit.Estimate[0])
	}
	// One estimate has a standard deviation of 0.025, and the bias at 100 years is under 0.01.
	testkit.Close(t, "mean estimate", stat.Mean(estimates, nil), d, 0.02)
}

func TestListedPolesGiveAModelItsMemory(t *testing.T) {
	model := spectral.Custom{
		Params:   []spectral.Parameter{{Name: "exponent"}},
		LogShape: func(w float64, theta []float64) float64 { return theta[0] * math.Log(2*math.Sin(w/2)) },
		Poles:    []spectral.Pole{{Parameter: "exponent", Slope: -0.5}},
	}
	pg := simulated(t, spectral.ARFIMA{}, []float64{0.9}, 100, 1)
	if fit := mustFit(t, pg, model, nil); !fit.Nonstationary {
		t.Errorf("not flagged: %v", fit)
	}
	testkit.Close(t, "the debiased exponent", mustFit(t, pg, model, debiased).Estimate[0], -2*0.499, 1e-12)
}

// ownMemory knows its memory, and lists no pole.
type ownMemory struct{ spectral.Custom }

func (ownMemory) Memory(theta []float64) float64 { return theta[0] / 2 }

func TestADebiasedFitBoundsAMemoryOfAnyName(t *testing.T) {
	model := ownMemory{spectral.Custom{
		Params:   []spectral.Parameter{{Name: "beta"}},
		LogShape: func(w float64, theta []float64) float64 { return -theta[0] * math.Log(2*math.Sin(w/2)) },
	}}
	fit := mustFit(t, simulated(t, spectral.ARFIMA{}, []float64{0.9}, 100, 1), model, debiased)
	testkit.Close(t, "beta", fit.Estimate[0], 2*0.499, 1e-12)
}

func TestSelectTellsTwoBasesApart(t *testing.T) {
	pg := simulated(t, spectral.EXP{K: 1}, []float64{0.8}, 200, 1)
	right := spectral.BasisFEXP{Basis: []func(float64) float64{math.Cos}}
	wrong := spectral.BasisFEXP{Basis: []func(float64) float64{func(w float64) float64 { return math.Cos(7 * w) }}}
	selection, err := whittle.Select(t.Context(), pg, spectral.UpTo(right, wrong), nil)
	testkit.Must(t, err)
	if len(selection.Candidates) != 3 || !spectral.Equal(selection.Best.Model, right) {
		t.Errorf("got %v", selection)
	}
}

func bandOf(pg *periodogram.Periodogram, from, to int) *periodogram.Periodogram {
	band := *pg
	band.Freq, band.Ordinates = pg.Freq[from:to], pg.Ordinates[from:to]
	return &band
}

func TestFitsOfABandUseItsOwnFrequencies(t *testing.T) {
	pg := simulated(t, spectral.ARMA{P: 1}, []float64{0.9}, 200, 1)
	band := bandOf(pg, 30, 80)

	if fit := mustFit(t, band, spectral.FEXP{Pole: pg.Freq[50]}, nil); !slices.Equal(fit.Dropped, []int{20}) || fit.Traits() != whittle.Partial {
		t.Errorf("a fit with a pole leaves out %v, and is %v", fit.Dropped, fit.Traits())
	}

	// A debiased fit of the mean ordinates returns the truth.
	gamma, err := spectral.Process{Model: spectral.ARMA{P: 1}, Params: []float64{0.9}}.Autocovariances(199)
	testkit.Must(t, err)
	plan, err := periodogram.NewPlan(200, nil)
	testkit.Must(t, err)
	band.Ordinates = plan.Expected(nil, gamma)[3:80]
	band.Freq = pg.Freq[3:80]
	testkit.Close(t, "the debiased estimate", mustFit(t, band, spectral.ARMA{P: 1}, debiased).Estimate[0], 0.9, 1e-5)
}

// The reference minimises the objective over a grid, from the definition.
func TestExactLocalWhittleOnATrimmedBand(t *testing.T) {
	x, err := fractionalNoise(0.3).Simulate(400, nil)
	testkit.Must(t, err)
	opts := &periodogram.Options{Trend: periodogram.KeepMean}
	const from, to = 5, 60
	band := bandOf(ordinatesOf(t, x, opts), from, to)
	got, err := whittle.ExactLocalWhittle(band, &whittle.MemoryOptions{Bandwidth: to - from})
	testkit.Must(t, err)

	grid := floats.Span(make([]float64, 501), -0.2, 0.8)
	values := make([]float64, len(grid))
	for i, d := range grid {
		y, err := spectral.Difference(x, d)
		testkit.Must(t, err)
		values[i] = math.Log(floats.Sum(ordinatesOf(t, y, opts).Ordinates[from:to])) - 2*d*math.Log(stat.GeometricMean(band.Freq, nil))
	}
	testkit.Close(t, "d", got.D, grid[floats.MinIdx(values)], 0.002)
}
