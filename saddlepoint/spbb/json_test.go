package spbb_test

import (
	"encoding/json"
	"reflect"
	"slices"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/saddlepoint/spbb"
	"github.com/fdinfer/fdinfer/spectral"
)

func TestResultsDecode(t *testing.T) {
	e, err := spbb.Whittle(50, spectral.ARFIMA{}, &spbb.WhittleOptions{Route: spbb.MeanOrdinates})
	testkit.Must(t, err)
	pivot, err := e.Pivot(testkit.Normal(50, 1), nil)
	testkit.Must(t, err)
	for d, codes := range map[float64][]string{0.1: nil, 0.7: {"correlated_ordinates"}} {
		p, err := pivot.PValues(d)
		testkit.Must(t, err)
		if decoded := testkit.RoundTrip(t, &p); !slices.Equal(p.WarningCodes, codes) || !reflect.DeepEqual(*decoded, p) {
			t.Errorf("at d = %v, %#v decodes as %#v, and should have the codes %q", d, p, *decoded, codes)
		}
	}
	masses := spbb.Masses{Lower: 0.25, Upper: 0.5, Draws: 4}
	if decoded := testkit.RoundTrip(t, &masses); *decoded != masses {
		t.Errorf("%v decodes as %v", masses, decoded)
	}
	_, err = testkit.RoundTrip(t, pivot).PValues(0)
	testkit.Is(t, "the p-values of a decoded pivot", err, spbb.ErrOption)

	var p spbb.PValues
	testkit.Must(t, json.Unmarshal([]byte(`{"less":0.25,"greater":0.75,"two_sided":0.5,"warnings":["old"]}`), &p))
	if !slices.Equal(p.WarningCodes, []string{"uncoded"}) {
		t.Errorf("a warning that was stored without a code has %q", p.WarningCodes)
	}
}
