package app

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/spectral"
)

// modelForms lists an example of each family.
const modelForms = "arfima(1,d,0), arma(1,1), ar(2), ma(1), fgn, exp(3), fexp(2), fexp(2,pole=0.048), fexp(2,period=12) or gcm(-1,4)"

// modelFlag declares --model. dst stays nil unless the flag is given.
func modelFlag(flags *pflag.FlagSet, dst *spectral.Model) {
	flags.Func("model", "the `MODEL`, such as "+modelForms+" (default arfima(0,d,0))", func(text string) (err error) {
		*dst, err = parseModel(text)
		return err
	})
}

// arguments holds the numbers in a model's text.
type arguments []string

func (a arguments) order(i int) int {
	n, _ := strconv.Atoi(a[i]) // the pattern allows only a few digits
	return n
}

func (a arguments) number(i int) float64 {
	x, _ := strconv.ParseFloat(a[i], 64) // one out of range is infinite, and the model refuses it
	return x
}

// families gives the pattern of each, in which N is an order and X any number.
var families = []struct {
	pattern string
	model   func(arguments) spectral.Model
}{
	{"arfima(N,d,N)", func(a arguments) spectral.Model { return spectral.ARFIMA{P: a.order(0), Q: a.order(1)} }},
	{"arma(N,N)", func(a arguments) spectral.Model { return spectral.ARMA{P: a.order(0), Q: a.order(1)} }},
	{"ar(N)", func(a arguments) spectral.Model { return spectral.ARMA{P: a.order(0)} }},
	{"ma(N)", func(a arguments) spectral.Model { return spectral.ARMA{Q: a.order(0)} }},
	{"fgn", func(arguments) spectral.Model { return spectral.FGN{} }},
	{"exp(N)", func(a arguments) spectral.Model { return spectral.EXP{K: a.order(0)} }},
	{"fexp(N)", func(a arguments) spectral.Model { return spectral.FEXP{K: a.order(0)} }},
	{"fexp(N,pole=X)", func(a arguments) spectral.Model { return spectral.FEXP{K: a.order(0), Pole: a.number(1)} }},
	{"fexp(N,period=X)", func(a arguments) spectral.Model { return spectral.FEXP{K: a.order(0), Pole: 2 * math.Pi / a.number(1)} }},
	{"gcm(X,N)", func(a arguments) spectral.Model { return spectral.GCM{Lambda: a.number(0), K: a.order(1)} }},
}

// parseModel reads a model in any letter case and spacing.
func parseModel(text string) (spectral.Model, error) {
	text = strings.ToLower(regexp.MustCompile(`\s*([(),=])\s*`).ReplaceAllString(strings.TrimSpace(text), "$1"))
	placeholders := strings.NewReplacer("N", `(\d{1,9})`, "X", `([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)`)
	for _, family := range families {
		if match := regexp.MustCompile("^" + placeholders.Replace(regexp.QuoteMeta(family.pattern)) + "$").FindStringSubmatch(text); match != nil {
			model := family.model(match[1:])
			_, err := spectral.SpaceOf(model)
			return model, err
		}
	}
	return nil, fault.Errorf(fault.ErrModel, "write a model as %s", modelForms)
}
