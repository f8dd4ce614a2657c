package summit_test

import (
	"math"
	"slices"
	"testing"

	"github.com/fdinfer/fdinfer/internal/summit"
)

func TestHighest(t *testing.T) {
	y := []float64{5, 1, 3, 3, 0, math.NaN(), 2, 1, 9}
	for reach, want := range map[int][]int{1: {8, 0, 2, 6}, 2: {8, 0}} {
		if got := summit.Highest(y, reach, 0, 100); !slices.Equal(got, want) {
			t.Errorf("a reach of %d gives %v, want %v", reach, got, want)
		}
	}
	comb := make([]float64, 400)
	for i := 0; i < len(comb); i += 2 {
		comb[i] = float64(i + 1)
	}
	for _, c := range []struct{ before, critical, want int }{{0, 1000, 10}, {3, 1000, 7}, {12, 1000, 0}, {0, 370, 15}, {4, 0, 96}} {
		if got := len(summit.Highest(comb, 1, c.before, float64(c.critical))); got != c.want {
			t.Errorf("%+v gives %d peaks", c, got)
		}
	}
}
