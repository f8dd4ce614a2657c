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
const modelForms = "arfima(1,d,0), arma(1,1), ar(2), ma(1), arima(0,1,1), arima(0,1,1)(0,1,1)[12], " +
	"arfima(1,d,0)(1,0,0)[12], fgn, exp(3), fexp(2), fexp(2,pole=0.048), fexp(2,period=12) or gcm(-1,4)"

// arguments holds the numbers in a model's text.
type arguments []string

func (a arguments) order(i int) int {
	n, _ := strconv.Atoi(a[i]) // one out of range is the nearest int, and the model refuses it
	return n
}

func (a arguments) number(i int) float64 {
	x, _ := strconv.ParseFloat(a[i], 64) // one out of range is infinite, and the model refuses it
	return x
}

// seasonal completes a model from the last four numbers: its seasonal orders and its period.
func (a arguments) seasonal(model spectral.ARIMA) spectral.Model {
	a = a[len(a)-4:]
	model.SeasonalP, model.SeasonalD, model.SeasonalQ, model.Period = a.order(0), a.order(1), a.order(2), a.order(3)
	return model
}

func (a arguments) arima() spectral.ARIMA {
	return spectral.ARIMA{P: a.order(0), D: a.order(1), Q: a.order(2)}
}

// families gives the pattern of each, in which N is an order, X any number, and S a period
// in brackets or nothing.
var families = []struct {
	pattern string
	model   func(arguments) spectral.Model
}{
	{"arfima(N,d,N)", func(a arguments) spectral.Model { return spectral.ARFIMA{P: a.order(0), Q: a.order(1)} }},
	{"arma(N,N)", func(a arguments) spectral.Model { return spectral.ARMA{P: a.order(0), Q: a.order(1)} }},
	{"ar(N)", func(a arguments) spectral.Model { return spectral.ARMA{P: a.order(0)} }},
	{"ma(N)", func(a arguments) spectral.Model { return spectral.ARMA{Q: a.order(0)} }},
	{"arima(N,N,N)", func(a arguments) spectral.Model { return a.arima() }},
	{"arima(N,N,N)(N,N,N)S", func(a arguments) spectral.Model { return a.seasonal(a.arima()) }},
	{"arfima(N,d,N)(N,N,N)S", func(a arguments) spectral.Model {
		return a.seasonal(spectral.ARIMA{P: a.order(0), Q: a.order(1), Fractional: true})
	}},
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
//	arima(0,1,1), arima(0,1,1)(0,1,1)[12]             spectral.ARIMA
//	arfima(1,d,0)(1,0,0)[12]                          spectral.ARIMA, with Fractional set
//	fgn                                               spectral.FGN
//	exp(3)                                            spectral.EXP
//	fexp(2), fexp(2,pole=0.048), fexp(2,period=12)    spectral.FEXP
//	gcm(-1,4)                                         spectral.GCM
//
// It also takes what the String method of each of those prints, which has a pole or a power
// to six digits. A model that holds a user's functions or basis has no such name.
//
// A seasonal model may leave out its period, as in arima(0,1,1)(0,1,1). Its Period is then
// zero, and the caller must set it: until then, every use of the model returns [ErrModel].
//
// The error is [ErrModel].
func ParseModel(name string) (spectral.Model, error) {
	padded := regexp.MustCompile(`\s*([(),=[\]])\s*`)
	name = strings.ToLower(padded.ReplaceAllString(strings.TrimSpace(name), "$1"))
	placeholders := strings.NewReplacer("N", `(\d{1,9})`, "S", `(?:\[(-?\d+)\])?`,
		"X", `([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)`)
	for _, family := range families {
		pattern := regexp.MustCompile("^" + placeholders.Replace(regexp.QuoteMeta(family.pattern)) + "$")
		match := pattern.FindStringSubmatch(name)
		if match == nil {
			continue
		}
		model := family.model(match[1:])
		if err := checkParsed(model, name); err != nil {
			return nil, err
		}
		return model, nil
	}
	return nil, fault.Errorf(ErrModel, "write a model as %s", modelForms)
}

// checkParsed validates the model that has the name, except for a period that the name leaves out.
func checkParsed(model spectral.Model, name string) error {
	if arima, ok := model.(spectral.ARIMA); ok && arima.Period == 0 {
		if strings.HasSuffix(name, "]") {
			return fault.Errorf(ErrModel, "the period is 0 and must be from 2 to %d", spectral.MaxLag)
		}
		arima.Period = 2
		model = arima
	}
	_, err := spectral.SpaceOf(model)
	return err
}
