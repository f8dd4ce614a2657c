package app

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate"

	"github.com/fdinfer/fdinfer/internal/app/figure"
	"github.com/fdinfer/fdinfer/internal/app/input"
	"github.com/fdinfer/fdinfer/internal/testkit"
	fdtest "github.com/fdinfer/fdinfer/testing"
)

// illustrate runs a command line on the flow of the Nile.
func illustrate(t *testing.T, line string) (Report, figure.Figure) {
	t.Helper()
	words := strings.Fields(line)
	job, err := ParseJob(words[0], words[1:])
	testkit.Must(t, err)
	s, err := input.ReadFile("../../data/nile_flow.csv")
	testkit.Must(t, err)
	r, err := job.Run(t.Context(), s, Env{})
	testkit.Must(t, err)
	f, err := job.(Illustrated).Figure(t.Context(), r, Env{})
	testkit.Must(t, err)
	return r, f
}

func labelledLayer(t *testing.T, p figure.Panel, label string) figure.Layer {
	t.Helper()
	i := slices.IndexFunc(p.Layers, func(l figure.Layer) bool { return strings.Contains(l.Label, label) })
	if i < 0 {
		t.Fatalf("no layer is labelled %s", label)
	}
	return p.Layers[i]
}

// At Whittle's estimate the periodogram over the spectrum has mean 1.
func TestSpectrumFigures(t *testing.T) {
	for line, label := range map[string]string{"fit --model ar(1)": "fitted", "spectrum --model ar(1)": "whittle"} {
		_, f := illustrate(t, line)
		data, curve, band := labelledLayer(t, f.Panels[0], "periodogram"), labelledLayer(t, f.Panels[0], label), labelledLayer(t, f.Panels[0], "95%")
		testkit.Close(t, line, floats.Sum(floats.DivTo(make([]float64, 49), data.Y, curve.Y))/49, 1, 1e-9)
		for j, y := range curve.Y {
			if !(band.Y[j] < y && y < band.Top[j]) {
				t.Errorf("%s: the band misses the curve at %v", line, curve.X[j])
			}
		}
	}
}

// The area of the density that is further from the estimate than the null is the p-value.
func TestDensityFigureAgreesWithTheTest(t *testing.T) {
	for _, model := range []string{"arfima(0,d,0)", "arfima(1,d,0)", "arfima(1,d,1) --fix phi1=0.1"} {
		r, f := illustrate(t, "test --null d=0.3 --method fdes-wald --model "+model)
		test, curve := r.(testReport).tests[0].result, labelledLayer(t, f.Panels[0], "FDES")
		inside := slices.Clone(curve.Y)
		for i, x := range curve.X {
			if math.Abs(x-test.Estimate["d"]) > math.Abs(0.3-test.Estimate["d"]) {
				inside[i] = 0
			}
		}
		testkit.Close(t, model, 1-integrate.Trapezoidal(curve.X, inside), test.PValue, 0.015)
		testkit.CloseAll(t, "null", labelledLayer(t, f.Panels[0], "null").X, []float64{0.3}, 0)
	}
}

func TestRegionFigureOutlinesTheFivePercentLevel(t *testing.T) {
	r, f := illustrate(t, "test --model arfima(1,d,0) --null d=0.3,phi1=0 --method lr")
	for label, method := range map[string]fdtest.Method{"FDES": fdtest.FDESWald, "chi-square": fdtest.Wald} {
		outline := labelledLayer(t, f.Panels[0], label)
		test, err := method.Test(t.Context(), r.(testReport).fit, fdtest.Null{f.Panels[0].X.Label: outline.X[9], f.Panels[0].Y.Label: outline.Y[9]}, nil)
		testkit.Must(t, err)
		testkit.Close(t, label, test.PValue, 0.05, 0.005)
	}
}

func TestRowsOfFiguresMatchTheirNames(t *testing.T) {
	r, f := illustrate(t, "select --criterion bic")
	points := labelledLayer(t, f.Panels[0], "BIC")
	if got, want := f.Panels[0].Y.Names[int(points.Y[slices.Index(points.X, 0)])], r.(selectReport).selection.Best.Model.String(); got != want {
		t.Errorf("the least BIC is on the row of %s, want %s", got, want)
	}
	r, f = illustrate(t, "interval --method wald,lr,fdel")
	in, bar := r.(intervalReport).intervals[0].result, f.Panels[0].Layers[0]
	if f.Panels[0].Y.Names[int(bar.Y[0])] != "wald" || !slices.Equal(bar.X, []float64{in.Lower, in.Upper}) {
		t.Errorf("Wald's interval is drawn as %+v", bar)
	}
}

func TestFanEndsAtTheForecastsIntervals(t *testing.T) {
	r, f := illustrate(t, "forecast --horizon 5 --level 0.9 --detrend")
	forecast, widest := r.(forecastReport).forecast, f.Panels[0].Layers[3]
	testkit.CloseAll(t, "times", widest.X, []float64{100, 101, 102, 103, 104, 105}, 1e-9)
	testkit.CloseAll(t, "lower", widest.Y, append([]float64{740}, forecast.Lower...), 1e-6)
	testkit.CloseAll(t, "upper", widest.Top[1:], forecast.Upper, 1e-6)
}
