package main

import (
	"os"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

func TestAnnualMeans(t *testing.T) {
	data, err := os.ReadFile(testkit.DataPath(t, "pdo_ersst_v5.dat"))
	testkit.Must(t, err)
	means, err := annualMeans(string(data))
	testkit.Must(t, err)
	testkit.CloseAll(t, "means", means, testkit.Series(t, "pdo_annual.csv"), 1e-5)

	for text, want := range map[string]string{"": "1920 is not in the file", "1920" + strings.Repeat(" 0.5", 11) + " 99.99": "month 12 of 1920 is missing"} {
		if _, err := annualMeans(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v", text, err)
		}
	}
}

// The expected figures are those of testdata/golden/fdes.json.
func TestRun(t *testing.T) {
	text, err := run(t.Context(), testkit.DataPath(t, "pdo_ersst_v5.dat"))
	testkit.Must(t, err)
	for _, want := range []string{"0.5235", "0.0367", "7.901", "28.268", "3.68"} {
		if !strings.Contains(text, want) {
			t.Errorf("%s is not in\n%s", want, text)
		}
	}
}
