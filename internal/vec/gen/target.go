package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// pool is the read-only data that all kernels share: the AVX2 tail masks,
// then each constant once.
type pool struct {
	base   operand.Mem
	offset map[uint64]int
}

// maskBytes is the size of the mask table: four words of ones, four of zeros.
const maskBytes = 64

func newPool() *pool {
	p := &pool{base: build.GLOBL("constants", attr.RODATA|attr.NOPTR), offset: map[uint64]int{}}
	for i := range 4 {
		build.DATA(8*i, operand.U64(math.MaxUint64))
	}
	for i := 4; i < 8; i++ {
		build.DATA(8*i, operand.U64(0))
	}
	return p
}

func (p *pool) word(bits uint64) operand.Mem {
	if _, ok := p.offset[bits]; !ok {
		p.offset[bits] = maskBytes + 8*len(p.offset)
		build.DATA(p.offset[bits], operand.U64(bits))
	}
	return p.base.Offset(p.offset[bits])
}

// target emits code for one instruction set, and hides how the two differ in
// width and in masking.
type target struct {
	name  string
	lanes int
	pool  *pool

	index  reg.Register // position of the current vector in its column
	mask   reg.Register // the live lanes inside a loop's tail; nil elsewhere
	labels int
}

func (t *target) wide() bool { return t.lanes == 8 }

func (t *target) begin(name, signature string) {
	build.TEXT(name+t.name, attr.NOSPLIT, signature)
	build.Pragma("noescape")
	t.labels = 0
}

func (t *target) end() {
	build.VZEROUPPER()
	build.RET()
}

func (t *target) label(stem string) string {
	t.labels++
	return fmt.Sprint(stem, t.labels)
}

func (t *target) vector() reg.VecVirtual {
	if t.wide() {
		return build.ZMM()
	}
	return build.YMM()
}

func (t *target) zero() reg.VecVirtual {
	v := t.vector()
	build.VXORPD(v, v, v)
	return v
}

func (t *target) broadcast(src operand.Op) reg.VecVirtual {
	v := t.vector()
	build.VBROADCASTSD(src, v)
	return v
}

func (t *target) bits(b uint64) reg.VecVirtual { return t.broadcast(t.pool.word(b)) }

func (t *target) constant(x float64) reg.VecVirtual { return t.bits(math.Float64bits(x)) }

// scalar broadcasts the named float64 argument.
func (t *target) scalar(name string) reg.VecVirtual {
	return t.broadcast(build.Load(build.Param(name), build.XMM()))
}

// The three-operand helpers return a new register that holds a op b.

func (t *target) binary(op func(...operand.Op), a, b operand.Op) reg.VecVirtual {
	v := t.vector()
	op(b, a, v)
	return v
}

func (t *target) add(a, b operand.Op) reg.VecVirtual { return t.binary(build.VADDPD, a, b) }
func (t *target) sub(a, b operand.Op) reg.VecVirtual { return t.binary(build.VSUBPD, a, b) }
func (t *target) mul(a, b operand.Op) reg.VecVirtual { return t.binary(build.VMULPD, a, b) }
func (t *target) div(a, b operand.Op) reg.VecVirtual { return t.binary(build.VDIVPD, a, b) }

func pointer(slice string) reg.Register {
	return build.Load(build.Param(slice).Base(), build.GP64())
}

func length(slice string) reg.Register {
	return build.Load(build.Param(slice).Len(), build.GP64())
}

func clone(r reg.Register) reg.Register {
	c := build.GP64()
	build.MOVQ(r, c)
	return c
}

// next returns the address n values past p.
func next(p, n reg.Register) reg.Register {
	q := build.GP64()
	build.LEAQ(operand.Mem{Base: p, Index: n, Scale: 8}, q)
	return q
}

// advance moves p on by n values.
func advance(p, n reg.Register) {
	build.LEAQ(operand.Mem{Base: p, Index: n, Scale: 8}, p)
}

// load reads the current vector of the column at p. Dead lanes are zero, and
// their memory is not touched.
func (t *target) load(p reg.Register) reg.VecVirtual {
	v, src := t.vector(), operand.Mem{Base: p, Index: t.index, Scale: 8}
	switch {
	case t.mask == nil:
		build.VMOVUPD(src, v)
	case t.wide():
		build.VMOVUPD_Z(src, t.mask, v)
	default:
		build.VMASKMOVPD(src, t.mask, v)
	}
	return v
}

// operand is load for an instruction that can read memory itself.
func (t *target) operand(p reg.Register) operand.Op {
	if t.mask != nil {
		return t.load(p)
	}
	return operand.Mem{Base: p, Index: t.index, Scale: 8}
}

// store writes the live lanes of v to the column at p.
func (t *target) store(v, p reg.Register) {
	dst := operand.Mem{Base: p, Index: t.index, Scale: 8}
	switch {
	case t.mask == nil:
		build.VMOVUPD(v, dst)
	case t.wide():
		build.VMOVUPD(v, t.mask, dst)
	default:
		build.VMASKMOVPD(v, t.mask, dst)
	}
}

// clearDead zeroes the dead lanes of v, so that v can be accumulated.
func (t *target) clearDead(v reg.Register) {
	switch {
	case t.mask == nil:
	case t.wide():
		build.VMOVAPD_Z(v, t.mask, v)
	default:
		build.VANDPD(t.mask, v, v)
	}
}

// overRows emits body twice: in a loop over the whole vectors of a column of
// n values, and once under a mask for what is left.
func (t *target) overRows(n reg.Register, body func()) {
	loop, tail, done := t.label("loop"), t.label("tail"), t.label("done")
	t.index = build.GP64()
	build.XORQ(t.index, t.index)
	whole := clone(n)
	build.ANDQ(operand.I8(-t.lanes), whole)
	build.JZ(operand.LabelRef(tail))

	build.Label(loop)
	body()
	build.ADDQ(operand.U8(t.lanes), t.index)
	build.CMPQ(t.index, whole)
	build.JLT(operand.LabelRef(loop))

	build.Label(tail)
	left := clone(n)
	build.SUBQ(t.index, left)
	build.JZ(operand.LabelRef(done))
	t.mask = t.firstLanes(left)
	body()
	t.mask = nil
	build.Label(done)
}

// firstLanes returns the mask of the first n lanes, and overwrites n.
func (t *target) firstLanes(n reg.Register) reg.Register {
	r := build.GP64()
	if t.wide() {
		k := build.K()
		build.XORQ(r, r)
		build.BTSQ(n, r)
		build.DECQ(r)
		build.KMOVW(r.As32(), k)
		return k
	}
	v := t.vector()
	build.LEAQ(t.pool.base.Offset(maskBytes/2), r)
	build.NEGQ(n)
	build.VMOVUPD(operand.Mem{Base: r, Index: n, Scale: 8}, v)
	return v
}

// repeat emits a loop that runs body count times, count being at least one.
func (t *target) repeat(count reg.Register, body func()) {
	left, top := clone(count), t.label("repeat")
	build.Label(top)
	body()
	build.DECQ(left)
	build.JNZ(operand.LabelRef(top))
}

// total adds the lanes of v, overwriting it, and returns the sum's register.
func (t *target) total(v reg.VecVirtual) reg.Register {
	high := t.vector()
	if t.wide() {
		build.VEXTRACTF64X4(operand.U8(1), v, high.AsY())
		build.VADDPD(high.AsY(), v.AsY(), v.AsY())
		build.VEXTRACTF64X2(operand.U8(1), v.AsY(), high.AsX())
	} else {
		build.VEXTRACTF128(operand.U8(1), v, high.AsX())
	}
	build.VADDPD(high.AsX(), v.AsX(), v.AsX())
	build.VUNPCKHPD(v.AsX(), v.AsX(), high.AsX())
	build.VADDSD(high.AsX(), v.AsX(), v.AsX())
	return v.AsX()
}

// result returns the sum of v's lanes as the function's i-th result.
func (t *target) result(v reg.VecVirtual, i int) {
	slot, err := build.ReturnIndex(i).Resolve()
	if err != nil {
		panic(err)
	}
	build.VMOVSD(t.total(v), slot.Addr)
}
