package app

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/spectral"
)

// A model that is accepted is well formed, and its own name gives it again.
func FuzzParseModel(f *testing.F) {
	for _, text := range []string{
		"arfima(1,d,0)", " ARMA( 1 , 1 ) ", "ar(2)", "ma(0)", "exp(3)", "fexp(2)", "fexp(2,pole=0.048)", "gcm(-1,4)", "fgn",
		"", "arfima(1,d", "arma(-1,0)", "ar(999999999999)", "gcm(1e999,1)", "fexp(1,pole=9)", "gcm(NaN,1)", "exp(1 2)",
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		model, err := parseModel(text)
		if err != nil {
			return
		}
		if _, err := spectral.SpaceOf(model); err != nil {
			t.Fatalf("%q gives %v: %v", text, model, err)
		}
		if again, err := parseModel(model.String()); err != nil || again.String() != model.String() {
			t.Fatalf("%q gives %v, whose name gives %v, %v", text, model, again, err)
		}
	})
}

// Values that are accepted are finite, and survive being written out.
func FuzzParseAssignments(f *testing.F) {
	for _, text := range []string{"d=0", "phi1=0, d = −0.4", "H=.5e0", "", "=", "d=", "d=0,", "d=0,4", "d=Inf", "d=1e999", "d=0,d=0", "d==1"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		values, again := map[string]float64{}, map[string]float64{}
		if parseAssignments(values, text) != nil {
			return
		}
		var parts []string
		for name, v := range values {
			if parts = append(parts, fmt.Sprint(name, "=", v)); !fault.Finite(v) {
				t.Fatalf("%q gives %v", text, values)
			}
		}
		if err := parseAssignments(again, strings.Join(parts, ",")); err != nil || !maps.Equal(values, again) {
			t.Fatalf("%q gives %v, and then %v, %v", text, values, again, err)
		}
	})
}
