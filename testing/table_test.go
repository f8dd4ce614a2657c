package testing_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

var update = flag.Bool("update", false, "rewrite the tables of docs/methods.md")

func TestThePageOfMethodsIsCurrent(t *testing.T) {
	path := filepath.Join(testkit.Root(t), "docs", "methods.md")
	stored, err := os.ReadFile(path)
	testkit.Must(t, err)
	page := string(stored)
	for name, table := range fdtest.MethodTables() {
		start, end := "<!-- table: "+name+" -->\n", "<!-- end -->"
		before, rest, started := strings.Cut(page, start)
		_, after, ended := strings.Cut(rest, end)
		if !started || !ended {
			t.Fatalf("%s has no place for the table %q", path, name)
		}
		page = before + start + "\n" + table + "\n" + end + after
	}
	if *update {
		testkit.Must(t, os.WriteFile(path, []byte(page), 0o600))
	} else if page != string(stored) {
		t.Errorf("%s is stale: run go test ./testing -run PageOfMethods -update", path)
	}
}

// wrapped is a user's type around a fit.
type wrapped struct{ *whittle.Result }

func isBootstrap(m fdtest.Method) bool { return m == fdtest.BootstrapLR || m == fdtest.WildLR }

// fewDraws returns options that keep a method quick, and still let it reject at the 5% level.
func fewDraws(m fdtest.Method) *fdtest.Options {
	if isBootstrap(m) {
		return &fdtest.Options{Draws: 19}
	}
	return &fdtest.Options{Draws: 499}
}

// checkTaken checks that the named methods take an estimator, and that each of the others refuses
// it and names those.
func checkTaken(t *testing.T, what string, estimator whittle.Estimator, null fdtest.Null, want ...fdtest.Method) {
	t.Helper()
	for _, m := range fdtest.Methods() {
		what, opts := fmt.Sprintf("%v of %s", m, what), fewDraws(m)
		_, testErr := m.Test(t.Context(), estimator, null, opts)
		if slices.Contains(want, m) {
			if err := errors.Join(m.Applies(estimator), testErr); err != nil {
				t.Errorf("%s: %v", what, err)
			}
			continue
		}
		_, intervalErr := m.Interval(t.Context(), estimator, slices.Collect(maps.Keys(null))[0], opts)
		for _, err := range []error{m.Applies(estimator), testErr, intervalErr} {
			testkit.Is(t, what, err, fdtest.ErrModel)
			words := strings.Fields(strings.ReplaceAll(fmt.Sprint(err), ",", ""))
			for _, other := range fdtest.Methods() {
				if other != m && slices.Contains(words, other.String()) != slices.Contains(want, other) {
					t.Errorf("%s is wrong about %v: %v", what, other, err)
				}
			}
		}
	}
}

// allBut returns every method but those given.
func allBut(left ...fdtest.Method) []fdtest.Method {
	return slices.DeleteFunc(fdtest.Methods(), func(m fdtest.Method) bool { return slices.Contains(left, m) })
}

func TestEachMethodTakesWhatItCanBear(t *testing.T) {
	model, null := spectral.ARMA{P: 1}, fdtest.Null{"phi1": 0.4}
	plain := fitSimulated(t, model, []float64{0.5}, 200, 1)
	x := plain.Periodogram.Series
	debiased := fitSeries(t, x, nil, model, &whittle.Options{Debiased: true})
	leaky, err := debiased.Equations()
	testkit.Must(t, err)
	ofOrdinates := allBut(fdtest.SPBB, fdtest.Orthogonal, fdtest.OrthogonalScore)
	tapered := fitSeries(t, x, &periodogram.Options{Taper: periodogram.Hann{}}, model, nil)

	checkTaken(t, "a plain fit", plain, null, fdtest.Methods()...)
	checkTaken(t, "another model", fitSeries(t, x, nil, spectral.ARMA{P: 2}, nil), null, allBut(fdtest.SPBB)...)
	checkTaken(t, "a tapered fit", tapered, null, ofOrdinates...)
	checkTaken(t, "a fit to a band", fitBand(t, x, 10, 99, model), null, ofOrdinates...)
	checkTaken(t, "a wrapped fit", wrapped{plain}, null,
		fdtest.FDESWald, fdtest.FDESFDET, fdtest.FDESFDEL, fdtest.Wald, fdtest.FDET, fdtest.FDEL, fdtest.FDELBartlett)
	checkTaken(t, "a debiased fit", debiased, null, fdtest.Wald, fdtest.BootstrapLR, fdtest.WildLR)
	checkTaken(t, "the equations of a debiased fit", leaky, null)
	checkTaken(t, "a wrapped debiased fit", wrapped{debiased}, null)
}

// everyPortmanteau returns every portmanteau test.
func everyPortmanteau() (all []fdtest.Portmanteau) {
	for p := fdtest.OrthogonalPortmanteau; !strings.HasPrefix(p.String(), "Portmanteau("); p++ {
		all = append(all, p)
	}
	return all
}

// answer is what a test returns.
type answer struct {
	*fdtest.Result
	err error
}

func answerOf(r *fdtest.Result, err error) answer { return answer{r, err} }

// testsOfFit runs every test of a fit, and returns the answers by name.
func testsOfFit(ctx context.Context, fit *whittle.Result) map[string]answer {
	all := map[string]answer{
		"link":         answerOf(fdtest.Link(ctx, fit)),
		"shapiro-wilk": answerOf(fdtest.ShapiroWilk(ctx, fit)),
		"clustering":   answerOf(fdtest.Clustering(ctx, fit, nil)),
	}
	for _, p := range everyPortmanteau() {
		opts := &fdtest.PortmanteauOptions{Draws: 99}
		if p == fdtest.SeasonalPortmanteau {
			opts.Period = 4
		}
		all[p.String()] = answerOf(p.GoodnessOfFit(ctx, fit, opts))
	}
	return all
}

// checkAnswers checks that the named tests have results, and that the others are refused.
func checkAnswers(t *testing.T, what string, all map[string]answer, want ...string) {
	t.Helper()
	for name, o := range all {
		if !slices.Contains(want, name) {
			testkit.Is(t, name+" of "+what, o.err, fdtest.ErrModel)
		} else if o.err != nil || o.Method != name || !(0 <= o.PValue && o.PValue <= 1) {
			t.Errorf("%s of %s gives %v, %v", name, what, o.Result, o.err)
		}
	}
}

func TestEachTestOfAFitTakesWhatItCanBear(t *testing.T) {
	model := spectral.ARMA{P: 1}
	x := fitSimulated(t, model, []float64{0.5}, 200, 1).Periodogram.Series
	tapered := fitSeries(t, x, &periodogram.Options{Taper: periodogram.Hann{}}, model, nil)
	checkAnswers(t, "a tapered fit", testsOfFit(t.Context(), tapered), "score", "lr", "link", "shapiro-wilk", "clustering")
	band := fitBand(t, x, 10, 99, model)
	checkAnswers(t, "a band", testsOfFit(t.Context(), band), "score", "lr", "beran", "link", "shapiro-wilk")
	debiased := fitSeries(t, x, nil, model, &whittle.Options{Debiased: true})
	checkAnswers(t, "a debiased fit", testsOfFit(t.Context(), debiased))
}

func TestFitsWithoutDataAreErrors(t *testing.T) {
	decoded := testkit.RoundTrip(t, fitSimulated(t, spectral.ARMA{P: 1}, []float64{0.5}, 100, 1))
	for what, fit := range map[string]*whittle.Result{"nil": nil, "zero": {}, "decoded": decoded} {
		for _, estimator := range []whittle.Estimator{fit, wrapped{fit}, (*wrapped)(nil), (*whittle.Equations)(nil), nil} {
			for _, m := range fdtest.Methods() {
				_, testErr := m.Test(t.Context(), estimator, fdtest.Null{"phi1": 0}, nil)
				_, intervalErr := m.Interval(t.Context(), estimator, "phi1", nil)
				_, regionErr := m.Region(t.Context(), estimator, [2]string{"phi1", "d"}, nil)
				for _, err := range []error{m.Applies(estimator), testErr, intervalErr, regionErr} {
					testkit.Is(t, fmt.Sprintf("%v of a %s %T", m, what, estimator), err, fdtest.ErrOption)
				}
			}
		}
		for name, o := range testsOfFit(t.Context(), fit) {
			testkit.Is(t, name+" of a "+what+" fit", o.err, fdtest.ErrOption)
		}
		_, err := fdtest.Recommend(t.Context(), fit)
		testkit.Is(t, "a recommendation for a "+what+" fit", err, fdtest.ErrOption)
	}
}
