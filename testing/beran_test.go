package testing_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

func TestBeranAgreesWithLongmemo(t *testing.T) {
	type peer struct {
		What, Data string
		P, Q       int
		Params     []float64
		Beran      *struct{ Tn, P float64 }
	}
	for _, c := range testkit.Cases[peer](t, "peers.json") {
		if c.Beran == nil {
			continue
		}
		t.Run(c.Data+" "+c.What, func(t *testing.T) {
			model := spectral.ARFIMA{P: c.P, Q: c.Q}
			space, err := model.Space()
			testkit.Must(t, err)
			opts := &whittle.Options{Fixed: map[string]float64{}, Bounds: map[string]spectral.Range{"d": {Lower: -2, Upper: 2}}}
			for a, name := range space.Names {
				opts.Fixed[name] = c.Params[a]
			}
			r, err := fdtest.Beran.GoodnessOfFit(t.Context(), fitSeries(t, testkit.Series(t, c.Data), nil, model, opts), nil)
			testkit.Must(t, err)
			testkit.CloseAll(t, "statistic and p-value", []float64{r.Statistic, r.PValue}, []float64{c.Beran.Tn, c.Beran.P}, 1e-8)
		})
	}
}

func TestBeranRefusesATaper(t *testing.T) {
	_, err := fdtest.Beran.GoodnessOfFit(t.Context(), fitSeries(t, testkit.Normal(50, 1), &periodogram.Options{Taper: periodogram.Hann{}}, spectral.FGN{}, nil), nil)
	testkit.Is(t, "taper", err, fdtest.ErrModel)
	_, err = fdtest.Beran.GoodnessOfFit(t.Context(), nil, nil)
	testkit.Is(t, "nil", err, fdtest.ErrOption)
}

func TestBeranSize(t *testing.T) {
	testkit.Long(t)
	const draws = 4000
	p := spectral.Process{Model: spectral.FGN{}, Params: []float64{0.8}}
	for _, n := range []int{100, 101, 500, 2000} {
		sim, err := spectral.NewSimulator(p, n)
		testkit.Must(t, err)
		src, hits, far := rand.NewPCG(1, 2), 0, 0
		for range draws {
			r, err := fdtest.Beran.GoodnessOfFit(t.Context(), fitSeries(t, sim.Draw(nil, src), nil, p.Model, nil), nil)
			testkit.Must(t, err)
			if r.PValue < 0.05 {
				hits++
			}
			if r.PValue < 0.01 {
				far++
			}
		}
		testkit.Rate(t, fmt.Sprint("5% at n = ", n), hits, draws, 0.025, 0.07)
		testkit.Rate(t, fmt.Sprint("1% at n = ", n), far, draws, 0.005, 0.025)
	}
}
