package main

import (
	_ "embed"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"text/template"
)

//go:embed page.md
var pageTemplate string

// entry is a cell with our figures written out.
type entry struct{ printed, ours string }

func (e entry) String() string {
	if e.printed == "" || e.ours == "" {
		return e.printed + e.ours
	}
	return fmt.Sprintf("%s (%s)", e.ours, e.printed)
}

// grid is a table. Its rows and columns are in the order in which the parts first name them.
type grid struct {
	rows, columns []string
	entries       map[[2]string]entry
	series        map[int]bool
	shown         bool
}

func (g *grid) add(c cell, figures []float64) {
	if !slices.Contains(g.rows, c.row) {
		g.rows = append(g.rows, c.row)
	}
	if !slices.Contains(g.columns, c.column) {
		g.columns = append(g.columns, c.column)
	}
	texts := make([]string, len(figures))
	for i, v := range figures {
		texts[i] = strconv.FormatFloat(v, 'f', c.ours[i].digits, 64)
	}
	g.entries[[2]string{c.row, c.column}] = entry{c.printed, strings.Join(texts, ", ")}
}

// page gives the template its methods.
type page struct {
	root  string
	grids map[string]*grid
}

// render returns the text of the page. root is the top of the module.
func render(root string, parts []part, results store) (string, error) {
	pg := page{root, map[string]*grid{}}
	for _, p := range parts {
		figures := results[p.key()].figures
		for _, c := range p.cells {
			if len(figures) < len(c.ours) {
				return "", fmt.Errorf("%s lacks figures of %q: recompute that part with -match", storePath, p.key())
			}
			if pg.grids[c.table] == nil {
				pg.grids[c.table] = &grid{entries: map[[2]string]entry{}, series: map[int]bool{}}
			}
			pg.grids[c.table].add(c, figures[:len(c.ours)])
			pg.grids[c.table].series[p.series] = true
			figures = figures[len(c.ours):]
		}
	}
	layout, err := template.New("page.md").Parse(pageTemplate)
	if err != nil {
		return "", err
	}
	var text strings.Builder
	if err := layout.Execute(&text, pg); err != nil {
		return "", err
	}
	for name, g := range pg.grids {
		if !g.shown {
			return "", fmt.Errorf("page.md does not show the table %q", name)
		}
	}
	return text.String(), nil
}

// Table lays out a table, and says how many series are behind it. stub heads the labels of the rows.
func (p page) Table(name, stub string) (string, error) {
	g, ok := p.grids[name]
	if !ok {
		return "", fmt.Errorf("no part fills the table %q", name)
	}
	g.shown = true
	var text strings.Builder
	fmt.Fprintf(&text, "| %s | %s |\n", stub, strings.Join(g.columns, " | "))
	fmt.Fprintf(&text, "|%s", strings.Repeat("---|", strings.Count(stub, "|")+1+len(g.columns)))
	for _, row := range g.rows {
		fmt.Fprintf(&text, "\n| %s |", row)
		for _, column := range g.columns {
			fmt.Fprintf(&text, " %v |", g.entries[[2]string{row, column}])
		}
	}
	var counts []string
	for _, series := range slices.Sorted(maps.Keys(g.series)) {
		if series > 1 {
			counts = append(counts, strconv.Itoa(series))
		}
	}
	if len(counts) > 0 {
		fmt.Fprintf(&text, "\n\nEach simulated figure is from %s series.", strings.Join(counts, " or "))
	}
	return text.String(), nil
}

func (p page) entry(table, row, column string) (entry, error) {
	if g, ok := p.grids[table]; ok {
		if e, ok := g.entries[[2]string{row, column}]; ok {
			return e, nil
		}
	}
	return entry{}, fmt.Errorf("the table %q has no cell in the row %q and the column %q", table, row, column)
}

// Ours returns our figures in a cell.
func (p page) Ours(table, row, column string) (string, error) {
	e, err := p.entry(table, row, column)
	return e.ours, err
}

// Both returns two columns of a Markdown row: the printed figures in a cell, and ours.
func (p page) Both(table, row, column string) (string, error) {
	e, err := p.entry(table, row, column)
	return e.printed + " | " + e.ours, err
}

var commentMark = regexp.MustCompile(`(?m)^\t// ?`)

// Output returns what an example prints, from the Example function that checks it.
func (p page) Output(example string) (string, error) {
	test, err := os.ReadFile(filepath.Join(p.root, "examples", example, "main_test.go"))
	if err != nil {
		return "", err
	}
	_, output, ok := strings.Cut(string(test), "// Output:\n")
	if !ok {
		return "", fmt.Errorf("the example %s has no checked output", example)
	}
	output, _, _ = strings.Cut(output, "\n}")
	return commentMark.ReplaceAllString(output, ""), nil
}

// Field returns a word of an example's output. It finds the first line below a heading that starts
// with the given words, and counts from 0 after those.
func (p page) Field(example, heading, start string, i int) (string, error) {
	output, err := p.Output(example)
	if err != nil {
		return "", err
	}
	_, output, _ = strings.Cut(output, heading)
	label := strings.Fields(start)
	for line := range strings.Lines(output) {
		if words := strings.Fields(line); len(words) > len(label)+i && slices.Equal(words[:len(label)], label) {
			return words[len(label)+i], nil
		}
	}
	return "", fmt.Errorf("the example %s prints no line that starts with %q and has a word %d", example, start, i)
}
