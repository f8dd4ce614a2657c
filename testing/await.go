package testing

import (
	"cmp"
	"context"

	"github.com/fdinfer/fdinfer/internal/parallel"
)

// await runs a step that cannot be interrupted, on a series of n values, and returns the error of
// ctx if that is done. For a long series it does not wait for the step to finish, so the step
// must change nothing that is used afterwards.
func await[T any](ctx context.Context, n int, step func() (T, error)) (value T, err error) {
	switch {
	case n > longestAwaited:
		value, err = parallel.Await(ctx, step)
	case ctx.Err() == nil:
		value, err = step()
	}
	return value, cmp.Or(ctx.Err(), err)
}

// longestAwaited is the length up to which even a step of O(n²) takes only a moment.
const longestAwaited = 1 << 14
