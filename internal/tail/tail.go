// Package tail gives upper tail probabilities that keep their relative
// accuracy far out. None is computed as 1 - CDF.
package tail

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Normal returns P(Z > z) for a standard normal Z.
func Normal(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }

// ChiSquared returns P(X > x) for X chi-square with df degrees of freedom.
func ChiSquared(x float64, df int) float64 {
	if math.IsInf(x, 1) {
		return 0
	}
	return distuv.ChiSquared{K: float64(df)}.Survival(x)
}
