package app

import (
	"context"
	"fmt"

	"github.com/fdinfer/fdinfer/internal/app/figure"
)

// Illustrated is a job that has a figure.
type Illustrated interface {
	Job

	// Figure describes a report, which must come from this job's Run.
	Figure(context.Context, Report, Env) (figure.Figure, error)
}

func percent(level float64) string { return fmt.Sprintf("%.6g%%", 100*level) }

// rowOf returns the position on an axis of names that puts item i of n on row i,
// counted from the top.
func rowOf(i, n int) float64 { return float64(n - 1 - i) }
