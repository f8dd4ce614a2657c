package table

import (
	"math"
	"slices"
)

// countSteps places times that have holes on a grid of the given step. Its memory does not
// depend on the size of the holes, which a mistyped date can make vast.
func (s *spacing) countSteps(times []float64, step float64) {
	steps := make([]int, len(times))
	var widest float64
	var afterWidest, firstUneven int
	for row := 1; row < len(times); row++ {
		ratio := (times[row] - times[row-1]) / step
		count := math.Round(ratio)
		if firstUneven == 0 && !(math.Abs(ratio-count) <= gridSlack && count >= 1) {
			firstUneven = row
		}
		if count > widest {
			widest, afterWidest = count, row
		}
		s.holes += count - 1
		steps[row] = steps[row-1] + int(min(count, MaxLen))
	}
	rows := float64(len(times))
	switch {
	case firstUneven > 0 && !(widest > rows):
		s.good, s.fault = firstUneven, isUneven
	case s.holes > rows:
		s.good, s.fault, s.steps = afterWidest, isMostlyHoles, steps
	default:
		s.steps = steps
	}
}

// doubtHoles sets the fault if the holes belong to the way in which time is kept, so
// that no values are missing.
func (r reading) doubtHoles(s *spacing, step float64) {
	if s.steps == nil {
		return
	}
	step = math.Abs(step)
	firstHole := 1
	for s.steps[firstHole] == firstHole && firstHole < len(s.steps)-1 {
		firstHole++
	}
	if !r.calendar && !r.relative {
		if row := firstCarry(r.times, step); row > 0 {
			s.good, s.fault = row, isPacked
			return
		}
	}
	datedWeek := float64(week)
	if s.weekdays {
		datedWeek = workingWeek * day
	}
	switch {
	case !r.calendar:
		// Numbers may count days, hours, seconds or milliseconds.
		for _, weekLength := range []float64{7, 7 * 24, week, 1000 * week} {
			if recurs(s.steps, weekLength/7/step) || recurs(s.steps, weekLength/step) {
				s.good, s.fault = firstHole, skipsInCycles
			}
		}
	case recurs(s.steps, day/step):
		s.good, s.fault = firstHole, skipsDaily
	case recurs(s.steps, datedWeek/step):
		s.good, s.fault = firstHole, skipsWeekly
	}
}

// packings lists the ways to write two parts of a time as one number. The lesser part is the
// remainder on division by base, and starts again at or just before its limit.
var packings = []struct {
	base, limit float64
	hasYear     bool
}{
	{10, 4, true}, {100, 12, true}, {100, 53, true}, {1000, 366, true}, {100, 24, false}, {100, 60, false},
}

// firstCarry returns the first row at which numbers jump as a packed date or clock does, as from
// week 202352 to 202401 or from 959 to 1000 hours. It returns 0 if there is none.
func firstCarry(times []float64, step float64) int {
	scale := 1.0
	if step < 1 {
		scale = 100 // The lesser part may be written as decimals, as in 2023.52.
	}
	for _, p := range packings {
		lesser := func(t float64) float64 { return math.Mod(math.Round(scale*t), p.base) }
		impossible := func(t float64) bool {
			year := scale * t / p.base
			return lesser(t) > p.limit || p.hasYear && (year < firstYear || year > lastYear)
		}
		if slices.ContainsFunc(times, impossible) {
			continue
		}
		for row := 1; row < len(times); row++ {
			from, to := min(times[row-1], times[row]), max(times[row-1], times[row])
			jumps := to-from > longestStep*step && scale*(to-from) < p.base
			if jumps && lesser(from)+math.Round(scale*step) >= p.limit && lesser(to) <= 1 {
				return row
			}
		}
	}
	return 0
}

// recurs reports whether some place in a cycle of steps never has a row, in more cycles
// than chance explains.
func recurs(steps []int, cycle float64) bool {
	const (
		leastCycles = 3
		chance      = 0.001
		wholeSlack  = 1e-4 // for a step such as 1/24 that is written to a few places
	)
	span := float64(steps[len(steps)-1] + 1)
	cycles := math.Round(span / cycle)
	if cycle < 2 || math.Abs(cycle-math.Round(cycle)) > wholeSlack*cycle || cycles < leastCycles || cycles > float64(len(steps)) {
		return false
	}
	cycle = math.Round(cycle)
	seen := map[int]bool{}
	for _, step := range steps {
		seen[step%int(cycle)] = true
	}
	// The share of holes at the other places tells how often one place would be empty by chance.
	places := float64(len(seen))
	share := max(0, 1-float64(len(steps))/(span*places/cycle+1))
	return places < cycle && cycle*math.Pow(share, cycles) < chance
}
