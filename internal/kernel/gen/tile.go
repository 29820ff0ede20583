package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A tile emits one tileFunc of package kernel, which states the contract.
//
// The first four vector registers are scratch space in the write-back, and
// hold a row of B, an entry of A and AVX2's mask before it. Accumulators follow.
type tile struct {
	isa
	height, width int // in rows, and in registers

	a, b, c           operand.Mem
	lda, ldb, ldc     reg.Register // in bytes
	depth, cols, keep reg.Register
}

const (
	scratch   = 4
	aRegister = 3
)

func emitTile(s isa, height, width int) {
	function(fmt.Sprintf("tile%dx%d%s", height, width*s.lanes, s.name),
		"func(depth int, a []float64, lda int, b []float64, ldb int, c []float64, ldc int, alpha float64, cols, keep int)")
	t := tile{
		isa: s, height: height, width: width,
		a: base("a"), b: base("b"), c: base("c"),
		lda: stride("lda"), ldb: stride("ldb"), ldc: stride("ldc"),
		depth: integer("depth"), cols: integer("cols"), keep: integer("keep"),
	}
	for i := range height * width {
		s.zero(scratch + i)
	}
	// Masks are slow on some processors, so whole tiles go without.
	build.CMPQ(t.keep, operand.U8(width*s.lanes))
	build.JL(operand.LabelRef("ragged"))
	t.accumulate("whole_loop", false)
	t.writeBack(false)

	build.Label("ragged")
	t.broadcastLimit(t.cols, 0)
	t.maskBelow(0, width-1)
	t.accumulate("ragged_loop", true)
	t.writeBack(true)
}

func stride(name string) reg.Register {
	r := integer(name)
	build.SHLQ(operand.U8(3), r)
	return r
}

func (t tile) sum(i, v int) reg.Register { return t.vec(scratch + i*t.width + v) }

// accumulate emits the loop of rank-one updates.
func (t tile) accumulate(label string, masked bool) {
	build.Label(label)
	for v := range t.width {
		t.load(t.b.Offset(v*t.bytes()), t.vec(v), masked && v == t.width-1)
	}
	for i := range t.height {
		build.VBROADCASTSD(t.a.Offset(i*floatSize), t.vec(aRegister))
		for v := range t.width {
			build.VFMADD231PD(t.vec(v), t.vec(aRegister), t.sum(i, v))
		}
	}
	build.ADDQ(t.lda, t.a.Base)
	build.ADDQ(t.ldb, t.b.Base)
	build.DECQ(t.depth)
	build.JNZ(operand.LabelRef(label))
}

// writeBack adds alpha times the accumulators to C, and returns.
func (t tile) writeBack(masked bool) {
	const alpha, limit, entries = 0, 1, 3
	t.broadcast("alpha", alpha)
	for i := range t.height {
		if masked {
			build.CMPQ(t.keep, t.cols)
			build.CMOVQGT(t.cols, t.keep)
			t.broadcastLimit(t.keep, limit)
			build.INCQ(t.keep)
		}
		for v := range t.width {
			if masked {
				t.maskBelow(limit, v)
			}
			c := t.c.Offset(v * t.bytes())
			t.load(c, t.vec(entries), masked)
			build.VFMADD231PD(t.sum(i, v), t.vec(alpha), t.vec(entries))
			t.store(t.vec(entries), c, masked)
		}
		build.ADDQ(t.ldc, t.c.Base)
	}
	build.VZEROUPPER()
	build.RET()
}
