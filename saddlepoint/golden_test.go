package saddlepoint_test

import (
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

type inputs struct {
	Data    string
	Detrend bool
	P       int
	Sigma2  float64
	Null    []float64
}

func (in inputs) fit(tb testing.TB, uncentred bool) *whittle.Result {
	tb.Helper()
	var opts periodogram.Options
	if in.Detrend {
		opts.Trend = periodogram.RemoveLine
	}
	pg, err := periodogram.New(testkit.Series(tb, in.Data), &opts)
	testkit.Must(tb, err)
	fit, err := whittle.Fit(pg, spectral.ARFIMA{P: in.P}, &whittle.Options{Sigma2: in.Sigma2, Uncentred: uncentred})
	testkit.Must(tb, err)
	return fit
}

func empirical(tb testing.TB, estimator whittle.Estimator) saddlepoint.Density {
	tb.Helper()
	d, err := saddlepoint.Empirical(estimator)
	testkit.Must(tb, err)
	return d
}

func draw(tb testing.TB, d saddlepoint.Density, opts *saddlepoint.Options) *saddlepoint.Sample {
	tb.Helper()
	s, err := saddlepoint.Draw(tb.Context(), d, opts)
	testkit.Must(tb, err)
	return s
}

func law(tb testing.TB, s *saddlepoint.Sample, statistic func(int) float64) *saddlepoint.Law {
	tb.Helper()
	l, err := s.Law(statistic)
	testkit.Must(tb, err)
	return l
}

func TestDensitiesGolden(t *testing.T) {
	type outputs struct {
		FDET        float64
		Points      [][]float64
		Density     []*float64 `json:"log_density"`
		Printed     []*float64 `json:"log_density_printed_33"`
		Exponential []*float64 `json:"exponential_log_density"`
	}
	for _, c := range testkit.Golden[inputs, outputs](t, "fdes.json", regexp.MustCompile(`(_p\d|variance)$`).MatchString) {
		t.Run(c.Name, func(t *testing.T) {
			check := func(what string, d saddlepoint.Density, want []*float64, extra ...float64) {
				for i, w := range want {
					value := math.Inf(-1)
					if w != nil {
						value = *w
					}
					got, _ := d.NewEvaluator().At(append(c.Outputs.Points[i], extra...))
					testkit.Close(t, what, got, value, c.Tol)
				}
			}
			fit := c.Inputs.fit(t, false)
			check("empirical", empirical(t, fit), c.Outputs.Density)
			_, deviance := empirical(t, fit).NewEvaluator().At(c.Inputs.Null)
			testkit.Close(t, "deviance", deviance, c.Outputs.FDET, c.Tol)
			if !fit.KnownSigma2 {
				check("as printed", empirical(t, c.Inputs.fit(t, true)), c.Outputs.Printed)
				d, err := saddlepoint.Exponential(fit, c.Inputs.Null)
				testkit.Must(t, err)
				check("exponential", d, c.Outputs.Exponential, 0.1)
			}
		})
	}
}

func TestMassGolden(t *testing.T) {
	type outputs struct {
		Mass    float64
		Greater float64 `json:"p_fdes_wald_greater"`
	}
	for _, c := range testkit.Golden[inputs, outputs](t, "fdes.json", func(name string) bool { return strings.HasSuffix(name, "_integrals") }) {
		t.Run(c.Name, func(t *testing.T) {
			fit := c.Inputs.fit(t, false)
			testkit.Close(t, "sampled mass", draw(t, empirical(t, fit), &saddlepoint.Options{Draws: 100_000}).Mass, c.Outputs.Mass, c.Tol)
			curve, err := saddlepoint.Normalize(t.Context(), empirical(t, fit))
			if c.Inputs.P > 0 {
				testkit.Is(t, "a curve in two parameters", err, saddlepoint.ErrParameter)
				return
			}
			testkit.Must(t, err)
			testkit.Close(t, "tabulated mass", curve.Mass, c.Outputs.Mass, 1e-4)
			testkit.Close(t, "tail over its reference", curve.Survival(2*fit.Estimate[0]-c.Inputs.Null[0])/c.Outputs.Greater, 1, 0.02)
		})
	}
}

func TestQuantilesGolden(t *testing.T) {
	type outputs struct{ FDET []float64 }
	for _, c := range testkit.Golden[inputs, outputs](t, "fdes.json", func(name string) bool { return strings.HasSuffix(name, "_quantiles") }) {
		t.Run(c.Name, func(t *testing.T) {
			opts := saddlepoint.Options{Draws: 1_000_000}
			if testing.Short() {
				opts.Draws = 50_000
			}
			s := draw(t, empirical(t, c.Inputs.fit(t, false)), &opts)
			l := law(t, s, func(i int) float64 { return s.Deviance[i] })
			testkit.CloseAll(t, "quantiles", []float64{l.Quantile(0.9), l.Quantile(0.95), l.Quantile(0.99)}, c.Outputs.FDET, c.Tol)
		})
	}
}

// The reference, 0.0132891, is by quadrature.
func TestErrorAcrossSeeds(t *testing.T) {
	d := empirical(t, inputs{Data: "pdo_annual.csv", Detrend: true, P: 1}.fit(t, false))
	_, observed := d.NewEvaluator().At([]float64{0, 0.446})
	const seeds = 60
	var square, reported, size float64
	for seed := range uint64(seeds) {
		s := draw(t, d, &saddlepoint.Options{Seed: seed})
		tail := law(t, s, func(i int) float64 { return s.Deviance[i] }).Survival(observed)
		square += (tail.P - 0.0132891) * (tail.P - 0.0132891) / seeds
		reported += tail.StdErr / seeds
		size += s.EffectiveSize / seeds
	}
	spread := math.Sqrt(square)
	t.Logf("root mean square error %.6f, mean reported error %.6f, effective size %.0f", spread, reported, size)
	if spread > 0.0004 || reported > 1.5*spread || spread > 1.5*reported {
		t.Errorf("the error is %.2g and is reported as %.2g; want under 0.0004, and within a factor of 1.5", spread, reported)
	}
}

func BenchmarkDraw(b *testing.B) {
	for _, file := range []string{"pdo_annual.csv", "nile_min.csv"} {
		b.Run(file, func(b *testing.B) {
			d := empirical(b, inputs{Data: file, Detrend: true, P: 1}.fit(b, false))
			for b.Loop() {
				draw(b, d, nil)
			}
		})
	}
}
