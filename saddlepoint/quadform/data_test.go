package quadform_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
)

// parabola is y² + 2y, which is at most x where |y + 1| ≤ √(1 + x).
var parabola = quadform.Quadratic{A: mat.NewDense(1, 1, []float64{1}), B: []float64{2}}

// integral returns the integral of f from a to b, allowing for a kink at 0.
func integral(f func(float64) float64, a, b float64) float64 {
	kink := min(max(a, 0), b)
	return quad.Fixed(f, a, kink, 300, nil, 0) + quad.Fixed(f, kink, b, 300, nil, 0)
}

func TestSkewNormalTailsMatchItsDensity(t *testing.T) {
	for _, alpha := range []float64{-4, -0.5, 1, 6} {
		law := must(quadform.New(parabola, quadform.SkewNormal{Normal: white(1), Alpha: []float64{alpha}}))
		density := func(y float64) float64 { return distuv.UnitNormal.Prob(y) * math.Erfc(-alpha*y/math.Sqrt2) }
		for _, x := range []float64{-0.9, 0, 1, 5, 30, 100} {
			r := math.Sqrt(1 + x)
			want := integral(density, r-1, 30) + integral(density, -30, -r-1)
			for key, how := range inversions {
				testkit.Ratio(t, fmt.Sprintf("α = %v at %v, %s", alpha, x, key), must(law.Tails(x, how)).Survival, want, 1e-9)
			}
		}
	}
}

// Φ(α'y) + Φ(-α'y) = 1, so the two laws average to the normal one.
func TestOppositeSkewsAverageToTheNormalLaw(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	var refused int
forms:
	for range 300 {
		n := 1 + rng.IntN(8)
		draw := func(scale float64) []float64 {
			x := testkit.Normal(n, rng.Uint64())
			floats.Scale(scale*math.Exp(rng.NormFloat64()), x)
			return x
		}
		q, alpha, x := quadform.Quadratic{A: mat.NewDiagDense(n, draw(1)), B: draw(1)}, draw(2), draw(4)[0]
		var sum float64
		for range 2 {
			tails, err := must(quadform.New(q, quadform.SkewNormal{Normal: white(n), Alpha: alpha})).Tails(x, quadform.Exact)
			if err != nil {
				testkit.Is(t, "a tail too thin for the contour", err, quadform.ErrNumerical)
				refused++
				continue forms
			}
			sum += tails.CDF
			floats.Scale(-1, alpha)
		}
		testkit.Ratio(t, "mean CDF", sum/2, must(must(quadform.New(q, white(n))).Tails(x, quadform.Exact)).CDF, 1e-9)
	}
	if refused > 1 {
		t.Errorf("%d of 300 forms were refused, want at most 1", refused)
	}
}

func TestExponentialPowerTailsMatchItsDensity(t *testing.T) {
	for _, beta := range []float64{0.2, 0.5, 0.75, 0.95, 0.999, 1} {
		y := quadform.ExponentialPower{Normal: white(1), Beta: beta}
		law := must(quadform.New(parabola, y))
		// In u = y^(1/5), the cusp at 0 is mild.
		density := func(u float64) float64 {
			return 5 * math.Pow(u, 4) * math.Exp(must(y.LogProb([]float64{math.Pow(u, 5)})))
		}
		fifth := func(y float64) float64 { return math.Copysign(math.Pow(math.Abs(y), 0.2), y) }
		for _, x := range []float64{-0.5, 8} {
			r := math.Sqrt(1 + x)
			testkit.Ratio(t, fmt.Sprintf("β = %v at %v", beta, x), must(law.Tails(x, quadform.Exact)).CDF, integral(density, fifth(-r-1), fifth(r-1)), 1e-6)
		}
		variance := 2 * integral(func(u float64) float64 { return math.Pow(u, 10) * density(u) }, 0, 14)
		testkit.Ratio(t, fmt.Sprint("variance at β = ", beta), must(y.VarianceFactor()), variance, 1e-6)
	}
}

func TestExponentialPowerRadiusIsGamma(t *testing.T) {
	const n, beta = 12, 0.7
	law := must(quadform.New(quadform.Quadratic{A: white(n).Cov}, quadform.ExponentialPower{Normal: white(n), Beta: beta}))
	radius := distuv.Gamma{Alpha: n / (2 * beta), Beta: 0.5}
	for _, x := range []float64{3, 50, 900} {
		testkit.Ratio(t, "survival", must(law.Tails(x, quadform.Exact)).Survival, radius.Survival(math.Pow(x, beta)), 1e-7)
		// The saddlepoint density of a chi-square is high by Stirling's factor.
		testkit.Ratio(t, "density", must(law.Density(x)), radius.Prob(math.Pow(x, beta))*beta*math.Pow(x, beta-1)*math.Exp(1.0/(6*n)), 1e-4)
	}
}

func TestTheSignOfACentredFormIsNormalUnderEveryLaw(t *testing.T) {
	in := golden[struct{}](t, "eq10")[0].Inputs
	in.Mu = nil
	q, y := in.quadratic(), in.normal()
	slope := quadform.Quadratic{A: mat.NewDiagDense(3, []float64{-1, -2, -1})}
	want, density := must(must(quadform.New(q, y)).Tails(0, quadform.Exact)), must(must(quadform.NewPair(q, slope, y)).Daniels())
	for _, data := range []quadform.Data{
		quadform.Laplace(y), quadform.ExponentialPower{Normal: y, Beta: 0.3}, quadform.ExponentialPower{Normal: y, Beta: 5},
		quadform.SkewNormal{Normal: y, Alpha: []float64{3, 1, -2}},
	} {
		testkit.Close(t, fmt.Sprintf("CDF for %T", data), must(must(quadform.New(q, data)).Tails(0, quadform.Exact)).CDF, want.CDF, 1e-13)
		testkit.Close(t, fmt.Sprintf("density for %T", data), must(must(quadform.NewPair(q, slope, data)).Daniels()), density, 1e-13)
	}
}

// With U = Q - t the root is Q itself, and its density is that of Q.
func TestDanielsDensityOfAShiftIsTheDensity(t *testing.T) {
	in := golden[[]struct{}](t, "skew_normal")[0].Inputs
	y := in.normal()
	for _, data := range []quadform.Data{y, quadform.Laplace(y), quadform.SkewNormal{Normal: y, Alpha: in.Alpha}} {
		got := must(must(quadform.NewPair(in.quadratic(), quadform.Quadratic{C: -1}, data)).Daniels())
		testkit.Ratio(t, fmt.Sprintf("%T", data), got, must(must(quadform.New(in.quadratic(), data)).Density(0)), 1e-7)
		// U has a tilted mean of 0, so adding it to the slope changes nothing.
		slope := in.quadratic()
		slope.C--
		testkit.Ratio(t, fmt.Sprintf("%T, V = U - 1", data), must(must(quadform.NewPair(in.quadratic(), slope, data)).Daniels()), got, 1e-7)
	}
}

func TestConditionalLawOfNormalVariablesIsExact(t *testing.T) {
	// U = y₁ - 1 and V = y₁ + 2y₂, so V given U = 0 is normal with mean 1 and variance 4.
	pair := must(quadform.NewPair(quadform.Quadratic{B: []float64{1, 0}, C: -1}, quadform.Quadratic{B: []float64{1, 2}}, white(2)))
	law, want := must(pair.Conditional(t.Context())), distuv.Normal{Mu: 1, Sigma: 2}
	negative := 4*want.Prob(0) - want.CDF(0)
	testkit.CloseAll(t, "summaries",
		[]float64{law.Marginal, law.Mass, law.Negative, law.Positive, law.Centre, law.Spread},
		[]float64{distuv.UnitNormal.Prob(1), 1, negative, 1 + negative, 1, 2}, 1e-9)
	for _, v := range []float64{-100, -4, 0, 0.999, 1, 1 + 1e-9, 6, 100} {
		testkit.Close(t, fmt.Sprint("CDF at ", v), must(law.CDF(v)), want.CDF(v), 1e-9)
		testkit.Close(t, fmt.Sprint("density at ", v), must(law.Density(v)), want.Prob(v), 1e-9)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	testkit.Is(t, "cancelled", failure(pair.Conditional(ctx)), context.Canceled)
}

func TestMarkovRouteEqualsTheDenseOne(t *testing.T) {
	const n = 25
	rng := rand.New(rand.NewPCG(3, 4))
	band := func(diag float64) (quadform.Tridiagonal, *mat.SymDense) {
		b, m := quadform.Tridiagonal{Diag: make([]float64, n), Off: make([]float64, n-1)}, mat.NewSymDense(n, nil)
		for i := range n {
			b.Diag[i] = diag + rng.Float64() - 0.5
			m.SetSym(i, i, b.Diag[i])
			if i > 0 {
				b.Off[i-1] = 2*rng.Float64() - 1
				m.SetSym(i-1, i, b.Off[i-1])
			}
		}
		return b, m
	}
	u, denseU := band(0.1)
	v, denseV := band(-0.3)
	precision, densePrecision := band(2.5)
	var chol mat.Cholesky
	var cov mat.SymDense
	chol.Factorize(densePrecision)
	testkit.Must(t, chol.InverseTo(&cov))
	y := quadform.Normal{Cov: &cov}

	fast, slow := must(quadform.Markov(u, precision)), must(quadform.Canonical(quadform.Quadratic{A: denseU}, y))
	_, mean, _, _ := slow.Derivatives(0)
	for _, x := range []float64{-300, -5, 0, mean, mean + 1e-7, 9, 200} {
		for key, how := range inversions {
			got, want := must(fast.Tails(x, how)), must(slow.Tails(x, how))
			testkit.Close(t, fmt.Sprint(key, " at ", x), got.PercentError(want)/100, 0, 1e-10)
		}
		testkit.Ratio(t, "density", must(fast.Density(x)), must(slow.Density(x)), 1e-10)
	}

	summary := func(p *quadform.Pair) []float64 {
		law := must(p.Conditional(t.Context()))
		return []float64{must(p.Daniels()), law.Marginal, law.Mass, law.Negative, law.Positive}
	}
	testkit.CloseAll(t, "pair", summary(must(quadform.MarkovPair(u, v, precision))),
		summary(must(quadform.NewPair(quadform.Quadratic{A: denseU}, quadform.Quadratic{A: denseV}, y))), 1e-9)

	floats.AddConst(-3, u.Diag)
	testkit.Close(t, "CDF of a negative form at 0", must(must(quadform.Markov(u, precision)).Tails(0, quadform.Exact)).CDF, 1, 0)
}
