package job

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/record"
	"github.com/fdinfer/fdinfer/series"
)

// Request is a JSON object that holds a series, in the member values. It may name it, in
// series, and give its regressors, as in "regressors": {"x": [0.4, 1.1, 0.8]}. A regressor that
// is longer than the series has future values. The other members are options.
type Request struct {
	// Name is that of the series, or empty.
	Name string

	record record.Record
}

// ParseRequest splits a request into its members. The error is [ErrOption].
func ParseRequest(data []byte) (Request, error) {
	parsed, err := record.Parse(data)
	return Request{Name: parsed.Name, record: parsed}, err
}

// Series returns the series. A missing value, written null, is trimmed from either end with
// a warning, and is a gap inside. The error is [ErrOption], or else ErrNonFinite, ErrShort,
// ErrGaps or ErrRegressor of package series.
func (r Request) Series() (series.Series, error) {
	read, err := r.record.Series()
	s := series.Series{Name: r.Name, Values: read.Values, Trimmed: read.Trimmed}
	for _, regressor := range read.Regressors {
		s.Regressors = append(s.Regressors, series.Regressor(regressor))
	}
	s.Warnings, s.WarningCodes = read.Warnings, read.WarningCodes
	return s, err
}

// Job returns the job for a verb that takes one series, with each other member given to the
// option of its name. A list may be an array, and values by name an object. The errors are
// those of [New].
func (r Request) Job(verb string) (*Job, error) {
	a, flags, err := newAnalysis(verb, 1)
	if err != nil {
		return nil, err
	}
	for _, m := range r.record.Others {
		flag := flags.Lookup(m.Name)
		if flag == nil {
			return nil, fault.Errorf(ErrOption,
				"%s has no member %.40q: use values, series, regressors, %s", verb, m.Name, flagNames(flags))
		}
		text, err := m.Text()
		if err == nil {
			flag.Changed = true
			err = flag.Value.Set(text)
		}
		if number := new(strconv.NumError); errors.As(err, &number) {
			err = fmt.Errorf("%q is not a valid %s", text, flag.Value.Type())
		}
		if err != nil {
			return nil, fault.Errorf(ErrOption, "the member %s: %v", m.Name, err)
		}
	}
	return checked(a)
}
