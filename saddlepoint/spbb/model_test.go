package spbb_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/internal/testkit/fitcase"
	"github.com/fdinfer/fdinfer/saddlepoint/spbb"
	"github.com/fdinfer/fdinfer/spectral"
)

func TestWhittleGoesByTheShapeOfTheModel(t *testing.T) {
	type uncomparable struct {
		spectral.ARFIMA
		notes []string
	}
	x := testkit.Normal(50, 1)
	estimate := func(model spectral.Model) float64 {
		e, err := spbb.Whittle(len(x), model, nil)
		testkit.Must(t, err)
		value, err := e.Estimate(x)
		testkit.Must(t, err)
		return value
	}
	testkit.Close(t, "a pointer to an AR(1)", estimate(&spectral.ARMA{P: 1}), estimate(spectral.ARMA{P: 1}), 0)
	for _, model := range []spectral.Model{&spectral.ARFIMA{}, uncomparable{notes: []string{"mine"}}} {
		testkit.Close(t, fmt.Sprintf("%T", model), estimate(model), estimate(spectral.ARFIMA{}), 0)
	}
	for _, model := range []spectral.Model{
		nil, (*spectral.ARFIMA)(nil), fitcase.NewImpostor(), spectral.BasisFEXP{},
		spectral.Custom{LogShape: func(w float64, _ []float64) float64 { return math.Cos(w) }},
	} {
		_, err := spbb.Whittle(len(x), model, nil)
		testkit.Is(t, fmt.Sprintf("%T", model), err, spbb.ErrModel)
	}
}
