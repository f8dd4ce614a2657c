package replicate_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/replicate"
)

func TestRunCountsFailuresAndWarnsAboveOnePercent(t *testing.T) {
	for failures, warnings := range []int{0, 0, 0, 1} {
		source := replicate.Source{Name: "test", Cost: 1 << 14, NewBody: func() replicate.Body {
			return func(i int, _ *rand.Rand) bool { return i >= failures }
		}}
		report, err := replicate.Run(t.Context(), source, replicate.Options{Draws: 200})
		if want := (replicate.Report{Source: "test", Draws: 200, Failed: failures}); err != nil || report != want || len(report.Warnings()) != warnings {
			t.Errorf("got %+v, %v and %v; want %+v and %d warnings", report, report.Warnings(), err, want, warnings)
		}
	}
}

func TestRunDoesNotDependOnTheWorkers(t *testing.T) {
	run := func(workers int) []float64 {
		values := make([]float64, replicate.DefaultDraws)
		source := replicate.Source{Cost: 1 << 14, NewBody: func() replicate.Body {
			return func(i int, rng *rand.Rand) bool {
				values[i] = rng.Float64()
				return true
			}
		}}
		if _, err := replicate.Run(t.Context(), source, replicate.Options{Seed: 3, Workers: workers}); err != nil {
			t.Fatal(err)
		}
		return values
	}
	if one := run(1); !slices.Equal(one, run(4)) || slices.Contains(one, 0) {
		t.Error("the replicates differ, or some are missing")
	}
}

func TestCheckRefusesOptionsOutOfRange(t *testing.T) {
	for _, o := range []replicate.Options{{Draws: -1}, {Draws: replicate.MaxDraws + 1}, {Workers: -1}} {
		if err := o.Check("test"); !errors.Is(err, fault.ErrOption) {
			t.Errorf("%+v gives %v", o, err)
		}
	}
}
