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
Where the figures differ from the paper's, on NOAA's file of 2023:
- The estimate is not the paper's, which lies on the same flat ridge of the
  likelihood, a little below its top. Every statistic moves with it.
- FDES rejects the null at 5%, as in the paper. But so does chi-square, so the null
  lies outside both curves of the paper's Figure 6, and not between them.
- The score is centred, and the density counts only maxima; see docs/departures.md.
NOAA revises recent years, so a later file gives slightly different figures.
`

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

	var out strings.Builder
	fmt.Fprintf(&out, "Annual PDO index, %d to %d, detrended\n\n%v\n", firstYear, lastYear, fit)
	fmt.Fprintf(&out, "Tests of phi1 = 0, d = 0.446\n%-12s %10s %9s\n", "method", "statistic", "p-value")
	statistics := map[testing.Method]float64{}
	for _, m := range []testing.Method{
		testing.FDESFDET, testing.FDET, testing.FDESWald, testing.Wald, testing.Saddlepoint,
		testing.LR, testing.BootstrapLR, testing.WildLR,
	} {
		res, err := m.Test(ctx, fit, testing.Null{"phi1": 0, "d": 0.446}, nil)
		if err != nil {
			return "", err
		}
		statistics[m] = res.Statistic
		fmt.Fprintf(&out, "%-12s %10.3f %9.3g\n", res.Method, res.Statistic, res.PValue)
	}
	law, err := lawOfFDET(ctx, fit)
	if err != nil {
		return "", err
	}

	fmt.Fprintf(&out, "\n%-24s %7s %6s\n", "", "here", "paper")
	compare := func(name string, here, paper float64) { fmt.Fprintf(&out, "%-24s %7.3f %6.3f\n", name, here, paper) }
	compare("phi1", fit.Estimate[0], 0.448)
	compare("d", fit.Estimate[1], 0.088)
	compare("FDET", statistics[testing.FDET], 5.718)
	compare("Wald", statistics[testing.Wald], 4.598)
	for _, q := range []struct{ p, fdes, chi float64 }{{0.9, 3.695, 4.605}, {0.95, 5.471, 5.991}, {0.99, 9.891, 9.210}} {
		compare(fmt.Sprintf("FDES %v quantile", q.p), law.Quantile(q.p), q.fdes)
		compare(fmt.Sprintf("chi-square %v quantile", q.p), distuv.ChiSquared{K: 2}.Quantile(q.p), q.chi)
	}
	return out.String() + differences, nil
}

// lawOfFDET returns that of the statistic under the FDES density.
func lawOfFDET(ctx context.Context, fit *whittle.Result) (*saddlepoint.Law, error) {
	density, err := saddlepoint.Empirical(fit)
	if err != nil {
		return nil, err
	}
	sample, err := saddlepoint.Draw(ctx, density, &saddlepoint.Options{Draws: 200_000})
	if err != nil {
		return nil, err
	}
	return sample.Law(func(i int) float64 { return sample.Deviance[i] })
}
