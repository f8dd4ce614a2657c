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
	firstHole := 0
	for row := 1; row < len(s.steps); row++ {
		if s.steps[row] == s.steps[row-1]+1 {
			continue
		}
		if firstHole == 0 {
			firstHole = row
		}
		from, to := r.times[row-1], r.times[row]
		if !r.calendar && !r.relative && isCarry(min(from, to), max(from, to), step) {
			s.good, s.fault = row, isPacked
			return
		}
	}
	weekLength := float64(week)
	if s.weekdays {
		weekLength = workingWeek * day
	}
	switch {
	case !r.calendar:
	case recurs(s.steps, day/step):
		s.good, s.fault = firstHole, skipsDaily
	case recurs(s.steps, weekLength/step):
		s.good, s.fault = firstHole, skipsWeekly
	}
}

// isCarry reports whether a jump is that of a date or a clock whose parts are written as one
// number, as from week 202352 to 202401, from quarter 20234 to 20241, or from 959 to 1000 hours.
func isCarry(from, to, step float64) bool {
	if step < 1 { // The lesser part may be written as decimals, as in 2023.52.
		from, to, step = math.Round(100*from), math.Round(100*to), math.Round(100*step)
	}
	carries := func(base float64, lasts ...float64) bool {
		return to-from < base && math.Mod(to, base) <= 1 && slices.Contains(lasts, math.Mod(from, base))
	}
	hasYear := func(base float64) bool { return firstYear*base <= from && from <= lastYear*base }
	return carries(100, 60-step, 24-step) || hasYear(100) && carries(100, 12, 52, 53) ||
		hasYear(10) && carries(10, 4) || hasYear(1000) && carries(1000, 365, 366)
}

// recurs reports whether some place in a cycle of steps never has a row, in more cycles
// than chance explains.
func recurs(steps []int, cycle float64) bool {
	const (
		leastCycles = 3
		chance      = 0.001
	)
	span := float64(steps[len(steps)-1] + 1)
	cycles := math.Round(span / cycle)
	if cycle < 2 || cycle != math.Round(cycle) || cycles < leastCycles || cycles > float64(len(steps)) {
		return false
	}
	seen := map[int]bool{}
	for _, step := range steps {
		seen[step%int(cycle)] = true
	}
	// The share of holes at the other places tells how often one place would be empty by chance.
	places := float64(len(seen))
	share := max(0, 1-float64(len(steps))/(span*places/cycle+1))
	return places < cycle && cycle*math.Pow(share, cycles) < chance
}
