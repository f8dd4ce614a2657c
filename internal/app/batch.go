package app

import (
	"context"
	"runtime"
	"sync"

	"github.com/fdinfer/fdinfer/internal/app/input"
)

// Batch runs a job on many series, on all the cores that env allows. It gives each
// outcome to prepare, on any goroutine and with its share of env, and what that
// returns to emit, in the order of the sources. Only a few outcomes are held at once.
// It stops at the first error of emit, or when ctx ends.
func Batch[T any](ctx context.Context, job Job, sources []input.Source, env Env, prepare func(context.Context, Outcome, Env) T, emit func(T) error) error {
	workers := runtime.GOMAXPROCS(0)
	if env.Workers > 0 {
		workers = min(workers, env.Workers)
	}
	// Series side by side share out the cores, and report progress as a whole.
	each := env
	if len(sources) > 1 {
		each = Env{Workers: max(1, workers/len(sources))}
	}
	// Handing over quick series a few at a time keeps the workers from waiting.
	size := max(1, min(8, len(sources)/(64*workers)))

	type task struct {
		sources []input.Source
		results chan T
	}
	tasks, inOrder := make(chan task, 4*workers), make(chan task, 8*workers)
	ctx, cancel := context.WithCancel(ctx)
	var group sync.WaitGroup
	defer group.Wait()
	defer cancel()

	group.Add(workers + 1)
	go func() {
		defer group.Done()
		defer close(tasks)
		defer close(inOrder)
		for i := 0; i < len(sources) && ctx.Err() == nil; i += size {
			t := task{sources[i:min(i+size, len(sources))], make(chan T, size)}
			select {
			case inOrder <- t:
				tasks <- t
			case <-ctx.Done():
			}
		}
	}()
	for range workers {
		go func() {
			defer group.Done()
			for t := range tasks {
				for _, source := range t.sources {
					if ctx.Err() == nil {
						t.results <- prepare(ctx, load(ctx, job, source, each), each)
					}
				}
				close(t.results)
			}
		}()
	}

	done := 0
	for t := range inOrder {
		for result := range t.results {
			if ctx.Err() != nil {
				return ctx.Err()
			}
			if err := emit(result); err != nil {
				return err
			}
			if done++; len(sources) > 1 && env.Progress != nil {
				env.Progress("series", done, len(sources))
			}
		}
	}
	return ctx.Err()
}

func load(ctx context.Context, job Job, source input.Source, env Env) Outcome {
	s, err := source.Load()
	if err != nil {
		return Outcome{Series: input.Series{Name: source.Name}, Err: err}
	}
	return Do(ctx, job, s, env)
}
