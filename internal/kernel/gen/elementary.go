package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// Each function reduces its argument to a short interval and sums a Taylor
// series there, up to the first term below a tenth of a unit in the last place.

// The constants as sums of float64s. Go computes untyped constants to hundreds of bits.
const (
	ln2High = 0x1.62e42fefa39efp-1
	ln2Low  = math.Ln2 - ln2High

	quarterHigh = 0x1.921fb54442d18p0 // of a turn
	quarterMid  = 0x1.1a62633145c07p-54
	quarterLow  = math.Pi/2 - quarterHigh - quarterMid
)

const mantissaBits = 52

// An outcome is what a formula computes. The results mean nothing in the lanes
// where special has its sign bit; nil means that there are none.
type outcome struct {
	results []value
	special value
}

func (f formula) elementaryFunctions() {
	f.elementwise("exp", f.exp, "dst")
	f.elementwise("expm1", f.expm1, "dst")
	f.elementwise("log", f.log, "dst")
	f.elementwise("log1p", f.log1p, "dst")
	f.elementwise("sqrt", f.sqrt, "dst")
	f.elementwise("reciprocal", f.reciprocal, "dst")
	f.elementwise("sinCos", f.sinCos, "sin", "cos")
}

// elementwise emits a mapFunc of package kernel, which states the contract.
func (f formula) elementwise(name string, compute func(x value) outcome, outputs ...string) {
	signature := "func("
	for _, output := range outputs {
		signature += output + ", "
	}
	function(name+f.name, signature+"x []float64) (special int)")
	x := base("x")
	pointers := []operand.Mem{x}
	for _, output := range outputs {
		pointers = append(pointers, base(output))
	}
	seen := f.bits(0)
	f.sweep(1, func(_, _ int, masked bool) {
		argument := f.fresh()
		f.load(x, argument, masked)
		if masked { // idle lanes repeat a busy one, so as not to look special
			first := f.fresh()
			build.VBROADCASTSD(x, first)
			f.fillIdle(argument, first)
		}
		out := compute(argument)
		if out.special != nil {
			build.VORPD(out.special, seen, seen)
			out.results[0] = f.or(out.results[0], f.spreadSign(out.special))
		}
		for i, result := range out.results {
			f.store(result, pointers[1+i], masked)
		}
	}, pointers...)
	if f.hasMaskRegisters() {
		upper := build.YMM()
		build.VEXTRACTF64X4(operand.U8(1), seen, upper)
		build.VORPD(upper, seen.AsY(), seen.AsY())
	}
	signs := build.GP64()
	build.VMOVMSKPD(seen.AsY(), signs.As32())
	build.VZEROUPPER()
	build.Store(signs, build.ReturnIndex(0))
	build.RET()
}

func inverseFactorial(n int) float64 {
	product := 1.0 // exact up to 22!
	for i := 2; i <= n; i++ {
		product *= float64(i)
	}
	return 1 / product
}

// beyond has its sign bit where size, which has none, is above limit or is NaN.
func (f formula) beyond(size value, limit float64) value { return f.subBits(f.number(limit), size) }

// nearest returns the whole number nearest to x·scale, and a value whose low bits are that number.
func (f formula) nearest(x value, scale float64) (k, lowBits value) {
	shift := f.number(0x1.8p52)
	lowBits = f.plus(shift, x, f.number(scale))
	return f.sub(lowBits, shift), lowBits
}

// exponential writes x as k·ln 2 + r with |r| ≤ ½ ln 2. It returns k in the
// place of an exponent, and q = eʳ - 1 as head + tail.
func (f formula) exponential(x value) (exponent, head, tail, special value) {
	const largest = 708 // up to here eˣ and 2ᵏ are normal numbers
	k, lowBits := f.nearest(x, math.Log2E)
	head = f.minus(x, k, f.number(ln2High)) // exact
	low := f.mul(k, f.number(-ln2Low))
	r := f.add(head, low)
	series := f.polynomial(r, 12, func(i int) float64 { return inverseFactorial(i + 2) })
	return f.left(lowBits, mantissaBits), head, f.plus(low, f.mul(r, r), series), f.beyond(f.abs(x), largest)
}

func (f formula) exp(x value) outcome {
	exponent, head, tail, special := f.exponential(x)
	return outcome{[]value{f.addBits(f.add(f.number(1), f.add(head, tail)), exponent)}, special}
}

// expm1 is (2ᵏ - 1) + 2ᵏ·q, with the sign of x even if that is zero.
func (f formula) expm1(x value) outcome {
	exponent, head, tail, special := f.exponential(x)
	one := f.number(1)
	power := f.addBits(one, exponent)
	sum := f.plus(f.plus(f.sub(power, one), power, head), power, tail)
	return outcome{[]value{f.or(sum, f.sign(x))}, special}
}

// logarithm returns log x + small, where small may be nil. With x = 2ᵏ·(1 + d),
// √½ ≤ 1 + d < √2, s = d/(2 + d) and h = d²/2,
//
//	log(1 + d) = 2 artanh s = 2s + s·R = d - (h - s·(h + R)),  R = Σ 2s²ⁱ/(2i + 1), i ≥ 1,
//
// in which the rounding of s touches only the smallest term.
func (f formula) logarithm(x, small value) outcome {
	const bias, whole = 1023, 1 << mantissaBits
	lowest := math.Float64bits(math.Sqrt2 / 2)
	shifted := f.addBits(x, f.bits(math.Float64bits(1)-lowest))
	k := f.sub(f.or(f.right(shifted, mantissaBits), f.number(whole)), f.number(whole+bias))
	d := f.sub(f.addBits(f.and(shifted, f.bits(whole-1)), f.bits(lowest)), f.number(1))
	s := f.div(d, f.add(d, f.number(2)))
	z, h := f.mul(s, s), f.mul(f.mul(d, f.number(0.5)), d)
	series := f.polynomial(z, 10, func(i int) float64 { return 2 / float64(2*i+3) })
	low := f.mul(k, f.number(ln2Low))
	if small != nil {
		low = f.add(low, small)
	}
	rest := f.sub(d, f.sub(h, f.plus(low, s, f.plus(h, z, series))))
	abnormal := f.or(f.subBits(x, f.number(0x1p-1022)), f.subBits(f.number(math.MaxFloat64), x))
	return outcome{[]value{f.plus(rest, k, f.number(ln2High))}, abnormal}
}

func (f formula) log(x value) outcome { return f.logarithm(x, nil) }

// log1p makes up, to first order, for what is lost in rounding 1 + x.
func (f formula) log1p(x value) outcome {
	one := f.number(1)
	sum := f.add(one, x)
	out := f.logarithm(sum, f.div(f.sub(x, f.sub(sum, one)), sum))
	out.results[0] = f.or(out.results[0], f.sign(x))
	return out
}

func (f formula) sqrt(x value) outcome {
	root := f.fresh()
	build.VSQRTPD(x, root)
	return outcome{results: []value{root}}
}

func (f formula) reciprocal(x value) outcome {
	return outcome{results: []value{f.div(f.number(1), x)}}
}

// sinCos writes |x| as k·π/2 + r + low with |r| ≤ π/4, and turns the sine and
// cosine of r + low by k quarters.
func (f formula) sinCos(x value) outcome {
	const largest = 1 << 29
	size := f.abs(x)
	k, quarters := f.nearest(size, 2/math.Pi)
	rough, mid := f.minus(size, k, f.number(quarterHigh)), f.number(quarterMid) // exact
	excess := f.mul(k, mid)
	r := f.sub(rough, excess)
	// What the last two steps rounded off can be had exactly.
	lost := f.add(f.sub(f.sub(rough, r), excess), f.minus(excess, k, mid))
	low := f.minus(lost, k, f.number(quarterLow))
	sin, cos := f.smallSinCos(r, low)

	odd, half := f.left(quarters, 63), f.sign(f.left(quarters, 62))
	swap := f.and(f.xor(sin, cos), f.spreadSign(odd))
	sin = f.xor(f.xor(sin, swap), f.xor(half, f.sign(x)))
	cos = f.xor(f.xor(cos, swap), f.xor(half, odd))
	return outcome{[]value{sin, cos}, f.beyond(size, largest)}
}

func (f formula) smallSinCos(r, low value) (sin, cos value) {
	z := f.mul(r, r)
	series := func(first, terms int) value {
		return f.polynomial(z, terms, func(i int) float64 {
			power := first + 2*i
			return float64(1-power&2) * inverseFactorial(power)
		})
	}
	one, half := f.number(1), f.mul(r, f.number(0.5))
	head := f.minus(one, half, r) // 1 - r²/2
	lost := f.minus(f.sub(one, head), half, r)
	sin = f.add(r, f.plus(f.mul(low, head), f.mul(r, z), series(3, 8)))
	cos = f.add(head, f.plus(f.minus(lost, r, low), f.mul(z, z), series(4, 7)))
	return sin, cos
}
