package whittle

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/internal/warning"
)

const (
	// jointCheckLevel is the level of the checks for a lead and for cointegration.
	jointCheckLevel = 0.02

	// nearlyCollinear is the multiple correlation from which a series is little but a copy of the others.
	nearlyCollinear = 0.95

	// farApart is how many of its standard errors a separate estimate may lie from the joint one.
	farApart = 2.5

	// enoughPerSeries is the number of ordinates for each series below which the covariance is much too small.
	enoughPerSeries = 10
)

// doubts returns the warnings of a joint estimate, at which f was last evaluated.
func (b *jointBand) doubts(f *jointObjective, r *JointMemory) (doubts []warning.Warning) {
	for a, d := range r.D {
		// A lead can pull a joint estimate into the stationary range, or out of it.
		own := memoryWarnings(r.Separate[a])
		if own == nil {
			own = memoryWarnings(d)
		}
		if d == lowestMemory || d == highestMemory {
			own = append(own, warning.MemoryAtEnd(d))
		}
		for _, w := range append(own, anomalyWarnings(b.periods[a])...) {
			doubts = append(doubts, w.Prefixed(b.names[a]+": "))
		}
	}
	if enough := enoughPerSeries * len(r.D); r.Bandwidth < enough {
		doubts = append(doubts, warning.FewJointOrdinates(r.Bandwidth, enough))
	}
	if b.leadPValue(f) < jointCheckLevel {
		doubts = append(doubts, warning.LeadReadAsMemory())
	} else if floats.Distance(r.D, r.Separate, math.Inf(1)) > farApart*r.SeparateStdErr {
		doubts = append(doubts, warning.JointDisagrees())
	}
	if a, inflation := f.mostExplained(); 1-1/inflation > nearlyCollinear*nearlyCollinear {
		doubts = append(doubts, warning.NearlyCollinear(b.names[a], math.Sqrt(1-1/inflation)))
	}
	if d, ok := b.cointegration(r); ok {
		doubts = append(doubts, warning.Cointegrated(d))
	}
	return doubts
}

// leadPValue is that of the score test that no series is delayed. A delay of τ_a adds τ_a ω_j
// to the phase of v_aj. Only differences of delays count, so that of the first series is held at 0.
func (b *jointBand) leadPValue(f *jointObjective) float64 {
	q := len(f.v)
	score := mat.NewVecDense(q-1, nil)
	var delays, mixed, phases float64 // the sums of products of the rates at which τ and d move the phase
	for j, w := range b.freq {
		rate := imag(f.z[j])
		delays, mixed, phases = delays+w*w, mixed+w*rate, phases+rate*rate
		for a := 1; a < q; a++ {
			var turn float64
			for c := range q {
				turn += f.inverse.At(a, c) * imag(cmplx.Conj(f.v[a][j])*f.v[c][j])
			}
			score.SetVec(a-1, score.AtVec(a-1)+2*w*turn)
		}
	}
	var solved, lost, left mat.Dense
	cross := f.information(0, mixed)
	if solved.Solve(f.information(floats.Dot(b.centred, b.centred), phases), cross) != nil {
		return 1
	}
	lost.Mul(cross, &solved)
	left.Sub(f.information(0, delays), &lost)
	var step mat.VecDense
	if step.SolveVec(left.Slice(1, q, 1, q), score) != nil {
		return 1 // series with no correlation have no phase
	}
	return tail.ChiSquared(max(0, mat.Dot(score, &step)), q-1)
}

// cointegration regresses each series on the others over the band. It returns the least memory
// of the residuals, and reports whether that is clearly below the memory of the series in the regression.
func (b *jointBand) cointegration(r *JointMemory) (d float64, found bool) {
	q := len(r.D)
	raw := newJointObjective(b)
	raw.Value(make([]float64, q))
	for a := range q {
		residual := make([]complex128, len(b.freq))
		var memory, total float64 // of the series, each weighted by the variance that it brings
		for c, transform := range b.transforms {
			coefficient := raw.inverse.At(a, c)
			cmplxs.AddScaled(residual, complex(coefficient, 0), transform)
			memory += coefficient * coefficient * r.Separate[c]
			total += coefficient * coefficient
		}
		left := b.memoryOf(residual)
		// The residual is independent of the other series, and so nearly is its estimate.
		z := (min(r.Separate[a], memory/total) - left) / r.SeparateStdErr
		if tail.Normal(z/math.Sqrt2) < jointCheckLevel && (!found || left < d) {
			d, found = left, true
		}
	}
	return d, found
}
