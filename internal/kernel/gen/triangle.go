package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of kernel.Triangle, in bytes.
const (
	triangleOrder  = 48
	triangleStride = 52 * floatSize
	magnitudesAt   = triangleOrder * triangleStride
	labelsAt       = magnitudesAt + triangleOrder*floatSize
)

// triangleMethods emits the methods of kernel.Triangle in AVX2.
func (s isa) triangleMethods() {
	s.clearTriangle()
	s.packTriangle()
	s.eliminate()
}

func pointer(name string) operand.Mem { return operand.Mem{Base: integer(name)} }

// eachRow emits body for rows 0 to n-1 of the triangle t, and returns. Body is told how many registers hold the row.
func (s isa) eachRow(body func(row operand.Mem, i reg.Register, width int)) {
	row, n, i := pointer("t"), integer("n"), build.GP64()
	build.XORQ(i, i)
	for width := 1; width*s.lanes <= triangleOrder; width++ {
		loop := fmt.Sprint("width", width)
		build.Label(loop)
		build.CMPQ(i, n)
		build.JGE(operand.LabelRef("done"))
		build.INCQ(i)
		body(row, i, width)
		build.ADDQ(operand.U32(triangleStride), row.Base)
		build.CMPQ(i, operand.U8(width*s.lanes))
		build.JL(operand.LabelRef(loop))
	}
	build.Label("done")
	build.VZEROUPPER()
	build.RET()
}

func (s isa) clearTriangle() {
	function("clearTriangle"+s.name, "func(t *float64, n int)")
	s.zero(0)
	s.eachRow(func(row operand.Mem, _ reg.Register, width int) {
		for v := range width {
			build.VMOVUPD(s.vec(0), row.Offset(v*s.bytes()))
		}
	})
}

func (s isa) packTriangle() {
	function("packTriangle"+s.name, "func(t *float64, n int, dst *float64)")
	dst := pointer("dst")
	s.eachRow(func(row operand.Mem, length reg.Register, width int) {
		for v := range width {
			build.VMOVUPD(row.Offset(v*s.bytes()), s.vec(0))
			build.VMOVUPD(s.vec(0), dst.Offset(v*s.bytes()))
		}
		build.LEAQ(dst.Idx(length, floatSize), dst.Base)
	})
}

// eachBit emits body for the row of t that each bit of a set names, and empties the set.
func eachBit(label string, set reg.Register, t operand.Mem, body func(row operand.Mem, i reg.Register)) {
	i, offset := build.GP64(), build.GP64()
	build.TESTQ(set, set)
	build.JZ(operand.LabelRef(label + "_done"))
	build.Label(label)
	build.TZCNTQ(set, i)
	build.IMUL3Q(operand.U32(triangleStride), i, offset)
	body(t.Idx(offset, 1), i)
	build.LEAQ(operand.Mem{Base: set, Disp: -1}, i)
	build.ANDQ(i, set)
	build.JNZ(operand.LabelRef(label))
	build.Label(label + "_done")
}

// compressions declares, for each set of four lanes, the permutations that move
// those lanes to the front: one for float64s, as pairs of halves, and one for int32s.
func compressions() operand.Mem {
	table := build.GLOBL("compressions", attr.RODATA|attr.NOPTR)
	for set := range 16 {
		var indices [16]uint32
		count := 0
		for lane := range uint32(4) {
			if set>>lane&1 == 1 {
				indices[2*count], indices[2*count+1], indices[8+count] = 2*lane, 2*lane+1, lane
				count++
			}
		}
		for k := 0; k < len(indices); k += 2 {
			build.DATA(4*(len(indices)*set+k), operand.U64(uint64(indices[k+1])<<32|uint64(indices[k])))
		}
	}
	return table
}

// An elimination emits Triangle.Eliminate, with one branch for each number of registers in the pivot row.
// The row takes the registers past the scratch ones. The last of them holds the mask of its tail until it is loaded.
type elimination struct {
	isa
	t, l, w, compressions operand.Mem
}

const (
	signlessRegister = 2
	// Predicates of VCMPPD.
	notEqual, notAtMost = 4, 6
)

func (s isa) eliminate() {
	table := compressions()
	function("eliminate"+s.name, "func(t *float64, n int, l, w *float64, a, limit float64, values *float64, labels *int32) int")
	e := elimination{s, pointer("t"), pointer("l"), pointer("w"), operand.Mem{Base: build.GP64()}}
	build.LEAQ(table, e.compressions.Base)
	s.signless(signlessRegister)
	n := integer("n")
	for width := 1; width*s.lanes <= triangleOrder; width++ {
		wider, tail := fmt.Sprint("wider", width), scratch+width-1
		build.CMPQ(n, operand.U8(s.lanes))
		build.JG(operand.LabelRef(wider))
		s.broadcastLimit(n, tail)
		build.VPCMPGTQ(s.columns, s.vec(tail), s.vec(tail))
		rows := e.test(width)
		e.listRow(width)
		e.update(width, rows)
		build.Label(wider)
		build.SUBQ(operand.U8(s.lanes), n)
	}
	build.Label("refuse")
	build.MOVQ(operand.I32(-1), n)
	build.Store(n, build.ReturnIndex(0))
	build.VZEROUPPER()
	build.RET()
}

// loadPart loads the v-th register's worth of a row, with zeros past its end.
func (e elimination) loadPart(row operand.Mem, v, width int, to reg.Register) {
	if part := row.Offset(v * e.bytes()); v == width-1 {
		build.VANDPD(part, e.vec(scratch+v), to)
	} else {
		build.VMOVUPD(part, to)
	}
}

// nonzeros returns the set of the lanes of x that are not zero, by way of register 1.
func (e elimination) nonzeros(x reg.Register) reg.Register {
	set := build.GP64()
	e.zero(1)
	build.VCMPPD(operand.U8(notEqual), e.vec(1), x, e.vec(1))
	build.VMOVMSKPD(e.vec(1), set.As32())
	return set
}

// test refuses a w that is past the limit, and returns the set of its nonzeros.
func (e elimination) test(width int) reg.Register {
	rows := build.GP64()
	build.XORQ(rows, rows)
	e.broadcast("limit", factor)
	for v := range width {
		e.loadPart(e.w, v, width, e.vec(0))
		set := e.nonzeros(e.vec(0))
		build.SHLQ(operand.U8(v*e.lanes), set)
		build.ORQ(set, rows)
		build.VANDPD(e.vec(signlessRegister), e.vec(0), e.vec(0))
		build.VCMPPD(operand.U8(notAtMost), e.vec(factor), e.vec(0), e.vec(0))
		build.VTESTPD(e.vec(0), e.vec(0))
		build.JNZ(operand.LabelRef("refuse"))
	}
	return rows
}

// listRow leaves a·l in the registers, lists its nonzeros, and adds to the magnitudes.
func (e elimination) listRow(width int) {
	const labelSize, log2PerSet = 4, 6
	values, labels, count, size := pointer("values"), pointer("labels"), build.GP64(), build.GP64()
	build.XORQ(count, count)
	e.broadcast("a", factor)
	for v := range width {
		row := e.vec(scratch + v)
		e.loadPart(e.w, v, width, e.vec(0))
		e.loadPart(e.l, v, width, row)
		build.VMULPD(e.vec(factor), row, row)
		e.addMagnitude(e.t.Offset(magnitudesAt+v*e.bytes()), e.vec(0), row, e.vec(signlessRegister), false)
		set := e.nonzeros(row)
		build.POPCNTQ(set, size)
		build.SHLQ(operand.U8(log2PerSet), set)
		build.VMOVDQU(e.compressions.Idx(set, 1), e.vec(0))
		build.VPERMPS(row, e.vec(0), e.vec(0))
		build.VMOVUPD(e.vec(0), values.Idx(count, floatSize))
		build.VMOVDQU(e.t.Offset(labelsAt+v*e.lanes*labelSize), xmm(0))
		build.VPERMILPS(e.compressions.Idx(set, 1).Offset(e.bytes()), xmm(0), xmm(0))
		build.VMOVDQU(xmm(0), labels.Idx(count, labelSize))
		build.ADDQ(size, count)
	}
	build.Store(count, build.ReturnIndex(0))
}

// update subtracts from the given rows, and returns. Sixteen rows share a loop
// and a length, as work past the diagonal costs less than a mispredicted branch.
func (e elimination) update(width int, rows reg.Register) {
	const together = 4
	set := build.GP64()
	for done := 0; done < width; done += together {
		build.MOVQ(operand.U64(0xffff<<(done*e.lanes)), set)
		build.ANDQ(rows, set)
		eachBit(fmt.Sprint("rows", width, "_", done), set, e.t, func(row operand.Mem, i reg.Register) {
			build.VBROADCASTSD(e.w.Idx(i, floatSize), e.vec(1))
			for v := range min(done+together, width) {
				build.VMOVUPD(row.Offset(v*e.bytes()), e.vec(0))
				build.VFNMADD231PD(e.vec(scratch+v), e.vec(1), e.vec(0))
				build.VMOVUPD(e.vec(0), row.Offset(v*e.bytes()))
			}
		})
	}
	build.VZEROUPPER()
	build.RET()
}
