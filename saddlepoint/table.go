package saddlepoint

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/fdinfer/fdinfer/internal/parallel"
	"github.com/fdinfer/fdinfer/internal/vec"
)

// window is the number of nodes through which each polynomial passes.
const window = 5

// table interpolates the empirical density of one or two parameters, on a grid in
// standard coordinates. It declines to in any cell where it cannot vouch for the
// result: beside an edge of the support, or where the density is rough.
type table struct {
	axis
	k       int
	values  []node // by rows, one for each node of the second coordinate
	logUnit float64

	// cells holds a verdict for each cell, at the place of its lowest corner.
	cells     []uint32
	tolerance float64
}

// node holds the parts of a density, factor·exp(-deviance/2), with the factor in the
// table's unit. Unlike its logarithm, they are smooth where it falls to zero.
type node struct{ factor, deviance float64 }

// The verdicts on a cell. To trusted is added the first node of its window: that
// of the first coordinate, plus 2¹⁶ times that of the second.
const (
	declined = 0
	trusted  = 1 << 31
)

// axis has nodes out to ±reach, at spread·s/√(1 - bend·s²) for s evenly spaced in
// [-1, 1]. A spread of 2 spaces them much as the draws are, and one of reach evenly.
type axis struct {
	nodes              []float64
	half, spread, bend float64

	// difference holds, for each window, the weights of its highest divided difference.
	difference [][window]float64

	// around holds the windows around each cell, the most central first.
	around [][]placing
}

// reach is where a table ends. The proposal puts 2% of the draws beyond it, or fewer.
const reach = 10

func newAxis(half int, spread float64) axis {
	x := axis{
		nodes: make([]float64, 2*half+1), half: float64(half), spread: spread, bend: 1 - spread*spread/(reach*reach),
		difference: make([][window]float64, 2*half+2-window),
	}
	for i := range x.nodes {
		s := float64(i-half) / x.half
		x.nodes[i] = spread * s / math.Sqrt(1-x.bend*s*s)
	}
	for first := range x.difference {
		nodes := x.nodes[first:][:window]
		for i, at := range nodes {
			product := 1.0
			for j, other := range nodes {
				if j != i {
					product *= at - other
				}
			}
			x.difference[first][i] = 1 / product
		}
	}
	all := make([]placing, 0, (window-1)*2*half)
	x.around = make([][]placing, 2*half)
	for i := range x.around {
		n := len(all)
		all = x.placings(all, i)
		x.around[i] = all[n:]
	}
	return x
}

// locate returns the node below z, for |z| < reach.
func (x *axis) locate(z float64) int {
	s := z / math.Sqrt(x.spread*x.spread+x.bend*z*z)
	return min(int(x.half*(1+s)), len(x.nodes)-2)
}

// weights sets w to the Lagrange polynomials of a window at z.
func (x *axis) weights(w *[window]float64, first int, z float64) {
	n, scale := (*[window]float64)(x.nodes[first:]), &x.difference[first]
	a, b, c, d, e := z-n[0], z-n[1], z-n[2], z-n[3], z-n[4]
	ab, de := a*b, d*e
	abc, cde := ab*c, c*de
	w[0], w[1], w[2], w[3], w[4] = b*cde*scale[0], a*cde*scale[1], ab*de*scale[2], abc*e*scale[3], abc*d*scale[4]
}

// tableSide returns the nodes on each side of zero for a sample, or 0 if a table
// would not repay them.
func tableSide(k, draws int) int {
	root := math.Sqrt(float64(draws))
	switch {
	case k == 1 && draws >= 256:
		return int(root)
	case k == 2 && draws >= 3500:
		return min(int(root/5.5), 128)
	}
	return 0
}

// tabulate returns a table for the draws of a source, or nil if the density should
// be evaluated at each.
func (s *sampler) tabulate(ctx context.Context, points source, draws int) (*table, error) {
	k := len(s.shape.mean)
	half := tableSide(k, draws)
	d, ok := s.density.(*empiricalDensity)
	if !ok || half == 0 {
		return nil, nil
	}
	if k == 2 && d.rows() >= 1000 {
		// The density of a long series is nearly normal, and a coarse table may do.
		coarse, err := s.newTable(ctx, d, newAxis(max(half/2, 7), 4))
		if err != nil || coarse.declines(points, draws) < 4*half*half {
			return coarse, err
		}
	}
	return s.newTable(ctx, d, newAxis(half, 2))
}

// declines estimates how many of the draws the table will leave to be evaluated.
func (t *table) declines(points source, draws int) (count int) {
	const stride = batches + 1
	z, rng := make([]float64, t.k), parallel.Stream(0)
	for i := 0; i < draws; i += stride {
		points.point(z, i, rng)
		if _, _, ok := t.at(z); !ok {
			count += stride
		}
	}
	return count
}

// newTable evaluates the density on the grid of an axis.
func (s *sampler) newTable(ctx context.Context, d *empiricalDensity, x axis) (*table, error) {
	k := len(s.shape.mean)
	t := &table{axis: x, k: k, logUnit: -s.shape.logVolume(), tolerance: s.tolerance()}
	side := len(t.nodes)
	size := side
	if k == 2 {
		size *= side
	}
	t.values, t.cells = make([]node, size), make([]uint32, size)
	s.taken.Store(0)
	err := parallel.Loop{N: size, Block: min(16, blockFor(d)), Workers: s.Workers, Team: s.team}.Run(ctx, func() parallel.Body {
		// Rough nodes would spoil the check, so they get a finer tolerance.
		e, _ := s.take(t.tolerance / 2).(*empiricalEvaluator)
		theta, z := vec.Make(k), vec.Make(2)
		return func(i int, _ *rand.Rand) {
			z[0], z[1] = t.nodes[i%side], t.nodes[i/side]
			s.shape.place(theta, z)
			logFactor, sign, deviance := e.parts(theta)
			t.values[i] = node{sign * math.Exp(logFactor-t.logUnit), deviance}
		}
	})
	if err != nil {
		return nil, err
	}
	// Judging a cell only when a draw needs it would have the cores fight over the verdicts.
	return t, parallel.Loop{N: size, Block: 64, Workers: s.Workers, Team: s.team}.Run(ctx, func() parallel.Body {
		return func(i int, _ *rand.Rand) {
			if column, row := i%side, i/side; column < side-1 && row < side-1 {
				t.cells[i] = t.judge(column, row)
			}
		}
	})
}

// placing is a window around a cell of one axis, with what it gives at the middle
// of the cell.
type placing struct {
	first int

	// last holds the weights of the interpolant's term of highest degree, and size
	// the sizes of the weights of the whole.
	last, size [window]float64
}

// placings appends the windows around cell i.
func (x *axis) placings(dst []placing, i int) []placing {
	middle := (x.nodes[i] + x.nodes[i+1]) / 2
	for _, first := range [...]int{i - 1, i - 2, i, i - 3} {
		if first < 0 || first >= len(x.difference) {
			continue
		}
		p, product, farthest := placing{first: first}, 1.0, 0.0
		x.weights(&p.size, first, middle)
		for _, at := range x.nodes[first:][:window] {
			product, farthest = product*(middle-at), max(farthest, math.Abs(middle-at))
		}
		for j, w := range x.difference[first] {
			p.last[j], p.size[j] = w*product/farthest, math.Abs(p.size[j])
		}
		dst = append(dst, p)
	}
	return dst
}

// judge trusts the cell of column i and row j if it has a window in which the terms
// of highest degree change the logarithm of the density by less than
// tolerance·(1 + deviance). The relative error of a sample's tail grows likewise.
func (t *table) judge(i, j int) uint32 {
	side, across, down := len(t.nodes), t.around[i], t.around[j]
	corner := j*side + i
	floor := lowest(t.values[corner], t.values[corner+1])
	if t.k == 1 {
		for _, p := range across {
			if floor.allows(t.term(&p.last, p.first, 1), t.tolerance) {
				return trusted + uint32(p.first)
			}
		}
		return declined
	}
	floor = lowest(floor, lowest(t.values[corner+side], t.values[corner+side+1]))
	if math.IsNaN(floor.deviance) {
		return declined
	}
	for q := range down {
		for p := range across {
			p, q := &across[p], &down[q]
			origin, sum := q.first*side+p.first, node{}
			for l := range window {
				row, column := t.term(&p.last, origin+l*side, 1), t.term(&q.last, origin+l, side)
				sum.factor += q.size[l]*math.Abs(row.factor) + p.size[l]*math.Abs(column.factor)
				sum.deviance += q.size[l]*math.Abs(row.deviance) + p.size[l]*math.Abs(column.deviance)
			}
			if floor.allows(sum, t.tolerance) {
				return trusted + uint32(q.first<<16+p.first)
			}
		}
	}
	return declined
}

// lowest returns the lower deviance and the larger size of factor, where the
// density has most weight. It gives NaN unless both nodes are defined.
func lowest(a, b node) node {
	return node{max(math.Abs(a.factor), math.Abs(b.factor)), min(a.deviance, b.deviance) + 0*(a.deviance+b.deviance)}
}

// allows reports whether an error in the parts is small beside n. NaN is not.
func (n node) allows(err node, tolerance float64) bool {
	return math.Abs(err.factor)/n.factor+math.Abs(err.deviance)/2 < tolerance*(1+n.deviance)
}

// term returns a weighted sum of the nodes of a window, which are stride apart.
func (t *table) term(w *[window]float64, first, stride int) node {
	v := t.values[first:]
	a, b, c, d, e := v[0], v[stride], v[2*stride], v[3*stride], v[4*stride]
	return node{
		w[0]*a.factor + w[1]*b.factor + (w[2]*c.factor + w[3]*d.factor) + w[4]*e.factor,
		w[0]*a.deviance + w[1]*b.deviance + (w[2]*c.deviance + w[3]*d.deviance) + w[4]*e.deviance,
	}
}

// at is [Evaluator.At] in standard coordinates, if the table covers them. A nil
// table covers nothing.
func (t *table) at(z []float64) (logDensity, deviance float64, ok bool) {
	if t == nil {
		return 0, 0, false
	}
	var place [2]int
	for a, v := range z {
		if !(math.Abs(v) < reach) {
			return 0, 0, false
		}
		place[a] = t.locate(v)
	}
	side := len(t.nodes)
	verdict := t.cells[place[1]*side+place[0]]
	if verdict == declined {
		return 0, 0, false
	}
	var (
		across, down [window]float64
		sum          node
	)
	column, row := int(uint16(verdict)), int((verdict-trusted)>>16)
	t.weights(&across, column, z[0])
	if t.k == 1 {
		sum = t.term(&across, column, 1)
	} else {
		t.weights(&down, row, z[1])
		for l := range window {
			v := (*[window]node)(t.values[(row+l)*side+column:])
			a, b, c, d, e := across[0], across[1], across[2], across[3], across[4]
			sum.factor += down[l] * (a*v[0].factor + b*v[1].factor + (c*v[2].factor + d*v[3].factor) + e*v[4].factor)
			sum.deviance += down[l] * (a*v[0].deviance + b*v[1].deviance + (c*v[2].deviance + d*v[3].deviance) + e*v[4].deviance)
		}
	}
	deviance = max(0, sum.deviance)
	if sum.factor <= 0 {
		return math.Inf(-1), deviance, true
	}
	return t.logUnit + math.Log(sum.factor) - deviance/2, deviance, true
}
