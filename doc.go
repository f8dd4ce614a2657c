// Package fdinfer is the root of a library for frequency-domain inference on time
// series. It holds no code of its own. An analysis takes three calls:
//
//	pg, err := periodogram.New(x, nil)
//	fit, err := whittle.Fit(pg, spectral.ARFIMA{P: 1}, nil)
//	res, err := testing.FDES(ctx, fit, testing.Null{"d": 0}, nil)
//
// Each package imports only those above it in this list:
//
//   - [github.com/fdinfer/fdinfer/periodogram] transforms a series.
//   - [github.com/fdinfer/fdinfer/spectral] defines models, and what follows from one.
//   - [github.com/fdinfer/fdinfer/whittle] fits them.
//   - [github.com/fdinfer/fdinfer/saddlepoint] approximates the law of an estimate.
//   - [github.com/fdinfer/fdinfer/orthogonal] gives variances that survive dependent noise.
//   - [github.com/fdinfer/fdinfer/empirical] gives empirical likelihood and the bootstrap.
//   - [github.com/fdinfer/fdinfer/testing] gives every test, interval and region.
package fdinfer
