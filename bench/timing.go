package main

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"
)

// timer returns the seconds that some work takes.
type timer func() (float64, error)

// ours times work on the given number of cores, as the best of 20 rounds. A round
// repeats the work for 25 ms, so that it pays for its garbage too.
func ours(cores int, work func() error) timer {
	return func() (float64, error) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		best := math.Inf(1)
		for round, begin := 0, time.Now(); round < 20 && time.Since(begin) < 3*time.Second; round++ {
			start, count := time.Now(), 0
			for ; time.Since(start) < 25*time.Millisecond; count++ {
				if err := work(); err != nil {
					return 0, err
				}
			}
			best = min(best, time.Since(start).Seconds()/float64(count))
		}
		return best, nil
	}
}

// program runs one that prints a number as its last word.
func (b bench) program(stdin string, args ...string) timer {
	return func() (float64, error) {
		cmd := exec.CommandContext(b.ctx, args[0], args[1:]...)
		// Let OpenBLAS choose its fastest kernels, and keep it to one core.
		cmd.Env = append(slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "OPENBLAS_") }), "OPENBLAS_NUM_THREADS=1")
		cmd.Stdin, cmd.Stderr = strings.NewReader(stdin), os.Stderr
		out, err := cmd.Output()
		words := strings.Fields(string(out))
		if err != nil || len(words) == 0 {
			return 0, fmt.Errorf("%s gave no figure: %w", strings.Join(args, " "), err)
		}
		return strconv.ParseFloat(words[len(words)-1], 64)
	}
}

// times returns a timer for count runs of the work.
func (t timer) times(count float64) timer {
	return func() (float64, error) {
		seconds, err := t()
		return count * seconds, err
	}
}

func duration(seconds float64) string {
	switch {
	case seconds < 1e-3:
		return fmt.Sprintf("%.3g µs", 1e6*seconds)
	case seconds < 1:
		return fmt.Sprintf("%.3g ms", 1e3*seconds)
	}
	return fmt.Sprintf("%.3g s", seconds)
}
