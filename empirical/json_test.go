package empirical_test

import (
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/empirical"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/internal/testkit/fitcase"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

func TestReplicatesNameTheirSourceAndDecode(t *testing.T) {
	bounded := &whittle.Options{Bounds: map[string]spectral.Range{"d": {Lower: 0.3, Upper: 0.4}}}
	fit := fitcase.MustFit(t, fitcase.AR1Periodogram(t, 400), spectral.ARFIMA{P: 1}, bounded)
	names := map[empirical.Source]string{empirical.Exponential: "exponential-ordinates", empirical.Residuals: "resampled-ordinates"}
	for source, name := range names {
		r, err := empirical.Bootstrap(t.Context(), fit, source, &empirical.Resampling{Draws: 20})
		testkit.Must(t, err)
		if r.Source != name || !slices.Equal(r.WarningCodes, []string{"on_bound"}) {
			t.Errorf("the source is %q and the codes %q, want %q and on_bound", r.Source, r.WarningCodes, name)
		}
		if decoded := testkit.RoundTrip(t, r); !reflect.DeepEqual(decoded, r) {
			t.Errorf("%#v decodes as %#v", r, decoded)
		}
	}
	if _, err := json.Marshal(empirical.Replicates{}); err != nil || !strings.Contains(new(empirical.Replicates).String(), " 0 ") {
		t.Errorf("zero replicates do not marshal and print: %v", err)
	}
	ragged := `{"estimate":{"a":1,"b":1},"std_err":{"a":1,"b":1},"values":{"a":[1],"b":[1,2]}}`
	testkit.Is(t, "ragged values", json.Unmarshal([]byte(ragged), new(empirical.Replicates)), empirical.ErrOption)
}

func TestInfiniteStatisticsDecode(t *testing.T) {
	s := empirical.Statistic{Value: math.Inf(1), DF: 1, Params: []float64{0.5}, Outside: true}
	if decoded := testkit.RoundTrip(t, &s); !reflect.DeepEqual(*decoded, s) {
		t.Errorf("%v decodes as %v", s, *decoded)
	}
	for _, rows := range [][]float64{{1, 2, 3}, {-1, 2, 3}} {
		solution, err := new(empirical.Solver).Solve(rows, 1)
		testkit.Must(t, err)
		if decoded := testkit.RoundTrip(t, &solution); !reflect.DeepEqual(*decoded, solution) {
			t.Errorf("%v decodes as %v", solution, *decoded)
		}
	}
}
