package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fdinfer/fdinfer/series"
)

// group is the rows of one series.
type group struct {
	name string
	rows []int
}

// sources returns the series that the options choose.
func (t *table) sources(opts Options) ([]Source, error) {
	t.classify()
	by, chosen := -1, -1
	var err error
	if opts.By != "" {
		if by, err = t.find("--by", opts.By); err != nil {
			return nil, err
		}
	}
	if opts.Column != "" {
		if chosen, err = t.find("--column", opts.Column); err != nil {
			return nil, err
		}
	}
	regressors, err := t.regressorColumns(opts.Regressors, by, chosen)
	if err != nil {
		return nil, err
	}
	groups, err := t.groups(by)
	if err != nil {
		return nil, err
	}
	var columns []int
	joinsGroups := opts.namesGroups(groups)
	if opts.Columns != nil && !joinsGroups {
		if columns, err = t.jointColumns(opts.Columns, append([]int{by}, regressors...)); err != nil {
			return nil, err
		}
		chosen = columns[0]
	}
	longest := slices.MaxFunc(groups, func(a, b group) int { return len(a.rows) - len(b.rows) })
	times := t.timeColumns(longest.rows, by, chosen, slices.Concat(regressors, columns))
	if columns == nil {
		if columns, err = t.valueColumns(opts, slices.Concat(times, regressors), by, chosen); err != nil {
			return nil, err
		}
	}
	l := &loader{table: t, Options: opts, regressors: regressors, units: map[int]unit{}}
	if l.axes, err = t.axes(opts.Time, times); err != nil {
		return nil, err
	}
	for _, c := range slices.Concat(l.axes...) {
		l.units[c] = t.stepUnit(c)
	}
	l.setFileMark()
	if joinsGroups {
		return joinedByName(l.sourcesOf(groups, columns, false), opts.Columns)
	}
	return l.sourcesOf(groups, columns, opts.Columns != nil), nil
}

// sourcesOf returns a source for each column of each group, or for each group if its columns are joined.
func (l *loader) sourcesOf(groups []group, columns []int, join bool) (sources []Source) {
	for _, g := range groups {
		var own []Source
		for _, c := range columns {
			name := l.name(c)
			if l.By != "" && (l.AllColumns || join) {
				name = g.name + "/" + name
			} else if l.By != "" {
				name = g.name
			}
			own = append(own, Source{Name: name, Load: func() (series.Series, error) { return l.load(name, c, g.rows) }})
		}
		if join {
			own = []Source{joined(own)}
		}
		sources = append(sources, own...)
	}
	return sources
}

// groups divides the rows by a column, if there is one, in order of first appearance.
func (t *table) groups(by int) ([]group, error) {
	if by < 0 {
		rows := make([]int, len(t.lines))
		for i := range rows {
			rows[i] = i
		}
		return []group{{rows: rows}}, nil
	}
	var groups []group
	positions, last := map[string]int{}, 0
	for row := range t.lines {
		name := t.cell(row, by)
		if name == "" {
			if isBlank(t.cells[row*t.width:][:t.width]) {
				continue
			}
			return nil, errorAt(t.line(row, by), "the --by column %s is empty: name the series on every row", excerpt(t.name(by)))
		}
		if len(groups) == 0 || groups[last].name != name {
			var known bool
			if last, known = positions[name]; !known {
				last, positions[name], groups = len(groups), len(groups), append(groups, group{name: name})
			}
		}
		groups[last].rows = append(groups[last].rows, row)
	}
	if len(groups) == 0 {
		return nil, errNoNumbers
	}
	return groups, nil
}

// valueColumns returns the columns that hold series. Those that are taken hold times or regressors.
func (t *table) valueColumns(opts Options, taken []int, by, chosen int) ([]int, error) {
	if chosen >= 0 {
		return []int{chosen}, nil
	}
	if opts.Time != "" && !strings.EqualFold(opts.Time, "none") {
		c, err := t.find("--time", opts.Time)
		if err != nil {
			return nil, err
		}
		taken = append(slices.Clone(taken), c)
	}
	columns := t.where(func(c int) bool {
		// Among many series, one that is named and has no values should be seen to fail.
		empty := opts.AllColumns && t.kinds[c] == absent && t.names != nil && t.names[c] != ""
		return (t.kinds[c] == number || empty) && c != by && !slices.Contains(taken, c)
	})
	switch {
	case len(columns) == 1 || len(columns) > 1 && opts.AllColumns:
		return columns, nil
	case len(columns) == 0 && len(opts.Regressors) > 0:
		return nil, regressorError("no numeric column is left for the series, which cannot be its own regressor: " +
			"leave it out of --regressors, or choose it with --column")
	case len(columns) == 0:
		return nil, t.noColumnError(taken, by)
	}
	advice := ""
	if t.names == nil && t.width == 2 && t.delimiter == Comma {
		advice = fmt.Sprintf("; or, if line %d holds one number, give --delimiter none", t.lines[0])
	}
	return nil, dataError("there are several numeric columns, %s: choose one with --column, or give --all-columns%s", t.list(columns), advice)
}

func (t *table) noColumnError(taken []int, by int) error {
	for c := t.width - 1; c >= 0; c-- {
		for row := 0; row < len(t.lines) && t.kinds[c] == label && c != by && !slices.Contains(taken, c); row++ {
			if cell := t.cell(row, c); kindOf(cell) == label {
				return errorAt(t.line(row, c), "%s is not a number, and no column holds a series of numbers: remove any units, or give the --delimiter", excerpt(cell))
			}
		}
	}
	return dataError("no column holds a series of numbers: choose one with --column")
}
