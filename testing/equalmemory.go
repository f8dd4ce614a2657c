package testing

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/whittle"
)

// EqualMemory tests that q series have the same memory d, given their joint estimate from
// [whittle.MultivariateLocalWhittle]. The Wald statistic of Shimotsu (2007),
//
//	(Rd)' (R V R')⁻¹ (Rd),
//
// is referred to χ² on q-1 degrees of freedom. V is the covariance, and R takes the differences
// from the first series. For a pair of 250 to 1,000 values it rejects 6% to 8% of true nulls at
// the 5% level.
//
// The same test on the separate estimates has less power, but a lead of one series over another does
// not bias it. A warning gives its p-value if the joint estimate is in doubt, or if only the joint
// test rejects at the 5% level.
//
// The error is [ErrOption] for an incomplete estimate, or [ErrSingular].
func EqualMemory(estimate *whittle.JointMemory) (*Result, error) {
	if err := estimate.Check(); err != nil {
		return nil, err
	}
	statistic, ok := waldOfEquality(estimate.D, func(a, b int) float64 { return estimate.Covariance[a][b] })
	if !ok {
		return nil, fault.Errorf(ErrSingular, "testing: the estimates of d have a singular covariance, "+
			"as those of collinear series do: leave out a series")
	}
	r := &Result{Method: "equal-memory", Statistic: statistic, DF: len(estimate.D) - 1, Estimate: map[string]float64{}}
	r.PValue = tail.ChiSquared(statistic, r.DF)
	for a, name := range estimate.Names {
		r.Estimate[name] = estimate.D[a]
	}
	r.warn(doubtsOfEquality(estimate, r.PValue)...)
	return r, nil
}

// doubtsOfEquality returns the warnings of a test of equal memory that has the given p-value.
func doubtsOfEquality(estimate *whittle.JointMemory, joint float64) []warning.Warning {
	// The correlation of two separate estimates is the square of that of their series.
	statistic, _ := waldOfEquality(estimate.Separate, func(a, b int) float64 {
		shared := estimate.Correlation[a][b] * estimate.SeparateStdErr
		return shared * shared
	})
	separate := tail.ChiSquared(statistic, len(estimate.D)-1)
	const usualLevel = 0.05
	harmless := warning.Anomalies(0).Code
	switch {
	case slices.ContainsFunc(estimate.WarningCodes, func(code string) bool { return code != harmless }):
		return []warning.Warning{warning.DoubtfulEqualMemory(separate)}
	case joint < usualLevel && separate >= usualLevel:
		return []warning.Warning{warning.EqualMemoryRestsOnPhase(separate)}
	}
	return nil
}

// waldOfEquality returns the Wald statistic for the null that all the estimates have one mean. It
// reports false if their differences have no regular covariance.
func waldOfEquality(estimates []float64, covariance func(a, b int) float64) (statistic float64, ok bool) {
	k := len(estimates) - 1
	differences, spread := mat.NewVecDense(k, nil), mat.NewSymDense(k, nil)
	for a := 1; a <= k; a++ {
		differences.SetVec(a-1, estimates[a]-estimates[0])
		for b := a; b <= k; b++ {
			spread.SetSym(a-1, b-1, covariance(a, b)-covariance(a, 0)-covariance(0, b)+covariance(0, 0))
		}
	}
	var factors mat.Cholesky
	var solved mat.VecDense
	if !factors.Factorize(spread) || factors.SolveVecTo(&solved, differences) != nil {
		return 0, false
	}
	statistic = mat.Dot(differences, &solved)
	return statistic, fault.Finite(statistic)
}
