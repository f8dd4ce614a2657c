package testing_test

import (
	"context"
	"fmt"
	"sync/atomic"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
)

// countdown is a context that is cancelled at a chosen call of its Err, so that a test can stop
// work at any of the points at which the work looks, with no clock.
type countdown struct {
	context.Context
	cancel context.CancelFunc
	last   int64
	made   atomic.Int64
}

func newCountdown(t *testing.T, last int64) *countdown {
	c := &countdown{last: last}
	c.Context, c.cancel = context.WithCancel(t.Context())
	return c
}

func (c *countdown) Err() error {
	if c.made.Add(1) == c.last {
		c.cancel()
	}
	return c.Context.Err()
}

// checkStops checks that a call looks at its context at least so many times, and that it returns
// the context's error if that is done at the first look, at the last, or at some between.
func checkStops(t *testing.T, what string, leastLooks int64, call func(context.Context) error) {
	t.Helper()
	whole := newCountdown(t, 0)
	if err := call(whole); err != nil {
		t.Errorf("%s: %v", what, err)
	}
	looks := whole.made.Load()
	if looks < leastLooks {
		t.Errorf("%s looks at its context %d times, want at least %d", what, looks, leastLooks)
	}
	for _, last := range []int64{1, 2, 3, looks / 4, looks / 2, looks - 1, looks} {
		ctx := newCountdown(t, last)
		if err := call(ctx); ctx.Context.Err() != nil {
			testkit.Is(t, fmt.Sprintf("%s, stopped at look %d of %d", what, last, looks), err, context.Canceled)
		}
	}
}

func failure[T any](_ T, err error) error { return err }

func TestEveryCallStopsWithItsContext(t *testing.T) {
	one := fitSimulated(t, spectral.ARFIMA{}, []float64{0.2}, 100, 1)
	two := fitSimulated(t, spectral.ARMA{P: 2}, []float64{0.5, -0.4}, 100, 1)
	opts := &fdtest.Options{Draws: 39, Grid: 5, Workers: 1}
	for _, m := range fdtest.Methods() {
		checkStops(t, m.String(), 2, func(ctx context.Context) error {
			return failure(m.Test(ctx, one, fdtest.Null{"d": 0.1}, opts))
		})
		checkStops(t, m.String()+" interval", 5, func(ctx context.Context) error {
			return failure(m.Interval(ctx, one, "d", opts))
		})
		if m.Applies(two) == nil {
			checkStops(t, m.String()+" region", 25, func(ctx context.Context) error {
				return failure(m.Region(ctx, two, [2]string{"phi1", "phi2"}, opts))
			})
		}
	}
	draws := &fdtest.PortmanteauOptions{Draws: 39, Period: 4}
	for _, p := range everyPortmanteau() {
		checkStops(t, p.String(), 2, func(ctx context.Context) error { return failure(p.Test(ctx, one.Periodogram, draws)) })
		if p != fdtest.HotellingPortmanteau {
			checkStops(t, p.String()+" of a fit", 2, func(ctx context.Context) error {
				return failure(p.GoodnessOfFit(ctx, one, draws))
			})
		}
	}
	for name, call := range map[string]func(context.Context) error{
		"clustering":   func(ctx context.Context) error { return failure(fdtest.Clustering(ctx, one, nil)) },
		"link":         func(ctx context.Context) error { return failure(fdtest.Link(ctx, one)) },
		"shapiro-wilk": func(ctx context.Context) error { return failure(fdtest.ShapiroWilk(ctx, one)) },
		"recommend":    func(ctx context.Context) error { return failure(fdtest.Recommend(ctx, one)) },
		"adequacy":     func(ctx context.Context) error { return failure(fdtest.CheckFit(ctx, one, nil)) },
		"mean":         func(ctx context.Context) error { return failure(fdtest.Mean(ctx, one.Periodogram, 0, nil)) },
	} {
		checkStops(t, name, 2, call)
	}
}

func TestCallsOnAPrewhitenedFitStopWithTheirContext(t *testing.T) {
	fit := fitPrewhitened(t, integrated, 100, 1)
	opts := &fdtest.Options{Draws: 19, Level: 0.9, Workers: 1}
	for name, call := range map[string]func(context.Context) error{
		"wild-lr": func(ctx context.Context) error {
			return failure(fdtest.WildLR.Test(ctx, fit, fdtest.Null{"d": 1.3}, opts))
		},
		"wild-lr interval": func(ctx context.Context) error { return failure(fdtest.WildLR.Interval(ctx, fit, "d", opts)) },
		"adequacy":         func(ctx context.Context) error { return failure(fdtest.CheckFit(ctx, fit, nil)) },
		"clustering":       func(ctx context.Context) error { return failure(fdtest.Clustering(ctx, fit, nil)) },
		"orthogonal": func(ctx context.Context) error {
			return failure(fdtest.OrthogonalPortmanteau.GoodnessOfFit(ctx, fit, nil))
		},
	} {
		checkStops(t, name, 2, call)
	}
}

func TestManyLagsOfALongSeriesCanBeStoppedBetweenThem(t *testing.T) {
	const n, lags = 1 << 16, 32
	pg := transformed(t, testkit.Normal(n, 1))
	for _, c := range []struct {
		test  fdtest.Portmanteau
		opts  fdtest.PortmanteauOptions
		looks int64
	}{
		{fdtest.CepstralScore, fdtest.PortmanteauOptions{Lags: lags}, 2 * lags},
		{fdtest.CepstralScore, fdtest.PortmanteauOptions{Lags: lags, Asymptotic: true}, lags},
		// These look once in a million products.
		{fdtest.LjungBox, fdtest.PortmanteauOptions{Lags: lags}, 2 * n * lags >> 20},
		{fdtest.BlockBootstrap, fdtest.PortmanteauOptions{Lags: lags, Draws: 3}, 4 * n * lags >> 20},
	} {
		checkStops(t, c.test.String(), c.looks, func(ctx context.Context) error {
			return failure(c.test.Test(ctx, pg, &c.opts))
		})
	}
}

// stalling is an autoregression whose Bind, once it is armed, cancels a context and then waits
// for the end of the test.
type stalling struct {
	spectral.ARMA
	stall *atomic.Pointer[func()]
}

func (m stalling) Bind(freq []float64) spectral.Evaluator {
	if stall := m.stall.Load(); stall != nil {
		(*stall)()
	}
	return m.ARMA.Bind(freq)
}

// A call that waited for its step would never return.
func TestAStepOfALongSeriesIsNotWaitedFor(t *testing.T) {
	model := stalling{spectral.ARMA{P: 1}, new(atomic.Pointer[func()])}
	fit := fitSeries(t, archAR(20_000, 1), nil, model, nil)
	for name, call := range map[string]func(context.Context) error{
		"clustering": func(ctx context.Context) error { return failure(fdtest.Clustering(ctx, fit, nil)) },
		"residuals":  func(ctx context.Context) error { return failure(fdtest.LjungBox.GoodnessOfFit(ctx, fit, nil)) },
		"adequacy":   func(ctx context.Context) error { return failure(fdtest.CheckFit(ctx, fit, nil)) },
		"terms":      func(ctx context.Context) error { return failure(fdtest.CepstralScore.GoodnessOfFit(ctx, fit, nil)) },
	} {
		ctx, cancel := context.WithCancel(t.Context())
		stall := func() {
			cancel()
			<-t.Context().Done()
		}
		model.stall.Store(&stall)
		testkit.Is(t, name, call(ctx), context.Canceled)
	}
}
