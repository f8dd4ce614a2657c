package whittle_test

import (
	"context"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

func jointOf(bandwidth int, columns ...[]float64) (*whittle.JointMemory, error) {
	var all []*periodogram.Periodogram
	for _, x := range columns {
		pg, err := periodogram.New(x, nil)
		if err != nil {
			return nil, err
		}
		all = append(all, pg)
	}
	return whittle.MultivariateLocalWhittle(context.Background(), all, &whittle.MemoryOptions{Bandwidth: bandwidth})
}

// correlatedColumns returns a series for each d, whose innovations have a correlation of 0.8.
func correlatedColumns(t *testing.T, n int, memory ...float64) (columns [][]float64) {
	for a, d := range memory {
		e := testkit.Normal(n, uint64(a+2))
		floats.AddScaled(e, 2, testkit.Normal(n, 1))
		x, err := spectral.Integrate(e, d)
		testkit.Must(t, err)
		columns = append(columns, x)
	}
	return columns
}

// shimotsuObjective is the objective as it is defined, with transforms by plain sums.
func shimotsuObjective(columns [][]float64, m int, d []float64) float64 {
	q, n := len(columns), len(columns[0])
	g, meanLog := mat.NewDense(q, q, nil), 0.0
	for j := 1; j <= m; j++ {
		w, v := 2*math.Pi*float64(j)/float64(n), make([]complex128, q)
		for a, x := range columns {
			for t, value := range x {
				v[a] += cmplx.Rect(value*math.Pow(w, d[a]), (math.Pi-w)*d[a]/2-float64(t)*w)
			}
		}
		g.Apply(func(a, b int, sum float64) float64 { return sum + real(v[a]*cmplx.Conj(v[b])) }, g)
		meanLog += math.Log(w) / float64(m)
	}
	return math.Log(mat.Det(g)) - 2*floats.Sum(d)*meanLog
}

func TestJointEstimateMinimisesItsObjectiveInAnyOrderAndScale(t *testing.T) {
	const m, step = 40, 1e-5
	columns := correlatedColumns(t, 300, 0.1, 0.4, 0.25)
	r, err := jointOf(m, columns...)
	testkit.Must(t, err)
	least := shimotsuObjective(columns, m, r.D)
	for a := range r.D {
		for _, move := range []float64{-step, step} {
			d := slices.Clone(r.D)
			if d[a] += move; shimotsuObjective(columns, m, d) < least {
				t.Errorf("%v is better than %v", d, r.D)
			}
		}
		alone, err := whittle.LocalWhittle(ordinatesOf(t, columns[a], nil), &whittle.MemoryOptions{Bandwidth: m})
		testkit.Must(t, err)
		testkit.CloseAll(t, "alone", []float64{r.Separate[a], r.SeparateStdErr}, []float64{alone.D, alone.StdErr}, 1e-7)
	}
	floats.Scale(-1e150, columns[0])
	slices.Reverse(columns)
	reversed, err := jointOf(m, columns...)
	testkit.Must(t, err)
	slices.Reverse(reversed.D)
	testkit.CloseAll(t, "reversed and scaled", reversed.D, r.D, 1e-7)
	if decoded := testkit.RoundTrip(t, r); decoded.String() != r.String() {
		t.Errorf("decoded as %v", decoded)
	}
}

func TestJointEstimateWarnsOfALeadAndOfCointegration(t *testing.T) {
	columns := correlatedColumns(t, 2000, 0.3, 0.3)
	a, b := columns[0], columns[1]
	for want, pair := range map[string][][]float64{
		"":                    {a, b},
		"lead_read_as_memory": {a[1:], b[:len(b)-1]},
		"cointegrated":        {a, floats.AddScaledTo(make([]float64, len(a)), a, 2, testkit.Normal(len(a), 9))},
		"nearly_collinear":    {a, floats.AddScaledTo(make([]float64, len(a)), a, 0.01, b)},
	} {
		r, err := jointOf(0, pair...)
		testkit.Must(t, err)
		if want == "" && r.Warnings != nil || want != "" && !slices.Contains(r.WarningCodes, want) {
			t.Errorf("want %q, got %v", want, r)
		}
	}
}

func TestJointEstimateRefusesBadSeries(t *testing.T) {
	columns := correlatedColumns(t, 100, 0.1, 0.4)
	a, b := columns[0], columns[1]
	for _, c := range []struct {
		bandwidth int
		columns   [][]float64
		kind      error
		text      string
	}{
		{0, [][]float64{a}, whittle.ErrOption, "two or more"},
		{0, [][]float64{a, b[1:]}, series.ErrUnaligned, "100 values and 2 has 99"},
		{0, [][]float64{a, a}, whittle.ErrSingular, "collinear"},
		{0, [][]float64{a, b, floats.AddScaledTo(make([]float64, len(a)), a, -3, b)}, whittle.ErrSingular, "collinear"},
		{3, columns, whittle.ErrOption, "from 4 to 49"},
		{50, columns, whittle.ErrOption, "from 4 to 49"},
		{0, [][]float64{a[:8], b[:8]}, whittle.ErrShort, "at least 9"},
	} {
		_, err := jointOf(c.bandwidth, c.columns...)
		if testkit.Is(t, c.text, err, c.kind); err != nil && !strings.Contains(err.Error(), c.text) {
			t.Errorf("%v does not say %q", err, c.text)
		}
	}
	tapered := ordinatesOf(t, a, &periodogram.Options{Taper: periodogram.Hann{}})
	for _, pg := range []*periodogram.Periodogram{nil, tapered} {
		_, err := whittle.MultivariateLocalWhittle(t.Context(), []*periodogram.Periodogram{ordinatesOf(t, b, nil), pg}, nil)
		testkit.Is(t, "a nil or tapered periodogram", err, whittle.ErrOption)
	}
}

func BenchmarkMultivariateLocalWhittleGrowth(b *testing.B) {
	other := testkit.Normal(1_000_000, 2)
	testkit.Growth(b, func(x []float64) error {
		_, err := jointOf(0, x, other[:len(x)])
		return err
	})
}
