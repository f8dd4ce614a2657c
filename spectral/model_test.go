package spectral_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/internal/testkit/modelcase"
	"github.com/fdinfer/fdinfer/spectral"
)

func TestARFIMAFollowsItsDefinition(t *testing.T) {
	freq, theta := floats.Span(make([]float64, 21), 0.001, math.Pi), []float64{0.9, -0.5, 0.3, 0.35, 0.4, -0.2}
	got, err := spectral.Process{Model: spectral.ARFIMA{P: 3, Q: 2}, Params: theta, Sigma2: 4}.Density(freq)
	testkit.Must(t, err)
	for j, w := range freq {
		testkit.Close(t, "density", got[j], 4/(2*math.Pi)*math.Exp(modelcase.Textbook(3, 2).LogShape(w, theta)), 1e-13)
	}
	space, err := spectral.SpaceOf(spectral.ARFIMA{P: 2, Q: 1})
	testkit.Must(t, err)
	if want := []string{"phi1", "phi2", "d", "theta1"}; !slices.Equal(space.Names, want) {
		t.Errorf("names are %v, want %v", space.Names, want)
	}
}

func TestDerivativesAgainstDifferences(t *testing.T) {
	const m = 13
	freq, weights := floats.Span(make([]float64, m), 0.05, 3), testkit.Normal(m, 1)
	modelcase.ForEach(t, func(t *testing.T, p spectral.Process) {
		k, eval := len(p.Params), p.Model.Bind(freq)
		logG, grad, hess := make([]float64, m), make([]float64, m*k), make([]float64, k*k)
		// weighted returns Σ w ln g and its gradient, with parameter a at x.
		weighted := func(a int, x float64) []float64 {
			theta := slices.Clone(p.Params)
			theta[a] = x
			eval.LogShape(logG, grad, theta)
			var out []float64
			for col := range slices.Chunk(slices.Concat(grad, logG), m) {
				out = append(out, floats.Dot(weights, col))
			}
			return out
		}
		eval.Hessian(hess, p.Params, weights)
		for a, x := range p.Params {
			slope := func(b int) float64 {
				return fd.Derivative(func(x float64) float64 { return weighted(a, x)[b] }, x, &fd.Settings{Formula: fd.Central, Step: 2e-5})
			}
			testkit.Close(t, "gradient", weighted(a, x)[a], slope(k), 1e-6)
			for b := range k {
				testkit.Close(t, "Hessian", hess[a*k+b], slope(b), 1e-5)
			}
		}
	})
}

func TestCustomStaysInsideItsBounds(t *testing.T) {
	bounds := spectral.Range{Lower: 1, Upper: 2}
	eval := spectral.Custom{
		Params: []spectral.Parameter{{Name: "a", Bounds: bounds, Start: 1}},
		LogShape: func(w float64, theta []float64) float64 {
			if !bounds.Contains(theta[0]) {
				t.Errorf("called at %v", theta[0])
			}
			return w * theta[0] * theta[0] * theta[0]
		},
	}.Bind([]float64{0.5})
	for _, a := range []float64{1, 2} {
		logG, grad, hess := []float64{0}, []float64{0}, []float64{0}
		eval.LogShape(logG, grad, []float64{a})
		eval.Hessian(hess, []float64{a}, []float64{1})
		testkit.Close(t, "gradient", grad[0], 1.5*a*a, 1e-9)
		testkit.Close(t, "Hessian", hess[0], 3*a, 1e-3)
	}
}

// fourier returns 2∫ link(f(ω)) cos(kω) dω over (0, π), for k = 0, ..., 20.
func fourier(t *testing.T, p spectral.Process, link func(float64) float64) []float64 {
	space, err := p.Model.Space()
	testkit.Must(t, err)
	// Nodes at a distance u^power smooth a pole. Away from zero, floating point
	// cannot resolve so high a power.
	const nodes = 600
	power := 10.0
	if space.Pole != 0 {
		power = 5
	}
	u, weights := make([]float64, nodes), make([]float64, nodes)
	quad.Legendre{}.FixedLocations(u, weights, 0, 1)
	sums := make([]float64, 21)
	for _, reach := range []float64{-space.Pole, math.Pi - space.Pole} {
		var freq, width []float64
		for j := range u {
			if step := reach * math.Pow(u[j], power); math.Abs(step) > 1e-15*space.Pole {
				freq, width = append(freq, space.Pole+step), append(width, 2*weights[j]*power*math.Abs(step)/u[j])
			}
		}
		f, err := p.Density(freq)
		testkit.Must(t, err)
		for lag := range sums {
			for j, w := range freq {
				sums[lag] += width[j] * link(f[j]) * math.Cos(float64(lag)*w)
			}
		}
	}
	return sums
}

func TestAutocovariancesAgainstTheIntegralOfTheSpectrum(t *testing.T) {
	modelcase.ForEach(t, func(t *testing.T, p spectral.Process) {
		want, tol := fourier(t, p, func(f float64) float64 { return f }), 1e-9
		if space, _ := p.Model.Space(); space.Pole != 0 {
			tol = 2e-8 // the mass within rounding error of the pole
		}
		for _, last := range []int{0, 1, 20} {
			got, err := p.Autocovariances(last)
			testkit.Must(t, err)
			testkit.CloseAll(t, "autocovariances", got, want[:last+1], tol)
		}
	})
}

func TestIllFormedModels(t *testing.T) {
	flat := func(float64, []float64) float64 { return 0 }
	custom := func(params ...spectral.Parameter) spectral.Model {
		return spectral.Custom{Params: params, LogShape: flat}
	}
	for name, model := range map[string]spectral.Model{
		"nil":             nil,
		"negative order":  spectral.ARFIMA{P: -1},
		"huge order":      spectral.ARMA{Q: math.MaxInt},
		"negative K":      spectral.EXP{K: -1},
		"huge K":          spectral.FEXP{K: math.MaxInt},
		"pole beyond π":   spectral.FEXP{Pole: 3.2},
		"NaN pole":        spectral.BasisFEXP{Pole: math.NaN()},
		"nil basis":       spectral.BasisFEXP{Basis: []func(float64) float64{nil}},
		"unbounded basis": spectral.BasisFEXP{Basis: []func(float64) float64{math.Log}},
		"NaN power":       spectral.GCM{Lambda: math.NaN(), K: 1},
		"negative GCM":    spectral.GCM{Lambda: 1, K: -1},
		"no function":     spectral.Custom{},
		"no name":         custom(spectral.Parameter{}),
		"repeated name":   custom(spectral.Parameter{Name: "a"}, spectral.Parameter{Name: "a"}),
		"reversed bounds": custom(spectral.Parameter{Name: "a", Bounds: spectral.Range{Lower: 1, Upper: -1}}),
		"start outside":   custom(spectral.Parameter{Name: "a", Bounds: spectral.Range{Lower: 1, Upper: 2}}),
	} {
		_, err := spectral.SpaceOf(model)
		testkit.Is(t, name, err, spectral.ErrModel)
	}
}

func TestRegionIsTheStationaryAndInvertibleOne(t *testing.T) {
	space, err := spectral.SpaceOf(spectral.ARFIMA{P: 2, Q: 2})
	testkit.Must(t, err)
	for _, c := range []struct {
		theta []float64
		want  bool
	}{
		{[]float64{1.5, -0.75, 1, 1.5, 0.75}, true},
		{[]float64{0.6, 0.5, 0, 0, 0}, false},
		{[]float64{0, 0, 0, 1.5, -0.75}, false},
		{[]float64{0, 0, -0.6, 0, 0}, false},
		{[]float64{0, 0, math.NaN(), 0, 0}, false},
		{[]float64{0}, false},
	} {
		if got := space.Contains(c.theta); got != c.want {
			t.Errorf("Contains(%v) = %v, want %v", c.theta, got, c.want)
		}
	}
}
