package testkit

import (
	"context"
	"errors"
	"math"
	"sync/atomic"
	"testing"
)

// countingContext ends at a given call of Err, so that a test of cancellation needs no clock.
type countingContext struct {
	context.Context
	cancel context.CancelFunc
	calls  atomic.Int64
	last   int64
}

func newCountingContext(last int64) *countingContext {
	ctx, cancel := context.WithCancel(context.Background())
	return &countingContext{Context: ctx, cancel: cancel, last: last}
}

func (c *countingContext) Err() error {
	if c.calls.Add(1) >= c.last {
		c.cancel()
	}
	return c.Context.Err()
}

// Interrupts checks that work looks at its context at least once for each of its steps.
// It then ends the context at the first look, and at looks spread through the work, and
// checks that the error is the context's and that most of the remaining steps were skipped.
func Interrupts(tb testing.TB, what string, steps int, work func(ctx context.Context) error) {
	tb.Helper()
	whole := newCountingContext(math.MaxInt64)
	defer whole.cancel()
	Must(tb, work(whole))
	looks := whole.calls.Load()
	if looks < int64(steps) {
		tb.Errorf("%s looks at its context %d times in %d steps", what, looks, steps)
	}
	const unwinding = 16 // looks that the callers of the interrupted loop may take on their way out
	for _, last := range []int64{1, looks / 4, looks / 2, looks * 3 / 4} {
		ctx := newCountingContext(last)
		if err := work(ctx); !errors.Is(err, context.Canceled) {
			tb.Errorf("%s gives %v when its context ends at look %d of %d", what, err, last, looks)
		}
		if after := ctx.calls.Load() - last; after > unwinding {
			tb.Errorf("%s went on for %d looks after its context ended at look %d of %d", what, after, last, looks)
		}
	}
}
