package periodogram_test

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/periodogram"
)

// hum returns two seconds of a 50 Hz tone in noise, sampled at 400 Hz.
func hum() []float64 {
	x, rng := make([]float64, 800), rand.New(rand.NewPCG(1, 2))
	for t := range x {
		x[t] = math.Sin(2*math.Pi*50*float64(t)/400) + rng.NormFloat64()
	}
	return x
}

func ExampleWelch() {
	s, err := periodogram.Welch(hum(), &periodogram.WelchOptions{Segment: 80, Interval: 1.0 / 400})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Method)
	fmt.Printf("peak at %.0f Hz\n", s.Cycles()[floats.MaxIdx(s.Density)])
	// Output:
	// Welch spectrum, 19 segments of 80 values, 40 apart
	// peak at 50 Hz
}

func ExampleMultitaper() {
	s, err := periodogram.Multitaper(hum(), &periodogram.MultitaperOptions{Interval: 1.0 / 400})
	if err != nil {
		log.Fatal(err)
	}
	const noise = 1 / (2 * math.Pi)
	for _, j := range []int{99, 199} {
		fmt.Printf("%.0f Hz stands above the noise: %v\n", s.Cycles()[j], s.Lower[j] > noise)
	}
	// Output:
	// 50 Hz stands above the noise: true
	// 100 Hz stands above the noise: false
}
