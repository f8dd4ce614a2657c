package testing_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// shifted describes ARFIMA(1,d,0) with a shift in level halfway.
type shifted struct{ phi, d, shift float64 }

// source returns a function that draws the periodograms of such series.
func (s shifted) source(tb testing.TB, n int) func() *periodogram.Periodogram {
	sim, err := spectral.NewSimulator(spectral.Process{Model: spectral.ARFIMA{P: 1}, Params: []float64{s.phi, s.d}}, n)
	testkit.Must(tb, err)
	src := rand.NewPCG(5, 6)
	return func() *periodogram.Periodogram {
		x := sim.Draw(nil, src)
		for time := n / 2; time < n; time++ {
			x[time] += s.shift
		}
		pg, err := periodogram.New(x, nil)
		testkit.Must(tb, err)
		return pg
	}
}

func mustQu(tb testing.TB, pg *periodogram.Periodogram, opts fdtest.QuOptions) *fdtest.Result {
	r, err := fdtest.Qu(tb.Context(), pg, &opts)
	testkit.Must(tb, err)
	return r
}

func TestQuNamesTheLikelyCause(t *testing.T) {
	for _, c := range []struct {
		design shifted
		n      int
		text   string
	}{
		{shifted{shift: 1}, 4000, "the first are too strong"},
		{shifted{shift: 50}, 200, "after value 100,"},
		{shifted{shift: 8}, 500, "after value 250,"},
		{shifted{phi: 0.9}, 4000, "short memory"},
		{shifted{d: 1.3}, 500, "--difference 1"},
	} {
		r := mustQu(t, c.design.source(t, c.n)(), fdtest.QuOptions{Draws: 99})
		if !mentions(r.Warnings, c.text) {
			t.Errorf("%+v: got %v", c, r)
		}
		testkit.RoundTrip(t, r)
	}
}

// The spectrum of an AR(1) is far from a power law, and the prewhitening should leave it flat.
func TestQuPrewhiteningRemovesAnAutoregression(t *testing.T) {
	pg := shifted{phi: 0.8}.source(t, 4000)()
	plain := mustQu(t, pg, fdtest.QuOptions{Bandwidth: 500, Draws: 99})
	white := mustQu(t, pg, fdtest.QuOptions{Bandwidth: 500, Draws: 99, Prewhiten: true})
	if plain.PValue > 0.01 || white.PValue <= 0.05 || white.Method != "qu-prewhitened" {
		t.Errorf("got %v%v", plain, white)
	}
	testkit.Close(t, "d after prewhitening", white.Estimate["d"], 0, 0.1)
}

func TestQuDependsOnItsSeedAndNotOnItsWorkers(t *testing.T) {
	pg := shifted{d: 0.3}.source(t, 500)()
	one, two := mustQu(t, pg, fdtest.QuOptions{Workers: 1}), mustQu(t, pg, fdtest.QuOptions{Workers: 2})
	if other := mustQu(t, pg, fdtest.QuOptions{Seed: 1}); one.PValue != two.PValue || one.PValue == other.PValue {
		t.Errorf("got %v, %v and %v", one.PValue, two.PValue, other.PValue)
	}
	local, err := whittle.LocalWhittle(pg, nil)
	testkit.Must(t, err)
	testkit.Close(t, "d", one.Estimate["d"], local.D, 1e-7)
	testkit.Interrupts(t, "Qu", 5, func(ctx context.Context) error {
		return failure(fdtest.Qu(ctx, pg, &fdtest.QuOptions{Workers: 1}))
	})
}

func TestQuOfBadInput(t *testing.T) {
	pg := shifted{}.source(t, 100)()
	for opts, text := range map[*fdtest.QuOptions]string{
		{Bandwidth: 2}: "from 3 to 49", {Bandwidth: 50}: "from 3 to 49", {Draws: -1}: "from 1 to",
	} {
		err := failure(fdtest.Qu(t.Context(), pg, opts))
		testkit.Is(t, text, err, fdtest.ErrOption)
		if !strings.Contains(fmt.Sprint(err), text) {
			t.Errorf("%v does not give the range", err)
		}
	}
	tapered, err := periodogram.New(pg.Series, &periodogram.Options{Taper: periodogram.Hann{}})
	testkit.Must(t, err)
	testkit.Is(t, "a taper", failure(fdtest.Qu(t.Context(), tapered, nil)), fdtest.ErrOption)
}

// A rank test has its exact size with few draws, and a little less power.
func TestQuSizeAndPower(t *testing.T) {
	testkit.Long(t)
	const n, count = 500, 2000
	type band struct{ low, high float64 }
	for _, c := range []struct {
		design           shifted
		opts             fdtest.QuOptions
		rejected, warned band
	}{
		{shifted{d: 0.3}, fdtest.QuOptions{Draws: 39}, band{0.035, 0.065}, band{0, 0.08}},
		{shifted{d: 0.3, phi: 0.4}, fdtest.QuOptions{Draws: 39, Prewhiten: true}, band{0.02, 0.065}, band{0, 0.08}},
		{shifted{shift: 1}, fdtest.QuOptions{Draws: 199}, band{0.85, 1}, band{0.85, 1}},
	} {
		draw := c.design.source(t, n)
		var rejected, warned int
		for i := range count {
			pg := draw()
			c.opts.Seed, c.opts.Workers = uint64(i), 1
			r := mustQu(t, pg, c.opts)
			if r.PValue <= 0.05 {
				rejected++
			}
			if warnsOfImpostor(t, pg, r) {
				warned++
			}
		}
		what := fmt.Sprintf("%+v, prewhitened %v", c.design, c.opts.Prewhiten)
		testkit.Rate(t, what+": rejected", rejected, count, c.rejected.low, c.rejected.high)
		testkit.Rate(t, what+": warned", warned, count, c.warned.low, c.warned.high)
	}
}

// The verb memory runs the four released estimators and Qu's test.
func TestMemorySeldomWarnsOfACleanSeries(t *testing.T) {
	testkit.Long(t)
	const count = 2000
	draw, warned := shifted{d: 0.3}.source(t, 500), 0
	for i := range count {
		pg := draw()
		warnings := mustQu(t, pg, fdtest.QuOptions{Draws: 39, Seed: uint64(i), Workers: 1}).Warnings
		for _, estimate := range []func(*periodogram.Periodogram, *whittle.MemoryOptions) (*whittle.Memory, error){
			whittle.GPH, whittle.LocalWhittle, whittle.ExactLocalWhittle, whittle.TwoStepLocalWhittle,
		} {
			m, err := estimate(pg, nil)
			testkit.Must(t, err)
			warnings = append(warnings, m.Warnings...)
		}
		if len(warnings) > 0 {
			warned++
		}
	}
	testkit.Rate(t, "any warning", warned, count, 0, 0.08)
}

// warnsOfImpostor reports whether the test, or an estimate on one of the two usual bands, warns of
// a shift, a cycle or another departure from the power law.
func warnsOfImpostor(t *testing.T, pg *periodogram.Periodogram, qu *fdtest.Result) bool {
	gph, err := whittle.GPH(pg, nil)
	testkit.Must(t, err)
	local, err := whittle.LocalWhittle(pg, nil)
	testkit.Must(t, err)
	return slices.ContainsFunc(slices.Concat(qu.WarningCodes, gph.WarningCodes, local.WarningCodes), func(code string) bool {
		return code == "level_shift" || code == "not_power_law" || code == "cycle_in_band"
	})
}

func BenchmarkQu(b *testing.B) {
	for name, prewhiten := range map[string]bool{"plain": false, "prewhitened": true} {
		b.Run(name, func(b *testing.B) {
			testkit.Growth(b, func(x []float64) error {
				pg, err := periodogram.New(x, nil)
				testkit.Must(b, err)
				return failure(fdtest.Qu(b.Context(), pg, &fdtest.QuOptions{Prewhiten: prewhiten, Workers: 1}))
			})
		})
	}
}
