package orthogonal_test

import (
	"encoding/json"
	"fmt"
	"reflect"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/internal/testkit/fitcase"
	"github.com/fdinfer/fdinfer/orthogonal"
)

func decodesWhole[T any](t *testing.T, result *T, err error) {
	t.Helper()
	testkit.Must(t, err)
	if decoded := testkit.RoundTrip(t, result); !reflect.DeepEqual(decoded, result) {
		t.Errorf("%#v decodes as %#v", result, decoded)
	}
	if _, err := json.Marshal(new(T)); err != nil {
		t.Errorf("a zero %T does not marshal: %v", result, err)
	}
	if zero, prints := any(new(T)).(fmt.Stringer); prints && zero.String() == "" {
		t.Errorf("a zero %T prints nothing", result)
	}
}

func TestResultsDecodeWhole(t *testing.T) {
	pg := fitcase.AR1Periodogram(t, 200)
	sameName := []orthogonal.Weight{orthogonal.Density{Freq: 1}, orthogonal.Density{Freq: 1, HalfWidth: 3}}
	s, err := orthogonal.Weighted(pg, sameName, nil)
	decodesWhole(t, s, err)
	d, err := orthogonal.Portmanteau(pg, nil)
	decodesWhole(t, d, err)
	c, err := orthogonal.Compare(pg, periodogramOf(t, testkit.Normal(200, 2)), nil)
	decodesWhole(t, c, err)
	chosen, err := orthogonal.SelectShifts(pg, nil)
	decodesWhole(t, chosen, err)
}

func TestSampleWithoutCopiesKeepsItsSummary(t *testing.T) {
	var s orthogonal.Sample
	testkit.Must(t, json.Unmarshal([]byte(`{"estimate":{"b":1,"a":2},"std_err":{"a":0.5,"b":0.25},"df":20}`), &s))
	again := testkit.RoundTrip(t, &s)
	got := []float64{again.Estimate[0], again.StdErr(0), again.StdErr(1), float64(again.DF())}
	testkit.CloseAll(t, "the summary", got, []float64{1, 0.25, 0.5, 20}, 0)
	testkit.Is(t, "Hotelling", errorOf(s.Hotelling(nil)), orthogonal.ErrOption)
	if s.CovarianceMatrix() != nil {
		t.Error("a sample without copies has a covariance")
	}
}

func TestInconsistentSamplesDoNotDecode(t *testing.T) {
	for _, text := range []string{
		`{"estimate":{"a":1},"std_err":{"b":1},"df":2}`,
		`{"estimate":{"a":1},"std_err":{"a":1},"df":2,"copies":[[1]]}`,
		`{"estimate":{"a":1},"std_err":{"a":1},"df":2,"copies":[]}`,
	} {
		testkit.Is(t, text, json.Unmarshal([]byte(text), new(orthogonal.Sample)), orthogonal.ErrOption)
	}
}
