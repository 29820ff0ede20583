// Command gen writes the amd64 assembly of package kernel. Run it with
// "go generate" there. It is a module of its own so that users of nlpx do not
// depend on avo.
package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const floatSize = 8

// An isa is a vector instruction set, and the register tiles that fit it.
type isa struct {
	name    string
	lanes   int         // float64s in a register
	spec    reg.Spec    // the register's width
	heights []int       // rows of C in a tile
	vectors int         // most registers across a tile
	columns operand.Mem // the table of columnNumbers
}

func main() {
	build.ConstraintExpr("!purego")
	sets := []isa{
		{name: "AVX2", lanes: 4, spec: reg.S256, heights: []int{6, 4, 2, 1}, vectors: 2},
		{name: "AVX512", lanes: 8, spec: reg.S512, heights: []int{8, 4, 2, 1}, vectors: 3},
	}
	columns, constants := columnNumbers(24), newPool()
	for _, s := range sets {
		s.columns = columns
		s.dot()
		s.axpy()
		s.scale()
		s.sumTimesZero()
		if !s.hasMaskRegisters() { // AVX-512 processors run these too
			s.pivotLoops()
			s.triangleMethods()
		}
		s.dotGroup()
		s.addGroup()
		s.deal(s.heights[0])
		s.deal(s.vectors * s.lanes)
		formula{s, constants}.elementaryFunctions()
		for _, height := range s.heights {
			for vectors := 1; vectors <= s.vectors; vectors++ {
				emitTile(s, height, vectors)
			}
		}
	}
	constants.emit()
	build.Generate()
}

// columnNumbers declares the table 0, 1, …, n-1, from which masks are made.
func columnNumbers(n int) operand.Mem {
	table := build.GLOBL("columns", attr.RODATA|attr.NOPTR)
	for j := range n {
		build.DATA(j*floatSize, operand.U64(j))
	}
	return table
}

// function starts a leaf function that keeps no pointer.
func function(name, signature string) {
	build.TEXT(name, attr.NOSPLIT, signature)
	build.Pragma("noescape")
}

func integer(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

func base(slice string) operand.Mem {
	return operand.Mem{Base: build.Load(build.Param(slice).Base(), build.GP64())}
}

func xmm(i int) reg.Register { return reg.Vector.Lookup(reg.Index(i), reg.S128) }

func ymm(i int) reg.Register { return reg.Vector.Lookup(reg.Index(i), reg.S256) }

// vec returns the i-th vector register. They are assigned by hand because the
// largest AVX2 tile needs all sixteen.
func (s isa) vec(i int) reg.Register { return reg.Vector.Lookup(reg.Index(i), s.spec) }

func (s isa) bytes() int { return s.lanes * floatSize }

func (s isa) hasMaskRegisters() bool { return s.spec == reg.S512 }

func (s isa) zero(i int) { build.VXORPD(s.vec(i), s.vec(i), s.vec(i)) }

// broadcast fills register i with a float64 parameter.
func (s isa) broadcast(param string, i int) {
	address, err := build.Param(param).Resolve()
	if err != nil {
		panic(err)
	}
	build.VBROADCASTSD(address.Addr, s.vec(i))
}
