package empirical

import (
	"context"
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// separated reports, in exact arithmetic, whether some half-plane through zero holds
// all the points and has one strictly inside.
func separated(x, y []float64) bool {
	for j := range x {
		for _, normal := range [][2]float64{{-y[j], x[j]}, {y[j], -x[j]}, {x[j], y[j]}} {
			sides := make([]float64, len(x))
			for i := range sides {
				sides[i] = normal[0]*x[i] + normal[1]*y[i]
			}
			if slices.Min(sides) >= 0 && slices.Max(sides) > 0 {
				return true
			}
		}
	}
	return false
}

// Small integers put zero exactly on an edge of the hull in many of the problems.
func TestHullVerdictAndWeights(t *testing.T) {
	rng, outside := rand.New(rand.NewPCG(1, 2)), 0
	var solver Solver
	for range 5000 {
		m := 2 + rng.IntN(7)
		rows := make([]float64, 2*m)
		for i := range rows {
			rows[i] = float64(rng.IntN(7) - 2)
		}
		s, err := solver.Solve(rows, 2)
		if err != nil || s.Outside != separated(rows[:m], rows[m:]) || s.Outside != math.IsInf(s.L, 1) {
			t.Fatalf("rows %v give %+v, %v", rows, s, err)
		}
		if s.Outside {
			outside++
			continue
		}
		for j, w := range s.Weights {
			testkit.Close(t, "weight", w, 1/(float64(m)*(1+s.Lambda[0]*rows[j]+s.Lambda[1]*rows[m+j])), 1e-9)
		}
		balanced := func(w []float64) {
			testkit.CloseAll(t, "moments", []float64{floats.Sum(w), floats.Dot(w, rows[:m]), floats.Dot(w, rows[m:])}, []float64{1, 0, 0}, 1e-9)
		}
		balanced(s.Weights)
		s, err = solver.Tilt(rows, 2)
		testkit.Must(t, err)
		balanced(s.Weights)
		testkit.Close(t, "divergence", s.L, float64(m)*(math.Log(float64(m))-stat.Entropy(s.Weights)), 1e-9)
	}
	if outside < 1000 || outside > 4000 {
		t.Errorf("%d of 5000 problems are outside, which tests one verdict too little", outside)
	}
}

func TestSolverErrors(t *testing.T) {
	var solver Solver
	for _, solve := range []func([]float64, int) (Solution, error){solver.Solve, solver.Adjusted, solver.Tilt} {
		_, err := solve([]float64{1, 2, 3}, 2)
		testkit.Is(t, "ragged", err, ErrOption)
		_, err = solve(nil, 0)
		testkit.Is(t, "empty", err, ErrOption)
		_, err = solve([]float64{1, math.NaN()}, 1)
		testkit.Is(t, "NaN", err, ErrNonFinite)
		small, err := solve([]float64{-1e-200, 3e-200}, 1)
		testkit.Must(t, err)
		large, err := solve([]float64{-1e200, 3e200}, 1)
		testkit.Must(t, err)
		testkit.Close(t, "at any scale", small.L, large.L, 1e-12)
	}
}

// benchmarkRows has 125 rows and 2 columns, whose means are a little off zero.
func benchmarkRows() []float64 {
	rows := testkit.Normal(250, 1)
	floats.AddConst(0.15, rows)
	return rows
}

func TestSolverAllocatesNothingOnReuse(t *testing.T) {
	var solver Solver
	rows := benchmarkRows()
	for _, solve := range []func([]float64, int) (Solution, error){solver.Solve, solver.Adjusted, solver.Tilt} {
		if count := testing.AllocsPerRun(5, func() {
			_, err := solve(rows, 2)
			testkit.Must(t, err)
		}); count != 0 {
			t.Errorf("a solve makes %v allocations", count)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	var solver Solver
	rows := benchmarkRows()
	for b.Loop() {
		if _, err := solver.Solve(rows, 2); err != nil {
			b.Fatal(err)
		}
	}
}

func simulatedFit(tb testing.TB, n int, opts *whittle.Options) *whittle.Result {
	tb.Helper()
	x, err := spectral.Process{Model: spectral.ARMA{P: 2}, Params: []float64{0.5, -0.3}}.Simulate(n, rand.NewPCG(4, 4))
	testkit.Must(tb, err)
	return mustFit(tb, x, spectral.ARMA{P: 2}, opts)
}

// The design factor is the mean of the statistic over its degrees of freedom.
func TestDesignFactorMatchesSimulation(t *testing.T) {
	fit, known := simulatedFit(t, 601, nil), simulatedFit(t, 601, &whittle.Options{Sigma2: 1})
	for form, fit := range map[Form]*whittle.Result{Profiled: fit, Centred: fit, Monti: known, MontiJoint: known} {
		r := mustRatio(t, fit, nil, Options{Form: form})
		factor, err := r.DesignFactor(fit.Estimate)
		testkit.Must(t, err)
		roots, err := r.Simulate(t.Context(), fit.Estimate, Exponential, &Resampling{Draws: 20_000})
		testkit.Must(t, err)
		mean := floats.Dot(roots, roots) / float64(len(roots)*mustAt(t, r, fit.Estimate...).DF)
		if testkit.Close(t, form.String(), factor, mean, 0.025); factor < 1.025 {
			t.Errorf("the %v factor, %v, is too near 1 for this test to tell", form, factor)
		}
	}
}

// For the mean of normal data the factor is 1 + 3/(2m) (DiCiccio, Hall and Romano, 1991).
func TestFactorOfOwnEquations(t *testing.T) {
	x := testkit.Normal(20_000, 1)
	eq, err := whittle.Solve([]string{"mean"}, []float64{0}, len(x), func(psi []float64, j int, theta []float64) { psi[0] = x[j] - theta[0] })
	testkit.Must(t, err)
	r := mustRatio(t, eq, nil, Options{})
	factor, err := r.DesignFactor([]float64{0})
	testkit.Must(t, err)
	testkit.Close(t, "B", (factor-1)*float64(len(x)), 1.5, 0.03)
	_, err = r.BootstrapFactor(t.Context(), []float64{0}, nil)
	testkit.Is(t, "resampling without a fit", err, ErrModel)
}

func TestRatioErrors(t *testing.T) {
	fit := simulatedFit(t, 100, nil)
	for _, c := range []struct {
		tested []string
		opts   Options
		kind   error
	}{
		{[]string{"d"}, Options{}, ErrParameter}, {[]string{"phi1", "phi1"}, Options{}, ErrParameter},
		{nil, Options{Form: 99}, ErrOption}, {nil, Options{Form: Monti}, ErrOption}, {nil, Options{Tilt: true, Adjusted: true}, ErrOption},
	} {
		_, err := NewRatio(fit, c.tested, &c.opts)
		testkit.Is(t, "NewRatio", err, c.kind)
	}
	r := mustRatio(t, fit, nil, Options{})
	_, err := r.At(t.Context(), []float64{0.5, 0.5})
	testkit.Is(t, "a unit root", err, ErrRegion)
	_, err = r.At(t.Context(), []float64{0.5})
	testkit.Is(t, "too few values", err, ErrParameter)
	_, err = r.AnalyticFactor(t.Context(), fit.Estimate)
	testkit.Is(t, "the analytic factor of two parameters", err, ErrModel)
}

func TestBootstrap(t *testing.T) {
	fit := simulatedFit(t, 1000, nil)
	for _, source := range []Source{Exponential, Residuals} {
		r, err := Bootstrap(t.Context(), fit, source, nil)
		testkit.Must(t, err)
		// The standard error of either coefficient of an AR(2) is √((1 - φ₂²)/n).
		want := math.Sqrt((1 - fit.Estimate[1]*fit.Estimate[1]) / 1000)
		testkit.CloseAll(t, "standard errors", r.StdErr, []float64{want, want}, 0.004)
		testkit.CloseAll(t, "medians", r.Quantile(0.5), fit.Estimate, 0.005)
		again, err := Bootstrap(t.Context(), fit, source, &Resampling{Workers: 1})
		testkit.Must(t, err)
		if _, err := json.Marshal(r); err != nil || !mat.Equal(r.Values, again.Values) {
			t.Errorf("the replicates depend on the workers, or do not marshal: %v", err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	_, err := Bootstrap(ctx, fit, Exponential, &Resampling{Progress: func(int, int) { cancel() }})
	testkit.Is(t, "cancelled", err, context.Canceled)
	_, err = Bootstrap(t.Context(), fit, 5, nil)
	testkit.Is(t, "an unknown source", err, ErrOption)
}

func TestDensityApproachesTheSaddlepoint(t *testing.T) {
	var gaps []float64
	for _, n := range []int{100, 1600, 25_600} {
		fit := simulatedFit(t, n, nil)
		implied, err := Density(fit)
		testkit.Must(t, err)
		tilted, err := saddlepoint.Empirical(fit)
		testkit.Must(t, err)
		var gap float64
		for _, z := range [][2]float64{{2, 0}, {-2, 0}, {0, 2}, {0, -2}} {
			theta := []float64{fit.Estimate[0] + z[0]*fit.StdErr[0], fit.Estimate[1] + z[1]*fit.StdErr[1]}
			a, _ := implied.NewEvaluator().At(theta)
			b, _ := tilted.NewEvaluator().At(theta)
			gap = max(gap, math.Abs(a-b))
		}
		gaps = append(gaps, gap)
	}
	if !(gaps[0] > 2*gaps[1] && gaps[1] > 2*gaps[2] && gaps[2] > 0) {
		t.Errorf("the log densities differ by %v, which should fall as 1/√n", gaps)
	}
}

// With many nuisance parameters the search uses an analytic gradient. No small move
// in any of them may lower what it finds.
func TestProfileOfManyParametersIsAMinimum(t *testing.T) {
	fit := mustFit(t, simulatedFit(t, 500, nil).Periodogram.Series, spectral.FEXP{K: 8}, nil)
	for _, opts := range []Options{{Form: Score}, {Form: Score, Tilt: true}, {Profile: true}} {
		s, whole := mustAt(t, mustRatio(t, fit, []string{"d"}, opts), fit.Estimate[8]+2*fit.StdErr[8]), mustRatio(t, fit, nil, opts)
		for i := range 16 {
			theta := slices.Clone(s.Params)
			theta[i/2] += 1e-5 * float64(i%2*2-1)
			if moved := mustAt(t, whole, theta...).Value; moved < s.Value {
				t.Errorf("%+v: moving %s lowers the statistic from %v to %v", opts, fit.Names[i/2], s.Value, moved)
			}
		}
	}
}
