package whittle_test

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/series/table"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

func TestEmptiedOrdinatesReachNoLogarithm(t *testing.T) {
	s, err := table.ReadFile(filepath.Join(testkit.Root(t), "testdata", "series", "monthly_anomalies.csv"), nil)
	testkit.Must(t, err)
	literal, err := periodogram.New(s.Values, nil)
	testkit.Must(t, err)
	regressed, err := periodogram.FromSeries(series.Series{Values: s.Values}, series.Preparation{SeasonalMeans: 12}, nil)
	testkit.Must(t, err)
	// This lacks the five ordinates, and its altered series shows no season.
	kept := *literal
	kept.Series, kept.Freq, kept.Ordinates = slices.Clone(literal.Series), nil, nil
	kept.Series[0] += 100
	for j, w := range literal.Freq {
		if (j+1)%10 != 0 {
			kept.Freq, kept.Ordinates = append(kept.Freq, w), append(kept.Ordinates, literal.Ordinates[j])
		}
	}
	wantLocal, err := whittle.LocalWhittle(&kept, &whittle.MemoryOptions{Bandwidth: 20})
	testkit.Must(t, err)

	for _, pg := range []*periodogram.Periodogram{literal, regressed} {
		gph, err := whittle.GPH(pg, nil)
		testkit.Must(t, err)
		testkit.Close(t, "GPH", gph.D, -0.161, 0.001) // by least squares on the ordinates 1 to 9
		if gph.Bandwidth != 9 || slices.Contains(gph.WarningCodes, "anomalies") != (pg == literal) {
			t.Errorf("GPH gives %v", gph)
		}
		local, err := whittle.LocalWhittle(pg, nil)
		testkit.Must(t, err)
		testkit.Close(t, "local Whittle", local.D, wantLocal.D, 1e-8)

		model := spectral.EXP{K: 12}
		for name, smooth := range map[string]func(*periodogram.Periodogram) (*whittle.LogLinear, error){
			"regression": func(pg *periodogram.Periodogram) (*whittle.LogLinear, error) { return whittle.LogRegression(pg, model) },
			"wahba":      func(pg *periodogram.Periodogram) (*whittle.LogLinear, error) { return whittle.Wahba(pg, model, nil) },
			"penalized": func(pg *periodogram.Periodogram) (*whittle.LogLinear, error) {
				return whittle.Penalized(t.Context(), pg, model, nil)
			},
			"boost": func(pg *periodogram.Periodogram) (*whittle.LogLinear, error) {
				path, err := whittle.Boost(t.Context(), pg, model, &whittle.BoostOptions{Steps: 20})
				testkit.Must(t, err)
				return path.At(20)
			},
		} {
			want, err := smooth(&kept)
			testkit.Must(t, err)
			got, err := smooth(pg)
			testkit.Must(t, err)
			testkit.CloseAll(t, name, got.Estimate, want.Estimate, 1e-6)
		}
	}
}
