// Package table reads series from files as people save them: CSV and its relatives,
// aligned columns, and JSON. It detects the delimiter, the decimal mark, the header, the
// encoding and the time column. docs/files.md describes the forms that it takes.
//
//	s, err := table.ReadFile("flow.csv", nil)
//
// [Read] and [ReadFile] return one series. [Scan] and [ScanFile] find any number.
//
// The reader never drops a row in silence, since order and spacing matter in a time
// series. Where a file could mean two things, the error names the line and the option
// that settles it. A series has at least one value. Each is finite, or NaN in a gap: a
// missing value inside the series, or a time that has no row.
package table

import (
	"errors"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// The kinds of error, for [errors.Is].
var (
	// ErrData means that the file does not hold the series that was asked for, could mean
	// two things, or is past a limit. It is also [series.ErrGaps] if most values are missing,
	// and [series.ErrRegressor] if a regressor is at fault.
	ErrData = errors.New("file cannot be read as a series")

	// ErrOption means that the options are wrong for any file.
	ErrOption = fault.ErrOption
)
