package testing

import (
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
	sandwich := p.covariance() == whittle.Sandwich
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

func saddlepointCaveat(p *problem) (warning.Warning, bool) {
	return warning.SaddlepointWithNuisance(p.betterMethod()), len(p.nuisance) > 0
}
