package root

import (
	"math"
	"testing"
)

func TestBetween(t *testing.T) {
	for _, c := range []struct {
		name       string
		f          func(float64) float64
		a, b, want float64
		calls      int
	}{
		{"cosine", math.Cos, 0, 3, math.Pi / 2, 10},
		{"reversed", math.Cos, 3, 0, math.Pi / 2, 10},
		{"infinite end", math.Log, 0, 5, 1, 14},
		{"flat", func(x float64) float64 { return math.Pow(x-1, 9) }, -3, 4, 1, 60},
		{"jump", func(x float64) float64 { return math.Copysign(1, x-0.3) }, 0, 1, 0.3, 45},
		{"tiny values", func(x float64) float64 { return 1e-200 * (x*x - 2) }, 0, 2, math.Sqrt2, 12},
		{"root at an end", math.Sin, 0, 1, 0, 0},
	} {
		calls := 0
		counted := func(x float64) float64 { calls++; return c.f(x) }
		got, ok := Between(counted, At(c.f, c.a), At(c.f, c.b), 1e-12)
		if !ok || math.Abs(got-c.want) > 1.01e-12 || calls > c.calls {
			t.Errorf("%s: got %v, %v in %d calls, want %v in %d", c.name, got, ok, calls, c.want, c.calls)
		}
	}
}

func TestBetweenFails(t *testing.T) {
	if _, ok := Between(math.Exp, At(math.Exp, 0), At(math.Exp, 1), 0); ok {
		t.Error("found a root without a change of sign")
	}
	if _, ok := Between(func(float64) float64 { return math.NaN() }, Point{0, -1}, Point{1, 1}, 0); ok {
		t.Error("found a root among NaNs")
	}
}

func TestBracket(t *testing.T) {
	f := func(x float64) float64 { return x + 100 }
	for _, c := range []struct {
		limit, near, far float64
		ok               bool
	}{
		{math.Inf(-1), -63, -127, true},
		{-100, -63, -100, true},
		{-50, -31, -50, false},
		{0, 0, 0, false},
		{math.Inf(1), 0x1p1022, 0x1p1023, false},
	} {
		near, far, ok := Bracket(f, At(f, 0), 1, c.limit)
		if near.X != c.near || far.X != c.far || ok != c.ok {
			t.Errorf("towards %v: got %v, %v, %v, want %v, %v, %v", c.limit, near.X, far.X, ok, c.near, c.far, c.ok)
		}
	}
}
