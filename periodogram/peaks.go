package periodogram

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/warning"
)

// Peak is a candidate for a cycle.
type Peak struct {
	// Frequency is in cycles per unit of time, and Period is its reciprocal. Both are those of the
	// point of the search at which the statistic is highest.
	Frequency float64 `json:"frequency"`
	Period    float64 `json:"period"`

	// Amplitude is that of the sinusoid, in the units of the series.
	Amplitude float64 `json:"amplitude"`

	// Statistic is that of the test, and PValue the chance that noise alone has one as large at any
	// frequency of the search.
	Statistic float64 `json:"statistic"`
	PValue    float64 `json:"p_value"`

	// Bound says that no simulated series had so large a statistic, so that PValue is an upper bound.
	Bound bool `json:"p_value_is_bound,omitempty"`
}

// Peaks is the result of a search for cycles, by [HarmonicF] or by Fisher's test in package testing.
type Peaks struct {
	// Method is "harmonic-f" or "fisher", and Settings describes the test.
	Method, Settings string

	// Peaks holds the ten best candidates, significant or not, by rising p-value. It holds more, up
	// to 100, if more are significant at the 5% level.
	Peaks []Peak

	// Searched is the number of Fourier frequencies in the search, and Shortest and Longest are the
	// periods at its ends. A cycle outside those is not tested.
	Searched          int
	Shortest, Longest float64

	// Critical is the statistic whose p-value is 0.05. It is +Inf if there are too few draws for that.
	Critical float64

	// Draws is the number of series that were simulated, or 0.
	Draws int

	// Interval is the time between observations, and Unit names its unit, or is empty.
	Interval float64
	Unit     string

	// Periodogram is that of the series. Freq holds the points of the search, in radians per observation,
	// and Statistic the test's value at each, or NaN at one that is skipped. They are not in the JSON.
	Periodogram     *Periodogram
	Freq, Statistic []float64

	// Warnings holds any reason for doubt, and WarningCodes a stable code for each.
	Warnings, WarningCodes []string
}

// In returns a copy whose frequencies and periods are for another interval between observations, in
// the named unit. The error is [ErrOption] unless the interval is from 1e-100 to 1e100.
func (p *Peaks) In(interval float64, unit string) (*Peaks, error) {
	if p == nil || !(p.Interval > 0) {
		return nil, fault.Errorf(ErrOption, "periodogram: the peaks are nil or incomplete: get them from a test such as HarmonicF")
	}
	if err := fault.Interval("periodogram: the sampling interval", interval); err != nil {
		return nil, err
	}
	q, factor := *p, interval/p.Interval
	q.Interval, q.Unit, q.Peaks = interval, unit, slices.Clone(p.Peaks)
	q.Shortest, q.Longest = factor*p.Shortest, factor*p.Longest
	for i := range q.Peaks {
		q.Peaks[i].Frequency /= factor
		q.Peaks[i].Period *= factor
	}
	return &q, nil
}

// String formats the peaks as a table.
func (p *Peaks) String() string {
	rows := [][]string{{"peak", "period", "frequency", "amplitude", "statistic", "p-value"}}
	for i, peak := range p.Peaks {
		pValue := report.Number(peak.PValue, 4)
		if peak.Bound {
			pValue = "<= " + pValue
		}
		rows = append(rows, []string{
			fmt.Sprint(i + 1), fmt.Sprintf("%.5g", peak.Period), fmt.Sprintf("%.5g", peak.Frequency),
			fmt.Sprintf("%.4g", peak.Amplitude), fmt.Sprintf("%.4g", peak.Statistic), pValue,
		})
	}
	search := fmt.Sprintf("each p-value allows for a search of %d frequencies, with periods from %.5g to %.5g\n",
		p.Searched, p.Shortest, p.Longest)
	return fmt.Sprintf("%s; periods in %s, frequencies in %s\n%s%s%s", p.Settings, report.TimeUnit(p.Interval, p.Unit),
		report.CyclesPer(p.Interval, p.Unit), report.Table(rows), search, report.Warnings(p.Warnings))
}

// storedPeaks is the JSON of [Peaks].
type storedPeaks struct {
	Method   string       `json:"method"`
	Settings string       `json:"settings"`
	Peaks    []Peak       `json:"peaks"`
	Searched int          `json:"searched"`
	Shortest float64      `json:"shortest_period"`
	Longest  float64      `json:"longest_period"`
	Critical report.Float `json:"critical"`
	Draws    int          `json:"draws,omitempty"`
	Interval float64      `json:"interval"`
	Unit     string       `json:"unit,omitempty"`
	warning.Members
}

// MarshalJSON implements [json.Marshaler].
func (p Peaks) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedPeaks{
		p.Method, p.Settings, report.List(p.Peaks), p.Searched, p.Shortest, p.Longest, report.Float(p.Critical),
		p.Draws, p.Interval, p.Unit, warning.Encode(p.Warnings, p.WarningCodes),
	})
}

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption].
func (p *Peaks) UnmarshalJSON(data []byte) error {
	return report.Decode(data, p, "search for peaks", []string{"method", "peaks", "interval"}, func(j storedPeaks) string {
		*p = Peaks{
			Method: j.Method, Settings: j.Settings, Peaks: j.Peaks, Searched: j.Searched, Shortest: j.Shortest,
			Longest: j.Longest, Critical: float64(j.Critical), Draws: j.Draws, Interval: j.Interval, Unit: j.Unit,
		}
		p.Warnings, p.WarningCodes = j.Decode()
		return ""
	})
}
