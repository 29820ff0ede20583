package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The vector loops have two temporaries, AVX2's mask and a scalar factor in
// the scratch registers. Accumulators follow.
const (
	unroll = 4
	factor = 3
)

// A step emits the work on one register's worth of entries, at a byte offset.
// The steps of one round of a loop are numbered by u.
type step func(u, offset int, masked bool)

// sweep emits steps over the length of the slice x, advancing the given
// pointers: count at a time, then one at a time, then a masked one.
func (s isa) sweep(count int, emit step, pointers ...operand.Mem) {
	left := build.Load(build.Param("x").Len(), build.GP64())
	loop := func(name string, count int) {
		build.CMPQ(left, operand.U8(count*s.lanes))
		build.JL(operand.LabelRef(name + "_done"))
		build.Label(name)
		for u := range count {
			emit(u, u*s.bytes(), false)
		}
		for _, p := range pointers {
			build.ADDQ(operand.U32(count*s.bytes()), p.Base)
		}
		build.SUBQ(operand.U8(count*s.lanes), left)
		build.CMPQ(left, operand.U8(count*s.lanes))
		build.JGE(operand.LabelRef(name))
		build.Label(name + "_done")
	}
	if count > 1 {
		loop("unrolled", count)
	}
	loop("single", 1)
	build.TESTQ(left, left)
	build.JZ(operand.LabelRef("done"))
	s.broadcastLimit(left, maskRegister)
	s.maskBelow(maskRegister, 0)
	emit(count-1, 0, true)
	build.Label("done")
}

// source returns an operand for the entries at m, which a mask takes through register 1.
func (s isa) source(m operand.Mem, masked bool) operand.Op {
	if !masked {
		return m
	}
	s.load(m, s.vec(1), true)
	return s.vec(1)
}

func (s isa) accumulator(i int) reg.Register { return s.vec(scratch + i) }

// fold adds the upper half of register i to the lower until four lanes are left.
func (s isa) fold(i int) {
	if s.lanes == 8 {
		build.VEXTRACTF64X4(operand.U8(1), s.vec(i), ymm(1))
		build.VADDPD(ymm(1), ymm(i), ymm(i))
	}
}

// reduce is sweep for a function that returns the sum of its accumulators.
func (s isa) reduce(emit step, pointers ...operand.Mem) {
	for u := range unroll {
		s.zero(scratch + u)
	}
	s.sweep(unroll, emit, pointers...)
	build.VADDPD(s.accumulator(1), s.accumulator(0), s.vec(0))
	build.VADDPD(s.accumulator(3), s.accumulator(2), s.vec(1))
	build.VADDPD(s.vec(1), s.vec(0), s.vec(0))
	s.fold(0)
	build.VEXTRACTF128(operand.U8(1), ymm(0), xmm(1))
	build.VADDPD(xmm(1), xmm(0), xmm(0))
	build.VUNPCKHPD(xmm(0), xmm(0), xmm(1))
	build.VADDSD(xmm(1), xmm(0), xmm(0))
	build.VZEROUPPER()
	build.Store(xmm(0), build.ReturnIndex(0))
	build.RET()
}

func (s isa) dot() {
	function("dot"+s.name, "func(x, y []float64) float64")
	x, y := base("x"), base("y")
	s.reduce(func(u, offset int, masked bool) {
		s.load(x.Offset(offset), s.vec(0), masked)
		build.VFMADD231PD(s.source(y.Offset(offset), masked), s.vec(0), s.accumulator(u))
	}, x, y)
}

func (s isa) sumTimesZero() {
	function("sumTimesZero"+s.name, "func(x []float64) float64")
	x := base("x")
	s.zero(factor)
	s.reduce(func(u, offset int, masked bool) {
		build.VFMADD231PD(s.source(x.Offset(offset), masked), s.vec(factor), s.accumulator(u))
	}, x)
}

func (s isa) axpy() {
	s.update("axpy", func(dst operand.Mem, x operand.Op, masked bool) {
		s.load(dst, s.vec(0), masked)
		build.VFMADD231PD(x, s.vec(factor), s.vec(0))
	})
}

func (s isa) scale() {
	s.update("scale", func(_ operand.Mem, x operand.Op, _ bool) {
		build.VMULPD(x, s.vec(factor), s.vec(0))
	})
}

// update emits a function that stores in dst what compute leaves in register 0.
func (s isa) update(name string, compute func(dst operand.Mem, x operand.Op, masked bool)) {
	function(name+s.name, "func(dst []float64, a float64, x []float64)")
	dst, x := base("dst"), base("x")
	s.broadcast("a", factor)
	s.sweep(unroll, func(_, offset int, masked bool) {
		compute(dst.Offset(offset), s.source(x.Offset(offset), masked), masked)
		s.store(s.vec(0), dst.Offset(offset), masked)
	}, dst, x)
	build.VZEROUPPER()
	build.RET()
}
