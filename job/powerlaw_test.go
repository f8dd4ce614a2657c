package job_test

import (
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/job"
	"github.com/fdinfer/fdinfer/series"
)

// BenchmarkMemory shows what Qu's test adds to the verb, on one core.
func BenchmarkMemory(b *testing.B) {
	s := series.Series{Values: testkit.Normal(100_000, 1)}
	for _, test := range []string{"none", "qu"} {
		b.Run(test, func(b *testing.B) {
			j, err := job.New("memory", "--test", test)
			testkit.Must(b, err)
			for b.Loop() {
				_, err := j.Run(b.Context(), s, &job.Options{Workers: 1})
				testkit.Must(b, err)
			}
		})
	}
}
