package saddlepoint_test

import (
	"encoding/json"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/saddlepoint"
)

// gammaSum is the CGF of a sum of gamma variables with one shape and these scales.
type gammaSum struct {
	shape  float64
	scales []float64
}

func (gammaSum) Dim() int { return 1 }

func (g gammaSum) Eval(grad, hess, v []float64) (k float64) {
	grad[0], hess[0] = 0, 0
	for _, scale := range g.scales {
		d := 1 - v[0]*scale
		if d <= 0 {
			return math.Inf(1)
		}
		k -= g.shape * math.Log1p(-v[0]*scale)
		grad[0] += g.shape * scale / d
		hess[0] += g.shape * scale * scale / (d * d)
	}
	return k
}

func TestLugannaniRiceIsSmoothThroughTheMean(t *testing.T) {
	type point struct {
		Offset float64
		CDF    float64 `json:"lr_cdf"`
	}
	c := testkit.Golden[struct{}, []point](t, "spbb.json", func(name string) bool { return name == "near_mean" })[0]
	for _, p := range c.Outputs {
		tails, err := saddlepoint.LugannaniRice(gammaSum{0.5, []float64{6, 4, 2, -1, -3}}, 4+p.Offset)
		testkit.Must(t, err)
		testkit.Close(t, fmt.Sprint("CDF at offset ", p.Offset), tails.CDF, p.CDF, c.Tol)
	}
}

func TestLugannaniRiceFollowsTheGammaLaw(t *testing.T) {
	law := distuv.Gamma{Alpha: 25, Beta: 1}
	for x := 5.0; x < 120; x += 2.5 {
		tails, err := saddlepoint.LugannaniRice(gammaSum{25, []float64{1}}, x)
		testkit.Must(t, err)
		truth := saddlepoint.Tails{CDF: law.CDF(x), LogCDF: math.Log(law.CDF(x)), LogSurvival: math.Log(law.Survival(x))}
		testkit.Close(t, fmt.Sprint("percent error at ", x), tails.PercentError(truth), 0, 0.3)
	}
	far, err := saddlepoint.LugannaniRice(gammaSum{0.5, []float64{2}}, 2000)
	testkit.Must(t, err)
	testkit.Close(t, "log tail of chi-square at 2000", far.LogSurvival, -1003.88832559, 1e-11)
}

func TestLugannaniRiceErrors(t *testing.T) {
	_, err := saddlepoint.LugannaniRice(nil, 0)
	testkit.Is(t, "no CGF", err, saddlepoint.ErrOption)
	_, err = saddlepoint.LugannaniRice(gammaSum{1, []float64{1}}, math.NaN())
	testkit.Is(t, "NaN", err, saddlepoint.ErrNonFinite)
	_, err = saddlepoint.LugannaniRice(gammaSum{1, []float64{1}}, -1)
	testkit.Is(t, "outside the support", err, saddlepoint.ErrNumerical)
	_, err = saddlepoint.LugannaniRice(gammaSum{0.01, []float64{1}}, 0.01)
	testkit.Is(t, "skewness 20", err, saddlepoint.ErrNumerical)
}

func TestTailsMarshalAZero(t *testing.T) {
	got, err := json.Marshal(saddlepoint.Tails{Survival: 1, LogCDF: math.Inf(-1)})
	testkit.Must(t, err)
	if want := `{"cdf":0,"survival":1,"log_cdf":"-Infinity","log_survival":0}`; string(got) != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func ExampleLugannaniRice() {
	// The time to serve three customers, who take 1, 2 and 4 minutes on average.
	wait := gammaSum{shape: 1, scales: []float64{1, 2, 4}}
	tails, err := saddlepoint.LugannaniRice(wait, 20)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("P(more than 20 minutes) = %.3f\n", tails.Survival)
	// Output: P(more than 20 minutes) = 0.018
}
