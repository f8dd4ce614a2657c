package whittle

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/periodogram"
)

// OrdinateFunc sets psi to the row of a set of estimating equations for the frequency omega,
// given the ordinate there. It is otherwise as a [RowFunc]. It must take the ordinate from
// its argument, since it is also called with values that were not observed.
type OrdinateFunc func(psi []float64, omega, ordinate float64, theta []float64)

// SolveOrdinates is [Solve] for equations that have one row for each entry of a periodogram's
// Freq and Ordinates, but for any that are emptied. The result has the Kappa and the traits of the periodogram. It also
// keeps pg and row, which an orthogonal sample needs; see [Equations.Weights].
//
// The errors are those of Solve, [ErrGaps], and [ErrOption] if the periodogram is nil or incomplete.
func SolveOrdinates(pg *periodogram.Periodogram, names []string, start []float64, row OrdinateFunc) (Equations, error) {
	if err := checkComplete(pg); err != nil {
		return Equations{}, err
	}
	if emptied := pg.Emptied(); emptied != nil {
		kept := *pg
		kept.Freq, kept.Ordinates = without(pg.Freq, emptied), without(pg.Ordinates, emptied)
		pg = &kept
	}
	if m, k := len(pg.Freq), len(names); m <= k && pg.Whole() {
		return Equations{}, fault.Errorf(ErrShort, "whittle: the series has %d values, and %d equations need at least %d",
			pg.Len(), k, pg.Len()-transformLen(pg)+2*k+3)
	}
	var observed RowFunc
	if row != nil {
		observed = func(psi []float64, j int, theta []float64) { row(psi, pg.Freq[j], pg.Ordinates[j], theta) }
	}
	e, err := Solve(names, start, len(pg.Freq), observed)
	if err != nil {
		return Equations{}, err
	}
	e.Periodogram, e.Row = pg, row
	e.Kappa, e.Traits = pg.Kappa, TraitsOf(pg)
	return e, nil
}

const (
	// farOrdinate is the multiple of an ordinate, plus the mean of them all, at which a row is
	// probed. It lies beyond the point at which a robust equation would clip the ordinate.
	farOrdinate = 1024

	// linearity is the share of a row's size by which rounding may move it off its line.
	linearity = 1e-8
)

// Weights returns the w_j of equations whose rows are linear in the ordinates,
//
//	ψ_j(θ) = w_j(θ) I_j + c_j(θ),
//
// with component a of w_j at a*Len+j. Each line is drawn through the rows for an ordinate of
// zero and for a very large one, and must pass through the observed row.
//
// The error is [ErrModel] if it does not, or if the equations have no Periodogram or Row. It
// is [ErrRegion] if the observed rows are not finite at theta.
func (e Equations) Weights(theta []float64) ([]float64, error) {
	pg, k, m := e.Periodogram, len(e.Names), e.Len
	switch {
	case pg == nil || e.Row == nil || len(pg.Freq) != m || len(pg.Ordinates) != m:
		return nil, fault.Errorf(ErrModel, "whittle: the equations do not say how each row depends on its ordinate: "+
			"make them with whittle.SolveOrdinates")
	case len(theta) != k:
		return nil, fault.Errorf(ErrParameter, "whittle: there are %d values: give one for each of %v", len(theta), e.Names)
	}
	rowsAt := func(ordinate func(j int) float64) (rows []float64, finite bool) {
		row := func(psi []float64, j int, theta []float64) { e.Row(psi, pg.Freq[j], ordinate(j), theta) }
		rows = make([]float64, k*m)
		return rows, newDifferenced(row, m, k).Rows(rows, theta)
	}
	observed, finite := rowsAt(func(j int) float64 { return pg.Ordinates[j] })
	if !finite {
		return nil, fault.Errorf(ErrRegion, "whittle: the rows are not finite at %v: give values at which they are", theta)
	}
	mean := floats.Sum(pg.Ordinates) / float64(m)
	far := func(j int) float64 { return farOrdinate * (pg.Ordinates[j] + mean) }
	constants, finiteAtZero := rowsAt(func(int) float64 { return 0 })
	weights, finiteFar := rowsAt(far)
	if !finiteAtZero || !finiteFar {
		return nil, errNotLinear
	}
	for a := range k {
		typical := floats.Norm(observed[a*m:][:m], 1) / float64(m)
		for j, ordinate := range pg.Ordinates {
			i := a*m + j
			weights[i] = (weights[i] - constants[i]) / far(j)
			miss := observed[i] - constants[i] - weights[i]*ordinate
			size := typical + math.Abs(observed[i]) + math.Abs(constants[i])
			if !(math.Abs(miss) <= linearity*size) {
				return nil, errNotLinear
			}
		}
	}
	return weights, nil
}

var errNotLinear = fault.Errorf(ErrModel, "whittle: the rows are not linear in the ordinates: "+
	"write each as a weight times its ordinate, plus a constant")
