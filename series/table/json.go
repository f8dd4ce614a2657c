package table

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/fdinfer/fdinfer/internal/record"
)

var jsonStart = regexp.MustCompile(`^\s*(\{\s*"|\[\s*([-\d\[\]{"]|null|NaN))`)

func looksLikeJSON(text string) bool { return jsonStart.MatchString(text[:min(len(text), 4096)]) }

// node is a JSON value: a cell, an array or an object.
type node struct {
	cell     string
	key      string // in the enclosing object
	line     int
	children []node
	open     json.Delim // zero for a cell
}

// jsonReader keeps the order of members and the line of each value, which
// json.Unmarshal loses.
type jsonReader struct {
	*json.Decoder
	text                string
	line, offset, cells int
}

// lineAt returns the line of an offset, which must not fall between calls.
func (r *jsonReader) lineAt(offset int64) int {
	end := max(r.offset, min(int(offset), len(r.text)))
	r.line, r.offset = r.line+strings.Count(r.text[r.offset:end], "\n"), end
	return r.line
}

func (r *jsonReader) value(depth int) (node, error) {
	token, err := r.Token()
	if err != nil {
		return node{}, err
	}
	n := node{line: r.lineAt(r.InputOffset())}
	if r.cells++; depth > 8 || r.cells > MaxCells/4 {
		return n, dataError("it is past the limit of 8 levels or %d values", MaxCells/4)
	}
	if n.open, _ = token.(json.Delim); n.open == 0 {
		if token != nil {
			n.cell = strings.TrimSpace(fmt.Sprint(token))
		}
		return n, nil
	}
	for r.More() {
		key := json.Token("")
		if n.open == '{' {
			if key, err = r.Token(); err != nil {
				return n, err
			}
		}
		child, err := r.value(depth + 1)
		if err != nil {
			return n, err
		}
		child.key = fmt.Sprint(key)
		n.children = append(n.children, child)
	}
	_, err = r.Token()
	return n, err
}

// readJSON reads an array of values, of rows or of records, an object of arrays, or
// one record on each line.
func readJSON(text string) (*table, error) {
	if strings.Contains(text, "NaN") {
		text = record.PythonNaN.ReplaceAllString(text, "${1}null")
	}
	r := jsonReader{Decoder: json.NewDecoder(strings.NewReader(text)), text: text, line: 1}
	r.UseNumber()
	var values []node
	for strings.TrimSpace(text[r.InputOffset():]) != "" {
		n, err := r.value(0)
		if errors.Is(err, io.EOF) {
			err = io.ErrUnexpectedEOF
		}
		if err != nil {
			return nil, errorAt(r.lineAt(r.InputOffset()), "the JSON cannot be read: %v; if the file is a table, give its --delimiter", err)
		}
		values = append(values, n)
	}
	isArray := func(n node) bool { return n.open == '[' }
	switch top := values[0]; {
	case top.open == '{' && slices.ContainsFunc(top.children, isArray):
		return tableOfColumns(values)
	case top.open == '[' && len(values) == 1:
		return tableOfRows(top.children)
	}
	return tableOfRows(values)
}

// tableOfRows takes each node as a cell, an array of cells or a record.
func tableOfRows(rows []node) (*table, error) {
	t, columns := &table{width: 1, delimiter: Comma, typed: true}, map[string]int{}
	for _, row := range rows {
		for _, member := range row.children {
			if _, known := columns[member.key]; row.open == '{' && !known {
				columns[member.key], t.names = len(t.names), append(t.names, member.key)
			}
		}
		t.width = max(t.width, len(row.children), len(t.names))
	}
	if len(rows) > MaxCells/t.width {
		return nil, dataError("the table has more than the limit of %d cells: split it", MaxCells)
	}
	t.cells = make([]string, len(rows)*t.width)
	for i, row := range rows {
		if row.open != rows[0].open {
			return nil, errorAt(row.line, "item %d is not of the same form as the first: give numbers, rows or records throughout", i+1)
		}
		t.lines, t.cells[i*t.width] = append(t.lines, row.line), row.cell
		for c, member := range row.children {
			if member.open != 0 {
				return nil, errorAt(member.line, "item %d holds a nested value: give flat rows or records", i+1)
			}
			if row.open == '{' {
				c = columns[member.key]
			}
			t.cells[i*t.width+c] = member.cell
		}
	}
	if len(t.names) < t.width {
		t.names = nil
	}
	return t, nil
}

// tableOfColumns takes each array in the objects as a column. One called values has
// the name of its object's series, as the verb simulate writes it. The arrays in a
// member regressors are columns too.
func tableOfColumns(objects []node) (*table, error) {
	var columns []node
	length := 0
	for _, object := range objects {
		named := slices.IndexFunc(object.children, func(n node) bool { return n.key == "series" && n.open == 0 })
		members := object.children
		for _, member := range object.children {
			if member.key == "regressors" && member.open == '{' {
				members = slices.Concat(members, member.children)
			}
		}
		for _, member := range members {
			if member.open == '[' && len(member.children) > 0 {
				if member.key == "values" && named >= 0 {
					member.key = object.children[named].cell
				}
				columns, length = append(columns, member), max(length, len(member.children))
			}
		}
	}
	if len(columns) == 1 && columns[0].children[0].open != 0 {
		return tableOfRows(columns[0].children)
	}
	if length > MaxCells/max(1, len(columns)) {
		return nil, dataError("the table has more than the limit of %d cells: split it", MaxCells)
	}
	t := &table{width: len(columns), delimiter: Comma, typed: true, cells: make([]string, length*len(columns)), lines: make([]int, length)}
	for c, column := range columns {
		t.names = append(t.names, column.key)
		for i, item := range column.children {
			if item.open != 0 {
				return nil, errorAt(item.line, "%s holds a nested value: give a flat array for each series", excerpt(column.key))
			}
			t.cells[i*t.width+c] = item.cell
		}
		t.columnLines = append(t.columnLines, lineNumbers(column, length))
	}
	return t, nil
}

// lineNumbers returns the line of each of n items of an array, which may be shorter.
func lineNumbers(array node, n int) []int {
	lines := make([]int, n)
	for i := range lines {
		lines[i] = array.children[min(i, len(array.children)-1)].line
	}
	return lines
}
