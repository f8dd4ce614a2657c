package testing_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
)

// checkStored checks that a result comes back whole from its JSON, and that each warning has a code.
func checkStored[T any](t *testing.T, result *T, texts, codes []string) {
	t.Helper()
	if decoded := testkit.RoundTrip(t, result); !reflect.DeepEqual(decoded, result) {
		t.Errorf("%#v\ncomes back as\n%#v", *result, *decoded)
	}
	if len(codes) != len(texts) || slices.Contains(codes, warning.Uncoded) {
		t.Errorf("the warnings %q have the codes %q", texts, codes)
	}
}

func TestEveryResultComesBackWhole(t *testing.T) {
	one := fitSimulated(t, spectral.ARFIMA{}, []float64{0.3}, 80, 1)
	two := fitSimulated(t, spectral.ARMA{P: 2}, []float64{0.5, -0.4}, 80, 1)
	for _, m := range fdtest.Methods() {
		for _, alternative := range []fdtest.Alternative{fdtest.TwoSided, fdtest.Greater} {
			opts := &fdtest.Options{Draws: 99, Alternative: alternative}
			r := mustTest(t, m, one, fdtest.Null{"d": -0.2}, opts)
			checkStored(t, r, r.Warnings, r.WarningCodes)
			in := mustInterval(t, m, one, "d", opts)
			checkStored(t, in, in.Warnings, in.WarningCodes)
		}
	}
	region, err := fdtest.Wald.Region(t.Context(), two, [2]string{"phi1", "phi2"}, &fdtest.Options{Grid: 9})
	testkit.Must(t, err)
	checkStored(t, region, region.Warnings, region.WarningCodes)
	infinite := mustTest(t, fdtest.FDEL, meanOf(t, 1, 2, 3, 4, 5), fdtest.Null{"mean": 6}, nil)
	checkStored(t, infinite, infinite.Warnings, infinite.WarningCodes)
	for name, o := range testsOfFit(t.Context(), two) {
		if name != "hotelling" {
			testkit.Must(t, o.err)
			checkStored(t, o.Result, o.Warnings, o.WarningCodes)
		}
	}
}

func TestResultsDecodeWithoutCodes(t *testing.T) {
	var r fdtest.Result
	testkit.Must(t, json.Unmarshal([]byte(`{"method":"bootstrap-lr","null":{"d":0},"estimate":{"d":0.4},
		"alternative":"less","statistic":"-Infinity","df":1,"p_value":0.005,"mc_std_err":0.004,"draws":199,
		"p_value_is_bound":true,"warnings":["a doubt"]}`), &r))
	want := fdtest.Result{
		Method: "bootstrap-lr", Null: fdtest.Null{"d": 0}, Estimate: map[string]float64{"d": 0.4},
		Alternative: fdtest.Less, Statistic: math.Inf(-1), DF: 1, PValue: 0.005, MCStdErr: 0.004, Draws: 199,
		Bound: true, Warnings: []string{"a doubt"}, WarningCodes: []string{warning.Uncoded},
	}
	if !reflect.DeepEqual(r, want) {
		t.Errorf("got %#v, want %#v", r, want)
	}
}

func TestOneKindOfResultDoesNotPassForAnother(t *testing.T) {
	results := []json.Marshaler{fdtest.Result{}, fdtest.Interval{}, fdtest.Region{}}
	for i, result := range results {
		data, err := json.Marshal(result)
		testkit.Must(t, err)
		for j, dst := range []json.Unmarshaler{new(fdtest.Result), new(fdtest.Interval), new(fdtest.Region)} {
			if err := json.Unmarshal(data, dst); i == j {
				testkit.Must(t, err)
			} else {
				testkit.Is(t, fmt.Sprintf("%T as %T", result, dst), err, fdtest.ErrOption)
			}
		}
	}
	ragged := `{"method":"lr","parameters":["a","b"],"level":0.95,"x":[0,1],"y":[0,1],"p_values":[[1,1],[1]],"contours":[]}`
	testkit.Is(t, "a ragged grid", json.Unmarshal([]byte(ragged), new(fdtest.Region)), fdtest.ErrOption)
}

func TestAResultNamesTheSourceOfItsReplicates(t *testing.T) {
	short := fitSimulated(t, spectral.ARFIMA{}, []float64{0.3}, 100, 1)
	long := fitSimulated(t, spectral.ARFIMA{}, []float64{0.3}, 1001, 1)
	null, opts := fdtest.Null{"d": 0.2}, &fdtest.Options{Draws: 99, Correction: fdtest.MonteCarlo}
	for _, c := range []struct {
		r    *fdtest.Result
		want string
	}{
		{mustTest(t, fdtest.BootstrapLR, short, null, opts), "gaussian-series"},
		{mustTest(t, fdtest.BootstrapLR, long, null, opts), "gaussian-series"},
		{mustTest(t, fdtest.WildLR, short, null, opts), "wild-series"},
		{mustTest(t, fdtest.FDELBartlett, short, null, opts), "exponential-ordinates"},
		{mustTest(t, fdtest.FDELBartlett, short, null, &fdtest.Options{Correction: fdtest.BootstrapFactor}), "resampled-ordinates"},
		{succeed(t)(fdtest.BlockBootstrap.GoodnessOfFit(t.Context(), short, nil)), "moving-blocks"},
		{mustTest(t, fdtest.FDESWald, short, null, opts), ""},
	} {
		data, err := json.Marshal(c.r)
		testkit.Must(t, err)
		if c.r.Source != c.want || bytes.Contains(data, []byte(`"source"`)) != (c.want != "") {
			t.Errorf("got %s, want the source %q", data, c.want)
		}
	}
}
