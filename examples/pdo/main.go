// Pdo repeats section 5 of Moor, La Vecchia and Ronchetti. It asks whether the
// Pacific Decadal Oscillation still has the memory d = 0.446, without an
// autoregressive part, that an earlier study found.
//
// Download NOAA's monthly index from
// https://www.ncei.noaa.gov/pub/data/cmb/ersst/v5/index/ersst.v5.pdo.dat and run
//
//	go run ./examples/pdo ersst.v5.pdo.dat
package main

import (
	"context"
	"fmt"
	"os"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

const source = "https://www.ncei.noaa.gov/pub/data/cmb/ersst/v5/index/ersst.v5.pdo.dat"

const differences = `
Why the columns differ, on NOAA's file of 2023:
- The printed score, r p, and the centred one, (r - 1) p, give the same estimate. But the
  terms of the printed one do not have mean zero, so their second moment is twice their
  variance. That about halves the statistics, and makes the tests conservative.
- So the rejection by FDET depends on the centred score. With the printed one fdes-fdet does
  not reject, although the paper says that it does.
- With the centred score chi-square rejects too, so the null lies outside both curves of the
  paper's Figure 6, and not between them.
- The estimate is not the paper's, which lies on the same flat ridge of the likelihood, a
  little below its top. Every statistic moves with it.
NOAA revises recent years, so a later file gives slightly different figures.
`

// draws is the size of each FDES sample.
const draws = 50_000

var null = testing.Null{"phi1": 0, "d": 0.446}

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintf(os.Stderr, "Usage: pdo FILE\nDownload the file from %s\n", source)
		os.Exit(2)
	}
	text, err := run(context.Background(), os.Args[1])
	if err != nil {
		fmt.Fprintln(os.Stderr, "pdo:", err)
		os.Exit(1)
	}
	fmt.Print(text)
}

func run(ctx context.Context, path string) (string, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return "", fmt.Errorf("%w: download it from %s", err, source)
	}
	x, err := annualMeans(string(data))
	if err != nil {
		return "", err
	}
	pg, err := periodogram.New(x, &periodogram.Options{Trend: periodogram.RemoveLine})
	if err != nil {
		return "", err
	}
	fit, err := whittle.Fit(pg, spectral.ARFIMA{P: 1}, nil)
	if err != nil {
		return "", err
	}

	printed, err := whittle.Fit(pg, spectral.ARFIMA{P: 1}, &whittle.Options{Uncentred: true})
	if err != nil {
		return "", err
	}

	var out strings.Builder
	fmt.Fprintf(&out, "Annual PDO index, %d to %d, detrended\n\n%v\n", firstYear, lastYear, fit)
	fmt.Fprintf(&out, "Tests of phi1 = 0, d = 0.446\n%-12s %19s %19s\n", "", "centred score", "printed score")
	fmt.Fprintf(&out, "%-12s %10s %8s %10s %8s\n", "method", "statistic", "p-value", "statistic", "p-value")
	for _, m := range []testing.Method{testing.FDESFDET, testing.FDET, testing.FDESWald, testing.Wald} {
		if err := writeTests(ctx, &out, m, &testing.Options{Draws: draws}, fit, printed); err != nil {
			return "", err
		}
	}
	// These do not use the terms of the score.
	for _, m := range []testing.Method{testing.Saddlepoint, testing.LR, testing.BootstrapLR, testing.WildLR} {
		if err := writeTests(ctx, &out, m, nil, fit); err != nil {
			return "", err
		}
	}
	fmt.Fprintln(&out, "The paper has phi1 = 0.448, d = 0.088, FDET = 5.718 and Wald = 4.598.")
	if err := writeQuantiles(ctx, &out, fit, printed); err != nil {
		return "", err
	}
	return out.String() + differences, nil
}

// writeTests writes a line with a test of each fit.
func writeTests(ctx context.Context, out *strings.Builder, m testing.Method, opts *testing.Options, fits ...*whittle.Result) error {
	fmt.Fprintf(out, "%-12v", m)
	for _, fit := range fits {
		res, err := m.Test(ctx, fit, null, opts)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, " %10.3f %8.2g", res.Statistic, res.PValue)
	}
	fmt.Fprintln(out)
	return nil
}

// writeQuantiles writes the paper's Table 2.
func writeQuantiles(ctx context.Context, out *strings.Builder, centred, printed *whittle.Result) error {
	ours, err := lawOfFDET(ctx, centred)
	if err != nil {
		return err
	}
	theirs, err := lawOfFDET(ctx, printed)
	if err != nil {
		return err
	}
	fmt.Fprintln(out, "\nQuantiles of FDET by FDES\n      centred  printed    paper  chi-square")
	for _, q := range []struct{ p, paper float64 }{{0.9, 3.695}, {0.95, 5.471}, {0.99, 9.891}} {
		limit := distuv.ChiSquared{K: 2}.Quantile(q.p)
		fmt.Fprintf(out, "%.2f %8.2f %8.2f %8.2f %11.2f\n", q.p, ours.Quantile(q.p), theirs.Quantile(q.p), q.paper, limit)
	}
	return nil
}

// lawOfFDET returns that of the statistic under the FDES density.
func lawOfFDET(ctx context.Context, fit *whittle.Result) (*saddlepoint.Law, error) {
	density, err := saddlepoint.Empirical(fit)
	if err != nil {
		return nil, err
	}
	sample, err := saddlepoint.Draw(ctx, density, &saddlepoint.Options{Draws: draws})
	if err != nil {
		return nil, err
	}
	return sample.Law(func(i int) float64 { return sample.Deviance[i] })
}
