package parallel

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

func TestDrawsDependOnTheSeedAndNotOnTheWorkers(t *testing.T) {
	draw := func(seed uint64, workers int) []uint64 {
		out, last := make([]uint64, 1000), 0
		loop := Loop{N: len(out), Block: 7, Seed: seed, Workers: workers, Progress: func(done, _ int) {
			if done <= last {
				t.Errorf("progress went from %d to %d", last, done)
			}
			last = done
		}}
		testkit.Must(t, loop.Run(t.Context(), func() Body {
			return func(i int, rng *rand.Rand) { out[i] = rng.Uint64() }
		}))
		if last != len(out) {
			t.Errorf("progress ended at %d, want %d", last, len(out))
		}
		return out
	}
	if !slices.Equal(draw(1, 1), draw(1, 5)) {
		t.Error("one worker and five drew different values")
	}
	all := slices.Concat(draw(0, 0), draw(1, 0), draw(2, 0))
	slices.Sort(all)
	if n := len(slices.Compact(all)); n != 3000 {
		t.Errorf("three seeds gave %d distinct values, want 3000", n)
	}
}

func TestCancellationStopsTheLoop(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var items atomic.Int64
	err := Loop{N: 1 << 30, Block: 10, Workers: 2}.Run(ctx, func() Body {
		return func(int, *rand.Rand) { items.Add(1); cancel() }
	})
	testkit.Is(t, "cancelled loop", err, context.Canceled)
	if n := items.Load(); n > 20 {
		t.Errorf("%d items ran, want at most a block for each worker", n)
	}
}

func TestPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if v := recover(); v != "broken" {
			t.Errorf("recovered %v, want the worker's panic", v)
		}
	}()
	var started atomic.Int64
	together(4, func() {
		if started.Add(1) > 1 {
			panic("broken")
		}
	})
}
