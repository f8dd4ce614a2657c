package spectral_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/spectral"
)

// renamed embeds a model, and keeps its shape.
type renamed struct{ spectral.ARMA }

func (renamed) String() string { return "renamed" }

// doubled embeds an autoregression, and overrides Bind to square its shape.
type doubled struct{ spectral.ARMA }

func (m doubled) Bind(freq []float64) spectral.Evaluator { return doubler{m.ARMA.Bind(freq)} }

type doubler struct{ spectral.Evaluator }

func (e doubler) LogShape(logG, grad, theta []float64) {
	e.Evaluator.LogShape(logG, grad, theta)
	floats.Scale(2, logG)
	floats.Scale(2, grad)
}

// atLagTwo embeds an autoregression, and returns its own evaluator at other frequencies.
type atLagTwo struct{ spectral.ARMA }

func (m atLagTwo) Bind(freq []float64) spectral.Evaluator {
	return m.ARMA.Bind(floats.ScaleTo(make([]float64, len(freq)), 2, freq))
}

func TestOverridingBindChangesWhatFollowsFromAModel(t *testing.T) {
	const phi = 0.5
	ar1 := spectral.ARMA{P: 1}
	for _, test := range []struct {
		model spectral.Model
		ar2   []float64
	}{
		{renamed{ar1}, []float64{phi, 0}},
		{doubled{ar1}, []float64{2 * phi, -phi * phi}},
		{&doubled{ar1}, []float64{2 * phi, -phi * phi}},
		{atLagTwo{ar1}, []float64{0, phi}},
	} {
		got := spectral.Process{Model: test.model, Params: []float64{phi}}
		want := spectral.Process{Model: spectral.ARMA{P: 2}, Params: test.ar2}
		for name, sequence := range map[string]func(spectral.Process, int) ([]float64, error){
			"autocovariances": spectral.Process.Autocovariances, "cepstrum": spectral.Process.Cepstrum,
			"weights": spectral.Process.Weights, "autoregressive weights": spectral.Process.ARWeights,
		} {
			a, errA := sequence(got, 6)
			b, errB := sequence(want, 6)
			if errA != nil || errB != nil || !floats.EqualApprox(a, b, 1e-9) {
				t.Errorf("%T, %s: got %v and %v, want %v and %v", test.model, name, a, errA, b, errB)
			}
		}
	}
}

func TestBuiltinSeesThroughPointersAndEmbedding(t *testing.T) {
	ar1 := spectral.ARMA{P: 1}
	inverse, err := spectral.Process{Model: ar1, Params: []float64{0.5}}.Power(-1)
	testkit.Must(t, err)
	for _, test := range []struct{ model, want spectral.Model }{
		{ar1, ar1}, {&ar1, ar1}, {renamed{ar1}, ar1}, {&spectral.ARFIMA{}, spectral.ARFIMA{}},
		{&spectral.FGN{}, spectral.FGN{}}, {&spectral.FEXP{K: 9, Pole: 1}, spectral.FEXP{K: 9, Pole: 1}},
		{&spectral.GCM{Lambda: -2, K: 3}, spectral.GCM{Lambda: -2, K: 3}},
		{spectral.GCM{K: 3}, spectral.EXP{K: 3}}, {&spectral.GCM{K: 3}, spectral.EXP{K: 3}},
		{doubled{ar1}, nil}, {atLagTwo{ar1}, nil}, {inverse.Model, nil}, {seasonalPoles(0), nil},
		{nil, nil}, {(*spectral.ARMA)(nil), nil}, {&spectral.ARMA{P: -1}, nil},
	} {
		if got := spectral.Builtin(test.model); got != test.want {
			t.Errorf("%#v: got %#v, want %#v", test.model, got, test.want)
		}
	}
}

func TestATypedNilModelIsAnError(t *testing.T) {
	var model *spectral.ARFIMA
	if _, err := spectral.SpaceOf(model); !errors.Is(err, spectral.ErrModel) {
		t.Errorf("its space gives %v", err)
	}
	if _, err := (spectral.Process{Model: model}).Simulate(10, nil); !errors.Is(err, spectral.ErrModel) {
		t.Errorf("its simulation gives %v", err)
	}
	if got := spectral.UpTo(model); len(got) != 1 {
		t.Errorf("it has the candidates %v", got)
	}
}

func TestPowerCopiesTheParameters(t *testing.T) {
	p := spectral.Process{Model: spectral.ARMA{P: 1}, Params: []float64{0.5}}
	inverse, err := p.Power(-1)
	testkit.Must(t, err)
	if p.Params[0] = 0.9; inverse.Params[0] != 0.5 {
		t.Errorf("the power's parameter has become %v", inverse.Params[0])
	}
}

func TestUpToListsEachModelOnce(t *testing.T) {
	type functions = []func(float64) float64
	sines, roots := spectral.BasisFEXP{Basis: functions{math.Sin, math.Exp}}, spectral.BasisFEXP{Basis: functions{math.Sqrt, math.Exp}}
	for _, test := range []struct {
		largest []spectral.Model
		want    string
	}{
		{[]spectral.Model{spectral.EXP{K: 2}, spectral.EXP{K: 1}}, "[EXP(0) EXP(1) EXP(2)]"},
		{[]spectral.Model{spectral.EXP{K: 1}, &spectral.EXP{K: 1}}, "[EXP(0) EXP(1)]"},
		{[]spectral.Model{sines, sines}, "[FEXP(basis of 0) FEXP(basis of 1) FEXP(basis of 2)]"},
		{[]spectral.Model{sines, roots}, "[FEXP(basis of 0) FEXP(basis of 1) FEXP(basis of 2) FEXP(basis of 1) FEXP(basis of 2)]"},
		{[]spectral.Model{spectral.ARMA{P: 1}, doubled{spectral.ARMA{P: 1}}}, "[ARMA(0,0) ARMA(1,0) ARMA(1,0)]"},
	} {
		if got := fmt.Sprint(spectral.UpTo(test.largest...)); got != test.want {
			t.Errorf("%v: got %s, want %s", test.largest, got, test.want)
		}
	}
}

func TestDescribedPolesHaveTheModelsMemory(t *testing.T) {
	for _, model := range []spectral.LongMemory{
		spectral.ARFIMA{P: 1, Q: 1}, spectral.FGN{}, spectral.FEXP{K: 1}, spectral.FEXP{Pole: 1}, spectral.FEXP{Pole: math.Pi}, spectral.BasisFEXP{},
	} {
		space, err := spectral.SpaceOf(model)
		testkit.Must(t, err)
		theta := []float64{0.11, 0.23, 0.37}[:len(space.Names)]
		if len(space.Poles) != 1 || space.Poles[0].Frequency != space.Pole || space.Memory(space.Poles[0], theta) != model.Memory(theta) {
			t.Errorf("%v has the poles %+v, and the memory %v", model, space.Poles, model.Memory(theta))
		}
	}
}

func oneParameter(logShape func(omega, theta float64) float64) spectral.Custom {
	return spectral.Custom{
		Params:   []spectral.Parameter{{Name: "D", Bounds: spectral.Range{Lower: -0.49, Upper: 0.49}}},
		LogShape: func(omega float64, theta []float64) float64 { return logShape(omega, theta[0]) },
	}
}

// seasonalPoles has one at shift plus each multiple of π/6, and lists none.
func seasonalPoles(shift float64) spectral.Custom {
	return oneParameter(func(w, d float64) float64 { return -2 * d * math.Log(math.Abs(2*math.Sin(6*(w-shift)))) })
}

func TestOnPolesFindsThoseThatAreNotListed(t *testing.T) {
	for _, n := range []int{48, 1200, 120_000} {
		spacing := 2 * math.Pi / float64(n)
		freq := floats.Span(make([]float64, n/2-1), spacing, math.Pi-spacing)
		s, at := n/12, freq[n/12-1]
		seasons := []int{s - 1, 2*s - 1, 3*s - 1, 4*s - 1, 5*s - 1}
		for name, test := range map[string]struct {
			model spectral.Model
			want  []int
		}{
			"on the grid":       {seasonalPoles(0), seasons},
			"within reach":      {seasonalPoles(0.09 * spacing), seasons},
			"beyond reach":      {seasonalPoles(-0.12 * spacing), nil},
			"between":           {seasonalPoles(0.4 * spacing), nil},
			"listed":            {spectral.FEXP{Pole: at + 0.09*spacing}, seasons[:1]},
			"infinite":          {oneParameter(func(w, d float64) float64 { return -2 * d * math.Log(math.Abs(w-at)) }), seasons[:1]},
			"a zero":            {oneParameter(func(w, d float64) float64 { return (1 + d) * math.Log(math.Abs(w-at)) }), seasons[:1]},
			"beneath noise":     {oneParameter(func(w, d float64) float64 { return math.Log(1 + math.Pow(math.Abs(w-at), -2*d)) }), seasons[:1]},
			"a moving pole":     {oneParameter(func(w, d float64) float64 { return -math.Log(math.Abs(w - at - d*spacing)) }), nil},
			"a kink":            {oneParameter(func(w, d float64) float64 { return d * math.Abs(w-at) / spacing }), nil},
			"a jump":            {oneParameter(func(w, d float64) float64 { return math.Copysign(d, w-at) }), nil},
			"a narrow peak":     {oneParameter(func(w, d float64) float64 { return -d * math.Log(math.Hypot(w-at, spacing/20)) }), nil},
			"at zero only":      {oneParameter(func(w, d float64) float64 { return -2 * d * math.Log(w) }), nil},
			"an autoregression": {doubled{spectral.ARMA{P: 2}}, nil},
		} {
			space, err := spectral.SpaceOf(test.model)
			testkit.Must(t, err)
			if got := spectral.OnPoles(test.model, space, freq, spacing); !slices.Equal(got, test.want) {
				t.Errorf("n = %d, %s: got %v, want %v", n, name, got, test.want)
			}
		}
	}
}

func TestAListedPoleIsFactoredOut(t *testing.T) {
	for _, at := range []float64{1, math.Pi} {
		custom := oneParameter(func(w, d float64) float64 {
			return -2 * d * math.Log(math.Abs(4*math.Sin((w-at)/2)*math.Sin((w+at)/2)))
		})
		space, err := spectral.FEXP{Pole: at}.Space()
		testkit.Must(t, err)
		custom.Poles = []spectral.Pole{{Frequency: at, Parameter: "D", Slope: space.Poles[0].Slope}}
		got, err := spectral.Process{Model: custom, Params: []float64{0.2}}.Autocovariances(5)
		testkit.Must(t, err)
		want, err := spectral.Process{Model: spectral.FEXP{Pole: at}, Params: []float64{0.2}}.Autocovariances(5)
		if err != nil || !floats.EqualApprox(got, want, 1e-9) {
			t.Errorf("a pole at %v: got %v, want %v and %v", at, got, want, err)
		}
		custom.Poles[0].Parameter = "d"
		if _, err := spectral.SpaceOf(custom); !errors.Is(err, spectral.ErrModel) {
			t.Errorf("a pole with an unknown parameter gives %v", err)
		}
	}
}

func TestForecastDecodes(t *testing.T) {
	forecast, err := spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{0.7}}.Forecast(t.Context(), testkit.Normal(30, 1), 3, nil)
	testkit.Must(t, err)
	if got := testkit.RoundTrip(t, forecast); !slices.Equal(got.StdErr, forecast.StdErr) || got.Differences != 1 {
		t.Errorf("got %+v, want %+v", *got, *forecast)
	}
	var byValue spectral.Forecast
	const stored = `{"Estimate":[1],"StdErr":[2],"Lower":[-3],"Upper":[5],"Level":0.95,"Differences":0}`
	if err := json.Unmarshal([]byte(stored), &byValue); err != nil || !slices.Equal(byValue.StdErr, []float64{2}) {
		t.Errorf("a forecast stored by its field names gives %+v and %v", byValue, err)
	}
}
