package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// group is how many rows are read side by side.
const group = 4

// rowPointers loads the starts of the slices in the parameter rows.
func rowPointers() []operand.Mem {
	const sliceSize = 24
	headers, rows := operand.Mem{Base: integer("rows")}, make([]operand.Mem, group)
	for i := range rows {
		rows[i].Base = build.GP64()
		build.MOVQ(headers.Offset(i*sliceSize), rows[i].Base)
	}
	return rows
}

// dotGroup emits the products of a group of rows with x.
func (s isa) dotGroup() {
	const chains = 2 // of additions, for each row
	function("dotGroup"+s.name, "func(dst *[4]float64, rows *[4][]float64, x []float64)")
	x, rows := base("x"), rowPointers()
	for i := range chains * group {
		s.zero(scratch + i)
	}
	s.sweep(chains, func(u, offset int, masked bool) {
		s.load(x.Offset(offset), s.vec(0), masked)
		for i, row := range rows {
			build.VFMADD231PD(s.source(row.Offset(offset), masked), s.vec(0), s.accumulator(u*group+i))
		}
	}, append(rows, x)...)
	for i := range group {
		build.VADDPD(s.accumulator(group+i), s.accumulator(i), s.accumulator(i))
		s.fold(scratch + i)
	}
	build.VHADDPD(ymm(scratch+1), ymm(scratch), ymm(0))
	build.VHADDPD(ymm(scratch+3), ymm(scratch+2), ymm(1))
	const lowerHalves, upperHalves = 0x20, 0x31
	build.VPERM2F128(operand.U8(lowerHalves), ymm(1), ymm(0), ymm(2))
	build.VPERM2F128(operand.U8(upperHalves), ymm(1), ymm(0), ymm(3))
	build.VADDPD(ymm(3), ymm(2), ymm(0))
	build.VMOVUPD(ymm(0), operand.Mem{Base: integer("dst")})
	build.VZEROUPPER()
	build.RET()
}

// addGroup emits the addition of a weighted group of rows to x.
func (s isa) addGroup() {
	function("addGroup"+s.name, "func(x []float64, weights *[4]float64, rows *[4][]float64)")
	x, rows, weights := base("x"), rowPointers(), operand.Mem{Base: integer("weights")}
	for i := range group {
		build.VBROADCASTSD(weights.Offset(i*floatSize), s.vec(scratch+i))
	}
	s.sweep(2, func(_, offset int, masked bool) {
		s.load(x.Offset(offset), s.vec(0), masked)
		for i, row := range rows {
			build.VFMADD231PD(s.source(row.Offset(offset), masked), s.vec(scratch+i), s.vec(0))
		}
		s.store(s.vec(0), x.Offset(offset), masked)
	}, append(rows, x)...)
	build.VZEROUPPER()
	build.RET()
}

// deal emits a dealFunc of package kernel, for panels of an even width.
func (s isa) deal(width int) {
	function(fmt.Sprintf("deal%d%s", width, s.name), "func(dst []float64, step int, a float64, x []float64, panels int)")
	dst, x, step, panels := base("dst"), base("x"), stride("step"), integer("panels")
	s.broadcast("a", factor)
	build.Label("panel")
	for j := 0; j < width; j += s.lanes {
		var a, product reg.Register = s.vec(factor), s.vec(0)
		if width-j < s.lanes {
			a, product = xmm(factor), xmm(0)
		}
		build.VMULPD(x.Offset(j*floatSize), a, product)
		build.VMOVUPD(product, dst.Offset(j*floatSize))
	}
	build.ADDQ(operand.U32(width*floatSize), x.Base)
	build.ADDQ(step, dst.Base)
	build.DECQ(panels)
	build.JNZ(operand.LabelRef("panel"))
	build.VZEROUPPER()
	build.RET()
}
