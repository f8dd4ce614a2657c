package table

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// dateLayouts holds the forms of a date, once tidy has been at it. A column may fit
// several, as 01/02/2024 does. The one that makes it most regular is taken.
var dateLayouts = func() (layouts []string) {
	days := []string{"2006-1-2", "2-1-2006", "1-2-2006", "2-Jan-2006", "Jan-2-2006", "2006-Jan-2", "2-January-2006", "January-2-2006", "2-1-06", "1-2-06", "2-Jan-06"}
	for _, clock := range []string{"", "-15:04:05Z07:00", "-15:04:05", "-15:04", "-3:04-PM", "-3:04:05-PM"} {
		for _, day := range days {
			layouts = append(layouts, day+clock)
		}
	}
	return append(layouts, "2006-1", "1-2006", "Jan-2006", "January-2006", "2006-Jan", "Jan-06", "15:04:05", "15:04", "Jan", "January")
}()

var (
	separators = strings.NewReplacer(", ", "-", ". ", "-", " ", "-", "/", "-", ".", "-", "年", "-", "月", "-", "日", "")
	quarter    = regexp.MustCompile(`^(?:(\d{4})-?[Qq]([1-4])|[Qq]([1-4])-?(\d{4}))$`)
	month      = regexp.MustCompile(`^(\d{4})M(\d\d?)$`)
)

// tidy joins the parts of a date with hyphens, and turns a quarter into a month.
func tidy(cell string) string {
	clock := ""
	if i := strings.IndexByte(cell, ':'); i >= 0 {
		start := strings.LastIndexAny(cell[:i], "T ")
		cell, clock = cell[:max(0, start)], "-"+strings.ReplaceAll(strings.TrimSuffix(cell[start+1:], " UTC"), " ", "-")
	}
	cell = strings.TrimSuffix(separators.Replace(cell), "-")
	if strings.ContainsAny(cell, "QqM") {
		if m := quarter.FindStringSubmatch(cell); m != nil {
			q, _ := strconv.Atoi(m[2] + m[3])
			return m[1] + m[4] + "-" + strconv.Itoa(3*q)
		}
		cell = month.ReplaceAllString(cell, "$1-$2")
	}
	return strings.TrimPrefix(cell+clock, "-")
}

// layoutsOf returns those that can read a cell.
func layoutsOf(cell string) []string {
	if len(cell) < 3 || len(cell) > 40 {
		return nil
	}
	cell = tidy(cell)
	return slices.DeleteFunc(slices.Clone(dateLayouts), func(layout string) bool {
		if strings.Contains(layout, ":") != strings.Contains(cell, ":") {
			return true
		}
		_, err := time.Parse(layout, cell)
		return err != nil
	})
}

func isDate(cell string) bool { return len(layoutsOf(cell)) > 0 }

// Lengths of time, in seconds.
const (
	hour = 60 * 60
	day  = 24 * hour
	week = 7 * day
)

// parseDate returns seconds since 1970.
func parseDate(layout, cell string) (float64, bool) {
	t, err := time.Parse(layout, tidy(cell))
	return float64(t.Unix()) + float64(t.Nanosecond())/1e9, err == nil
}

// cycleOf returns the seconds after which the dates of a layout start again, or 0.
func cycleOf(layout string) float64 {
	switch {
	case strings.Contains(layout, "2006"):
		return 0
	case strings.Contains(layout, "06"):
		return 36525 * day
	case strings.Contains(layout, "Jan"):
		return 366 * day
	}
	return day
}
