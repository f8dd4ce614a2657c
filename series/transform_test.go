package series_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/series"
)

func TestTransformTakesLogarithmsAndThenDifferences(t *testing.T) {
	s := series.Series{Values: []float64{1, 2, 8, 16, 128}}
	got, err := series.Preparation{Log: true, Differences: 2}.Transform(s)
	testkit.Must(t, err)
	testkit.CloseAll(t, "values", got, []float64{math.Ln2, -math.Ln2, 2 * math.Ln2}, 1e-14)
	if !slices.Equal(s.Values, []float64{1, 2, 8, 16, 128}) {
		t.Errorf("the series has become %v", s.Values)
	}
}

func TestTransformSaysWhatIsWrong(t *testing.T) {
	type values = []float64
	for _, test := range []struct {
		series.Preparation
		series.Series
		kind error
		text string
	}{
		{series.Preparation{Log: true}, series.Series{Values: values{1, 0, 2}, Lines: []int{4, 5, 6}}, series.ErrNonFinite, "line 5"},
		{series.Preparation{Log: true}, series.Series{Values: values{1, 2, -3}}, series.ErrNonFinite, "value 3"},
		{series.Preparation{Differences: 1}, series.Series{Values: values{1, math.NaN(), 2, 3}}, series.ErrNonFinite, "value 2"},
		{series.Preparation{Differences: 1}, series.Series{Values: values{1e308, -1e308, 0, 1}}, series.ErrNonFinite, "rescale"},
		{series.Preparation{Differences: 1}, series.Series{Values: values{1990.1, 1990.2, 1990.3, 1990.4, 1990.5}}, series.ErrConstant, "constant"},
		{series.Preparation{Log: true, Differences: 1}, series.Series{Values: values{1, 1.01, 1.0201, 1.030301}}, series.ErrConstant, "constant"},
		{series.Preparation{Differences: 2}, series.Series{Values: values{1, 5, 2, 7}}, series.ErrShort, "at least 5"},
		{series.Preparation{Differences: -1}, series.Series{}, series.ErrOption, "from 0 to 5"},
	} {
		if _, err := test.Transform(test.Series); !errors.Is(err, test.kind) || !strings.Contains(err.Error(), test.text) {
			t.Errorf("%+v of %v: got %v, want %q", test.Preparation, test.Values, err, test.text)
		}
	}
}
