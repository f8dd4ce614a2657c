package newton

import (
	"math"
	"slices"
)

// direction sets the Newton step, with the variables that press on a bound held
// there. It returns the rate at which the function falls along the step, and
// whether the Hessian of the other variables is positive definite.
func (m *Minimizer) direction(x []float64) (decrement float64, convex bool) {
	blocked := func(a int, towards float64) bool {
		return x[a] <= m.Lower[a] && towards <= 0 || x[a] >= m.Upper[a] && towards >= 0
	}
	free := m.free[:0]
	for a, g := range m.grad {
		if !blocked(a, -g) {
			free = append(free, a)
		}
	}
	for {
		decrement, convex = m.solve(free)
		// The step can point out of the box where the gradient does not.
		i := slices.IndexFunc(free, func(a int) bool { return blocked(a, m.step[a]) })
		if i < 0 {
			return decrement, convex
		}
		free = slices.Delete(free, i, i+1)
	}
}

// solve finds the step in the free variables by the factorisation L D L'. A
// negative pivot changes sign, so that the step runs down from a ridge and not
// up to it, and a pivot near zero is raised (Gill and Murray, 1974).
func (m *Minimizer) solve(free []int) (decrement float64, convex bool) {
	k, n := len(m.grad), len(free)
	l, b := m.factors, m.reduced[:n]
	convex = true
	for j, a := range free {
		for i := j; i < n; i++ {
			v := m.hess[free[i]*k+a]
			for c := range j {
				v -= l[i*n+c] * l[j*n+c] * l[c*n+c]
			}
			l[i*n+j] = v
		}
		pivot := l[j*n+j]
		if floor := 1e-12*math.Abs(m.hess[a*k+a]) + 1e-100; pivot < floor {
			convex = false
			pivot = max(-pivot, floor)
			// Keep the multipliers below it from swamping the later pivots.
			for i := j + 1; i < n; i++ {
				if diagonal := math.Abs(m.hess[free[i]*(k+1)]); diagonal > 0 {
					pivot = max(pivot, l[i*n+j]*l[i*n+j]/diagonal)
				}
			}
		}
		l[j*n+j] = pivot
		for i := j + 1; i < n; i++ {
			l[i*n+j] /= pivot
		}
		b[j] = -m.grad[a]
		for c := range j {
			b[j] -= l[j*n+c] * b[c]
		}
		decrement += b[j] * b[j] / pivot
	}
	clear(m.step)
	for j := n - 1; j >= 0; j-- {
		b[j] /= l[j*n+j]
		for i := j + 1; i < n; i++ {
			b[j] -= l[i*n+j] * b[i]
		}
		m.step[free[j]] = b[j]
	}
	return decrement, convex
}
