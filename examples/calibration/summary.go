package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fdinfer/fdinfer/testing"
)

// markdown lays out rows under a title. The first row is the header.
func markdown(title string, rows [][]string) string {
	var text strings.Builder
	fmt.Fprintf(&text, "### %s\n\n", title)
	for i, row := range rows {
		fmt.Fprintf(&text, "| %s |\n", strings.Join(row, " | "))
		if i == 0 {
			fmt.Fprintf(&text, "|%s\n", strings.Repeat("---|", len(row)))
		}
	}
	return text.String() + "\n"
}

// percent formats a rate with its Monte Carlo error.
func (r rate) percent() string {
	if r.trials == 0 {
		return ""
	}
	return fmt.Sprintf("%.1f ± %.1f", 100*r.value(), 100*r.stdErr())
}

// design names the model and the null of a cell.
func (c cell) design() string {
	if c.hypothesis.composite {
		return c.process.String() + ", d alone"
	}
	return c.process.String()
}

// view pools cells into a table with a row for each method.
type view struct {
	title  string
	keep   func(cell) bool
	column func(cell) string
	rate   func(cell) rate
}

func (v view) table(cells []cell, methods []testing.Method) string {
	type key struct {
		method testing.Method
		column string
	}
	header, pooled := []string{"Method"}, map[key]rate{}
	for _, c := range cells {
		if k := (key{c.method, v.column(c)}); v.keep(c) && v.rate(c).trials > 0 {
			if !slices.Contains(header, k.column) {
				header = append(header, k.column)
			}
			sum := pooled[k]
			sum.merge(v.rate(c))
			pooled[k] = sum
		}
	}
	if len(pooled) == 0 {
		return ""
	}
	rows := [][]string{header}
	for _, m := range methods {
		row := []string{"`" + m.String() + "`"}
		for _, column := range header[1:] {
			row = append(row, pooled[key{m, column}].percent())
		}
		rows = append(rows, row)
	}
	return markdown(v.title, rows)
}

// summary returns the tables of docs/which-test.md.
func summary(cells []cell, methods []testing.Method) string {
	var (
		size        = func(c cell) rate { return c.size }
		independent = func(c cell) bool { return !c.noise.dependent }
		usual       = cell.isUsual
		plain       = func(c cell) bool { return usual(c) && independent(c) }
		dependent   = func(c cell) bool { return usual(c) && !independent(c) }
		normal      = func(c cell) bool { return c.noise.source == nil }
		garch       = func(c cell) bool { return c.noise.long }
		text        strings.Builder
	)
	for _, v := range []view{
		{"Size by noise: all models", usual, func(c cell) string { return c.noise.name }, size},
		{"Size by model: independent noise", plain, cell.design, size},
		{"Size by model: ARCH, GARCH and the break", dependent, cell.design, size},
		{"Size by length and taper: normal noise", normal, cell.shape, size},
		{"Size by length: GARCH noise", garch, cell.shape, size},
		{"Power: independent noise", plain, cell.design, func(c cell) rate { return c.power }},
		{"Coverage", usual, cell.difficulty, func(c cell) rate { return c.coverage }},
		{"Series refused: independent noise", plain, cell.design, func(c cell) rate { return c.refused }},
	} {
		text.WriteString(v.table(cells, methods))
	}
	return text.String() + misses(slices.DeleteFunc(slices.Clone(cells), func(c cell) bool { return c.n < leastTrusted || c.method != testing.WildLR }))
}

// shape names the length of a cell's series, or its taper.
func (c cell) shape() string {
	if c.tapered {
		return "Tukey taper, every n"
	}
	return fmt.Sprint("n = ", c.n)
}

// difficulty says whether a cell has nuisance parameters, and dependent noise.
func (c cell) difficulty() string {
	text := "one parameter"
	if c.hypothesis.composite {
		text = "d beside others"
	}
	if c.noise.dependent {
		return text + ", changing variance"
	}
	return text + ", independent noise"
}

// misses lists the cells whose size is outside the target.
func misses(cells []cell) string {
	if len(cells) == 0 {
		return ""
	}
	const low, high = 0.035, 0.065
	rows := [][]string{{"Setting", "Null", "Size", "By more than two errors"}}
	for _, c := range cells {
		if beyond := math.Max(low-c.size.value(), c.size.value()-high); beyond > 0 {
			rows = append(rows, []string{c.String(), c.hypothesis.String(), c.size.percent(), map[bool]string{false: "no", true: "yes"}[beyond > 2*c.size.stdErr()]})
		}
	}
	bySize := func(a, b cell) int { return cmp.Compare(a.size.value(), b.size.value()) }
	return markdown(fmt.Sprintf("Cells in which `%v` is outside 3.5 to 6.5: %d of %d, whose sizes run from %.1f to %.1f",
		cells[0].method, len(rows)-1, len(cells), 100*slices.MinFunc(cells, bySize).size.value(), 100*slices.MaxFunc(cells, bySize).size.value()), rows)
}

// cellsCSV returns a row for each cell.
func cellsCSV(cells []cell) string {
	var text strings.Builder
	text.WriteString("model,n,noise,taper,null,method,series,on_bound,refused,size,size_error,power,power_error,coverage,coverage_error\n")
	for _, c := range cells {
		fmt.Fprintf(&text, "%q,%d,%s,%s,%v,%v,%d,%d,%d", c.process, c.n, c.noise.name, c.taperName(), c.hypothesis, c.method, c.size.trials, c.onBound.hits, c.refused.hits)
		for _, r := range []rate{c.size, c.power, c.coverage} {
			if r.trials == 0 {
				text.WriteString(",,")
			} else {
				fmt.Fprintf(&text, ",%.4f,%.4f", r.value(), r.stdErr())
			}
		}
		text.WriteString("\n")
	}
	return text.String()
}
