package quadform_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
)

// inputs holds the inputs of every reference case of this package.
type inputs struct {
	Lam, Beta, Mu, B, Alpha, L, M []float64
	A, Sigma                      [][]float64
	C, Shape, Scale               float64
}

func (in inputs) quadratic() quadform.Quadratic {
	return quadform.Quadratic{A: mat.NewDense(len(in.A), len(in.A), slices.Concat(in.A...)), B: in.B, C: in.C}
}

func (in inputs) normal() quadform.Normal {
	return quadform.Normal{Mean: in.Mu, Cov: mat.NewSymDense(len(in.Sigma), slices.Concat(in.Sigma...))}
}

func golden[Out any](t *testing.T, names ...string) []testkit.Case[inputs, Out] {
	t.Helper()
	cases := testkit.Golden[inputs, Out](t, "spbb.json", func(name string) bool { return slices.Contains(names, name) })
	if len(cases) != len(names) {
		t.Fatalf("found %d of the cases %v", len(cases), names)
	}
	return cases
}

// must returns the value of a call that cannot fail unless the code is wrong.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var inversions = map[string]quadform.Inversion{"lr": quadform.LugannaniRice, "exact": quadform.Exact}

func checkPoints(t *testing.T, name string, form *quadform.Form, points []map[string]float64, tol float64) {
	t.Helper()
	for _, p := range points {
		x := p["x"]
		what := fmt.Sprintf("%s at %v: ", name, x)
		testkit.Close(t, what+"saddlepoint", form.Saddlepoint(x), p["saddle"], tol)
		testkit.Ratio(t, what+"density", must(form.Density(x)), p["pdf"], tol)
		for key, how := range inversions {
			tails := must(form.Tails(x, how))
			testkit.Ratio(t, what+key+" CDF", tails.CDF, p[key+"_cdf"], tol)
			testkit.Ratio(t, what+key+" survival", tails.Survival, p[key+"_sf"], tol)
		}
		testkit.Ratio(t, what+"the formula for any CGF", must(saddlepoint.LugannaniRice(form, x)).Survival, p["lr_sf"], tol)
	}
}

func TestGoldenForms(t *testing.T) {
	for _, c := range golden[[]map[string]float64](t, "chi2_1", "chi2_5", "indefinite", "linear_terms") {
		checkPoints(t, c.Name, must(quadform.Diagonal(c.Inputs.Lam, c.Inputs.Beta, c.Inputs.C)), c.Outputs, c.Tol)
	}
}

func TestGoldenFarTails(t *testing.T) {
	for _, c := range golden[[]map[string]float64](t, "chi2_1_far", "chi2_5_far", "indefinite_far") {
		form := must(quadform.Diagonal(c.Inputs.Lam, nil, 0))
		for _, p := range c.Outputs {
			for key, how := range inversions {
				tails := must(form.Tails(p["x"], how))
				testkit.Ratio(t, fmt.Sprint(c.Name, " ", key, " at ", p["x"]), min(tails.LogCDF, tails.LogSurvival), p[key+"_log_tail"], c.Tol)
			}
		}
	}
}

func TestGoldenNearMean(t *testing.T) {
	c := golden[[]map[string]float64](t, "near_mean")[0]
	form := must(quadform.Diagonal(c.Inputs.Lam, nil, 0))
	for _, p := range c.Outputs {
		testkit.Ratio(t, fmt.Sprint("CDF at offset ", p["offset"]), must(form.Tails(4+p["offset"], quadform.LugannaniRice)).CDF, p["lr_cdf"], c.Tol)
	}
}

func TestGoldenDense(t *testing.T) {
	type outputs struct {
		MGF, K, K1, K2, K3 float64
		Lam                []float64
		Points             []map[string]float64
	}
	for _, c := range golden[outputs](t, "eq10", "eq11") {
		form := must(quadform.Canonical(c.Inputs.quadratic(), c.Inputs.normal()))
		k, k1, k2, k3 := form.Derivatives(0.05)
		if c.Name == "eq10" {
			testkit.Ratio(t, "MGF", math.Exp(k), c.Outputs.MGF, c.Tol)
			continue
		}
		want := c.Outputs
		testkit.CloseAll(t, "weights", form.Weights(), want.Lam, c.Tol)
		testkit.CloseAll(t, "K and its derivatives", []float64{k, k1, k2, k3}, []float64{want.K, want.K1, want.K2, want.K3}, c.Tol)
		checkPoints(t, c.Name, form, want.Points, c.Tol)
	}
}

func TestGoldenSkewNormal(t *testing.T) {
	c := golden[[]struct{ S, K float64 }](t, "skew_normal")[0]
	cgf := must(quadform.New(c.Inputs.quadratic(), quadform.SkewNormal{Normal: c.Inputs.normal(), Alpha: c.Inputs.Alpha})).(saddlepoint.CGF)
	eval := func(s float64) (k, k1, k2 float64) {
		var grad, hess [1]float64
		k = cgf.Eval(grad[:], hess[:], []float64{s})
		return k, grad[0], hess[0]
	}
	for _, p := range c.Outputs {
		const h = 1e-6
		k, k1, k2 := eval(p.S)
		up, up1, _ := eval(p.S + h)
		down, down1, _ := eval(p.S - h)
		testkit.Ratio(t, "K", k, p.K, c.Tol)
		testkit.Close(t, "K′", k1, (up-down)/(2*h), 1e-7)
		testkit.Close(t, "K″", k2, (up1-down1)/(2*h), 1e-7)
	}
}

func TestGoldenLaplace(t *testing.T) {
	for _, c := range golden[map[string]float64](t, "laplace_a", "laplace_b") {
		y := c.Inputs.normal()
		var named quadform.Data = quadform.Laplace(y)
		if c.Name == "laplace_b" {
			named = quadform.ExponentialPower{Normal: y, Beta: 0.5}
		}
		for _, data := range []quadform.Data{named, quadform.GammaMixture{Normal: y, Shape: c.Inputs.Shape, Scale: c.Inputs.Scale}} {
			law := must(quadform.New(c.Inputs.quadratic(), data))
			for key, how := range inversions {
				testkit.Ratio(t, fmt.Sprintf("%s as %T, %s", c.Name, data, key), must(law.Tails(0, how)).CDF, c.Outputs[key+"_cdf"], c.Tol)
			}
		}
	}
}

func TestGoldenConditional(t *testing.T) {
	c := golden[[]struct{ V, S1, S2, PDF, CDF float64 }](t, "conditional")[0]
	l, m := c.Inputs.L, c.Inputs.M
	diagonal := must(quadform.DiagonalPair(l, m))
	dense := must(quadform.NewPair(quadform.Quadratic{A: mat.NewDiagDense(6, l)}, quadform.Quadratic{A: mat.NewDiagDense(6, m)}, white(6)))
	for _, pair := range []*quadform.Pair{diagonal, dense} {
		law := must(pair.Conditional(t.Context()))
		for _, p := range c.Outputs {
			testkit.CloseAll(t, "saddlepoint", law.Saddlepoint(p.V), []float64{p.S1, p.S2}, c.Tol)
			testkit.Ratio(t, "density", must(law.Density(p.V)), p.PDF, c.Tol)
			testkit.Ratio(t, "CDF", must(law.CDF(p.V)), p.CDF, c.Tol)
			testkit.Close(t, "quantile", must(law.Quantile(p.CDF)), p.V, c.Tol)
		}
	}
}
