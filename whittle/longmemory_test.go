package whittle_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/root"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

type memoryEstimator func(*periodogram.Periodogram, *whittle.MemoryOptions) (*whittle.Memory, error)

var localEstimators = []memoryEstimator{whittle.LocalWhittle, whittle.ExactLocalWhittle, whittle.TwoStepLocalWhittle}

func (estimate memoryEstimator) of(tb testing.TB, x []float64, trend periodogram.Trend, bandwidth int) *whittle.Memory {
	m, err := estimate(ordinatesOf(tb, x, &periodogram.Options{Trend: trend}), &whittle.MemoryOptions{Bandwidth: bandwidth})
	testkit.Must(tb, err)
	return m
}

// eachSeries calls visit on the same 4,000 series of the process every time.
func eachSeries(t *testing.T, p spectral.Process, n int, visit func(x []float64)) {
	sim, err := spectral.NewSimulator(p, n)
	testkit.Must(t, err)
	src := rand.NewPCG(7, 8)
	for range studySize {
		visit(sim.Draw(nil, src))
	}
}

const studySize = 4000

func fractionalNoise(d float64) spectral.Process {
	return spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{d}}
}

func TestFGNAndGPHAgreeWithPeers(t *testing.T) {
	type peer struct {
		Peer, What, Data string
		H, D, Tol        float64
		SD               float64         `json:"sd_as"`
		PeerWeight       float64         `json:"best_peer_weight"`
		Best             json.RawMessage `json:"best_with_log_term"`
	}
	for _, c := range testkit.Cases[peer](t, "peers.json") {
		if c.Peer != "fdGPH" && !strings.Contains(c.What, "Gaussian noise") {
			continue
		}
		t.Run(c.Data+" "+c.What, func(t *testing.T) {
			x := testkit.Series(t, c.Data)
			if c.Peer == "fdGPH" {
				m := memoryEstimator(whittle.GPH).of(t, x, periodogram.RemoveMean, 0)
				testkit.CloseAll(t, "d and its error", []float64{m.D, m.StdErr}, []float64{c.D, c.SD}, c.Tol)
				return
			}
			pg := ordinatesOf(t, x, nil)
			fit := mustFit(t, pg, spectral.FGN{}, nil)
			if c.Best == nil {
				if !fit.Boundary || !fit.Nonstationary {
					t.Errorf("not flagged: %v", fit)
				}
				return
			}
			var best float64
			testkit.Must(t, json.Unmarshal(c.Best, &best))
			testkit.Close(t, "H", fit.Estimate[0], best, 1e-6)

			// The peer takes the density at unit variance, and weights its logarithms by 2/n.
			objective := func(h float64) float64 {
				p := spectral.Process{Model: spectral.FGN{}, Params: []float64{h}}
				gamma, err := p.Autocovariances(0)
				testkit.Must(t, err)
				p.Sigma2 = 1 / gamma[0]
				f, err := p.Density(pg.Freq)
				testkit.Must(t, err)
				var ratios, logs float64
				for j, v := range f {
					ratios, logs = ratios+pg.Ordinates[j]/v, logs+math.Log(v)
				}
				return math.Log(ratios) + 2*logs/float64(len(x))
			}
			slope := func(h float64) float64 { return objective(h+1e-5) - objective(h-1e-5) }
			h, _ := root.Between(slope, root.At(slope, 0.1), root.At(slope, 0.99), 1e-10)
			testkit.Close(t, "H by the peer's objective", h, c.PeerWeight, 1e-6)
			testkit.Close(t, "the peer's H", h, c.H, c.Tol)
		})
	}
}

func TestHurstExponentOfNoiseAndOfItsSum(t *testing.T) {
	x := testkit.Normal(1000, 1)
	fit := mustFit(t, ordinatesOf(t, x, nil), spectral.FGN{}, nil)
	testkit.Close(t, "H", fit.Estimate[0], 0.5, 3*fit.StdErr[0])
	if fit = mustFit(t, ordinatesOf(t, floats.CumSum(x, x), nil), spectral.FGN{}, nil); !warns(fit, "not stationary") {
		t.Errorf("no warning: %v", fit)
	}
}

func TestLocalWhittleGolden(t *testing.T) {
	x := testkit.Series(t, "lake_huron.csv")
	floats.AddConst(-579, x)
	local, exact, twoStep := localEstimators[0], localEstimators[1], localEstimators[2]
	for _, c := range testkit.Golden[whittle.MemoryOptions, struct{ Local, Known, Mean, Line float64 }](t, "longmemory.json", testkit.Prefix("local")) {
		m, want := c.Inputs.Bandwidth, c.Outputs
		testkit.CloseAll(t, c.Name, []float64{
			local.of(t, x, periodogram.RemoveMean, m).D, exact.of(t, x, periodogram.KeepMean, m).D,
			exact.of(t, x, periodogram.RemoveMean, m).D, exact.of(t, x, periodogram.RemoveLine, m).D,
			twoStep.of(t, x, periodogram.KeepMean, m).D, twoStep.of(t, x, periodogram.RemoveLine, m).D,
		}, []float64{want.Local, want.Known, want.Mean, want.Line, want.Mean, want.Line}, c.Tol)
	}
}

func TestLocalWhittleIgnoresScaleAndTrend(t *testing.T) {
	x, err := fractionalNoise(1.2).Simulate(300, nil)
	testkit.Must(t, err)
	for _, estimate := range localEstimators {
		want := estimate.of(t, x, periodogram.RemoveLine, 0).D
		for _, scale := range []float64{1e200, 1e-200} {
			y := floats.Span(make([]float64, len(x)), 1000*scale, -500*scale)
			floats.AddScaled(y, scale, x)
			testkit.Close(t, "d", estimate.of(t, y, periodogram.RemoveLine, 0).D, want, 1e-7)
		}
	}
}

func TestLocalWhittleOfBadInput(t *testing.T) {
	for i, estimate := range localEstimators {
		for n := periodogram.MinLen; n <= 50; n++ {
			m, err := estimate(ordinatesOf(t, testkit.Normal(n, 1), nil), nil)
			if n < 7 && !errors.Is(err, whittle.ErrShort) || n >= 7 && (err != nil || !(math.Abs(m.D) <= 3 && m.StdErr > 0)) {
				t.Errorf("estimator %d, n = %d: got %v, %v", i, n, m, err)
			}
		}
		_, err := estimate(nil, nil)
		testkit.Is(t, "nil", err, whittle.ErrOption)
		_, err = estimate(ordinatesOf(t, slices.Repeat([]float64{1, 0, -1, 0}, 50), nil), nil)
		testkit.Is(t, "periodic", err, whittle.ErrConstant)
		pg := ordinatesOf(t, testkit.Normal(100, 1), &periodogram.Options{Taper: periodogram.Hann{}})
		if _, err = estimate(pg, &whittle.MemoryOptions{Bandwidth: 50}); !errors.Is(err, whittle.ErrOption) || !strings.Contains(err.Error(), "from 3 to 49") {
			t.Errorf("bandwidth 50: got %v", err)
		}
		if _, err = estimate(pg, nil); (i > 0) != errors.Is(err, whittle.ErrOption) {
			t.Errorf("estimator %d with a taper: got %v", i, err)
		}
	}
}

func TestLocalWhittleBiasAndCoverage(t *testing.T) {
	testkit.Long(t)
	for _, d := range []float64{-0.3, 0.3, 0.8, 1.3} {
		for i, estimate := range localEstimators {
			var bias, covered, usual float64
			var method string
			eachSeries(t, fractionalNoise(d), 500, func(x []float64) {
				floats.AddConst(100, x)
				m := estimate.of(t, x, periodogram.RemoveMean, 0)
				bias, method = bias+(m.D-d)/studySize, m.Method
				if math.Abs(m.D-d) < 1.96*m.StdErr {
					covered += 1.0 / studySize
				}
				if math.Abs(m.D-d) < 0.98/math.Sqrt(float64(m.Bandwidth)) {
					usual += 1.0 / studySize
				}
			})
			t.Logf("d = %v, %s: bias %.4f, coverage %.3f, and %.3f by 1/(2√m)", d, method, bias, covered, usual)
			if (i > 0 || d < 0.5) && (math.Abs(bias) >= 0.02 || covered < 0.92) {
				t.Error("the bias is too high or the coverage too low")
			}
		}
	}
}

func TestForecastIntervalsCover(t *testing.T) {
	testkit.Long(t)
	const n, horizon = 500, 12
	for _, d := range []float64{0.3, 0.8} {
		var hits [horizon]int
		eachSeries(t, fractionalNoise(d), n+horizon, func(x []float64) {
			f, err := mustFit(t, ordinatesOf(t, x[:n], nil), spectral.ARFIMA{}, nil).Forecast(t.Context(), horizon, nil)
			testkit.Must(t, err)
			for h, v := range x[n:] {
				if f.Lower[h] <= v && v <= f.Upper[h] {
					hits[h]++
				}
			}
		})
		for h, count := range hits {
			testkit.Rate(t, fmt.Sprintf("d = %v, step %d", d, h+1), count, studySize, 0.93, 0.97)
		}
	}
}

func TestResidualsOfAFitAreItsInnovations(t *testing.T) {
	e := testkit.Normal(2000, 1)
	e[0] = 0
	for _, d := range []float64{0.3, 0.9} {
		x, err := spectral.Integrate(e, d)
		testkit.Must(t, err)
		floats.AddConst(500, x)
		got, err := mustFit(t, ordinatesOf(t, x, nil), spectral.ARFIMA{}, nil).Residuals()
		testkit.Must(t, err)
		testkit.Close(t, "root mean square error", floats.Distance(got, e, 2)/math.Sqrt(2000), 0, 0.06)
	}
}

func TestForecastOfAFitFollowsItsTrendAndScale(t *testing.T) {
	x := testkit.Normal(200, 1)
	floats.Add(x, floats.Span(make([]float64, 200), 1, 200))
	f, err := mustFit(t, ordinatesOf(t, x, &periodogram.Options{Trend: periodogram.RemoveLine}), spectral.ARFIMA{}, nil).Forecast(t.Context(), 50, nil)
	testkit.Must(t, err)
	testkit.Close(t, "continued line", f.Estimate[49], 250, 0.005)
	floats.Scale(1e-200, x)
	_, err = mustFit(t, ordinatesOf(t, x, nil), spectral.ARFIMA{}, nil).Forecast(t.Context(), 1, nil)
	testkit.Is(t, "tiny values", err, whittle.ErrNonFinite)
}

func BenchmarkLocalWhittle(b *testing.B) {
	for i, name := range []string{"plain", "exact", "two-step"} {
		b.Run(name, func(b *testing.B) {
			testkit.Growth(b, func(x []float64) error {
				_, err := localEstimators[i](ordinatesOf(b, x, nil), nil)
				return err
			})
		})
	}
}
