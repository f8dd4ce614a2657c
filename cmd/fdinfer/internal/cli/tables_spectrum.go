package cli

import (
	"fmt"
	"math"
	"strings"

	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/job"
	"github.com/fdinfer/fdinfer/whittle"
)

// printSpectrum sets the curves beside the periodogram. Their fits come above that table,
// and a curve with frequencies of its own has a table below it.
func printSpectrum(r *job.Result, fit string) string {
	var above, below strings.Builder
	s, interval := r.Spectrum, r.Spectrum.Periodogram.Interval
	shared := newSpectrumTable(interval, s.Freq, s.Cycles, s.Periods)
	if s.Periodogram.Missing() == 0 {
		shared.addOr("periodogram", s.Ordinates, "emptied")
	}
	for _, a := range s.Curves {
		if a.Err != nil {
			continue
		}
		c := a.Result
		if c.Freq != nil {
			own := newSpectrumTable(interval, c.Freq, c.Cycles, c.Periods)
			own.addCurve(c)
			fmt.Fprintf(&below, "\n%s\n%s", c.Settings, report.Table(own))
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
	above.WriteString("Spectral density, by frequency in radians per observation")
	if interval != 1 {
		fmt.Fprintf(&above, "; cycles and periods at an interval of %.6g", interval)
	}
	return above.String() + "\n" + report.Table(shared) + below.String() +
		remarks(s.Curves, func(c *job.Curve) []string { return c.Warnings })
}

// spectrumTable holds a header, and then a row for each frequency.
type spectrumTable [][]string

func newSpectrumTable(interval float64, freq, cycles, periods []float64) spectrumTable {
	t := make(spectrumTable, 1+len(freq))
	t.add("frequency", freq)
	if interval != 1 {
		t.add("cycles", cycles)
	}
	t.add("period", periods)
	return t
}

func (t spectrumTable) add(name string, column []float64) { t.addOr(name, column, "pole") }

// addOr adds a column, with a word in the place of each NaN.
func (t spectrumTable) addOr(name string, column []float64, word string) {
	t[0] = append(t[0], name)
	for j, v := range column {
		cell := word
		if !math.IsNaN(v) {
			cell = fmt.Sprintf("%.5g", v)
		}
		t[j+1] = append(t[j+1], cell)
	}
}

func (t spectrumTable) addCurve(c *job.Curve) {
	t.add(c.Method, c.Density)
	if c.Lower != nil {
		t.add(fmt.Sprintf("%.4g%%", 50*(1-c.Level)), c.Lower)
		t.add(fmt.Sprintf("%.4g%%", 50*(1+c.Level)), c.Upper)
	}
}
