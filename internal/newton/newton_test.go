package newton

import (
	"math"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

// rosenbrock is (1-x)² + 100(y-x²)², which is not convex above its valley.
type rosenbrock struct{ x, y float64 }

func (r *rosenbrock) Value(x []float64) float64 {
	r.x, r.y = x[0], x[1]
	if r.x > 5 {
		return math.NaN()
	}
	return (1-r.x)*(1-r.x) + 100*(r.y-r.x*r.x)*(r.y-r.x*r.x)
}

func (r *rosenbrock) Derivatives(grad, hess []float64) {
	grad[0], grad[1] = -2*(1-r.x)-400*r.x*(r.y-r.x*r.x), 200*(r.y-r.x*r.x)
	hess[0], hess[1], hess[2], hess[3] = 2-400*r.y+1200*r.x*r.x, -400*r.x, -400*r.x, 200
}

func TestMinimize(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		name                      string
		lower, upper, start, want []float64
	}{
		{"free", []float64{-inf, -inf}, []float64{inf, inf}, []float64{-1.2, 1}, []float64{1, 1}},
		{"concave start", []float64{-inf, -inf}, []float64{inf, inf}, []float64{0, 3}, []float64{1, 1}},
		{"on a bound", []float64{-2, -2}, []float64{0.5, 2}, []float64{-1.2, 1}, []float64{0.5, 0.25}},
		{"leaves a bound", []float64{-2, -2}, []float64{2, 2}, []float64{-3, 3}, []float64{1, 1}},
		{"fixed", []float64{-0.3, -inf}, []float64{-0.3, inf}, []float64{1, 1}, []float64{-0.3, 0.09}},
		{"corner", []float64{2, -1}, []float64{3, 1}, []float64{2.5, 0}, []float64{2, 1}},
	} {
		m, f := New(2), new(rosenbrock)
		m.Lower, m.Upper = c.lower, c.upper
		value, status := m.Minimize(f, c.start)
		if status != Converged {
			t.Errorf("%s: status %d", c.name, status)
		}
		testkit.CloseAll(t, c.name, c.start, c.want, 1e-9)
		testkit.Close(t, c.name+" value", value, f.Value(c.want), 1e-12)
	}
}

func TestStopsEarly(t *testing.T) {
	m, f := New(2), new(rosenbrock)
	if _, status := m.Minimize(f, []float64{6, 0}); status != Undefined {
		t.Errorf("outside the domain: status %d", status)
	}
	m.Abandon = func(value, _ float64, _ []float64) bool { return value < 1 }
	if value, status := m.Minimize(f, []float64{-1.2, 1}); status != Abandoned || value < 0.1 {
		t.Errorf("abandoned with status %d at %v", status, value)
	}
}

func TestDoesNotAllocate(t *testing.T) {
	m, f, x := New(2), new(rosenbrock), make([]float64, 2)
	if n := testing.AllocsPerRun(5, func() { clear(x); m.Minimize(f, x) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
