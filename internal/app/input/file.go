package input

import (
	"cmp"
	"fmt"
	"os"
)

// ReadPath is [Read] for the named file. Its errors give the path.
func ReadPath(path string, opts Options) ([]Source, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	sources, err := Read(file, opts)
	if err = cmp.Or(err, file.Close()); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return sources, nil
}

// ReadFile returns the only series of a file, with every option detected.
func ReadFile(path string) (Series, error) {
	sources, err := ReadPath(path, Options{})
	if err != nil {
		return Series{}, err
	}
	s, err := sources[0].Load()
	if err != nil {
		return Series{}, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}
