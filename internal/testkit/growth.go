package testkit

import (
	"math"
	"strings"
	"testing"
	"time"
)

// Growth times work on white noise of 100,000 and of 1,000,000 values in turn, and
// reports the ratio of the best times. Growth as n log n gives 12.
func Growth(b *testing.B, work func(x []float64) error) {
	x := Normal(1_000_000, 1)
	timed := func(n, repeats int) float64 {
		start := time.Now()
		for range repeats {
			Must(b, work(x[:n]))
		}
		return time.Since(start).Seconds() / float64(repeats)
	}
	short, long := math.Inf(1), math.Inf(1)
	for b.Loop() {
		short, long = min(short, timed(len(x)/10, 10)), min(long, timed(len(x), 1))
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(1000*long, "ms/million")
	b.ReportMetric(long/short, "growth")
}

// Prefix keeps the golden cases whose names begin with the text.
func Prefix(text string) func(name string) bool {
	return func(name string) bool { return strings.HasPrefix(name, text) }
}
