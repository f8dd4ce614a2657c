package input

import (
	"cmp"
	"fmt"
	"os"
)

// ReadFile returns the only series of a file, with every option detected.
func ReadFile(path string) (Series, error) {
	file, err := os.Open(path)
	if err != nil {
		return Series{}, err
	}
	var s Series
	sources, err := Read(file, Options{})
	if err == nil {
		s, err = sources[0].Load()
	}
	if err = cmp.Or(err, file.Close()); err != nil {
		return Series{}, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}
