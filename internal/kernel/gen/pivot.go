package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// pivotLoops emits the vector loops of a factorization, which package kernel describes.
func (s isa) pivotLoops() {
	s.largest()
	s.raise()
	s.divide()
	s.addScaled()
	s.swap()
}

// signless fills register i with all bits but the sign.
func (s isa) signless(i int) {
	bits := build.GP64()
	build.MOVQ(operand.U64(1<<63-1), bits)
	s.broadcastLimit(bits, i)
}

// reduceSizes is sweep for a function that returns the largest size that its steps leave in register 0.
// Then may do more with those sizes.
func (s isa) reduceSizes(emit, then step, pointers ...operand.Mem) {
	for u := range unroll {
		s.zero(scratch + u)
	}
	s.signless(scratch + unroll)
	s.sweep(unroll, func(u, offset int, masked bool) {
		emit(u, offset, masked)
		build.VANDPD(s.accumulator(unroll), s.vec(0), s.vec(0))
		build.VMAXPD(s.accumulator(u), s.vec(0), s.accumulator(u))
		then(u, offset, masked)
	}, pointers...)
	build.VMAXPD(s.accumulator(1), s.accumulator(0), s.vec(0))
	build.VMAXPD(s.accumulator(3), s.accumulator(2), s.vec(1))
	build.VMAXPD(s.vec(1), s.vec(0), s.vec(0))
	build.VEXTRACTF128(operand.U8(1), ymm(0), xmm(1))
	build.VMAXPD(xmm(1), xmm(0), xmm(0))
	build.VUNPCKHPD(xmm(0), xmm(0), xmm(1))
	build.VMAXSD(xmm(1), xmm(0), xmm(0))
	build.VZEROUPPER()
	build.Store(xmm(0), build.ReturnIndex(0))
	build.RET()
}

func (s isa) largest() {
	function("largest"+s.name, "func(x []float64) float64")
	x := base("x")
	s.reduceSizes(func(_, offset int, masked bool) {
		s.load(x.Offset(offset), s.vec(0), masked)
	}, func(int, int, bool) {}, x)
}

// scaledProduct leaves a·x·scale in register 0.
func (s isa) scaledProduct(x, scale operand.Mem, masked bool) {
	build.VMULPD(s.source(x, masked), s.vec(factor), s.vec(0))
	build.VMULPD(s.source(scale, masked), s.vec(0), s.vec(0))
}

func (s isa) raise() {
	function("raise"+s.name, "func(dst []float64, a float64, x, scale []float64) float64")
	dst, x, scale := base("dst"), base("x"), base("scale")
	s.broadcast("a", factor)
	s.reduceSizes(func(_, offset int, masked bool) {
		s.scaledProduct(x.Offset(offset), scale.Offset(offset), masked)
	}, func(_, offset int, masked bool) {
		build.VMAXPD(s.source(dst.Offset(offset), masked), s.vec(0), s.vec(0))
		s.store(s.vec(0), dst.Offset(offset), masked)
	}, dst, x, scale)
}

func (s isa) addScaled() {
	function("addScaled"+s.name, "func(dst []float64, a float64, x, scale []float64)")
	dst, x, scale := base("dst"), base("x"), base("scale")
	s.broadcast("a", factor)
	s.sweep(1, func(_, _ int, masked bool) {
		s.scaledProduct(x, scale, masked)
		build.VADDPD(s.source(dst, masked), s.vec(0), s.vec(0))
		s.store(s.vec(0), dst, masked)
	}, dst, x, scale)
	build.VZEROUPPER()
	build.RET()
}

func (s isa) divide() {
	function("divide"+s.name, "func(x []float64, inverse float64, before, magnitudes []float64)")
	x, before, magnitudes := base("x"), base("before"), base("magnitudes")
	s.broadcast("inverse", factor)
	s.signless(scratch)
	s.sweep(1, func(_, _ int, masked bool) {
		s.load(x, s.vec(0), masked)
		s.store(s.vec(0), before, masked)
		build.VMULPD(s.vec(factor), s.vec(0), s.vec(1))
		s.store(s.vec(1), x, masked)
		s.addMagnitude(magnitudes, s.vec(0), s.vec(1), s.vec(scratch), masked)
	}, x, before, magnitudes)
	build.VZEROUPPER()
	build.RET()
}

func (s isa) swap() {
	function("swap"+s.name, "func(x, y []float64)")
	x, y := base("x"), base("y")
	s.sweep(1, func(_, _ int, masked bool) {
		s.load(x, s.vec(0), masked)
		s.load(y, s.vec(1), masked)
		s.store(s.vec(1), x, masked)
		s.store(s.vec(0), y, masked)
	}, x, y)
	build.VZEROUPPER()
	build.RET()
}

// addMagnitude adds the size of u·v to memory, by way of registers 0 and 1.
func (s isa) addMagnitude(to operand.Mem, u, v, signless reg.Register, masked bool) {
	build.VMULPD(u, v, s.vec(0))
	build.VANDPD(signless, s.vec(0), s.vec(0))
	build.VADDPD(s.source(to, masked), s.vec(0), s.vec(0))
	s.store(s.vec(0), to, masked)
}
