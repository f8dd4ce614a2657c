package table

import (
	"cmp"
	"fmt"
	"io"
	"os"

	"github.com/fdinfer/fdinfer/series"
)

// ReadFile is [Read] for the named file. Its errors give the path.
func ReadFile(path string, opts *Options) (series.Series, error) { return fromFile(path, opts, Read) }

// ScanFile is [Scan] for the named file. Its errors give the path.
func ScanFile(path string, opts *Options) ([]Source, error) { return fromFile(path, opts, Scan) }

func fromFile[T any](path string, opts *Options, read func(io.Reader, *Options) (T, error)) (T, error) {
	var none T
	file, err := os.Open(path)
	if err != nil {
		return none, err
	}
	found, err := read(file, opts)
	if err = cmp.Or(err, file.Close()); err != nil {
		return none, fmt.Errorf("%s: %w", path, err)
	}
	return found, nil
}
