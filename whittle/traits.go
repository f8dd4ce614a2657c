package whittle

import (
	"errors"
	"strings"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/periodogram"
)

// Traits is a set of ways in which the ordinates behind an estimate differ from those of
// the plain periodogram, fitted by the spectral density. Each method bears some of them,
// and refuses the others. Join traits with |.
type Traits uint

const (
	// Tapered ordinates are correlated with their neighbours, which multiplies
	// variances by the periodogram's Kappa.
	Tapered Traits = 1 << iota
	// Leaky ordinates are correlated by leakage, and no one factor allows for that.
	// They are those of a debiased fit.
	Leaky
	// Partial ordinates are only some of those of the series, such as a band.
	Partial
	// Filtered ordinates are those of a prewhitened series. They are as good as independent,
	// but are not the transform of the series itself.
	Filtered
	// Nyquist ordinates end with the one at π, which has half the weight of the others.
	Nyquist
	// Regressed ordinates are those of the residuals from seasonal means or regressors. Any that
	// those have emptied are left out.
	Regressed
	// Gapped ordinates are those of a series with something in its gaps.
	Gapped
	// Exact ordinates only describe an estimate that comes from the exact likelihood. It does
	// not solve their equations.
	Exact
)

// traitNotes says, for each trait in turn, what it is called, what a method must allow for,
// and how to do without it.
var traitNotes = [...]struct{ name, effect, remedy string }{
	{"tapered", "a taper, which correlates neighbouring ordinates", "leave out the taper"},
	{"leaky", "the leakage that correlates the ordinates of a debiased fit", "use the plain fit"},
	{"partial", "a periodogram that is cut to a band", "keep all its frequencies"},
	{"filtered", "a prewhitened series", "difference the series beforehand, or leave out the prewhitening (--prewhiten none)"},
	{"nyquist", "the ordinate at a period of 2, which a prewhitened fit has let in", "leave out the prewhitening (--prewhiten none)"},
	{"regressed", "seasonal means or regressors", "leave those out"},
	{"gapped", "gaps in the series", "use a stretch without any"},
	{"exact", "an estimate from the exact likelihood", "leave out --exact and --reml"},
}

// TraitsOf returns those of a periodogram. A nil one has none.
func TraitsOf(pg *periodogram.Periodogram) (t Traits) {
	if pg == nil {
		return 0
	}
	if pg.Kappa != 1 {
		t |= Tapered
	}
	if pg.Filter != nil {
		t |= Filtered
	}
	if !pg.Whole() {
		t |= Partial
	}
	if pg.Regressed() {
		t |= Regressed
	}
	if pg.Missing() > 0 {
		t |= Gapped
	}
	return t
}

// Traits returns those of the fit's periodogram and its likelihood. A fit without data has none.
func (r *Result) Traits() Traits {
	if r.check() != nil {
		return 0
	}
	return r.problem.traits()
}

func (p *problem) traits() Traits {
	t := TraitsOf(p.pg) | p.likelihood.traits()
	if p.share != nil {
		t |= Nyquist
	}
	return t
}

// String lists the traits, as in "tapered, partial". It is "plain" if there are none.
func (t Traits) String() string {
	var names []string
	for i, note := range traitNotes {
		if t&(1<<i) != 0 {
			names = append(names, note.name)
		}
	}
	if names == nil {
		return "plain"
	}
	return strings.Join(names, ", ")
}

// Check returns an error if t has a trait that the named method does not bear. It says
// which, and matches both [ErrModel] and [ErrOption], and for gaps [ErrGaps].
func (t Traits) Check(method string, borne Traits) error {
	for i, note := range traitNotes {
		if t&^borne&(1<<i) != 0 {
			kind := errors.Join(ErrModel, ErrOption)
			if Traits(1<<i) == Gapped {
				kind = errors.Join(kind, ErrGaps)
			}
			return fault.Errorf(kind, "whittle: %s does not allow for %s: %s",
				method, note.effect, note.remedy)
		}
	}
	return nil
}
