package saddlepoint

import (
	"fmt"
	"math"
	"math/big"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Proposal chooses the law from which [Draw] takes its points.
type Proposal int

const (
	// HeavyTailed is a t law with 2 degrees of freedom, whose centre and shape are
	// fitted to a pilot sample, and whose points are randomised quasi-Monte Carlo.
	HeavyTailed Proposal = iota

	// Gaussian takes independent points from the normal approximation, as in
	// Algorithm 2 of Moor, La Vecchia and Ronchetti. Its tails are lighter than the
	// density's, so small probabilities and their errors come out too small.
	Gaussian
)

// String returns "heavy-tailed" or "gaussian".
func (p Proposal) String() string {
	if p != HeavyTailed && p != Gaussian {
		return fmt.Sprintf("Proposal(%d)", int(p))
	}
	return [...]string{"heavy-tailed", "gaussian"}[p]
}

// batches is the number of independent parts of a sample, whose spread gives
// the standard errors. Draw i belongs to batch i mod batches.
const batches = 16

// source generates points in standard coordinates.
type source interface {
	// point sets z to draw i, and returns the logarithm of its density.
	point(z []float64, i int, rng *rand.Rand) float64
}

type gaussian struct{}

func (gaussian) point(z []float64, _ int, rng *rand.Rand) float64 {
	for a := range z {
		z[a] = rng.NormFloat64()
	}
	return -(float64(len(z))*math.Log(2*math.Pi) + floats.Dot(z, z)) / 2
}

// student is an equal mixture of spherical t laws with 2 degrees of freedom,
// the one t law whose radius has a closed-form quantile in any dimension.
//
// Each batch is a lattice in polar coordinates: one point in each stratum of the
// radius, with directions from a Kronecker sequence. A random shift of every
// coordinate makes the batch unbiased (Cranley and Patterson, 1976).
type student struct {
	draws, k   int
	components []component
	steps      []float64 // of the Kronecker sequence
	shifts     []float64 // k+1 for each batch
	constant   float64

	// turns holds, in two dimensions, the direction of each batch's shift and then
	// of each multiple of the step. A product of two costs less than a sine.
	turns []complex128
}

type component struct {
	centre           []float64
	scale, logVolume float64
}

func newComponent(centre []float64, scale float64) component {
	return component{centre, scale, float64(len(centre)) * math.Log(scale)}
}

// newStudent adds, for each target, components at it, at its mirror image, and
// on the sphere through both.
func newStudent(draws, k int, targets [][]float64, rng *rand.Rand) *student {
	s := &student{draws: draws, k: k, steps: []float64{math.Phi - 1}, shifts: make([]float64, batches*(k+1))}
	for n := int64(2); len(s.steps) < k; n++ {
		if n != 5 && big.NewInt(n).ProbablyPrime(0) { // the golden ratio has used √5
			s.steps = append(s.steps, math.Mod(math.Sqrt(float64(n)), 1))
		}
	}
	for i := range s.shifts {
		s.shifts[i] = rng.Float64()
	}
	if k == 2 {
		s.turns = make([]complex128, batches+draws/batches+1)
		for b := range batches {
			s.turns[b] = cmplx.Rect(1, 2*math.Pi*s.shifts[b*(k+1)])
		}
		step, turn := cmplx.Rect(1, 2*math.Pi*s.steps[0]), 1+0i
		for j := batches; j < len(s.turns); j++ {
			s.turns[j], turn = turn, turn*step
		}
	}
	origin := make([]float64, k)
	s.components = []component{newComponent(origin, 1)}
	for _, z := range targets {
		s.components = append(s.components,
			newComponent(z, 0.7), newComponent(floats.ScaleTo(make([]float64, k), -1, z), 0.7),
			newComponent(origin, max(1, floats.Norm(z, 2)/math.Sqrt(float64(k)))))
	}
	logGamma, _ := math.Lgamma(1 + float64(k)/2)
	s.constant = logGamma - float64(k)/2*math.Log(2*math.Pi) - math.Log(float64(len(s.components)))
	return s
}

func (s *student) point(z []float64, i int, _ *rand.Rand) float64 {
	batch, j := i%batches, float64(i/batches)
	shift := s.shifts[batch*(s.k+1):]
	size := (s.draws - batch + batches - 1) / batches
	u := (j + shift[s.k]) / float64(size) * float64(len(s.components))
	which := min(int(u), len(s.components)-1)
	u -= float64(which)

	const almostOne = 1 - 0x1p-53
	switch s.k {
	case 1:
		z[0], u = math.Copysign(1, u-0.5), (2*u-1)*(2*u-1)
	case 2:
		turn := s.turns[batch] * s.turns[batches+i/batches]
		z[0], z[1] = real(turn), imag(turn)
	default:
		for a, step := range s.steps {
			z[a] = math.Erfinv(almostOne * (2*fraction(shift[a]+j*step) - 1))
		}
		floats.Scale(1/floats.Norm(z, 2), z)
		u = math.Pow(u, 2/float64(s.k))
	}
	u = min(u, almostOne)
	c := &s.components[which]
	radius := c.scale * math.Sqrt(2*u/(1-u))
	for a, centre := range c.centre {
		z[a] = centre + radius*z[a]
	}
	if len(s.components) == 1 {
		return s.constant + (1+float64(s.k)/2)*math.Log(1-u)
	}
	return s.logDensity(z)
}

func fraction(x float64) float64 { return x - math.Floor(x) }

func (s *student) logDensity(z []float64) float64 {
	var sum float64
	for i, c := range s.components {
		var square float64
		for a, centre := range c.centre {
			square += (z[a] - centre) * (z[a] - centre)
		}
		term := -(1+float64(s.k)/2)*math.Log(1+square/(2*c.scale*c.scale)) - c.logVolume
		if i == 0 {
			sum = term
		} else {
			sum = max(sum, term) + math.Log1p(math.Exp(-math.Abs(sum-term)))
		}
	}
	return s.constant + sum
}

// adapted returns the mean and covariance of the square root of the density,
// which puts more draws than the density itself would in the tails that decide a
// test. They are shrunk towards those of s as far as the pilot is too small to
// estimate them.
func (s shape) adapted(pilot *drawn) shape {
	k := len(s.mean)
	weights := make([]float64, len(pilot.logDensity))
	floats.AddScaledTo(weights, pilot.logWeight, -0.5, pilot.logDensity)
	for i, v := range pilot.logDensity {
		if math.IsInf(v, -1) {
			weights[i] = v
		}
	}
	_, size := normalizeLogs(weights)
	if size == 0 {
		return s
	}
	trust := size / (size + float64(5*k*k))
	mean, gap := make([]float64, k), make([]float64, k)
	floats.ScaleTo(mean, 1-trust, s.mean)
	for i, w := range weights {
		floats.AddScaled(mean, trust*w, pilot.points[i*k:][:k])
	}
	cov := mat.NewSymDense(k, nil)
	cov.SymOuterK(1-trust, s.root)
	upper := cov.RawSymmetric().Data
	for i, w := range weights {
		floats.SubTo(gap, pilot.points[i*k:][:k], mean)
		for a, v := range gap {
			floats.AddScaled(upper[a*k+a:(a+1)*k], trust*w*v, gap[a:])
		}
	}
	if fitted, ok := newShape(mean, cov); ok {
		return fitted
	}
	return s
}
