package testing

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fft"
	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

const (
	// wildFrom is the number of robust standard deviations from which a value is a suspect.
	wildFrom = 7
	// mostWild bounds the suspects that are set aside. More than that are heavy tails.
	mostWild = 10
)

// suspect is a value that the others do not predict.
type suspect struct {
	t      int
	excess float64 // over its interpolation, in the units of the innovations
	size   float64 // in robust standard deviations
}

// outlierCheck sets the suspects aside one by one, since each can mask the next, and then asks
// whether the fit has moved. e holds the innovations of the fit's series.
func outlierCheck(ctx context.Context, fit *whittle.Result, e []float64) (Check, error) {
	check := Check{Method: "outlier", PValue: 1, Passed: true}
	eq, err := fit.Equations()
	if err != nil {
		return check, nil //nolint:nilerr // without a free parameter there is no estimate to move
	}
	suspects, err := setAside(ctx, fit, e)
	if len(suspects) == 0 || err != nil {
		return check, err
	}
	shift, change := influence(ctx, fit, eq, suspects)
	// Under heavy tails several suspects are common, and their chance shifts add up.
	const jointShift = 3
	if alone, _ := influence(ctx, fit, eq, suspects[:1]); alone <= 1 && shift <= jointShift {
		return check, ctx.Err()
	}

	check.Passed, check.PValue = false, min(1, 2*float64(len(e))*tail.Normal(suspects[0].size))
	var numbers []string
	for _, s := range suspects {
		if number := numberOf(fit, s.t); !slices.Contains(check.Values, number) {
			check.Values, numbers = append(check.Values, number), append(numbers, strconv.Itoa(number))
		}
	}
	check.Text = fmt.Sprintf("value %s lies %.0f standard deviations from what the others predict", numbers[0], suspects[0].size)
	if len(numbers) == 1 {
		check.Text += "; without it " + change
	} else {
		check.Text += fmt.Sprintf(" (also wild: %s); without them %s", strings.Join(numbers[1:], ", "), change)
	}
	return check, ctx.Err()
}

// influence returns the largest shift of an estimate, in standard errors, when the suspects are
// replaced by their interpolations, and describes it. It is 0 if what is left cannot be fitted.
func influence(ctx context.Context, fit *whittle.Result, eq whittle.Equations, suspects []suspect) (most float64, change string) {
	x, theta := slices.Clone(fit.Periodogram.Series), slices.Clone(eq.Root)
	for _, s := range suspects {
		x[s.t] -= s.excess * fit.Periodogram.Scale
	}
	if _, err := fit.Likelihood().Refit(ctx, theta, x); err != nil && !errors.Is(err, ErrNumerical) {
		return 0, ""
	}
	for i, name := range eq.Names {
		if shift := math.Abs(theta[i]-eq.Root[i]) / fit.StdErr[slices.Index(fit.Names, name)]; shift > most {
			most, change = shift, fmt.Sprintf("%s would be %.3f and not %.3f", name, theta[i], eq.Root[i])
		}
	}
	return most, change
}

// setAside returns the suspects, the largest first. It replaces each by its interpolation before
// it looks for the next.
func setAside(ctx context.Context, fit *whittle.Result, e []float64) (suspects []suspect, err error) {
	x := slices.Clone(fit.Periodogram.Series)
	// The weights that matter to one value have died out long before this lag.
	const longestLag = 1000
	pi, err := spectral.Process{Model: fit.Model, Params: fit.Estimate}.ARWeights(min(len(x)-1, longestLag))
	if err != nil {
		pi = []float64{1} // for a shape too rough to have weights, each innovation speaks for its own value
	}
	for len(suspects) < mostWild {
		s := wildest(e, pi)
		if s.t += len(x) - len(e); s.size <= wildFrom {
			break
		}
		// The first values have too short a past to be told apart. A process looks the same
		// backwards, and there they have the longest.
		const shortPast = 10
		if s.t < min(shortPast, len(x)/2) {
			backwards := slices.Clone(x)
			slices.Reverse(backwards)
			if e, err = innovationsOf(ctx, fit, backwards); err != nil {
				return nil, err
			}
			if s = wildest(e, pi); s.size <= wildFrom {
				break
			}
			s.t = len(e) - 1 - s.t
		}
		x[s.t] -= s.excess * fit.Periodogram.Scale
		suspects = append(suspects, s)
		if e, err = innovationsOf(ctx, fit, x); err != nil {
			return nil, err
		}
	}
	return suspects, nil
}

// wildest returns the value that the others predict worst. An excess in value t adds that
// multiple of the autoregressive weights π to the innovations from t on, so its estimate is
//
//	Σ_j π_j e_{t+j} / Σ_j π_j²
//
// (Chang, Tiao and Chen, 1988). That is the error of interpolating the value from all the others.
func wildest(e, pi []float64) suspect {
	n := len(e)
	pi = slices.Clone(pi[:min(n, len(pi))])
	energy := floats.CumSum(make([]float64, len(pi)), floats.MulTo(make([]float64, len(pi)), pi, pi))
	norm := func(t int) float64 { return math.Sqrt(energy[min(n-t, len(pi))-1]) }
	slices.Reverse(pi)
	scores := fft.Convolve(e, pi)[len(pi)-1:]
	for t := range scores {
		scores[t] /= norm(t)
	}
	// A large value in a burst of variance follows other large ones, and a glitch does not. So
	// the last few innovations raise the yardstick, once they are clearly above the usual.
	const recent, clearly = 3, 1.3
	usual := robustDeviation(scores)
	var worst suspect
	for t, score := range scores {
		if math.Abs(score) <= worst.size*usual {
			continue
		}
		local := floats.Norm(e[max(0, t-recent):t], 2) / math.Sqrt(recent) / clearly
		if size := math.Abs(score) / max(usual, local); size > worst.size {
			worst = suspect{t: t, excess: score / norm(t), size: size}
		}
	}
	return worst
}

// robustDeviation estimates the standard deviation of normal values from their median
// deviation. Where most are alike, as in a series of counts, that is too small, and a
// share of their mean deviation stands in.
func robustDeviation(x []float64) float64 {
	const medianOfNormal, leastShare = 0.6745, 0.5
	deviations := slices.Sorted(slices.Values(x))
	median := deviations[len(x)/2]
	for t, v := range deviations {
		deviations[t] = math.Abs(v - median)
	}
	slices.Sort(deviations)
	return max(deviations[len(x)/2]/medianOfNormal, leastShare*vec.Sum(deviations)/float64(len(x)), math.SmallestNonzeroFloat64)
}
