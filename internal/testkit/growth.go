package testkit

import (
	"strings"
	"testing"
	"time"
)

// Growth times work on white noise of 100,000 and of 1,000,000 values in turn, and
// reports the ratio. Growth as n log n gives 12, before the effects of the cache.
func Growth(b *testing.B, work func(x []float64) error) {
	x := Normal(1_000_000, 1)
	timed := func(n, repeats int) float64 {
		start := time.Now()
		for range repeats {
			Must(b, work(x[:n]))
		}
		return time.Since(start).Seconds() / float64(repeats)
	}
	var short, long, runs float64
	for b.Loop() {
		short, long, runs = short+timed(len(x)/10, 10), long+timed(len(x), 1), runs+1
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(1000*long/runs, "ms/million")
	b.ReportMetric(long/short, "growth")
}

// Prefix keeps the golden cases whose names begin with the text.
func Prefix(text string) func(name string) bool {
	return func(name string) bool { return strings.HasPrefix(name, text) }
}
