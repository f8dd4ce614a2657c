package spectral

import (
	"math"
	"slices"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/internal/vec"
)

func TestBlocksAgreeWithColumns(t *testing.T) {
	const n, order = 5001, 9
	var freq []float64
	for j := 1; j <= n/2; j++ {
		if j != 300 { // as beside a pole
			freq = append(freq, 2*math.Pi*float64(j)/n)
		}
	}
	m := len(freq)
	w := testkit.Normal(m, 1)
	vec.Exp(w, w, 0)
	for k, pole := range map[int][]float64{order: nil, order + 1: poleColumn(make([]float64, m), freq, 2*math.Pi*300/n)} {
		fast, plain := bindCosines(freq, order, pole).(*blocks), &columns{all: cosines(freq, order, pole)}
		got, want, theta := make([]float64, m*(k+1)), make([]float64, m*(k+1)), testkit.Normal(k, 2)
		fast.LogShape(got[:m], got[m:], theta)
		plain.LogShape(want[:m], want[m:], theta)
		testkit.CloseAll(t, "shape and gradient", got, want, 1e-12)
		testkit.Close(t, "sum", fast.Moments(got[:k], got[k:k+k*k], w), vec.Moments(want[:k], want[k:k+k*k], w, plain.all), 1e-13)
		testkit.CloseAll(t, "moments", got[:k+k*k], want[:k+k*k], 1e-10)
		testkit.CloseAll(t, "start", fast.Starts(w)[0], plain.Starts(w)[0], 1e-12)
	}
	slices.Reverse(freq)
	if _, ok := bindCosines(freq, order, nil).(*blocks); ok {
		t.Error("an uneven grid is cut into blocks")
	}
}
