package quadform_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
)

// An indefinite quadratic with a linear term, in three correlated values with a mean.
var (
	saddle  = quadform.Quadratic{A: mat.NewDense(3, 3, []float64{1, 0.3, 0, 0.3, -0.7, 0.2, 0, 0.2, 0.4}), B: []float64{0.5, -1, 0.2}, C: -0.3}
	shifted = quadform.Normal{Mean: []float64{0.4, -0.2, 1}, Cov: mat.NewSymDense(3, []float64{1, 0.4, 0, 0.4, 1.2, 0.4, 0, 0.4, 0.8})}
)

func weighted(w *quadform.Weight) quadform.Elliptical {
	return quadform.Elliptical{Normal: shifted, Weight: w}
}

// sameLaw compares the tails and densities of saddle under two laws, each to a relative 1e-6.
func sameLaw(t *testing.T, name string, got, want quadform.Data) {
	t.Helper()
	const tol = 1e-6
	a, b := must(quadform.New(saddle, got)), must(quadform.New(saddle, want))
	for x, how := range map[float64]quadform.Inversion{-40: quadform.LugannaniRice, 1: quadform.Exact, 300: quadform.LugannaniRice} {
		testkit.Close(t, fmt.Sprint(name, ": tail at ", x), must(a.Tails(x, how)).PercentError(must(b.Tails(x, how)))/100, 0, tol)
	}
	testkit.Ratio(t, name+": density", must(a.Density(2)), must(b.Density(2)), tol)
	slope := quadform.Quadratic{A: mat.NewDiagDense(3, []float64{-1, -2, -1})}
	testkit.Ratio(t, name+": density of a root",
		must(must(quadform.NewPair(saddle, slope, got)).Daniels()), must(must(quadform.NewPair(saddle, slope, want)).Daniels()), tol)
}

func TestOwnWeightReproducesTheNamedLaws(t *testing.T) {
	const n = 3.0
	laplaceA := func(t float64) float64 { return math.Exp(-1/t) / (t * t) }
	// This is the last row of the paper's Table 3.
	laplaceB := func(t float64) float64 {
		return math.Gamma(n/2) * math.Exp(-1/(8*t)) * math.Pow(t, -(n+3)/2) / (math.Gamma(n) * math.Pow(2, (5+n)/2) * math.SqrtPi)
	}
	// For β = 1/3, equation (14) has a stable density that is an Airy function.
	third := quadform.ExponentialPower{Normal: white(n), Beta: 1.0 / 3}
	constant := math.Exp(must(third.LogProb(make([]float64, n))))
	airy := func(t float64) float64 {
		x := math.Cbrt(1 / (12 * t))
		if x > 100 {
			return 0
		}
		return constant * math.Pow(2*math.Pi/t, n/2) * x / t * real(mathext.AiryAi(complex(x, 0)))
	}
	sameLaw(t, "Laplace-A", weighted(must(quadform.NewWeight(laplaceA))), quadform.Laplace(shifted))
	sameLaw(t, "Laplace-B", weighted(must(quadform.NewWeight(laplaceB))), quadform.ExponentialPower{Normal: shifted, Beta: 0.5})
	sameLaw(t, "β = 1/3", weighted(must(quadform.NewWeight(airy))), quadform.ExponentialPower{Normal: shifted, Beta: 1.0 / 3})
}

func studentWeight(nu float64) *quadform.Weight {
	return must(quadform.NewWeight(distuv.Gamma{Alpha: nu / 2, Beta: nu / 2}.Prob))
}

func TestMultivariateTAgreesWithSimulation(t *testing.T) {
	const nu, draws = 4, 200_000
	var chol mat.Cholesky
	chol.Factorize(shifted.Cov)
	rng := rand.New(rand.NewPCG(1, 2))
	chi := distuv.ChiSquared{K: nu, Src: rng}
	values := make([]float64, draws)
	for i := range values {
		y := mat.NewVecDense(3, []float64{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()})
		y.MulVec(chol.RawU().T(), y)
		y.AddScaledVec(mat.NewVecDense(3, shifted.Mean), math.Sqrt(nu/chi.Rand()), y)
		values[i] = must(saddle.At(y.RawVector().Data))
	}
	law := must(quadform.New(saddle, weighted(studentWeight(nu))))
	for _, x := range []float64{-10, 0, 3, 40} {
		var below float64
		for _, v := range values {
			if v <= x {
				below++
			}
		}
		p := must(law.Tails(x, quadform.Exact)).CDF
		t.Logf("at %v: %.4f, and %.4f by simulation", x, p, below/draws)
		testkit.Close(t, fmt.Sprint("CDF at ", x), below/draws, p, 3*math.Sqrt(p*(1-p)/draws))
	}
}

func TestTheLengthOfAMultivariateTIsF(t *testing.T) {
	const n = 4
	for nu, x := range map[float64]float64{1: 1e9, 5: 1e4, 2000: 30} {
		law := must(quadform.New(quadform.Quadratic{A: white(n).Cov}, quadform.Elliptical{Normal: white(n), Weight: studentWeight(nu)}))
		testkit.Ratio(t, fmt.Sprint("ν = ", nu), must(law.Tails(x, quadform.Exact)).Survival, mathext.RegIncBeta(nu/2, n/2, nu/(nu+x)), 1e-7)
	}
}

func TestAWeightMayJumpAndHaveTwoModes(t *testing.T) {
	parts := []distuv.Uniform{{Min: 0.01, Max: 0.02}, {Min: 1, Max: 2.7}}
	w := must(quadform.NewWeight(func(t float64) float64 { return (parts[0].Prob(t) + parts[1].Prob(t)) / 2 }))
	law := must(quadform.New(quadform.Quadratic{B: []float64{1}}, quadform.Elliptical{Normal: white(1), Weight: w}))
	var want float64
	for _, u := range parts {
		want += quad.Fixed(func(t float64) float64 { return u.Prob(t) * distuv.UnitNormal.CDF(-2*math.Sqrt(t)) }, u.Min, u.Max, 30, nil, 0) / 2
	}
	testkit.Ratio(t, "CDF", must(law.Tails(-2, quadform.LugannaniRice)).CDF, want, 1e-8)
}

func powerGenerator(beta float64) quadform.Generator {
	return func(z float64) (logG, first, second float64) {
		logG = -math.Pow(z, beta) / 2
		return logG, beta * logG / z, beta * (beta - 1) * logG / z / z
	}
}

func studentGenerator(nu, n float64) quadform.Generator {
	return func(z float64) (logG, first, second float64) {
		a := (nu + n) / 2
		return -a * math.Log1p(z/nu), -a / (nu + z), a / (nu + z) / (nu + z)
	}
}

// The saddlepoint density is exact, once scaled, for a gamma law and for the stable law of index 1/2.
func TestSaddlepointWeightIsExactForTAndLaplaceB(t *testing.T) {
	sameLaw(t, "t", weighted(must(quadform.SaddlepointWeight(3, studentGenerator(4, 3)))), weighted(studentWeight(4)))
	sameLaw(t, "Laplace-B", weighted(must(quadform.SaddlepointWeight(3, powerGenerator(0.5)))),
		quadform.ExponentialPower{Normal: shifted, Beta: 0.5})
}

func TestSaddlepointWeightIsCloseForOtherLaws(t *testing.T) {
	// In three dimensions the Bessel function of Laplace-A is elementary.
	laplaceA := func(z float64) (logG, first, second float64) {
		r := math.Sqrt(2 * z)
		return -math.Log(r) - r, -(1 + r) / (2 * z), (2 + r) / (2 * z) / (2 * z)
	}
	for name, c := range map[string]struct {
		g    quadform.Generator
		want quadform.Data
	}{
		"Laplace-A": {laplaceA, quadform.Laplace(shifted)},
		"β = 0.75":  {powerGenerator(0.75), quadform.ExponentialPower{Normal: shifted, Beta: 0.75}},
	} {
		got, want := must(quadform.New(saddle, weighted(must(quadform.SaddlepointWeight(3, c.g))))), must(quadform.New(saddle, c.want))
		for _, x := range []float64{-10, 0, 3, 40} {
			percent := must(got.Tails(x, quadform.LugannaniRice)).PercentError(must(want.Tails(x, quadform.LugannaniRice)))
			t.Logf("%s at %v: %.2f%%", name, x, percent)
			testkit.Close(t, fmt.Sprint(name, ": percent error at ", x), percent, 0, 10)
		}
	}
}

func TestBadWeights(t *testing.T) {
	own := func(w func(float64) float64) error { return failure(quadform.NewWeight(w)) }
	for _, c := range []struct {
		name      string
		err, kind error
		advice    string
	}{
		{"nil", own(nil), quadform.ErrOption, "density"},
		{"signed, with integral 1", own(func(t float64) float64 { return (2 - t) * math.Exp(-t) }), quadform.ErrOption, "use Normal"},
		{"twice a density", own(func(t float64) float64 { return 2 * math.Exp(-t) }), quadform.ErrOption, "integrates to 2 "},
		{"constant", own(func(float64) float64 { return 1 }), quadform.ErrOption, "divide"},
		{"zero", own(func(float64) float64 { return 0 }), quadform.ErrOption, "point mass"},
		{"NaN", own(func(float64) float64 { return math.NaN() }), quadform.ErrNonFinite, "logarithm"},
		{"rough", own(func(t float64) float64 { return 1 + math.Sin(1e9*t) }), quadform.ErrNumerical, "smooth"},
		{"no weight", failure(quadform.New(saddle, weighted(nil))), quadform.ErrOption, "NewWeight"},
		{"empty weight", failure(quadform.New(saddle, weighted(new(quadform.Weight)))), quadform.ErrOption, "NewWeight"},
		{"no generator", failure(quadform.SaddlepointWeight(3, nil)), quadform.ErrOption, "generator"},
		{"light tails", failure(quadform.SaddlepointWeight(3, powerGenerator(2))), quadform.ErrOption, "use Normal"},
		{"normal", failure(quadform.SaddlepointWeight(3, powerGenerator(1))), quadform.ErrOption, "use Normal"},
		{"wrong dimension", failure(quadform.SaddlepointWeight(30, studentGenerator(4, 3))), quadform.ErrOption, "dimension"},
	} {
		testkit.Is(t, c.name, c.err, c.kind)
		if c.err != nil && !strings.Contains(c.err.Error(), c.advice) {
			t.Errorf("%s: the error %q does not say %q", c.name, c.err, c.advice)
		}
	}
}
