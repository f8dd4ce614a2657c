package testing_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

func TestRecommend(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	independent, clustered := noise.AR(noise.Normal, 0.5)(1000, rng), noise.AR(noise.ARCH(0.5), 0.5)(1000, rng)
	model, dependent := spectral.ARMA{P: 1}, []string{"dependent_noise"}
	bootstraps := []fdtest.Method{fdtest.WildLR, fdtest.BootstrapLR}
	tapered, err := periodogram.New(clustered, &periodogram.Options{Taper: periodogram.Hann{}})
	testkit.Must(t, err)
	taperedFit, err := whittle.Fit(tapered, model, nil)
	testkit.Must(t, err)
	for name, c := range map[string]struct {
		fit     *whittle.Result
		methods []fdtest.Method
		codes   []string
	}{
		"independent": {fitSeries(t, independent, nil, model, nil), bootstraps, nil},
		"debiased":    {fitSeries(t, independent, nil, model, &whittle.Options{Debiased: true}), bootstraps, nil},
		"clustered": {
			fitSeries(t, clustered, nil, model, nil), []fdtest.Method{fdtest.WildLR, fdtest.OrthogonalScore}, dependent,
		},
		"clustered and tapered": {taperedFit, []fdtest.Method{fdtest.WildLR}, dependent},
	} {
		r, err := fdtest.Recommend(t.Context(), c.fit)
		testkit.Must(t, err)
		if r = testkit.RoundTrip(t, r); !slices.Equal(r.Methods, c.methods) || !slices.Equal(r.WarningCodes, c.codes) {
			t.Errorf("%s: got %v with %q, want %v with %q", name, r.Methods, r.WarningCodes, c.methods, c.codes)
		}
	}

	_, err = fdtest.Recommend(t.Context(), nil)
	testkit.Is(t, "no fit", err, fdtest.ErrOption)
	_, err = fdtest.Recommend(t.Context(), fitSeries(t, independent, nil, spectral.ARMA{}, nil))
	testkit.Is(t, "no parameter", err, fdtest.ErrParameter)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = fdtest.Recommend(ctx, taperedFit)
	testkit.Is(t, "cancelled", err, context.Canceled)
}
