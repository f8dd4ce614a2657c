// Package contour outlines the part of a grid on which a function is positive, by
// marching squares.
package contour

import "math"

// node is a position in the grid. It may lie one step outside.
type node struct{ i, j int }

// crossing is an edge of the grid that an outline cuts.
type crossing struct{ in, out node }

type grid struct {
	x, y   []float64
	values [][]float64
}

// at returns the value at a node, which is NaN outside the grid.
func (g grid) at(n node) float64 {
	if n.i < 0 || n.j < 0 || n.i >= len(g.x) || n.j >= len(g.y) {
		return math.NaN()
	}
	return g.values[n.i][n.j]
}

// Outlines returns closed paths that have the positive part on their left.
// values[i][j] belongs to x[i] and y[j], and is NaN where the function is not
// defined. clipped says that the positive part meets such a node or the grid's edge.
func Outlines(x, y []float64, values [][]float64) (paths [][][2]float64, clipped bool) {
	g, seen := grid{x, y, values}, map[crossing]bool{}
	for i := range x {
		for j := range y {
			// Every outline cuts some edge that leaves its inside towards lower i.
			c := crossing{node{i, j}, node{i - 1, j}}
			if !(g.at(c.in) > 0) || g.at(c.out) > 0 || seen[c] {
				continue
			}
			var path [][2]float64
			for ; !seen[c]; c = g.next(c) {
				seen[c], clipped = true, clipped || math.IsNaN(g.at(c.out))
				path = append(path, g.point(c))
			}
			paths = append(paths, append(path, path[0]))
		}
	}
	return paths, clipped
}

// next returns the crossing by which the outline leaves the cell ahead. Positive
// nodes that touch at a corner are joined, since a region is often a thin ridge.
func (g grid) next(c crossing) crossing {
	di, dj := c.in.j-c.out.j, c.out.i-c.in.i
	left, right := node{c.in.i + di, c.in.j + dj}, node{c.out.i + di, c.out.j + dj}
	switch {
	case g.at(right) > 0:
		return crossing{right, c.out}
	case g.at(left) > 0:
		return crossing{left, right}
	}
	return crossing{c.in, left}
}

// point returns where the function is zero on an edge, by linear interpolation.
func (g grid) point(c crossing) [2]float64 {
	in, out := g.at(c.in), g.at(c.out)
	x, y := g.x[c.in.i], g.y[c.in.j]
	if math.IsNaN(out) {
		return [2]float64{x, y}
	}
	t := 0.5
	if !math.IsInf(out, -1) {
		t = in / (in - out)
	}
	return [2]float64{x + t*(g.x[c.out.i]-x), y + t*(g.y[c.out.j]-y)}
}
