package ipm

import (
	"math"
	"math/rand/v2"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

const epsilon = 0x1p-52

var infinity = math.Inf(1)

func abs(v float64) float64 { return math.Abs(v) }

func isFinite(v float64) bool { return abs(v) <= math.MaxFloat64 }

// larger and smaller are max and min without their care for NaN and the sign
// of zero, which costs more than the rest of a short loop. They ignore a NaN in b.
func larger(a, b float64) float64 {
	if b > a {
		return b
	}
	return a
}

func smaller(a, b float64) float64 {
	if b < a {
		return b
	}
	return a
}

// normInf returns NaN if an entry is.
func normInf(x []float64) float64 {
	// The bits of magnitudes are in their order, with NaN on top.
	var norm uint64
	for _, v := range x {
		norm = max(norm, math.Float64bits(v)<<1)
	}
	return math.Float64frombits(norm >> 1)
}

func norm1(x []float64) (norm float64) {
	for _, v := range x {
		norm += abs(v)
	}
	return norm
}

// advance sets dst to x + alpha·d.
func advance(dst, x []float64, alpha float64, d []float64) {
	x, d = x[:len(dst)], d[:len(dst)]
	for i := range dst {
		dst[i] = x[i] + alpha*d[i]
	}
}

func fillAtRandom(x []float64, seed1, seed2 uint64) {
	random := rand.New(rand.NewPCG(seed1, seed2)) //nolint:gosec // it must be repeatable
	for i := range x {
		x[i] = random.NormFloat64()
	}
}

func normalize(dst, x []float64) { kernel.Scale(dst, 1/math.Sqrt(kernel.Dot(x, x)), x) }

// A logSum adds up logarithms by multiplying their arguments, for as long as that is safe.
type logSum struct{ sum, product float64 }

func (l *logSum) add(x float64) {
	if product := l.product * x; product > 1e-200 && product < 1e200 {
		l.product = product
	} else {
		l.sum, l.product = l.total(), x
	}
}

func (l *logSum) total() float64 { return l.sum + math.Log(l.product) }
