package cli

import (
	"bytes"
	"io"
	"sync"

	"github.com/fdinfer/fdinfer/internal/app"
	"github.com/fdinfer/fdinfer/internal/app/input"
)

// sources returns the series on which the job is to run. A job that pairs series
// may read a file twice, so for it standard input is kept.
func (a analysis) sources(paths []string) ([]input.Source, error) {
	job, paired := a.job.(app.Paired)
	if !paired {
		return a.read(paths[0])
	}
	stdin := sync.OnceValues(func() ([]byte, error) { return io.ReadAll(io.LimitReader(a.in, input.MaxBytes+1)) })
	var files []app.File
	for _, path := range paths {
		files = append(files, func(reading input.Options) ([]input.Source, error) {
			each := analysis{reading: reading}
			if path == "-" {
				data, err := stdin()
				if err != nil {
					return nil, err
				}
				each.in = bytes.NewReader(data)
			}
			return each.read(path)
		})
	}
	return job.Pair(files, a.reading)
}
