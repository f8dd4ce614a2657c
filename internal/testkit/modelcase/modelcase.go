// Package modelcase holds the one table of processes on which the properties of
// every model are tested, in whichever package they belong to.
package modelcase

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"github.com/fdinfer/fdinfer/spectral"
)

// Textbook is ARFIMA(p,d,q) straight from its definition.
func Textbook(p, q int) spectral.Custom {
	model := spectral.Custom{Name: fmt.Sprintf("textbook(%d,d,%d)", p, q)}
	for a := range p + 1 + q {
		model.Params = append(model.Params, spectral.Parameter{Name: fmt.Sprint("p", a)})
	}
	model.LogShape = func(w float64, theta []float64) float64 {
		ar, ma := complex(1, 0), complex(1, 0)
		for h, v := range theta[:p] {
			ar -= cmplx.Rect(v, -float64(h+1)*w)
		}
		for h, v := range theta[p+1:] {
			ma += cmplx.Rect(v, -float64(h+1)*w)
		}
		return 2*math.Log(cmplx.Abs(ma/ar)) - 2*theta[p]*math.Log(2*math.Sin(w/2))
	}
	return model
}

// processes is the table on which every property is checked.
var processes = []spectral.Process{
	{Model: spectral.ARMA{}, Sigma2: 3},
	{Model: spectral.ARMA{P: 1}, Params: []float64{-0.7}},
	{Model: spectral.ARMA{Q: 2}, Params: []float64{0.5, 0.3}},
	{Model: spectral.ARMA{P: 2, Q: 3}, Params: []float64{1.25, -0.8, 0.4, -0.2, 0.1}, Sigma2: 0.5},
	{Model: spectral.ARFIMA{}, Params: []float64{0.4}},
	{Model: spectral.ARFIMA{Q: 1}, Params: []float64{-0.3, 0.6}},
	{Model: spectral.ARFIMA{P: 1, Q: 1}, Params: []float64{0.5, 0.25, 0.5}, Sigma2: 2},
	{Model: spectral.ARFIMA{P: 3}, Params: []float64{0.9, -0.5, 0.3, 0.1}},
	{Model: spectral.ARIMA{P: 1, SeasonalP: 1, SeasonalQ: 1, Period: 4}, Params: []float64{0.5, 0.4, 0.3}, Sigma2: 2},
	{Model: spectral.ARIMA{Q: 1, SeasonalP: 1, Period: 3, Fractional: true}, Params: []float64{0.2, 0.4, -0.5}},
	{Model: Textbook(1, 1), Params: []float64{0.6, 0.3, -0.2}},
	{Model: spectral.FGN{}, Params: []float64{0.75}, Sigma2: 2},
	{Model: spectral.EXP{K: 3}, Params: []float64{0.6, -0.3, 0.1}, Sigma2: 0.6},
	{Model: spectral.FEXP{}, Params: []float64{-0.3}},
	{Model: spectral.FEXP{K: 2}, Params: []float64{0.6, -0.3, 0.3}},
	{Model: spectral.FEXP{K: 1, Pole: 0.87}, Params: []float64{0.4, 0.2}, Sigma2: 2},
	{Model: spectral.FEXP{K: 1, Pole: math.Pi}, Params: []float64{0.4, 0.1}},
	{Model: spectral.BasisFEXP{Basis: []func(float64) float64{bump, math.Cos}}, Params: []float64{1.5, -0.5, 0.2}},
	{Model: spectral.GCM{Lambda: -2.29, K: 2}, Params: []float64{-0.6, 0.2}, Sigma2: 1.5},
	{Model: spectral.GCM{Lambda: -1, K: 2}, Params: []float64{-0.6, 0.2}},
	{Model: spectral.GCM{K: 1}, Params: []float64{0.5}},
	{Model: spectral.GCM{Lambda: 0.5, K: 3}, Params: []float64{0.3, 0.2, -0.1}},
}

func bump(w float64) float64 { return 1 / (1.5 - math.Cos(2*w)) }

// ForEach runs a check on each process of the table, as a subtest.
func ForEach(t *testing.T, check func(t *testing.T, p spectral.Process)) {
	for _, p := range processes {
		t.Run(p.Model.String(), func(t *testing.T) { check(t, p) })
	}
}
