package orthogonal

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

// The p-values of the t and F tests, and the kinds "box" and
// "robust_portmanteau", are checked in package testing.

func newPeriodogram(tb testing.TB, x []float64) *periodogram.Periodogram {
	tb.Helper()
	pg, err := periodogram.New(x, nil)
	testkit.Must(tb, err)
	return pg
}

// input holds the inputs that most kinds share.
type input struct {
	Series string
	L, M   int
}

func (in input) periodogram(t *testing.T) *periodogram.Periodogram {
	t.Helper()
	return newPeriodogram(t, testkit.NamedSeries(t, in.Series))
}

type parts struct{ Re, Im []float64 }

func flatten(z []complex128) []float64 {
	return slices.Concat(cmplxs.Real(make([]float64, len(z)), z), cmplxs.Imag(make([]float64, len(z)), z))
}

func near(t *testing.T, what string, got, want, tol float64) {
	t.Helper()
	testkit.Relative(t, what, []float64{got}, []float64{want}, tol)
}

// covariance returns the covariance matrix of s, times n, row by row.
func covariance(s *Sample, n int) []float64 {
	c := slices.Clone(s.CovarianceMatrix().RawSymmetric().Data)
	floats.Scale(float64(n), c)
	return c
}

func TestGoldenTransform(t *testing.T) {
	testkit.EachKind(t, "dft", func(t *testing.T, in input, want struct{ J parts }, tol float64) {
		x, err := newSeries(in.periodogram(t), 0)
		testkit.Must(t, err)
		testkit.Relative(t, "J", flatten(x.transform()[:5]), slices.Concat(want.J.Re, want.J.Im), tol)
	})
}

func TestGoldenWeighted(t *testing.T) {
	weights := map[string]WeightFunc{
		"exp(2iw)":       func(w float64) complex128 { return cmplx.Rect(1, 2*w) },
		"1/(1.25-cos w)": func(w float64) complex128 { return complex(1/(1.25-math.Cos(w)), 0) },
	}
	type weighted struct {
		input
		Phi string
		R   int
	}
	type output struct {
		A    parts
		V, T float64
	}
	testkit.EachKind(t, "weighted", func(t *testing.T, in weighted, want output, tol float64) {
		pg := in.periodogram(t)
		a, err := Shifted(pg, weights[in.Phi])
		testkit.Must(t, err)
		testkit.Relative(t, "A", flatten(a[:in.R+1]), slices.Concat(want.A.Re, want.A.Im), tol)
		s, err := Weighted(pg, []Weight{weights[in.Phi]}, &Options{Shifts: in.M})
		testkit.Must(t, err)
		near(t, "V", covariance(s, pg.Len())[0], want.V, tol)
		near(t, "t", s.Estimate[0]/s.StdErr(0), want.T, tol)
	})
}

func TestGoldenMean(t *testing.T) {
	type output struct {
		Mean, SE float64
		LongRun  float64 `json:"long_run_variance"`
	}
	testkit.EachKind(t, "mean", func(t *testing.T, in input, want output, tol float64) {
		for _, trend := range []periodogram.Trend{periodogram.RemoveMean, periodogram.KeepMean} {
			pg, err := periodogram.New(testkit.NamedSeries(t, in.Series), &periodogram.Options{Trend: trend})
			testkit.Must(t, err)
			s, err := Mean(pg, &Options{Shifts: in.M})
			testkit.Must(t, err)
			v, err := LongRunVariance(pg, &Options{Shifts: in.M})
			testkit.Must(t, err)
			near(t, "mean", s.Estimate[0], want.Mean, tol)
			near(t, "standard error", s.StdErr(0), want.SE, tol)
			near(t, "long-run variance", v, want.LongRun, tol)
		}
	})
}

type distribution struct {
	Statistic, Nu, Quantile95 float64
	Sample                    []float64
	Paper                     float64 `json:"p_paper"`
	Rank                      float64 `json:"p_rank"`
	Smooth                    float64 `json:"p_F"`
}

func (want distribution) check(t *testing.T, d *Distribution, tol float64) {
	t.Helper()
	near(t, "statistic", d.Statistic, want.Statistic, tol)
	testkit.Relative(t, "copies", d.Copies[:len(want.Sample)], want.Sample, tol)
	near(t, "nu", d.Nu, want.Nu, tol)
	near(t, "empirical p", d.PValue(Empirical), want.Paper, tol)
	near(t, "rank p", d.PValue(Rank), want.Rank, tol)
	near(t, "smooth p", d.PValue(Smooth), want.Smooth, tol)
}

func TestGoldenPortmanteau(t *testing.T) {
	testkit.EachKind(t, "portmanteau", func(t *testing.T, in input, want distribution, tol float64) {
		d, err := Portmanteau(in.periodogram(t), &Options{Lags: in.L, Shifts: in.M})
		testkit.Must(t, err)
		want.check(t, d, tol)
		near(t, "95% quantile", d.Quantile(0.95), want.Quantile95, tol)

		var weights []Weight
		for j := 1; j <= in.L; j++ {
			weights = append(weights, WeightFunc(func(w float64) complex128 { return cmplx.Rect(1, float64(j)*w) }))
		}
		d, err = SumOfSquares(in.periodogram(t), weights, &Options{Shifts: in.M})
		testkit.Must(t, err)
		want.check(t, d, tol)
	})
}

func TestGoldenHotelling(t *testing.T) {
	type output struct {
		Sigma [][]float64
		T2    float64
	}
	testkit.EachKind(t, "hotelling", func(t *testing.T, in input, want output, tol float64) {
		pg := in.periodogram(t)
		s, err := Autocovariances(pg, &Options{Lags: in.L, Shifts: in.M})
		testkit.Must(t, err)
		sigma := slices.Concat(want.Sigma...)
		floats.Scale(4*math.Pi*math.Pi, sigma)
		testkit.Relative(t, "Sigma", covariance(s, pg.Len()), sigma, tol)
		t2, err := s.Hotelling(nil)
		testkit.Must(t, err)
		near(t, "T²", t2, want.T2, tol)
	})
}

func TestGoldenSelection(t *testing.T) {
	type output struct {
		Criterion []float64
		M         int
	}
	testkit.EachKind(t, "select_m", func(t *testing.T, in input, want output, tol float64) {
		s, err := SelectShifts(in.periodogram(t), nil)
		testkit.Must(t, err)
		testkit.Relative(t, "C(M)", s.Criterion, want.Criterion, tol)
		near(t, "M", float64(s.Shifts), float64(want.M), 0)
	})
}

// given is a case at given parameters, which are not the estimates.
type given struct {
	input
	Phi, Theta      []float64
	D, Sigma2       float64
	Whiten, Project bool
}

func (in given) bind(t *testing.T) (series, *model, *Options) {
	t.Helper()
	x, err := newSeries(in.periodogram(t), 0)
	testkit.Must(t, err)
	p := spectral.Process{Model: spectral.ARMA{P: len(in.Phi), Q: len(in.Theta)}, Params: slices.Concat(in.Phi, in.Theta), Sigma2: in.Sigma2}
	if in.D != 0 {
		p.Model, p.Params = spectral.ARFIMA{}, []float64{in.D}
	}
	m, err := newModel(p, x.n, 1)
	testkit.Must(t, err)
	floats.Scale(1/in.Sigma2, m.grad[len(p.Params)]) // the cases are in σ², not its logarithm
	return x, m, &Options{Unwhitened: !in.Whiten, Unprojected: !in.Project}
}

func TestGoldenSandwich(t *testing.T) {
	type output struct {
		W, V, Cov [][]float64
		SE        []float64
	}
	testkit.EachKind(t, "sandwich", func(t *testing.T, in given, want output, tol float64) {
		x, m, opts := in.bind(t)
		information, err := m.information(t.Context())
		testkit.Must(t, err)
		testkit.Relative(t, "W", information, slices.Concat(want.W...), tol)
		scores, err := m.score(x, in.M, opts)
		testkit.Must(t, err)
		testkit.Relative(t, "V", covariance(scores, x.n), slices.Concat(want.V...), tol)
		s, err := m.step(x, in.M, opts)
		testkit.Must(t, err)
		testkit.Relative(t, "covariance", covariance(s, 1), slices.Concat(want.Cov...), tol)
		for a, se := range want.SE {
			near(t, "standard error", s.StdErr(a), se, tol)
		}
	})
}

func TestGoldenGoodnessOfFit(t *testing.T) {
	testkit.EachKind(t, "gof", func(t *testing.T, in given, want distribution, tol float64) {
		x, m, opts := in.bind(t)
		d, err := m.goodness(x, in.L, in.M, opts)
		testkit.Must(t, err)
		want.check(t, d, tol)
	})
}

func TestGoldenComparison(t *testing.T) {
	type equality struct {
		X, Y           string
		T, H, M        int
		Circle, Whiten bool
	}
	type transformed struct{ Mu, Var, Beta, T, P float64 }
	type output struct {
		Statistic float64
		Sample    []float64
		Quarter   transformed `json:"beta_quarter"`
		Estimated transformed `json:"beta_estimated"`
	}
	testkit.EachKind(t, "equality", func(t *testing.T, in equality, all output, tol float64) {
		x, y := newPeriodogram(t, testkit.NamedSeries(t, in.X)[:in.T]), newPeriodogram(t, testkit.NamedSeries(t, in.Y)[:in.T])
		for estimate, want := range map[bool]transformed{false: all.Quarter, true: all.Estimated} {
			c, err := Compare(x, y, &CompareOptions{Shifts: in.M, HalfWidth: in.H, HalfCircle: !in.Circle, Unwhitened: !in.Whiten, EstimatePower: estimate})
			testkit.Must(t, err)
			near(t, "distance", c.Distance, all.Statistic, tol)
			testkit.Relative(t, "copies", c.Copies, all.Sample, tol)
			mean, variance, _ := c.moments()
			near(t, "mean", mean, want.Mu, tol)
			near(t, "variance", variance*mean*mean, want.Var, tol)
			near(t, "power", c.Power, want.Beta, tol)
			near(t, "t", c.Studentized(), want.T, tol)
			near(t, "p", tail.StudentT(c.Studentized(), 2*in.M-1), want.P, tol)
		}
	})
}
