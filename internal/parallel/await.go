package parallel

import "context"

// Await returns the result of work, or the error of ctx as soon as that ends. It serves a
// step that cannot be interrupted, such as a factorisation in gonum. Abandoned work runs
// to its end on a goroutine of its own, so it must use nothing that the caller may change.
// A panic in work that is not abandoned is raised again on the caller's goroutine.
func Await[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var zero T
	if err := ctx.Err(); err != nil {
		return zero, err
	}
	if ctx.Done() == nil {
		return work()
	}
	var (
		value T
		err   error
	)
	k, done := newTask(2, func() { value, err = work() }), make(chan struct{})
	go func() {
		defer close(done)
		k.join()
	}()
	select {
	case <-done:
		k.raise()
		return value, err
	case <-ctx.Done():
		return zero, ctx.Err()
	}
}
