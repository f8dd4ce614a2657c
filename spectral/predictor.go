package spectral

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/fft"
)

// predictor projects the future of a stationary series of mean zero on its n
// known values, in O(n) memory.
type predictor struct {
	n     int
	gamma []float64 // to the lag n + horizon - 1

	covariance, preconditioner *fft.Toeplitz
}

func newPredictor(gamma []float64, n int) *predictor {
	// The expected periodogram is positive, and close to the spectrum, so its
	// inverse serves as that of the covariance (Chan, 1988).
	triangular := make([]float64, n)
	for k := range triangular {
		triangular[k] = gamma[k] * float64(n-k) / float64(n)
	}
	p := &predictor{
		n: n, gamma: gamma, covariance: fft.NewToeplitz(gamma[:n]), preconditioner: fft.NewToeplitz(triangular),
	}
	p.preconditioner.Invert()
	return p
}

var errPredictable = fault.Errorf(ErrNumerical, "spectral: the process is too near a unit root to be forecast "+
	"accurately: difference the series, or use a simpler model")

// solve returns Γ⁻¹b, by preconditioned conjugate gradients.
func (p *predictor) solve(ctx context.Context, b []float64) ([]float64, error) {
	const tolerance, maxSteps = 1e-13, 5000
	x, residual, scale := make([]float64, p.n), make([]float64, p.n), binade(b)
	floats.ScaleTo(residual, 1/scale, b)
	direction, work := p.preconditioner.Mul(make([]float64, p.n), residual), make([]float64, p.n)
	size := floats.Dot(residual, direction)
	for step, enough := 0, tolerance*tolerance*size; size > enough; step++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		curvature := floats.Dot(direction, p.covariance.Mul(work, direction))
		if !(curvature > 0) || step == maxSteps {
			return nil, errPredictable
		}
		floats.AddScaled(x, size/curvature, direction)
		floats.AddScaled(residual, -size/curvature, work)
		last := size
		size = floats.Dot(residual, p.preconditioner.Mul(work, residual))
		floats.AddScaledTo(direction, work, size/last, direction)
	}
	floats.Scale(scale, x)
	return x, nil
}

// ahead returns the covariance of each future value with Σ_t weights_t X_t, where
// t counts from the first known value.
func (p *predictor) ahead(weights []float64) []float64 {
	return slices.Clone(fft.Convolve(p.gamma, weights)[p.n:len(p.gamma)])
}

// innovations calls visit for each future time with the covariances of its
// innovation with the values from that time on. The first is the innovation's
// variance, and visit must not modify them. They follow one another by Schur's
// recursion, from the forward and backward errors of predicting from n values.
func (p *predictor) innovations(ctx context.Context, visit func(covariances []float64)) error {
	phi, err := p.solve(ctx, p.gamma[1:p.n+1])
	if err != nil {
		return err
	}
	filter := append(polynomial{1}, polynomial(phi).negated()...)
	backward := p.ahead(filter)
	slices.Reverse(filter)
	for forward := p.ahead(filter); len(forward) > 0; forward = forward[:len(backward)] {
		if !(forward[0] > 1e-13*p.gamma[0]) {
			return errPredictable
		}
		visit(forward)
		if backward = backward[1:]; len(backward) > 0 {
			partial := backward[0] / forward[0]
			for k, b := range backward {
				forward[k], backward[k] = forward[k]-partial*b, b-partial*forward[k]
			}
		}
	}
	return ctx.Err()
}
