package main

import (
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A value is a register of float64s, or of their bits, that is written once.
type value = reg.VecVirtual

// A pool lays out the constants of all formulas, each once.
type pool struct {
	table   operand.Mem
	offsets map[uint64]int
}

func newPool() *pool {
	return &pool{table: operand.NewDataAddr(operand.NewStaticSymbol("constants"), 0), offsets: map[uint64]int{}}
}

func (p *pool) address(bits uint64) operand.Mem {
	if _, ok := p.offsets[bits]; !ok {
		p.offsets[bits] = len(p.offsets) * floatSize
	}
	return p.table.Offset(p.offsets[bits])
}

// emit declares the table, after its last use.
func (p *pool) emit() {
	ordered := make([]uint64, len(p.offsets))
	for bits, offset := range p.offsets {
		ordered[offset/floatSize] = bits
	}
	build.GLOBL("constants", attr.RODATA|attr.NOPTR)
	for i, bits := range ordered {
		build.DATA(i*floatSize, operand.U64(bits))
	}
}

// A formula emits arithmetic on values, with instructions that both sets have.
type formula struct {
	isa
	constants *pool
}

func (f formula) fresh() value {
	if f.hasMaskRegisters() {
		return build.ZMM()
	}
	return build.YMM()
}

func (f formula) bits(b uint64) value {
	v := f.fresh()
	build.VBROADCASTSD(f.constants.address(b), v)
	return v
}

func (f formula) number(c float64) value { return f.bits(math.Float64bits(c)) }

func (f formula) binary(instruction func(...operand.Op), a value, b operand.Op) value {
	v := f.fresh()
	instruction(b, a, v)
	return v
}

func (f formula) add(a, b value) value     { return f.binary(build.VADDPD, a, b) }
func (f formula) sub(a, b value) value     { return f.binary(build.VSUBPD, a, b) }
func (f formula) mul(a, b value) value     { return f.binary(build.VMULPD, a, b) }
func (f formula) div(a, b value) value     { return f.binary(build.VDIVPD, a, b) }
func (f formula) and(a, b value) value     { return f.binary(build.VANDPD, a, b) }
func (f formula) or(a, b value) value      { return f.binary(build.VORPD, a, b) }
func (f formula) xor(a, b value) value     { return f.binary(build.VXORPD, a, b) }
func (f formula) addBits(a, b value) value { return f.binary(build.VPADDQ, a, b) }
func (f formula) subBits(a, b value) value { return f.binary(build.VPSUBQ, a, b) }

func (f formula) left(a value, by uint8) value  { return f.binary(build.VPSLLQ, a, operand.U8(by)) }
func (f formula) right(a value, by uint8) value { return f.binary(build.VPSRLQ, a, operand.U8(by)) }

const signBit = 1 << 63

func (f formula) sign(a value) value { return f.and(a, f.bits(signBit)) }
func (f formula) abs(a value) value  { return f.and(a, f.bits(signBit-1)) }

// spreadSign returns all ones, which is a NaN, where a has its sign bit, and zero elsewhere.
func (f formula) spreadSign(a value) value { return f.subBits(f.bits(0), f.right(a, 63)) }

func (f formula) fused(instruction func(...operand.Op), c, a, b value) value {
	v := f.fresh()
	build.VMOVAPD(c, v)
	instruction(a, b, v)
	return v
}

// plus returns c + a·b and minus c - a·b, rounded once.
func (f formula) plus(c, a, b value) value  { return f.fused(build.VFMADD231PD, c, a, b) }
func (f formula) minus(c, a, b value) value { return f.fused(build.VFNMADD231PD, c, a, b) }

// polynomial returns Σ coefficient(i)·xⁱ over i < terms, by Horner's rule.
func (f formula) polynomial(x value, terms int, coefficient func(i int) float64) value {
	sum := f.number(coefficient(terms - 1))
	for i := terms - 2; i >= 0; i-- {
		next := f.number(coefficient(i))
		build.VFMADD231PD(sum, x, next)
		sum = next
	}
	return sum
}
