package testing_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/internal/testkit/modelcase"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// piecesOf returns the pieces of an interval, even if it has only one.
func piecesOf(in *fdtest.Interval) []spectral.Range {
	if in.Pieces == nil {
		return []spectral.Range{{Lower: in.Lower, Upper: in.Upper}}
	}
	return in.Pieces
}

// tally counts how the intervals of d in a run of series compare with their tests.
type tally struct {
	intervals, inPieces int
	truthAccepted       int // by the test
	truthLeftOut        int // of those, by the interval
	gridded, leftOut    int // intervals compared on a grid, and those that leave out an accepted point
}

// add compares one interval with its test at the truth and, unless step is 0, on a grid.
func (c *tally) add(t *testing.T, m fdtest.Method, fit *whittle.Result, truth, step float64, opts *fdtest.Options) {
	t.Helper()
	in, err := m.Interval(t.Context(), fit, "d", opts)
	if errors.Is(err, fdtest.ErrBoundary) || errors.Is(err, fdtest.ErrSingular) {
		return
	}
	testkit.Must(t, err)
	accepts := func(d float64) bool {
		r, err := m.Test(t.Context(), fit, fdtest.Null{"d": d}, opts)
		return err == nil && r.PValue > 0.05+1e-9
	}
	ends := spectral.Range{Lower: in.Lower, Upper: in.Upper}
	c.intervals++
	if in.Pieces != nil {
		c.inPieces++
	}
	if accepts(truth) {
		c.truthAccepted++
		if !ends.Contains(truth) {
			c.truthLeftOut++
		}
	}
	if step == 0 {
		return
	}
	c.gridded++
	for d := -0.5 + step/2; d < 1; d += step {
		if !ends.Contains(d) && accepts(d) {
			t.Logf("%v accepts %.4f at seed %d, beside %v", m, d, opts.Seed, piecesOf(in))
			c.leftOut++
			return
		}
	}
}

func TestIntervalEnclosesEveryPiece(t *testing.T) {
	for _, m := range allBut(fdtest.SPBB) {
		var c tally
		series, step, draws := 12, 0.02, 2000
		if isBootstrap(m) {
			series, step, draws = 4, 0.1, 39
		} else if m <= fdtest.FDESFDEL {
			series, step = 6, 0.1
		}
		for seed := range uint64(series) {
			fit := fitSimulated(t, spectral.ARFIMA{P: 1}, []float64{0.3, 0.2}, 100, seed)
			c.add(t, m, fit, 0.2, step, &fdtest.Options{Draws: draws, Seed: seed})
		}
		isQuadratic := m == fdtest.Wald || m == fdtest.Orthogonal
		if c.leftOut+c.truthLeftOut > 0 || isQuadratic != (c.inPieces == 0) {
			t.Errorf("%v: %+v", m, c)
		}
	}
}

var thorough = flag.Bool("thorough", false, "compare intervals with their tests on every series, which takes ten minutes")

func TestIntervalsHoldWhatTheirTestsAccept(t *testing.T) {
	testkit.Long(t)
	for _, p := range []spectral.Process{
		{Model: spectral.ARFIMA{P: 1}, Params: []float64{0.3, 0.2}},
		{Model: spectral.ARFIMA{P: 1, Q: 1}, Params: []float64{0.5, 0.2, 0.3}},
		{Model: spectral.ARFIMA{}, Params: []float64{0.2}},
	} {
		for _, m := range fdtest.Methods() {
			if m == fdtest.SPBB && len(p.Params) > 1 {
				continue
			}
			t.Run(fmt.Sprint(len(p.Params), "/", m), func(t *testing.T) {
				// Only the first series are also compared on the grid.
				series, gridded, step, draws := 2000, 200, 0.01, 0
				if isBootstrap(m) {
					series, gridded, step, draws = 100, 50, 0.04, 39
				} else if m <= fdtest.FDESFDEL {
					series, gridded, step, draws = 300, 50, 0.04, 2000
				}
				t.Parallel()
				if !*thorough {
					cut := 10
					if len(p.Params) == 3 {
						cut = 50 // its intervals are the slowest
					}
					series, gridded = series/cut, gridded/cut
				}
				var c tally
				for seed := range series {
					if c.gridded == gridded {
						step = 0
					}
					fit := fitSimulated(t, p.Model, p.Params, 100, uint64(seed))
					c.add(t, m, fit, 0.2, step, &fdtest.Options{Draws: draws, Seed: uint64(seed), Workers: 1})
				}
				t.Logf("%+v", c)
				testkit.Rate(t, "the truth left out", c.truthLeftOut, c.truthAccepted, 0, 0.01)
				testkit.Rate(t, "a point of the grid left out", c.leftOut, c.gridded, 0, 0.01)
			})
		}
	}
}

// mirrored returns equations in x² and any further means, whose accepted set has the mirror image of each piece.
func mirrored(t *testing.T, spread float64, names ...string) whittle.Equations {
	t.Helper()
	const rows = 60
	z := testkit.Normal(rows*len(names), 1)
	eq, err := whittle.Solve(names, slices.Repeat([]float64{2}, len(names)), rows, func(psi []float64, j int, theta []float64) {
		for a, v := range theta {
			if a == 0 {
				v *= v
			}
			psi[a] = 4 + spread*z[a*rows+j] - v
		}
	})
	testkit.Must(t, err)
	return eq
}

func TestAMirrorImageIsFoundInAnUnboundedRange(t *testing.T) {
	// The adjusted statistic is finite everywhere, so the image shows however narrow it is.
	opts := &fdtest.Options{}
	opts.Empirical.Adjusted = true
	for _, spread := range []float64{3, 1} {
		in := mustInterval(t, fdtest.FDEL, mirrored(t, spread, "x"), "x", opts)
		if len(in.Pieces) != 2 || !slices.Contains(in.WarningCodes, "another_piece") || in.LowerOpen || in.UpperOpen {
			t.Fatalf("%v", in)
		}
		image, own := in.Pieces[0], in.Pieces[1]
		testkit.CloseAll(t, "the image", []float64{image.Lower, image.Upper, in.Lower, in.Upper},
			[]float64{-own.Upper, -own.Lower, -own.Upper, own.Upper}, 1e-8)
		checkStored(t, in, in.Warnings, in.WarningCodes)

		// Against Greater the signed root takes the image to lie below the estimate.
		sided := *opts
		sided.Alternative, sided.Level = fdtest.Greater, 0.975
		bound := mustInterval(t, fdtest.FDEL, mirrored(t, spread, "x"), "x", &sided)
		testkit.Close(t, "the lower bound", bound.Lower, in.Lower, 1e-8)
		checkStored(t, bound, bound.Warnings, bound.WarningCodes)
	}
	whole, err := json.Marshal(mustInterval(t, fdtest.Wald, mirrored(t, 1, "x"), "x", nil))
	if testkit.Must(t, err); bytes.Contains(whole, []byte("pieces")) {
		t.Errorf("one piece is listed in %s", whole)
	}
}

func TestTiltingKeepsAFiniteIntervalOfAnUnboundedMemory(t *testing.T) {
	fit := fitSimulated(t, spectral.ARFIMA{}, []float64{0.3}, 100, 1)
	if r := mustTest(t, fdtest.FDET, fit, fdtest.Null{"d": -20}, nil); r.PValue < 0.05 {
		t.Errorf("the test now rejects past the horizon, which may no longer be needed: %v", r)
	}
	for _, m := range []fdtest.Method{fdtest.FDET, fdtest.FDESFDET, fdtest.FDESFDEL, fdtest.FDESWald} {
		if in := mustInterval(t, m, fit, "d", nil); in.Pieces != nil || in.Upper-in.Lower > 0.6 {
			t.Errorf("%v", in)
		}
	}
}

func TestARegionWarnsOfAPieceBeyondItsGrid(t *testing.T) {
	opts := &fdtest.Options{Grid: 11}
	r, err := fdtest.FDEL.Region(t.Context(), mirrored(t, 3, "x", "y"), [2]string{"x", "y"}, opts)
	if testkit.Must(t, err); r.X[0] < 0 || !slices.Contains(r.WarningCodes, "another_piece") {
		t.Errorf("%v", r)
	}
	fit := fitSimulated(t, spectral.ARMA{P: 2}, []float64{0.5, -0.4}, 200, 1)
	r, err = fdtest.LR.Region(t.Context(), fit, [2]string{"phi1", "phi2"}, opts)
	if testkit.Must(t, err); len(r.Warnings) > 0 {
		t.Errorf("%v", r)
	}
}

func TestAFailureFarOutDoesNotLoseTheInterval(t *testing.T) {
	// With 19 replicates no p-value is below 0.05, so the walk runs on to where no series can be drawn.
	wide := map[string]spectral.Range{"d": {Lower: -8, Upper: 8}}
	x := fitPrewhitened(t, integrated, 100, 1).Periodogram.Series
	fit := fitSeries(t, x, nil, spectral.ARFIMA{}, &whittle.Options{Prewhiten: true, Bounds: wide})
	in := mustInterval(t, fdtest.WildLR, fit, "d", &fdtest.Options{Draws: 19, Level: 0.99})
	if !in.LowerOpen || !in.UpperOpen || in.Lower > 0 || in.Lower == -8 || in.Upper < 3.5 || in.Upper == 8 {
		t.Errorf("%v", in)
	}
	in = mustInterval(t, fdtest.WildLR, fit, "d", &fdtest.Options{Draws: 39})
	if in.LowerOpen || in.UpperOpen || in.Upper-in.Lower > 0.6 {
		t.Errorf("%v", in)
	}
}

func TestTheWildBootstrapInvertsOnEveryModel(t *testing.T) {
	check := func(t *testing.T, fit *whittle.Result) {
		opts := &fdtest.Options{Draws: 19, Level: 0.9, Grid: 5}
		in := mustInterval(t, fdtest.WildLR, fit, fit.Names[0], opts)
		if !(in.Lower <= in.Estimate && in.Estimate <= in.Upper && in.Lower < in.Upper) || math.IsInf(in.Upper-in.Lower, 0) {
			t.Errorf("%v", in)
		}
		if len(fit.Names) > 1 {
			r, err := fdtest.WildLR.Region(t.Context(), fit, [2]string(fit.Names), opts)
			if testkit.Must(t, err); len(r.Contours) == 0 {
				t.Errorf("%v", r)
			}
		}
	}
	own := spectral.Custom{
		Params:   append(slices.Clone(customAR1.Params), spectral.Parameter{Name: "c", Bounds: spectral.Range{Lower: -2, Upper: 2}}),
		LogShape: func(w float64, theta []float64) float64 { return logAR1(w, theta[0]) + 2*theta[1]*math.Cos(3*w) },
	}
	check(t, fitSeries(t, fitSimulated(t, spectral.ARMA{P: 1}, []float64{0.5}, 60, 1).Periodogram.Series, nil, own, nil))
	check(t, fitPrewhitened(t, spectral.Process{Model: spectral.ARFIMA{P: 1}, Params: []float64{-0.5, 1.4}}, 60, 1))
	t.Run("built in", func(t *testing.T) {
		testkit.Long(t)
		modelcase.ForEach(t, func(t *testing.T, p spectral.Process) {
			if len(p.Params) > 0 {
				check(t, fitProcess(t, p, 200, nil))
			}
		})
	})
}
