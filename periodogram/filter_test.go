package periodogram_test

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
)

func TestFilteredOrdinatesFollowTheirDefinition(t *testing.T) {
	const n, phi = 41, 0.6
	x := testkit.Normal(n, 1)
	pg, err := periodogram.New(x, &periodogram.Options{Filter: &periodogram.Filter{Differences: 1, Partials: []float64{phi}}})
	testkit.Must(t, err)

	y := floats.SubTo(make([]float64, n-1), x[1:], x[:n-1])
	floats.AddConst(-floats.Sum(y)/(n-1), y)
	var freq, want []float64
	for j := 1; 2*j < n-1; j++ {
		w := 2 * math.Pi * float64(j) / (n - 1)
		sum := complex(y[0]*math.Sqrt(1-phi*phi), 0)
		for i := 1; i < n-1; i++ {
			sum += cmplx.Rect(y[i]-phi*y[i-1], -w*float64(i))
		}
		gain := (2 - 2*math.Cos(w)) * (1 + phi*phi - 2*phi*math.Cos(w))
		freq, want = append(freq, w), append(want, math.Pow(cmplx.Abs(sum), 2)/(2*math.Pi*(n-1))/gain)
	}
	testkit.CloseAll(t, "frequencies", pg.Freq, freq, 1e-14)
	testkit.CloseAll(t, "ordinates", pg.Ordinates, want, 1e-11)
	if pg.Len() != n || !pg.Whole() {
		t.Errorf("it has %d values, and is whole: %v", pg.Len(), pg.Whole())
	}
}

func TestItsRegressorsChangeNoOrdinate(t *testing.T) {
	for _, opts := range []periodogram.Options{
		{}, {Trend: periodogram.RemoveLine, Taper: periodogram.Hann{}}, {Filter: &periodogram.Filter{Differences: 3, Partials: []float64{0.3}}},
	} {
		x := testkit.Normal(30, 1)
		pg, err := periodogram.New(x, &opts)
		testkit.Must(t, err)
		for _, column := range pg.Regressors() {
			floats.AddScaled(x, 0.7, column)
		}
		plan, err := pg.Plan(nil)
		testkit.Must(t, err)
		moved, err := plan.Periodogram(nil, x)
		testkit.Must(t, err)
		testkit.CloseAll(t, "ordinates", moved.Ordinates, pg.Ordinates, 1e-7)
	}
}

func TestABadFilterIsAnError(t *testing.T) {
	for _, filter := range []periodogram.Filter{{Differences: -1}, {Differences: 6}, {Partials: []float64{1}}, {Partials: []float64{math.NaN()}}} {
		_, err := periodogram.New(testkit.Normal(30, 1), &periodogram.Options{Filter: &filter})
		testkit.Is(t, "a bad filter", err, periodogram.ErrOption)
	}
	_, err := periodogram.New(testkit.Normal(4, 1), &periodogram.Options{Filter: &periodogram.Filter{Differences: 2}})
	testkit.Is(t, "too many differences", err, periodogram.ErrShort)
}
