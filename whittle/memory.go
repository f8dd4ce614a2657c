package whittle

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

// MemoryOptions adjusts an estimate of d from the lowest frequencies. A nil
// *MemoryOptions means the defaults.
type MemoryOptions struct {
	// Bandwidth is how many ordinates to use, at least 3. More give less variance,
	// and more bias from short memory. The default is ⌊√n⌋ for [GPH], and ⌊n^0.65⌋
	// for the local Whittle estimators. Those that a regression has emptied are then left out,
	// also if it was done beforehand; see [periodogram.Periodogram.AsAnomalies].
	Bandwidth int
}

// leastBand is the fewest ordinates from which d is estimated.
const leastBand = 3

// positions checks the periodogram, and returns those of the ordinates within the bandwidth that
// are not emptied.
func (o *MemoryOptions) positions(pg *periodogram.Periodogram, exponent float64) ([]int, error) {
	if err := checkComplete(pg); err != nil {
		return nil, err
	}
	m, err := o.bandwidth(pg, exponent)
	if err != nil {
		return nil, err
	}
	positions := unemptied(pg, m)
	if len(positions) < leastBand {
		return nil, fault.Errorf(ErrShort, "whittle: the regression leaves %d of the lowest %d ordinates, and this "+
			"estimate of d needs %d: use a greater bandwidth", len(positions), m, leastBand)
	}
	return positions, nil
}

// unemptied returns the positions below m of the ordinates that no regression has emptied.
func unemptied(pg *periodogram.Periodogram, m int) []int {
	positions, emptied := make([]int, 0, m), pg.Emptied()
	for j := range m {
		if _, isEmptied := slices.BinarySearch(emptied, j); !isEmptied {
			positions = append(positions, j)
		}
	}
	return positions
}

// bandwidth returns the checked bandwidth. The default is a power of the length.
func (o *MemoryOptions) bandwidth(pg *periodogram.Periodogram, exponent float64) (int, error) {
	const least = leastBand
	if o == nil {
		o = new(MemoryOptions)
	}
	m := cmp.Or(o.Bandwidth, min(int(math.Pow(float64(pg.Len()), exponent)), len(pg.Freq)))
	switch {
	case len(pg.Freq) < least || o.Bandwidth == 0 && m < least:
		return 0, fault.Errorf(ErrShort, "whittle: the series has %d values, and this estimate of d needs at least %.0f",
			pg.Len(), max(2*least+1, math.Pow(least, 1/exponent)))
	case m < least || m > len(pg.Freq):
		return 0, fault.Errorf(ErrOption, "whittle: the bandwidth is %d and must be from %d to %d, the number of ordinates",
			m, least, len(pg.Freq))
	}
	return m, nil
}

// Memory is an estimate of the memory parameter that assumes no model of the
// short memory.
type Memory struct {
	// Method names the estimator, as "gph".
	Method string

	D, StdErr float64

	// Bandwidth is the number of ordinates used.
	Bandwidth int

	// Warnings holds any reason for doubt, and WarningCodes a stable code for each.
	Warnings, WarningCodes []string
}

// String formats the estimate on one line, and then its warnings.
func (m *Memory) String() string {
	return fmt.Sprintf("%s: d = %s, std. err. %s, from %d ordinates\n%s",
		m.Method, report.Number(m.D, 4), report.Number(m.StdErr, 4), m.Bandwidth, report.Warnings(m.Warnings))
}

// storedMemory is the JSON of a [Memory].
type storedMemory struct {
	Method    string       `json:"method"`
	D         report.Float `json:"d"`
	StdErr    report.Float `json:"std_err"`
	Bandwidth int          `json:"bandwidth"`
	warning.Members
}

// MarshalJSON implements [json.Marshaler].
func (m Memory) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedMemory{
		m.Method, report.Float(m.D), report.Float(m.StdErr), m.Bandwidth, warning.Encode(m.Warnings, m.WarningCodes),
	})
}

// UnmarshalJSON implements [json.Unmarshaler].
func (m *Memory) UnmarshalJSON(data []byte) error {
	return report.Decode(data, m, "estimate of memory", []string{"d", "std_err"}, func(s storedMemory) string {
		*m = Memory{Method: s.Method, D: float64(s.D), StdErr: float64(s.StdErr), Bandwidth: s.Bandwidth}
		m.Warnings, m.WarningCodes = s.Decode()
		return ""
	})
}

// GPH returns the estimate of Geweke and Porter-Hudak (1983): the slope of ln I_j
// on -2 ln|2 sin(ω_j/2)| over the lowest frequencies. Its standard error takes
// the errors to have variance π²/6, times κ with a taper.
//
// The error is [ErrShort] below 9 values, or 7 with a bandwidth of 3, [ErrOption]
// for a bandwidth out of range, [ErrNonFinite] for a zero ordinate, and [ErrGaps].
func GPH(pg *periodogram.Periodogram, opts *MemoryOptions) (*Memory, error) {
	pg, period := pg.AsAnomalies()
	positions, err := opts.positions(pg, 0.5)
	if err != nil {
		return nil, err
	}
	l, err := linearOn(pg, spectral.FEXP{})
	if err != nil {
		return nil, err
	}
	m := len(positions)
	logs, err := l.logOrdinates(m)
	if err != nil {
		return nil, err
	}
	theta, design, err := regress(l.cols[:m], logs)
	if err != nil {
		return nil, err
	}
	return newMemory("gph", theta[1], math.Sqrt(design.Variances()[1]*logVariance*pg.Kappa), m, period), nil
}

// newMemory takes the period of any seasonal means that were removed beforehand, or 0.
func newMemory(method string, d, stdErr float64, bandwidth, period int) *Memory {
	m := &Memory{Method: method, D: d, StdErr: stdErr, Bandwidth: bandwidth}
	m.Warnings, m.WarningCodes = warning.Split(append(memoryWarnings(d), anomalyWarnings(period)...))
	return m
}

func anomalyWarnings(period int) []warning.Warning {
	if period == 0 {
		return nil
	}
	return []warning.Warning{warning.Anomalies(period)}
}

func memoryWarnings(d float64) []warning.Warning {
	switch {
	case d >= 0.5:
		return []warning.Warning{warning.NonstationaryMemory(d)}
	case d <= -0.5:
		return []warning.Warning{warning.NoninvertibleMemory(d)}
	}
	return nil
}
