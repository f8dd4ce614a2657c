package job

import (
	"cmp"
	"context"
	"math"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/testing"
)

// powerLawTest holds the options of the test that checks the estimates of memory.
type powerLawTest struct {
	drawing
	method string // empty unless it was given
}

// The values of --test.
const (
	plainQu       = "qu"
	prewhitenedQu = "qu-prewhitened"
	noTest        = "none"
)

func (p *powerLawTest) declare(flags *pflag.FlagSet) {
	choiceFlag(flags, func(method string) { p.method = method }, "test",
		"the `TEST` that the memory is not that of a shift in level or the like", "qu, or with a taper none",
		[]choice[string]{{plainQu, plainQu}, {prewhitenedQu, prewhitenedQu}, {noTest, noTest}})
	p.drawing.declare(flags)
	flags.Lookup("draws").Usage = "the `NUMBER` of draws behind the p-value of Qu's test (default 1999)"
}

// cost counts a refit of the band for each draw.
func (p *powerLawTest) cost(z size, bandwidth int) (c cost) {
	if p.method == noTest {
		return c
	}
	const usualExponent = 0.65
	m := min(cmp.Or(bandwidth, int(math.Pow(float64(z.n), usualExponent))), z.n/2)
	c.draws = cmp.Or(p.draws, bootstrapDraws)
	c.work = work(nil, m, float64(c.draws*passesPerRefit))
	if p.method == prewhitenedQu {
		c.work += work(nil, z.n, passesPerFit)
	}
	return c
}

// run adds the test to a result of memory. Its warnings concern the estimates, so they become the
// result's too. The only error is that of ctx.
func (p *powerLawTest) run(ctx context.Context, r *Result, bandwidth int, opts *Options) error {
	if p.method == noTest || p.method == "" && r.Periodogram.Taper != nil {
		return nil
	}
	a := Attempt[testing.Result]{Method: cmp.Or(p.method, plainQu)}
	a.Result, a.Err = testing.Qu(ctx, r.Periodogram, &testing.QuOptions{
		Bandwidth: bandwidth, Prewhiten: p.method == prewhitenedQu,
		Draws: p.draws, Seed: p.seed, Workers: opts.Workers, Progress: opts.progress(a.Method),
	})
	r.Tests = append(r.Tests, a)
	if a.Err == nil {
		r.warn(a.Method+": ", a.Result.Warnings, a.Result.WarningCodes)
	}
	return ctx.Err()
}
