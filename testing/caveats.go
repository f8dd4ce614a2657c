package testing

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/whittle"
)

// This file says where each method misses its level, by the rates of docs/which-test.md.

// isShort reports whether there are too few rows for the limiting laws to be accurate.
func (p *problem) isShort() bool {
	const rowsForEachParameter = 500
	return p.eq.Len < rowsForEachParameter*len(p.eq.Root)
}

func fdesCaveat(p *problem) (warning.Warning, bool) {
	return warning.FDESOfSeveral(p.betterMethod()), len(p.eq.Root) > 1
}

func waldCaveat(p *problem) (warning.Warning, bool) {
	sandwich := p.covariance() == whittle.Sandwich && p.eq.Traits&whittle.Exact == 0 // an exact fit has none
	return warning.ShortForWald(p.betterMethod()), p.isShort() && (sandwich || len(p.eq.Root) > 1)
}

func chiSquaredCaveat(p *problem) (warning.Warning, bool) {
	return warning.ShortForChiSquared(p.betterMethod()), p.isShort()
}

// bartlettCaveat holds for a prewhitened fit of several parameters. A few low ordinates can then
// carry a whole direction of the score, which no Bartlett factor mends.
func bartlettCaveat(p *problem) (warning.Warning, bool) {
	isFiltered := p.fit != nil && p.eq.Traits&whittle.Filtered != 0
	return warning.ShortForChiSquared(p.betterMethod()), isFiltered && len(p.eq.Root) > 1 && p.isShort()
}

func sandwichCaveat(p *problem) (warning.Warning, bool) {
	return warning.ShortForSandwich(), p.isShort()
}

// fewRowsCaveat holds if a few rows carry the sum of one of the user's own equations, as they do
// beside a sharp peak of the spectrum. Leakage, and the lack of the frequencies 0 and π, then bias it.
func fewRowsCaveat(p *problem) (warning.Warning, bool) {
	// Half the rows are enough, within these limits, by the rates of docs/orthogonal.md.
	const leastRows, ampleRows = 60, 400
	needed := float64(min(max(leastRows, p.eq.Len/2), ampleRows))
	if p.fit != nil {
		return warning.Warning{}, false
	}
	rows := make([]float64, len(p.eq.Root)*p.eq.Len)
	p.eq.NewScore().Rows(rows, p.eq.Root)
	few := false
	for column := range slices.Chunk(rows, p.eq.Len) {
		// For m exponential rows of one mean, twice the square of this ratio is m.
		ratio := floats.Norm(column, 1) / floats.Norm(column, 2)
		few = few || 2*ratio*ratio < needed
	}
	return warning.FewOrdinatesCarry(), few
}

func saddlepointCaveat(p *problem) (warning.Warning, bool) {
	return warning.SaddlepointWithNuisance(p.betterMethod()), len(p.nuisance) > 0
}
