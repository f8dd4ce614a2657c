package whittle

import (
	"slices"
)

// Solve finds a root of the m rows of the user's own estimating equations, by
// Newton's method from start. There is one equation for each name. Derivatives
// are taken by finite differences, for parameters of order 1e-3 or more.
//
// If the rows come from a periodogram, prefer [SolveOrdinates], which allows for its taper.
// The error is [ErrNumerical] if no root is found, and [ErrRegion] if the rows are
// not finite at start.
func Solve(names []string, start []float64, m int, row RowFunc) (Equations, error) {
	e := Equations{Names: slices.Clone(names), Root: slices.Clone(start), Len: m}
	if row != nil {
		k := len(names)
		e.NewScore = func() Score { return newDifferenced(row, m, k) }
	}
	e, err := e.Equations()
	if err != nil {
		return Equations{}, err
	}
	if err := findRoot(e.NewScore(), e.Root, m); err != nil {
		return Equations{}, err
	}
	return e, nil
}
