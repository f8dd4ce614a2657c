package cli

import (
	"fmt"
	"math"
	"strings"

	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/job"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/whittle"
)

// printSpectrum sets the curves beside the periodogram. Their fits come above that table,
// and a curve with frequencies of its own has a table below it.
func printSpectrum(r *job.Result, fit string) string {
	var above, below strings.Builder
	s := r.Spectrum
	shared := newSpectrumTable(r, s.Freq)
	if s.Periodogram.Missing() == 0 {
		shared.addOr("periodogram", s.Ordinates, shared.factor, "emptied")
	}
	for _, a := range s.Curves {
		if a.Err != nil {
			continue
		}
		c := a.Result
		if c.Freq != nil {
			own := newSpectrumTable(r, c.Freq)
			own.addCurve(c)
			fmt.Fprintf(&below, "\n%s\n%s", c.Settings, report.Table(own.rows))
			continue
		}
		if c.Settings != "" {
			fmt.Fprintf(&above, "%s\n\n", c.Settings)
		}
		if c.Fit != nil {
			if c.Fit.Traits()&whittle.Filtered != 0 {
				fit += "the periodogram below is the plain one, so it lies above this fit where it leaks\n"
			}
			fmt.Fprintf(&above, "%s\n", fit)
		}
		if c.LogLinear != nil {
			fmt.Fprintf(&above, "%v\n", c.LogLinear)
		}
		if c.Cepstrum != nil {
			fmt.Fprintf(&above, "Cepstrum, by lag\n%v\n", c.Cepstrum)
		}
		shared.addCurve(c)
	}
	for i, code := range r.WarningCodes {
		// The other warnings belong to the series or to a curve, and are printed with those.
		if code == "anomalies" || code == "spectrum_of_differences" {
			above.WriteString(report.Warnings(r.Warnings[i : i+1]))
		}
	}
	return above.String() + spectrumTitle(r) + "\n" + report.Table(shared.rows) + below.String() +
		remarks(s.Curves, func(c *job.Curve) []string { return c.Warnings })
}

// hasUnitOfTime reports whether a result's periods are shown in anything but observations.
func hasUnitOfTime(r *job.Result) bool {
	return report.TimeUnit(r.Interval, r.Unit) != report.TimeUnit(1, "")
}

func spectrumTitle(r *job.Result) string {
	unit := report.TimeUnit(r.Interval, r.Unit)
	title := "Spectral density, by frequency in radians per observation"
	if r.Spectrum.OneSided {
		title = "One-sided spectral density, by frequency in " + report.CyclesPer(r.Interval, r.Unit)
	}
	if hasUnitOfTime(r) {
		title += fmt.Sprintf("; cycles and periods at an interval of %.6g", r.Interval)
	}
	if hasUnitOfTime(r) && r.Unit != "" {
		title += ", in " + unit
	}
	return title
}

// spectrumTable holds a header, and then a row for each frequency.
type spectrumTable struct {
	rows   [][]string
	factor float64 // which takes a density of the result to the unit of time that is shown
}

func newSpectrumTable(r *job.Result, freq []float64) spectrumTable {
	t := spectrumTable{rows: make([][]string, 1+len(freq)), factor: 1}
	if r.Spectrum.OneSided {
		t.factor = r.Interval / r.Spectrum.Periodogram.Interval
	} else {
		t.add("frequency", freq, 1)
	}
	shown := periodogram.Spectrum{Freq: freq, Interval: r.Interval}
	if r.Spectrum.OneSided || hasUnitOfTime(r) {
		t.add("cycles", shown.Cycles(), 1)
	}
	t.add("period", shown.Periods(), 1)
	return t
}

func (t spectrumTable) add(name string, column []float64, factor float64) {
	t.addOr(name, column, factor, "pole")
}

// addOr adds a column times a factor, with a word in the place of each NaN.
func (t spectrumTable) addOr(name string, column []float64, factor float64, word string) {
	t.rows[0] = append(t.rows[0], name)
	for j, v := range column {
		cell := word
		if !math.IsNaN(v) {
			cell = fmt.Sprintf("%.5g", factor*v)
		}
		t.rows[j+1] = append(t.rows[j+1], cell)
	}
}

func (t spectrumTable) addCurve(c *job.Curve) {
	t.add(c.Method, c.Density, t.factor)
	if c.Lower != nil {
		t.add(fmt.Sprintf("%.4g%%", 50*(1-c.Level)), c.Lower, t.factor)
		t.add(fmt.Sprintf("%.4g%%", 50*(1+c.Level)), c.Upper, t.factor)
	}
}
