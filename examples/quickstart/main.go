// Quickstart reads a CSV file, fits a model by name, checks it, tests its memory by the
// recommended method, saves a figure, and stores and reloads the result. It writes fit.png and
// test.json in the current folder.
//
//	go run ./examples/quickstart data/nile_flow.csv
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"

	"github.com/fdinfer/fdinfer"
	"github.com/fdinfer/fdinfer/figure"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/series/table"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: quickstart FILE")
	}
	ctx := context.Background()
	s := must(table.ReadFile(os.Args[1], nil))
	model := must(fdinfer.ParseModel("arfima(0,d,0)"))
	pg := must(periodogram.New(s.Values, nil))
	fit := must(whittle.Fit(pg, model, &whittle.Options{Prewhiten: true}))
	checks := must(testing.CheckFit(ctx, fit, &testing.CheckOptions{Period: s.Period}))
	if !checks.Adequate {
		log.Fatalf("no test can be trusted, since %v", checks)
	}
	advice := must(testing.Recommend(ctx, fit))
	test := must(advice.Methods[0].Test(ctx, fit, testing.Null{"d": 0.2}, nil))

	check(must(figure.Fit(fit)).Save("fit.png"))
	check(os.WriteFile("test.json", must(json.Marshal(test)), 0o666))

	var stored testing.Result
	check(json.Unmarshal(must(os.ReadFile("test.json")), &stored))
	fmt.Printf("%v%v\n%v\n%v", fit, checks, advice, &stored)
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
