package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// maskRegister is the vector register that AVX2 keeps its mask in.
const maskRegister = 2

func (s isa) mask() reg.Register {
	if s.hasMaskRegisters() {
		return reg.K1
	}
	return s.vec(maskRegister)
}

func (s isa) broadcastLimit(limit reg.Register, into int) {
	build.VMOVQ(limit, xmm(into))
	build.VPBROADCASTQ(xmm(into), s.vec(into))
}

// maskBelow sets the mask to those lanes of a row's v-th register whose column
// is below the number in register limit.
func (s isa) maskBelow(limit, v int) {
	build.VPCMPGTQ(s.columns.Offset(v*s.bytes()), s.vec(limit), s.mask())
}

func (s isa) load(from operand.Mem, to reg.Register, masked bool) {
	switch {
	case !masked:
		build.VMOVUPD(from, to)
	case s.hasMaskRegisters():
		build.VMOVUPD_Z(from, s.mask(), to)
	default:
		build.VMASKMOVPD(from, s.mask(), to)
	}
}

func (s isa) store(from reg.Register, to operand.Mem, masked bool) {
	switch {
	case !masked:
		build.VMOVUPD(from, to)
	case s.hasMaskRegisters():
		build.VMOVUPD(from, s.mask(), to)
	default:
		build.VMASKMOVPD(from, s.mask(), to)
	}
}

// fillIdle copies from filler the lanes of v that the mask leaves out.
func (s isa) fillIdle(v, filler reg.Register) {
	if s.hasMaskRegisters() {
		build.VBLENDMPD(v, filler, s.mask(), v)
	} else {
		build.VBLENDVPD(s.mask(), v, filler, v)
	}
}
