package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"
)

// harmonics walks a table whose columns are cos ω, sin ω, cos 2ω, sin 2ω, ….
type harmonics struct {
	t                     *target
	table, coef, order, n reg.Register
}

func (t *target) newHarmonics(n reg.Register) harmonics {
	return harmonics{t: t, table: pointer("table"), coef: pointer("coef"), order: length("coef"), n: n}
}

// pair loads the cosine and sine at col, and moves col to the next harmonic.
func (h harmonics) pair(col reg.Register) (cos, sin reg.VecVirtual) {
	cos = h.t.load(col)
	advance(col, h.n)
	sin = h.t.load(col)
	advance(col, h.n)
	return cos, sin
}

// value returns P = 1 + Σ coef_h e^{ihω} and |P|².
func (h harmonics) value() (re, im, norm reg.VecVirtual) {
	re, im = h.t.constant(1), h.t.zero()
	col := clone(h.table)
	h.t.eachCoefficient(h.coef, h.order, func(c reg.VecVirtual) {
		cos, sin := h.pair(col)
		build.VFMADD231PD(cos, c, re)
		build.VFMADD231PD(sin, c, im)
	})
	norm = h.t.mul(re, re)
	build.VFMADD231PD(im, im, norm)
	return re, im, norm
}

func (t *target) polynomialKernel() {
	t.begin("polynomial", "func(sum, grad, table, coef []float64, power, slope float64)")
	power, slope := t.scalar("power"), t.scalar("slope")
	sum, n, grad := pointer("sum"), length("sum"), pointer("grad")
	h := t.newHarmonics(n)
	t.overRows(n, func() {
		re, im, norm := h.value()
		scale := t.div(slope, norm)
		build.VMULPD(scale, re, re)
		build.VMULPD(scale, im, im)
		col, out := clone(h.table), clone(grad)
		t.repeat(h.order, func() {
			cos, sin := h.pair(col)
			z := t.mul(cos, re)
			build.VFMADD231PD(sin, im, z)
			t.store(z, out)
			advance(out, n)
		})

		// The logarithm has no special cases. 0·scale·norm is NaN exactly
		// where it would need one.
		total := t.load(sum)
		build.VFMADD231PD(t.mul(scale, norm), t.zero(), total)
		build.VFMADD231PD(t.log(norm), power, total)
		t.store(total, sum)
	})
	t.end()
}

func (t *target) curvatureKernel() {
	t.begin("curvature", "func(dst, w, table, coef []float64)")
	w, n, dstRe := pointer("w"), length("w"), pointer("dst")
	dstIm := next(dstRe, n)
	h := t.newHarmonics(n)
	t.overRows(n, func() {
		re, im, norm := h.value()
		scale := t.div(t.load(w), t.mul(norm, norm))
		t.store(t.mul(scale, t.mul(t.sub(re, im), t.add(re, im))), dstRe)
		t.store(t.mul(scale, t.mul(t.add(re, re), im)), dstIm)
	})
	t.end()
}
