package scale

import (
	"math"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// A Size is the binary logarithm of a magnitude, c + p·u + q·v, where u and v are
// unknowns of a [Fit]. The zero value is the size of 1.
type Size struct {
	constant float32
	unknown  [2]int32 // 0 is none
	power    [2]float32
}

// Of returns the size of a number, or None if it is zero or not finite. The logarithm is
// linear between powers of two, which is quick, and exact for a change of units by one.
func Of(v float64) Size {
	const bias, fraction = 1023 << 52, 0x1p-52
	if v == 0 || !(math.Abs(v) <= math.MaxFloat64) {
		return None
	}
	return Size{constant: float32(float64(int64(math.Float64bits(math.Abs(v)))-bias) * fraction)}
}

// None is the size of zero, which says nothing of any other.
var None = Size{constant: float32(math.Inf(-1))}

// IsNone reports whether s is [None], or a product or a power of it.
func (s Size) IsNone() bool { return !(math.Abs(float64(s.constant)) <= math.MaxFloat32) }

// By returns the size of s times a number.
func (s Size) By(v float64) Size {
	s.constant += Of(v).constant
	return s
}

// Pow returns the size of s to a power.
func (s Size) Pow(p float64) Size {
	s.constant, s.power[0], s.power[1] = s.constant*float32(p), s.power[0]*float32(p), s.power[1]*float32(p)
	return s
}

// A Fit chooses unknown sizes so that given pairs of sizes are as nearly equal as can be, as
// in Curtis and Reid, J. Inst. Math. Appl. 10 (1972). A change of units only shifts its solution.
type Fit struct {
	equations []equation
	logs      []float64 // of the unknowns
	given     []bool
}

// An equation asks that size = logs[equals].
type equation struct {
	size   Size
	equals int32
	weight float32
	claim  Claim
}

// A Claim is what a number says of a size.
type Claim uint8

// A size that errs to the side that a claim allows is no contradiction, so a large error there counts for nothing.
const (
	About   Claim = iota // as the constant of a sum
	AtLeast              // as a start, which may be near zero by chance
	AtMost               // as a term of a sum, which may be negligible
	// Above and Below are those of bounds, which may stand for none. They count in full only where they are contradicted.
	Above
	Below
)

// NewFit returns a fit with room for so many equations and unknowns.
func NewFit(equations, unknowns int) *Fit {
	return &Fit{make([]equation, 0, equations), make([]float64, 1, 1+unknowns), append(make([]bool, 0, 1+unknowns), true)}
}

// Unknown adds an unknown size. If no equation settles it, it stays near 1.
func (f *Fit) Unknown() Size {
	f.logs, f.given = append(f.logs, 0), append(f.given, false)
	return Size{unknown: [2]int32{int32(len(f.logs) - 1)}, power: [2]float32{1}}
}

// Guess starts an unknown at the size of a number, and keeps it there if that is given.
func (f *Fit) Guess(unknown Size, v float64, given bool) {
	f.logs[unknown.unknown[0]], f.given[unknown.unknown[0]] = float64(Of(v).constant), given
}

// Near claims, with a weight, that s is near the size of a number.
func (f *Fit) Near(s Size, claim Claim, v, weight float64) { f.add(s.By(1/v), 0, claim, weight) }

// Term makes s one of the terms that an unknown is typical of. They must be given together, and before its first use.
// The claim is for a term that varies; a constant one is always [About].
func (f *Fit) Term(s, unknown Size, claim Claim, weight float64) {
	if s.unknown[0] == 0 {
		claim = About
	}
	f.add(s, unknown.unknown[0], claim, weight)
}

func (f *Fit) add(s Size, equals int32, claim Claim, weight float64) {
	if !s.IsNone() {
		f.equations = append(f.equations, equation{s, equals, float32(weight), claim})
	}
}

// single returns s with at most one unknown, which may be a new one.
func (f *Fit) single(s Size) Size {
	if s.unknown[1] == 0 || s.IsNone() {
		return s
	}
	const firm = 4
	u := f.Unknown()
	f.Term(s, u, AtMost, firm)
	return u
}

// Product returns the size of a product.
func (f *Fit) Product(a, b Size) Size {
	if a.unknown[0] == 0 {
		a, b = b, a
	}
	if b.unknown[0] != 0 {
		a, b = f.single(a), f.single(b)
		if a.unknown[0] == b.unknown[0] {
			a.power[0] += b.power[0]
		} else {
			a.unknown[1], a.power[1] = b.unknown[0], b.power[0]
		}
	}
	a.constant += b.constant
	return a
}

// Unit returns the power of two that is nearest to a size, once the fit is solved.
func (f *Fit) Unit(s Size) float64 {
	// Logarithms are often whole or half, where the least error would decide a tie.
	const nearHalf = 0.4871
	if s.IsNone() {
		return 1
	}
	return powerOfTwo(math.Floor(float64(s.constant) + s.change(f.logs) + nearHalf))
}

// change returns the part of s that the unknowns make.
func (s *Size) change(logs []float64) float64 {
	return float64(s.power[0])*logs[s.unknown[0]] + float64(s.power[1])*logs[s.unknown[1]]
}

// Solve begins with least squares, and then reweighs the equations by their errors a few times.
func (f *Fit) Solve() {
	const mostRounds, settled = 6, 2
	n := len(f.logs)
	work := make([]float64, 4*n)
	residual, inverse, direction, product := work[:n], work[n:2*n], work[2*n:3*n], work[3*n:]
	weights := make([]float32, len(f.equations))
	// A large problem is not worth the last digits, which change few units, and those by a factor of two.
	tolerance := min(0.2, 1e-5+1e-8*float64(len(weights))*float64(len(weights)))
	f.addUp()
	for round := range mostRounds {
		clear(work)
		for k := range f.equations {
			e := &f.equations[k]
			miss := float64(e.size.constant) + e.change(f.logs)
			weight := e.weigh(miss, round == 0)
			weights[k] = float32(weight)
			e.add(residual, -weight*miss)
			e.addSquares(inverse, weight)
		}
		for j, diagonal := range inverse {
			if inverse[j] = 1 / diagonal; f.given[j] || diagonal == 0 {
				inverse[j] = 0
			}
		}
		if moved := f.conjugateGradients(weights, residual, inverse, direction, product, tolerance); round > 0 && moved < settled*tolerance {
			break
		}
	}
	f.addUp()
}

// weigh returns the weight of an equation whose size is too large by miss. It falls as 1/miss² on a side
// that the claim allows, and else as 1/miss, so that one number cannot outvote many. No term can exceed its sum.
func (e *equation) weigh(miss float64, first bool) float64 {
	weight := float64(e.weight)
	switch {
	case first || e.equals != 0 && miss > 0:
		return weight
	case e.claim == Above && miss < 0, e.claim == Below && miss > 0:
		return 1
	case e.claim == Above || e.claim == Below: // one that agrees with the rest is real
		return max(weight, 0.25/(1+miss*miss)) / (1 + miss*miss)
	case e.claim == AtMost && miss < 0, e.claim == AtLeast && miss > 0:
		return weight / (1 + miss*miss)
	}
	return weight / math.Sqrt(1+miss*miss)
}

// addUp sets each unknown that has terms to their root mean square, or to a constant term if that
// is larger. A mean of logarithms would let tiny terms make a sum small.
func (f *Fit) addUp() {
	for from, to := 0, 0; from < len(f.equations); from = to {
		sum, constant, squares, count := f.equations[from].equals, math.Inf(-1), 0.0, 0.0
		if to = from + 1; sum == 0 {
			continue
		}
		for to = from; to < len(f.equations) && f.equations[to].equals == sum; to++ {
			if s := &f.equations[to].size; s.unknown[0] == 0 {
				constant = max(constant, float64(s.constant))
			} else {
				squares, count = squares+exp2(2*(float64(s.constant)+s.change(f.logs)-f.logs[sum])), count+1
			}
		}
		if count > 0 {
			constant = max(constant, f.logs[sum]+float64(Of(squares/count).constant)/2)
		}
		f.logs[sum] = constant
	}
}

// exp2 is the inverse of [Of], within the range of numbers.
func exp2(v float64) float64 {
	return math.Float64frombits(uint64(int64((max(-900, min(900, v)) + 1023) * 0x1p52)))
}

// change returns the part of the equation's error that the unknowns make.
func (e *equation) change(logs []float64) float64 { return e.size.change(logs) - logs[e.equals] }

// add adds v times the equation's coefficients to dst.
func (e *equation) add(dst []float64, v float64) {
	if e.equals != 0 {
		dst[e.equals] -= v
	}
	if j := e.size.unknown[0]; j != 0 {
		dst[j] += v * float64(e.size.power[0])
	}
	if j := e.size.unknown[1]; j != 0 {
		dst[j] += v * float64(e.size.power[1])
	}
}

// addSquares is add for the squares of the coefficients.
func (e *equation) addSquares(dst []float64, v float64) {
	dst[e.equals] += v
	for i, j := range e.size.unknown {
		if j != 0 {
			dst[j] += v * float64(e.size.power[i]*e.size.power[i])
		}
	}
}

// conjugateGradients solves the normal equations, preconditioned by the inverse of their diagonal,
// until a typical unknown moves by less than the tolerance, and none by much more. It returns the sum of those moves.
func (f *Fit) conjugateGradients(weights []float32, residual, inverse, direction, product []float64, tolerance float64) (moved float64) {
	const mostIterations, converged, outlier = 200, 1e-14, 20
	previous := math.Inf(1)
	for range mostIterations {
		square := 0.0
		for j, r := range residual {
			square += r * r * inverse[j]
		}
		if !(square > converged) {
			break
		}
		for j, r := range residual {
			direction[j] = r*inverse[j] + square/previous*direction[j]
		}
		clear(product)
		for k := range f.equations {
			e := &f.equations[k]
			e.add(product, float64(weights[k])*e.change(direction))
		}
		length := square / kernel.Dot(direction, product)
		step := length * max(math.Sqrt(kernel.Dot(direction, direction)/float64(len(direction))), kernel.Largest(direction)/outlier)
		if !(step < math.MaxFloat32) {
			break
		}
		kernel.Axpy(f.logs, length, direction)
		kernel.Axpy(residual, -length, product)
		if previous, moved = square, moved+step; step < tolerance {
			break
		}
	}
	return moved
}
