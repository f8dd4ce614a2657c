package record

import (
	"bytes"
	"math"
	"slices"
	"strconv"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/warning"
)

// HasOneArray reports whether values is an array, and no other member is one of numbers.
func (r Record) HasOneArray() bool {
	holdsNumbers := func(m Member) bool {
		first := bytes.TrimLeft(m.value, "[ ")[0]
		return m.value[0] == '[' && first != ']' && first != '"'
	}
	return bytes.HasPrefix(r.values, []byte("[")) && !slices.ContainsFunc(r.Others, holdsNumbers)
}

// checkGaps returns a warning if values are missing, and an error if most are. The given number
// of items of the array come before the values.
func checkGaps(values []float64, before int) ([]warning.Warning, error) {
	var missing, run, longest, longestAt int
	for i, x := range values {
		if !math.IsNaN(x) {
			run = 0
			continue
		}
		missing++
		run++
		if run > longest {
			longest, longestAt = run, i+1-run
		}
	}
	where := func(i int) string { return "at value " + strconv.Itoa(before+i+1) }
	switch {
	case missing == 0:
		return nil, nil
	case 2*missing > len(values):
		return nil, fault.Errorf(fault.ErrGaps, "%d of the %d values are missing, %d of them in a row %s, and at most "+
			"half may be: use a stretch with fewer gaps, or a longer step of time", missing, len(values), longest, where(longestAt))
	}
	first := where(fault.FirstNonFinite(values))
	return []warning.Warning{warning.Gaps(missing, len(values), first, longest, where(longestAt))}, nil
}

// numbers returns the items of the named member, with NaN for null.
func numbers(name string, array []byte) ([]float64, error) {
	list, isArray := bytes.CutPrefix(array, []byte("["))
	if !isArray {
		return nil, fault.Errorf(fault.ErrOption, "the member %.40s must hold the series, as an array of numbers", name)
	}
	count := bytes.Count(list, []byte(",")) + 1
	if count > MaxLen {
		return nil, fault.Errorf(fault.ErrOption, "the series is past the limit of %d values: split or thin it", MaxLen)
	}
	// The array is valid JSON, so its commas part the items up to the first that is no number.
	values := make([]float64, 0, count)
	for item := range bytes.SplitSeq(list[:len(list)-1], []byte(",")) {
		item = bytes.TrimSpace(item)
		x, err := strconv.ParseFloat(string(item), 64)
		if len(item) == 0 || string(item) == "null" {
			x = math.NaN()
		} else if err != nil {
			return nil, fault.Errorf(fault.ErrNonFinite, "value %d, %.40s, is not a finite number: "+
				"give a flat array of numbers, without quotes", len(values)+1, item)
		}
		values = append(values, x)
	}
	return values, nil
}

// LikelyCodes returns the values that are usual codes for a missing one, and lie far
// from all the others.
func LikelyCodes(values []float64) (codes []float64) {
	if slices.ContainsFunc(values, math.IsNaN) {
		values = slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	}
	if len(values) == 0 {
		return nil
	}
	for _, code := range []float64{slices.Min(values), slices.Max(values)} {
		if !slices.Contains([]float64{99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 99999}, max(code, -code)) {
			continue
		}
		if rest := slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return x == code }); len(rest) > 0 {
			if low, high := slices.Min(rest), slices.Max(rest); max(low-code, code-high) > (high-low)/2 {
				codes = append(codes, code)
			}
		}
	}
	return codes
}
