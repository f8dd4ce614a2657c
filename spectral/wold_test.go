package spectral_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/fft"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/internal/testkit/modelcase"
	"github.com/fdinfer/fdinfer/spectral"
)

// goldenInputs holds what any case about a process may give.
type goldenInputs struct {
	Phi, Theta, C, W, V []float64
	D, Lambda, Sigma2   float64
	Pole                *float64
	K                   int
}

func golden[Out any](t *testing.T, part string, check func(t *testing.T, in goldenInputs, want Out, tol float64)) {
	for _, c := range testkit.Golden[goldenInputs, Out](t, "cepstral.json", func(name string) bool { return strings.Contains(name, part) }) {
		t.Run(c.Name, func(t *testing.T) { check(t, c.Inputs, c.Outputs, c.Tol) })
	}
}

// must unwraps a result that cannot fail.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestCepstrumGolden(t *testing.T) {
	golden(t, "cepstrum_", func(t *testing.T, in goldenInputs, want struct{ C, Psi, Pi []float64 }, tol float64) {
		p := spectral.Process{Model: spectral.ARFIMA{P: len(in.Phi), Q: len(in.Theta)}, Params: slices.Concat(in.Phi, []float64{in.D}, in.Theta)}
		if in.Pole != nil {
			p.Model = spectral.FEXP{Pole: *in.Pole}
		} else {
			testkit.CloseAll(t, "psi", must(p.Weights(8)), want.Psi, tol)
			testkit.CloseAll(t, "pi", must(p.ARWeights(8)), want.Pi, tol)
		}
		testkit.CloseAll(t, "cepstrum", must(p.Cepstrum(8))[1:], want.C, tol)
	})
}

func TestFunctionalsGolden(t *testing.T) {
	type outputs struct {
		Pev             float64
		LongRun         float64 `json:"long_run_variance"`
		Information     float64 `json:"mutual_information"`
		Interpolation   float64 `json:"interpolation_variance"`
		Acvf, Psi, Pacf []float64
		Inverse         []float64 `json:"inverse_acvf"`
		Half            []float64 `json:"acvf_lambda_half"`
	}
	golden(t, "_properties", func(t *testing.T, in goldenInputs, want outputs, tol float64) {
		p := spectral.Process{Model: spectral.EXP{K: len(in.C) - 1}, Params: in.C[1:], Sigma2: math.Exp(in.C[0])}
		_, variance, err := p.Interpolator(0)
		testkit.Must(t, err)
		testkit.CloseAll(t, "scalars", []float64{must(p.PredictionVariance()), must(p.LongRunVariance()), must(p.MutualInformation()), variance},
			[]float64{want.Pev, want.LongRun, want.Information, want.Interpolation}, tol)
		testkit.CloseAll(t, "psi", must(p.Weights(5)), want.Psi, tol)
		for lambda, gamma := range map[float64][]float64{1: want.Acvf, -1: want.Inverse, 0.5: want.Half} {
			testkit.CloseAll(t, fmt.Sprint("power ", lambda), must(p.GeneralizedAutocovariances(lambda, 5)), gamma, tol)
		}
	})
	golden(t, "mutual_information", func(t *testing.T, in goldenInputs, want outputs, tol float64) {
		p := spectral.Process{Model: spectral.ARMA{P: 2}, Params: in.Phi}
		testkit.Close(t, "information", must(p.MutualInformation()), want.Information, tol)
		testkit.CloseAll(t, "partials", must(p.PartialAutocorrelations(3)), append(want.Pacf, 0), tol)
	})
	golden(t, "fexp_acvf", func(t *testing.T, in goldenInputs, want outputs, tol float64) {
		p := spectral.Process{Model: spectral.FEXP{K: 3}, Params: append(in.C[1:], in.D), Sigma2: math.Exp(in.C[0])}
		testkit.CloseAll(t, "autocovariances", must(p.Autocovariances(5)), want.Acvf, tol)
	})
}

func TestGradientsGolden(t *testing.T) {
	type outputs struct {
		B, Gcc     []float64
		LogF       []float64 `json:"log_f"`
		Grad       [][]float64
		GradB      [][]float64 `json:"grad_b"`
		GradV      [][]float64 `json:"grad_v"`
		GradPole   []float64   `json:"grad_pole"`
		GradLambda []float64   `json:"grad_lambda"`
	}
	golden(t, "gradient_", func(t *testing.T, in goldenInputs, want outputs, tol float64) {
		var jacobian *mat.Dense
		p := spectral.Process{Model: spectral.EXP{K: 2}, Sigma2: in.Sigma2}
		if in.V != nil {
			var err error
			p.Model = spectral.GCM{Lambda: in.Lambda, K: 3}
			p.Params, jacobian, err = spectral.FromUnconstrained(in.V)
			testkit.Must(t, err)
			testkit.CloseAll(t, "b", p.Params, want.B, tol)
			testkit.CloseAll(t, "v", must(spectral.ToUnconstrained(p.Params)), in.V, tol)
			testkit.CloseAll(t, "generalised cepstrum", must(p.GeneralizedCepstrum(in.Lambda, 5)), append(want.Gcc, 0, 0), tol)
		} else {
			p.Params, p.Sigma2 = in.Theta[1:], math.Exp(in.Theta[0])
		}
		if in.Pole != nil {
			p.Model = spectral.FEXP{K: 2, Pole: *in.Pole}
		}
		for j, w := range in.W {
			grad := make([]float64, len(p.Params))
			p.Model.Bind([]float64{w}).LogShape([]float64{0}, grad, p.Params)
			testkit.Close(t, "ln f", math.Log(must(p.Density([]float64{w}))[0]), want.LogF[j], tol)
			if gcm, ok := p.Model.(spectral.GCM); ok {
				var inV mat.VecDense
				inV.MulVec(jacobian.T(), mat.NewVecDense(3, grad))
				testkit.CloseAll(t, "gradient in b", grad, want.GradB[j], tol)
				testkit.CloseAll(t, "gradient in v", inV.RawVector().Data, want.GradV[j], tol)
				testkit.Close(t, "slope in λ", gcm.LambdaSlope(w, p.Params), want.GradLambda[j], tol)
				continue
			}
			testkit.CloseAll(t, "gradient", grad, want.Grad[j][1:], tol)
			if want.GradPole != nil {
				testkit.Close(t, "slope in the pole", p.Model.(spectral.FEXP).PoleSlope(w, p.Params[2]), want.GradPole[j], tol)
			}
		}
	})
}

func TestAsymptoticCovarianceGolden(t *testing.T) {
	golden(t, "asymptotic_cov", func(t *testing.T, in goldenInputs, want struct{ V [][]float64 }, tol float64) {
		cov := must(spectral.FEXP{K: in.K, Pole: *in.Pole}.AsymptoticCovariance())
		for i, row := range want.V {
			testkit.CloseAll(t, "row", mat.Row(nil, i, cov), row, tol)
		}
	})
}

func TestSequencesAgainstTheIntegralOfTheSpectrum(t *testing.T) {
	modelcase.ForEach(t, func(t *testing.T, p spectral.Process) {
		testkit.CloseAll(t, "cepstrum", must(p.Cepstrum(20)),
			fourier(t, p, func(f float64) float64 { return math.Log(2*math.Pi*f) / (2 * math.Pi) }), 1e-9)
		for _, lambda := range []float64{-1, 0.4} {
			testkit.CloseAll(t, fmt.Sprint("power ", lambda), must(p.GeneralizedAutocovariances(lambda, 20)),
				fourier(t, p, func(f float64) float64 { return math.Pow(2*math.Pi*f, lambda) / (2 * math.Pi) }), 1e-9)
		}
	})
}

func TestWeightsAreTheExponentialOfTheCepstrum(t *testing.T) {
	modelcase.ForEach(t, func(t *testing.T, p spectral.Process) {
		c, psi := must(p.Cepstrum(12)), must(p.Weights(12))
		for j := 1; j < len(psi); j++ {
			var want float64
			for k := 1; k <= j; k++ {
				want += float64(k) * c[k] * psi[j-k] / float64(j)
			}
			testkit.Close(t, "weight", psi[j], want, 1e-9)
		}
		identity := make([]float64, len(psi))
		identity[0] = 1
		testkit.CloseAll(t, "ψπ", fft.Convolve(psi, must(p.ARWeights(12)))[:len(psi)], identity, 1e-9)
	})
}

func TestMutualInformationEqualsItsPartialForm(t *testing.T) {
	modelcase.ForEach(t, func(t *testing.T, p spectral.Process) {
		var want float64
		for k, r := range must(p.PartialAutocorrelations(400)) {
			want -= float64(k+1) * math.Log1p(-r*r) / 2
		}
		if c := must(p.Cepstrum(1000)); floats.Norm(c[990:], 2) > 1e-6 {
			want = math.Inf(1) // a pole
		}
		testkit.Close(t, "information", must(p.MutualInformation()), want, 1e-9)
	})
}

func TestInterpolatorOfAnAutoregression(t *testing.T) {
	weights, variance, err := spectral.Process{Model: spectral.ARMA{P: 1}, Params: []float64{0.5}, Sigma2: 5}.Interpolator(2)
	testkit.Must(t, err)
	testkit.CloseAll(t, "weights and variance", append(weights, variance), []float64{0, 0.4, 0, 4}, 1e-14)
}

func TestLongRunVariance(t *testing.T) {
	for _, c := range []struct {
		model  spectral.Model
		params []float64
		want   float64
	}{
		{spectral.ARMA{P: 1, Q: 1}, []float64{0.5, 0.2}, 5.76},
		{spectral.FEXP{}, []float64{0.1}, math.Inf(1)},
		{spectral.FEXP{}, []float64{-0.1}, 0},
		{spectral.FEXP{Pole: math.Pi / 2}, []float64{0.25}, math.Sqrt(0.5)},
		{spectral.FEXP{Pole: math.Pi}, []float64{0.125}, math.Sqrt(0.5)},
	} {
		testkit.Close(t, c.model.String(), must(spectral.Process{Model: c.model, Params: c.params}.LongRunVariance()), c.want, 1e-14)
	}
}

func TestUnitRootsOfGCMArePoles(t *testing.T) {
	for _, c := range []struct {
		b    []float64
		pole float64
	}{{[]float64{-1}, 0}, {[]float64{-2 * math.Cos(0.87), 1}, 0.87}} {
		model := spectral.GCM{Lambda: -2.5, K: len(c.b)}
		want := must(spectral.Process{Model: spectral.FEXP{Pole: c.pole}, Params: []float64{0.4}}.Autocovariances(9))
		testkit.CloseAll(t, "autocovariances", must(spectral.Process{Model: model, Params: c.b}.Autocovariances(9)), want, 1e-10)
		testkit.Close(t, "memory", model.Memory(c.b), 0.4, 1e-15)
		_, err := spectral.ToUnconstrained(c.b)
		testkit.Is(t, "unconstrained form", err, spectral.ErrRegion)
	}
}

func TestNoninvertibleMovingAverageHasTheWoldFormOfItsReflection(t *testing.T) {
	p := spectral.Process{Model: spectral.ARMA{Q: 1}, Params: []float64{2}}
	testkit.CloseAll(t, "weights", must(p.Weights(2)), []float64{1, 0.5, 0}, 1e-14)
	testkit.Close(t, "prediction variance", must(p.PredictionVariance()), 4, 1e-14)
}

func TestFunctionalsThatDoNotExist(t *testing.T) {
	for name, p := range map[string]spectral.Process{
		"d = -0.5":  {Model: spectral.FEXP{}, Params: []float64{-0.5}},
		"unit root": {Model: spectral.ARMA{Q: 1}, Params: []float64{-1}},
	} {
		_, err := p.InverseAutocorrelations(3)
		testkit.Is(t, name, err, spectral.ErrRegion)
	}
	_, err := spectral.Process{Model: spectral.FEXP{Pole: math.Pi}, Params: []float64{0.25}}.Autocovariances(3)
	testkit.Is(t, "d = 1/4 at π", err, spectral.ErrRegion)
	_, err = spectral.Process{Model: spectral.EXP{K: 1}, Params: []float64{1e4}}.Autocovariances(3)
	testkit.Is(t, "overflow", err, spectral.ErrNonFinite)
	_, err = spectral.Process{Model: spectral.EXP{}}.GeneralizedCepstrum(math.NaN(), 3)
	testkit.Is(t, "NaN power", err, spectral.ErrNonFinite)
}

func TestUpTo(t *testing.T) {
	got := fmt.Sprint(spectral.UpTo(spectral.ARMA{P: 1, Q: 1}, spectral.FEXP{K: 1, Pole: 2}, spectral.EXP{K: math.MaxInt32}))
	if want := "[ARMA(0,0) ARMA(0,1) ARMA(1,0) ARMA(1,1) FEXP(0,pole=2) FEXP(1,pole=2) EXP(2147483647)]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
