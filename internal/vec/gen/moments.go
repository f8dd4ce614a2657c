package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// moments accumulates Σw, Σwx and the lower triangle of Σwxx' in registers.
type moments struct {
	t      *target
	cols   []reg.Register
	from   int            // the column of first[0] and second[0]
	sum    reg.VecVirtual // or nil, if from is not 0
	first  []reg.VecVirtual
	second [][]reg.VecVirtual
}

// columns returns the addresses of k columns, stride values apart.
func columns(k int, stride reg.Register) []reg.Register {
	cols := []reg.Register{pointer("cols")}
	for a := 1; a < k; a++ {
		cols = append(cols, next(cols[a-1], stride))
	}
	return cols
}

func (t *target) newMoments(k int, n reg.Register) *moments {
	m := &moments{t: t, cols: columns(k, n), sum: t.zero()}
	for range k {
		m.addColumn()
	}
	return m
}

// addColumn makes the sums of the next column.
func (m *moments) addColumn() {
	m.first = append(m.first, m.t.zero())
	var row []reg.VecVirtual
	for range m.from + len(m.first) {
		row = append(row, m.t.zero())
	}
	m.second = append(m.second, row)
}

func (m *moments) add(w reg.VecVirtual) {
	build.VADDPD(w, m.sum, m.sum)
	var x []reg.VecVirtual
	for a, col := range m.cols {
		x = append(x, m.t.load(col))
		wx := m.t.mul(w, x[a])
		build.VADDPD(wx, m.first[a], m.first[a])
		for b, acc := range m.second[a] {
			build.VFMADD231PD(wx, x[b], acc)
		}
	}
}

func (m *moments) finish() {
	m.store()
	m.t.end()
}

func (m *moments) store() {
	first, second, k := pointer("first"), pointer("second"), len(m.cols)
	for i, row := range m.second {
		a := m.from + i
		build.VMOVSD(m.t.total(m.first[i]), operand.Mem{Base: first, Disp: 8 * a})
		for b, acc := range row {
			v := m.t.total(acc)
			build.VMOVSD(v, operand.Mem{Base: second, Disp: 8 * (a*k + b)})
			if a != b {
				build.VMOVSD(v, operand.Mem{Base: second, Disp: 8 * (b*k + a)})
			}
		}
	}
	if m.sum != nil {
		m.t.result(m.sum, 0)
	}
}

func (t *target) momentsKernel(k int) {
	t.begin(fmt.Sprint("moments", k), "func(first, second, w, cols []float64) float64")
	w, n := pointer("w"), length("w")
	m := t.newMoments(k, n)
	t.overRows(n, func() { m.add(t.load(w)) })
	m.finish()
}

// wideMomentsKernel serves more columns than maxFused. It reads each value from
// memory when it needs it, and makes as many passes as the registers require.
func (t *target) wideMomentsKernel(k int) {
	t.begin(fmt.Sprint("moments", k), "func(first, second, w, cols []float64) float64")
	w, n := pointer("w"), length("w")
	cols := columns(k, n)
	spare := 4*t.lanes - 4 // 16 or 32 registers, less w, wx, x and the mask
	for a := 0; a < k; {
		m := &moments{t: t, cols: cols, from: a}
		used := 0
		if a == 0 {
			m.sum, used = t.zero(), 1
		}
		for ; a < k && used+a+2 <= spare; a++ {
			m.addColumn()
			used += a + 2
		}
		t.overRows(n, func() {
			weight := t.load(w)
			if m.sum != nil {
				build.VADDPD(weight, m.sum, m.sum)
			}
			for i, first := range m.first {
				wx := t.mul(weight, t.load(cols[m.from+i]))
				build.VADDPD(wx, first, first)
				for b, acc := range m.second[i] {
					build.VFMADD231PD(t.operand(cols[b]), wx, acc)
				}
			}
		})
		m.store()
	}
	t.end()
}

func (t *target) tiltKernel(k int) {
	t.begin(fmt.Sprint("tilt", k), "func(first, second, w, cols, v []float64) float64")
	w, n, v := pointer("w"), length("w"), pointer("v")
	weight := func(cols []reg.Register) reg.VecVirtual {
		x := t.mul(t.load(cols[0]), t.broadcast(operand.Mem{Base: v}))
		for a := 1; a < k; a++ {
			build.VFMADD231PD(t.load(cols[a]), t.broadcast(operand.Mem{Base: v, Disp: 8 * a}), x)
		}
		e := t.exp(x)
		t.store(e, w)
		t.clearDead(e)
		return e
	}
	if !t.wide() && k == maxFused {
		// Ten sums leave too few registers for the exponential: make two passes.
		cols := columns(k, n)
		t.overRows(n, func() { weight(cols) })
		m := t.newMoments(k, n)
		t.overRows(n, func() { m.add(t.load(w)) })
		m.finish()
		return
	}
	m := t.newMoments(k, n)
	t.overRows(n, func() { m.add(weight(m.cols)) })
	m.finish()
}

func (t *target) crossKernel() {
	t.begin("cross", "func(dst, w, x, cols []float64, stride int)")
	w, x := pointer("w"), pointer("x")
	cols := columns(4, build.Load(build.Param("stride"), build.GP64()))
	sums := []reg.VecVirtual{t.zero(), t.zero(), t.zero(), t.zero()}
	t.overRows(length("w"), func() {
		wx := t.mul(t.load(w), t.load(x))
		for b, col := range cols {
			build.VFMADD231PD(t.load(col), wx, sums[b])
		}
	})
	dst := pointer("dst")
	for b, sum := range sums {
		build.VMOVSD(t.total(sum), operand.Mem{Base: dst, Disp: 8 * b})
	}
	t.end()
}
