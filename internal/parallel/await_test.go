package parallel

import (
	"context"
	"errors"
	"testing"
)

func TestAwaitDoesNotWaitForAbandonedWork(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	release := make(chan struct{})
	defer close(release)
	_, err := Await(ctx, func() (int, error) {
		cancel()
		<-release
		return 1, nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v, want that of the context", err)
	}
}

func TestAwaitPassesOnValuesAndPanics(t *testing.T) {
	if v, err := Await(t.Context(), func() (int, error) { return 7, nil }); v != 7 || err != nil {
		t.Errorf("got %d and %v, want 7", v, err)
	}
	defer func() {
		if recover() == nil {
			t.Error("the panic was lost")
		}
	}()
	_, _ = Await(t.Context(), func() (int, error) { panic("in the work") })
}
