package quadform_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
)

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }

func white(n int) quadform.Normal { return quadform.Normal{Cov: mat.NewDiagDense(n, ones(n))} }

func TestExactTailsMatchChiSquare(t *testing.T) {
	var worst float64
	for _, df := range []int{1, 2, 3, 5, 10, 50, 400} {
		form, law := must(quadform.Diagonal(ones(df), nil, 0)), distuv.ChiSquared{K: float64(df)}
		for ratio := 0x1p-20; ratio < 2000; ratio *= 2 {
			x := ratio * float64(df)
			if min(law.CDF(x), law.Survival(x)) < 1e-300 {
				continue
			}
			tails := must(form.Tails(x, quadform.Exact))
			worst = max(worst, math.Abs(tails.CDF/law.CDF(x)-1), math.Abs(tails.Survival/law.Survival(x)-1))
		}
	}
	t.Logf("largest relative error %.2g", worst)
	testkit.Close(t, "largest relative error", worst, 0, 1e-9)
}

func TestExactTailsMatchClosedForms(t *testing.T) {
	phi := func(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }
	for _, c := range []struct {
		name         string
		lambda, beta []float64
		c            float64
		survival     func(x float64) float64
	}{
		{"normal", []float64{0}, []float64{2}, 1, func(x float64) float64 { return phi((1 - x) / 2) }},
		{"(z + 3)²", []float64{1}, []float64{6}, 9, func(x float64) float64 { return phi(3-math.Sqrt(x)) + phi(-3-math.Sqrt(x)) }},
		{"Laplace", []float64{1, 1, -1, -1}, nil, 0, func(x float64) float64 { return math.Exp(-x/2) / 2 }},
	} {
		form := must(quadform.Diagonal(c.lambda, c.beta, c.c))
		for _, x := range []float64{0, 0.01, 1, 10, 60} {
			testkit.Ratio(t, fmt.Sprint(c.name, " at ", x), must(form.Tails(x, quadform.Exact)).Survival, c.survival(x), 1e-10)
		}
	}
	for _, ratio := range []float64{1e-12, 1e-3, 1, 40} {
		form := must(quadform.Diagonal([]float64{1, -ratio}, nil, 0))
		testkit.Ratio(t, "Cauchy", must(form.Tails(0, quadform.Exact)).CDF, 2/math.Pi*math.Atan(math.Sqrt(ratio)), 1e-10)
	}
}

func TestRandomFormsAgreeAcrossInversions(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		n := 1 + rng.IntN(11)
		lambda, beta := make([]float64, n), make([]float64, n)
		linear := rng.IntN(2) == 0
		for i := range lambda {
			lambda[i] = rng.NormFloat64() * math.Exp(2*rng.NormFloat64())
			if linear {
				beta[i] = rng.NormFloat64() * math.Exp(rng.NormFloat64())
			}
		}
		form := must(quadform.Diagonal(lambda, beta, 0))
		_, mean, variance, _ := form.Derivatives(0)
		x := mean + math.Sqrt(variance)*rng.NormFloat64()*math.Exp(1.5*rng.NormFloat64())
		exact, err := form.Tails(x, quadform.Exact)
		if err != nil {
			t.Errorf("λ = %v, β = %v, x = %v: %v", lambda, beta, x, err)
		}
		approximate := must(form.Tails(x, quadform.LugannaniRice))
		testkit.Close(t, fmt.Sprint("percent error for ", lambda, beta, x), approximate.PercentError(exact), 0, 50)
	}
}

func TestBothRoutesToLugannaniRiceAgreeNearTheMean(t *testing.T) {
	for _, lambda := range [][]float64{{1}, {1, -1}, {3, 2, 1, -0.5, -1.5}, ones(500)} {
		form := must(quadform.Diagonal(lambda, nil, 0))
		_, mean, variance, _ := form.Derivatives(0)
		for z := -0.6; math.Abs(z) > 1e-15; z *= -0.8 {
			x := mean + z*math.Sqrt(variance)
			testkit.Close(t, fmt.Sprint("CDF at z = ", z), must(saddlepoint.LugannaniRice(form, x)).CDF, must(form.Tails(x, quadform.LugannaniRice)).CDF, 1e-10)
		}
	}
}

func TestExtremePointsAndScales(t *testing.T) {
	form := must(quadform.Diagonal(ones(2), nil, 0))
	for _, x := range []float64{1e6, 1e12, 1e20, 1e300} {
		testkit.Ratio(t, fmt.Sprint("log tail at ", x), must(form.Tails(x, quadform.LugannaniRice)).LogSurvival, -x/2, 1e-6)
		testkit.Close(t, fmt.Sprint("log tail at ", 1/x), must(form.Tails(1/x, quadform.LugannaniRice)).LogCDF-math.Log(0.5/x), 0, 0.1)
	}
	testkit.Ratio(t, "exact log tail at 1e6", must(form.Tails(1e6, quadform.Exact)).LogSurvival, -5e5, 1e-12)
	testkit.Ratio(t, "exact tail at 1e-200", must(form.Tails(1e-200, quadform.Exact)).CDF, 5e-201, 1e-9)
	for _, how := range inversions {
		want := must(must(quadform.Diagonal([]float64{2, -1}, []float64{1, 3}, 1)).Tails(4, how))
		for _, k := range []float64{1e-200, 1e200} {
			got := must(must(quadform.Diagonal([]float64{2 * k, -k}, []float64{k, 3 * k}, k)).Tails(4*k, how))
			testkit.Close(t, fmt.Sprint("CDF at scale ", k), got.CDF, want.CDF, 1e-12)
		}
	}
}

func TestOutsideTheSupport(t *testing.T) {
	// A rank-one matrix, whose other eigenvalues come out as rounding error.
	a := mat.NewDense(3, 3, []float64{0.1, 0.2, 0.3, 0.2, 0.4, 0.6, 0.3, 0.6, 0.9})
	for _, c := range []struct {
		name   string
		form   *quadform.Form
		x, cdf float64
	}{
		{"below a square", must(quadform.Diagonal([]float64{1}, []float64{2}, 0)), -1, 0},
		{"above a negative square", must(quadform.Diagonal([]float64{-1}, nil, 2)), 2, 1},
		{"below a point mass", must(quadform.Diagonal([]float64{0}, nil, 2)), 1.9, 0},
		{"at a point mass", new(quadform.Form), 0, 1},
		{"at infinity", must(quadform.Diagonal([]float64{1, -1}, nil, 0)), math.Inf(1), 1},
		{"below a rank-one form", must(quadform.Canonical(quadform.Quadratic{A: a}, white(3))), 0, 0},
	} {
		for _, how := range inversions {
			tails := must(c.form.Tails(c.x, how))
			if tails.CDF != c.cdf || tails.Survival != 1-c.cdf || must(c.form.Density(c.x)) != 0 || !math.IsInf(c.form.Saddlepoint(c.x), int(2*c.cdf-1)) {
				t.Errorf("%s: tails are %v, want a CDF of %v with no density or saddlepoint", c.name, tails, c.cdf)
			}
		}
	}
}

func TestOnlyTheSymmetricPartCounts(t *testing.T) {
	form := must(quadform.Canonical(quadform.Quadratic{A: mat.NewDense(2, 2, []float64{0, 2, 0, 0})}, white(2)))
	testkit.CloseAll(t, "weights", form.Weights(), []float64{-1, 1}, 1e-15)
}

func TestBadInput(t *testing.T) {
	q, nan := quadform.Quadratic{A: white(2).Cov}, math.NaN()
	dense := func(q quadform.Quadratic, y quadform.Data) error {
		law, err := quadform.New(q, y)
		if err == nil {
			_, err = law.Tails(1, quadform.LugannaniRice)
		}
		return err
	}
	form := must(quadform.Diagonal(ones(2), nil, 0))
	band := quadform.Tridiagonal{Diag: ones(2), Off: ones(1)}
	for _, c := range []struct {
		name      string
		err, kind error
	}{
		{"no data", dense(q, nil), quadform.ErrOption},
		{"no covariance", dense(q, quadform.Normal{}), quadform.ErrOption},
		{"sizes", dense(q, white(3)), quadform.ErrOption},
		{"too long", dense(quadform.Quadratic{}, white(1_000_000)), quadform.ErrOption},
		{"singular", dense(q, quadform.Normal{Cov: mat.NewSymDense(2, ones(4))}), quadform.ErrSingular},
		{"NaN in Cov", dense(q, quadform.Normal{Cov: mat.NewDiagDense(2, []float64{1, nan})}), quadform.ErrNonFinite},
		{"NaN in A", dense(quadform.Quadratic{A: mat.NewDiagDense(2, []float64{1, nan})}, white(2)), quadform.ErrNonFinite},
		{"NaN in C", dense(quadform.Quadratic{C: nan}, white(2)), quadform.ErrNonFinite},
		{"short Alpha", dense(q, quadform.SkewNormal{Normal: white(2), Alpha: ones(1)}), quadform.ErrOption},
		{"no shape", dense(q, quadform.GammaMixture{Normal: white(2)}), quadform.ErrOption},
		{"no Beta", dense(q, quadform.ExponentialPower{Normal: white(2)}), quadform.ErrOption},
		{"light tails off centre", dense(q, quadform.ExponentialPower{Normal: white(2), Beta: 2}), quadform.ErrOption},
		{"lengths", failure(quadform.Diagonal(ones(2), ones(1), 0)), quadform.ErrOption},
		{"NaN weight", failure(quadform.Diagonal([]float64{nan}, nil, 0)), quadform.ErrNonFinite},
		{"NaN point", failure(form.Tails(nan, quadform.Exact)), quadform.ErrNonFinite},
		{"inversion", failure(form.Tails(1, 7)), quadform.ErrOption},
		{"empty bands", failure(quadform.Markov(quadform.Tridiagonal{}, quadform.Tridiagonal{})), quadform.ErrOption},
		{"singular precision", failure(quadform.Markov(band, band)), quadform.ErrSingular},
		{"empty pair", failure(new(quadform.Pair).Daniels()), quadform.ErrOption},
		{"pair of two lengths", failure(quadform.DiagonalPair(ones(2), nil)), quadform.ErrOption},
		{"U is never 0", failure(must(quadform.DiagonalPair(ones(2), []float64{1, 2})).Conditional(t.Context())), quadform.ErrSingular},
		{"V is 2U", failure(must(quadform.DiagonalPair([]float64{1, -1}, []float64{2, -2})).Conditional(t.Context())), quadform.ErrSingular},
	} {
		testkit.Is(t, c.name, c.err, c.kind)
	}
}

func failure[T any](_ T, err error) error { return err }

func BenchmarkTails(b *testing.B) {
	form := must(quadform.Diagonal(testkit.Normal(1000, 1), nil, 0))
	for _, how := range []quadform.Inversion{quadform.LugannaniRice, quadform.Exact} {
		b.Run(how.String(), func(b *testing.B) {
			for b.Loop() {
				must(form.Tails(90, how))
			}
		})
	}
}
