// Papers recomputes the tables, figures and data examples of the five papers, and writes
// docs/papers.md from them. Run it from the top of the module:
//
//	go run ./examples/papers                  # compute what figures.csv lacks
//	go run ./examples/papers -match '^chen/'  # also recompute the parts whose keys match
//	go run ./examples/papers -match .         # recompute everything
//
// The work comes in parts, each of which fills some cells of the tables. The results are kept
// in figures.csv, under the key of each part, and page.md is the template of the page. A
// part's result does not depend on which others are run.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/fdinfer/fdinfer/series/table"
)

// The files that the program reads and writes, from the top of the module.
const (
	storePath = "examples/papers/figures.csv"
	pagePath  = "docs/papers.md"
)

// allParts lists the work on every paper.
func allParts() []part {
	return slices.Concat(moor(), proietti(), chen(), paige(), subbaRao())
}

func main() {
	log.SetFlags(0)
	stale := regexp.MustCompile("^$")
	flag.Func("match", "recompute the parts whose keys in figures.csv match this `regexp`", func(text string) (err error) {
		stale, err = regexp.Compile(text)
		return err
	})
	data := flag.String("data", "../shared/data", "the `folder` of the series that are not bundled")
	flag.Parse()
	if err := run(context.Background(), stale, *data); err != nil {
		log.Fatal("papers: ", err)
	}
}

func run(ctx context.Context, stale *regexp.Regexp, data string) error {
	results, err := readStore(storePath)
	if err != nil {
		return fmt.Errorf("%w: run the program from the top of the module", err)
	}
	parts := allParts()
	for _, p := range parts {
		if _, ok := results[p.key()]; ok && !stale.MatchString(p.key()) {
			continue
		}
		x, err := readSeries(p.file, data)
		if err != nil {
			return err
		}
		start := time.Now()
		results[p.key()] = result{series: p.series, figures: p.figures(ctx, x), probe: p.probe(ctx, x)}
		log.Printf("%6.1f s  %s", time.Since(start).Seconds(), p.key())
		// Saving each part lets an interrupted run resume.
		if err := results.write(storePath, parts); err != nil {
			return err
		}
	}
	if err := results.write(storePath, parts); err != nil {
		return err
	}
	page, err := render(".", parts, results)
	if err != nil {
		return err
	}
	return os.WriteFile(pagePath, []byte(page), 0o666)
}

// readSeries returns the values of a bundled file, or else of one in the given folder.
// No file has no values.
func readSeries(file, folder string) ([]float64, error) {
	if file == "" {
		return nil, nil
	}
	path := filepath.Join("data", file)
	if _, err := os.Stat(path); err != nil {
		path = filepath.Join(folder, file)
	}
	series, err := table.ReadFile(path, nil)
	if err != nil {
		return nil, fmt.Errorf("%w: give the folder that holds %s with -data", err, file)
	}
	return series.Values, nil
}
