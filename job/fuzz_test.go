package job

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/fault"
)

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
