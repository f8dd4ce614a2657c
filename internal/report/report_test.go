package report

import (
	"encoding/json"
	"math"
	"testing"
)

func TestNamedKeepsOrderAndCarriesInfinities(t *testing.T) {
	got, err := json.Marshal(Named{[]string{"z", `"a"`, "m", "n"}, []float64{0.5, math.Inf(1), math.Inf(-1), math.NaN()}})
	if want := `{"z":0.5,"\"a\"":"Infinity","m":"-Infinity","n":null}`; err != nil || string(got) != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestTable(t *testing.T) {
	got := Table([][]string{{"", "value", ""}, {"θ", Number(0.5, 4), "*"}, {"tiny", Number(1e-9, 4)}})
	if want := "         value\nθ       0.5000  *\ntiny  1.00e-09\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}
