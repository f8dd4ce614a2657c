package periodogram_test

import (
	"encoding/json"
	"errors"
	"regexp"
	"slices"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
)

func TestPlanReplaysTheTreatmentOnABand(t *testing.T) {
	opts := &periodogram.Options{Trend: periodogram.RemoveLine, Taper: periodogram.Hann{}}
	band, err := periodogram.New(testkit.Normal(64, 1), opts)
	testkit.Must(t, err)
	whole, err := band.Plan(nil)
	testkit.Must(t, err)
	band.Freq, band.Ordinates = band.Freq[5:20], band.Ordinates[5:20]
	plan, err := band.Plan(nil)
	testkit.Must(t, err)

	other := testkit.Normal(64, 2)
	got, err := plan.Periodogram(nil, other)
	testkit.Must(t, err)
	want, err := periodogram.New(other, opts)
	testkit.Must(t, err)
	if !slices.Equal(got.Freq, band.Freq) || !slices.Equal(got.Ordinates, want.Ordinates[5:20]) || got.Whole() || !want.Whole() {
		t.Errorf("got %v, want %v", got.Ordinates, want.Ordinates[5:20])
	}
	gamma := append([]float64{2, 1}, make([]float64, 62)...)
	if got, want := plan.Expected(nil, gamma), whole.Expected(nil, gamma)[5:20]; !slices.Equal(got, want) {
		t.Errorf("the means are %v, want %v", got, want)
	}
	if _, err := band.Plan([]float64{1}); !errors.Is(err, periodogram.ErrOption) {
		t.Errorf("a frequency off the grid gives %v", err)
	}
}

func TestATypedNilTaperIsAnError(t *testing.T) {
	x := testkit.Normal(64, 1)
	for _, taper := range []periodogram.Taper{(*periodogram.Hann)(nil), (*periodogram.Tukey)(nil), periodogram.Window(nil)} {
		_, errNew := periodogram.New(x, &periodogram.Options{Taper: taper})
		_, errWelch := periodogram.Welch(x, &periodogram.WelchOptions{Taper: taper})
		if !errors.Is(errNew, periodogram.ErrOption) || !errors.Is(errWelch, periodogram.ErrOption) {
			t.Errorf("%T gives %v and %v", taper, errNew, errWelch)
		}
	}
}

func TestSpectrumDecodes(t *testing.T) {
	s, err := periodogram.Welch(testkit.Normal(100, 1), &periodogram.WelchOptions{Segment: 80, Interval: 0.0025})
	testkit.Must(t, err)
	if got := testkit.RoundTrip(t, s); !slices.Equal(got.WarningCodes, []string{"unused_values"}) {
		t.Errorf("the codes are %q", got.WarningCodes)
	}
	data, err := json.Marshal(s)
	testkit.Must(t, err)
	var old periodogram.Spectrum
	testkit.Must(t, json.Unmarshal(regexp.MustCompile(`"interval":[^,]*,`).ReplaceAll(data, nil), &old))
	if old.Interval != s.Interval {
		t.Errorf("without its key the interval is %v, want %v", old.Interval, s.Interval)
	}
}
