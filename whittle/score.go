package whittle

import (
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/vec"
)

// score is the Whittle score in the free parameters. Its rows are
// (r_j - offset)(z_j - centre).
type score struct {
	*surface
	problem *problem
	whole   []float64
	offset  float64

	// centre is mean z, and tilted is mean(r z). With σ² known both are zero.
	centre, tilted []float64
}

func (p *problem) newScore(s *surface) *score {
	k := len(p.free)
	sc := &score{surface: s, problem: p, whole: vec.Make(len(p.space.Names)), offset: 1, centre: vec.Make(k), tilted: vec.Make(k)}
	if p.options.Uncentred {
		sc.offset = 0
	}
	return sc
}

func (s *score) Rows(dst, theta []float64) bool {
	s.problem.expand(s.whole, theta)
	if !s.problem.space.Contains(s.whole) {
		return false
	}
	if _, _, ok := s.at(theta); !ok {
		return false
	}
	m := len(s.y)
	perRow := 1 / float64(m)
	for a := range theta {
		if !s.known {
			s.centre[a] = perRow * vec.Sum(s.column(a))
		}
		sum := vec.Product(dst[a*m:][:m], s.ratio, s.column(a), s.norm, -s.offset, -s.centre[a], 0)
		if !fault.Finite(sum) {
			return false
		}
		if !s.known {
			s.tilted[a] = s.centre[a] + perRow*sum
		}
	}
	return true
}

// Jacobian sums the weighted derivatives of the rows, which are
//
//	-r_j (z_j - centre)(z_j - tilted)' + (r_j - offset)(H_j - mean H),
//
// where H_j is the Hessian of ln g_j, and mean H is left out if σ² is known.
func (s *score) Jacobian(dst, weights []float64) {
	k := len(s.theta)
	vec.Product(s.work, s.ratio, weights, s.norm, 0, 0, 0)
	total := s.moments(s.first, s.second, s.work)
	var mean float64
	if !s.known {
		mean = (total - s.offset*vec.Sum(weights)) / float64(len(weights))
	}
	vec.Product(s.work, s.ratio, weights, s.norm, -s.offset, 0, -mean)
	s.eval.Hessian(dst, s.theta, s.work)
	for a, centre := range s.centre {
		for b, tilted := range s.tilted {
			dst[a*k+b] -= s.second[a*k+b] - s.first[a]*tilted - centre*(s.first[b]-total*tilted)
		}
	}
}
