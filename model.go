package fdinfer

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/spectral"
)

// modelForms lists an example of each family.
const modelForms = "arfima(1,d,0), arma(1,1), ar(2), ma(1), fgn, exp(3), " +
	"fexp(2), fexp(2,pole=0.048), fexp(2,period=12) or gcm(-1,4)"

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
	{"fexp(N,period=X)", func(a arguments) spectral.Model {
		return spectral.FEXP{K: a.order(0), Pole: 2 * math.Pi / a.number(1)}
	}},
	{"gcm(X,N)", func(a arguments) spectral.Model { return spectral.GCM{Lambda: a.number(0), K: a.order(1)} }},
}

// ParseModel returns the model with the given name, in any letter case and spacing:
//
//	arfima(1,d,0)                                     spectral.ARFIMA
//	arma(1,1), ar(2), ma(1)                           spectral.ARMA
//	fgn                                               spectral.FGN
//	exp(3)                                            spectral.EXP
//	fexp(2), fexp(2,pole=0.048), fexp(2,period=12)    spectral.FEXP
//	gcm(-1,4)                                         spectral.GCM
//
// It also takes what the String method of each of those prints, which has a pole or a power
// to six digits. A model that holds a user's functions or basis has no such name.
//
// The error is [ErrModel].
func ParseModel(name string) (spectral.Model, error) {
	padded := regexp.MustCompile(`\s*([(),=])\s*`)
	name = strings.ToLower(padded.ReplaceAllString(strings.TrimSpace(name), "$1"))
	placeholders := strings.NewReplacer("N", `(\d{1,9})`, "X", `([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)`)
	for _, family := range families {
		pattern := regexp.MustCompile("^" + placeholders.Replace(regexp.QuoteMeta(family.pattern)) + "$")
		match := pattern.FindStringSubmatch(name)
		if match == nil {
			continue
		}
		model := family.model(match[1:])
		if _, err := spectral.SpaceOf(model); err != nil {
			return nil, err
		}
		return model, nil
	}
	return nil, fault.Errorf(ErrModel, "write a model as %s", modelForms)
}
