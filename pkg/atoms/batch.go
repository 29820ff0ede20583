package atoms

import (
	"math"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// These are the atoms' [graph.Atom.Batch] functions. Each uses its results as scratch space.

// asLongAs cuts the results to the length of x, which spares the loops their bounds checks.
func asLongAs(x, f, df, d2f []float64) (_, _, _ []float64) {
	return f[:len(x)], df[:len(x)], d2f[:len(x)]
}

func squareBatch(f, df, d2f, x []float64) {
	f, df, d2f = asLongAs(x, f, df, d2f)
	for i, v := range x {
		f[i], df[i], d2f[i] = square(v)
	}
}

func cubeBatch(f, df, d2f, x []float64) {
	f, df, d2f = asLongAs(x, f, df, d2f)
	for i, v := range x {
		f[i], df[i], d2f[i] = cube(v)
	}
}

func fourthBatch(f, df, d2f, x []float64) {
	f, df, d2f = asLongAs(x, f, df, d2f)
	for i, v := range x {
		f[i], df[i], d2f[i] = fourth(v)
	}
}

func sqrtBatch(f, df, d2f, x []float64) {
	f, df, d2f = asLongAs(x, f, df, d2f)
	kernel.Sqrt(f, x)
	kernel.Reciprocal(df, f)
	for i, r := range df {
		r /= 2
		df[i], d2f[i] = r, -2*r*r*r
	}
}

func invPosBatch(f, df, d2f, x []float64) {
	f, df, d2f = asLongAs(x, f, df, d2f)
	kernel.Reciprocal(f, x)
	for i, r := range f {
		df[i], d2f[i] = -r*r, 2*r*r*r
	}
}

func expBatch(f, df, d2f, x []float64) {
	kernel.Exp(f, x)
	copy(df, f)
	copy(d2f, f)
}

func logBatch(f, df, d2f, x []float64) {
	kernel.Log(f, x)
	logDerivatives(df, d2f, x)
}

func log1pBatch(f, df, d2f, x []float64) {
	f, df, d2f = asLongAs(x, f, df, d2f)
	for i, v := range x {
		f[i] = 1 + v
	}
	logDerivatives(df, d2f, f)
	kernel.Log1p(f, x)
}

func logDerivatives(df, d2f, x []float64) {
	kernel.Reciprocal(df, x)
	d2f = d2f[:len(df)]
	for i, r := range df {
		d2f[i] = -r * r
	}
}

func entrBatch(f, df, d2f, x []float64) {
	f, df, d2f = asLongAs(x, f, df, d2f)
	kernel.Log(df, x)
	for i, v := range x {
		f[i], df[i], d2f[i] = entr(v, df[i])
	}
}

// decay sets dst to exp(-rate·|x|), and exponent to its logarithm.
func decay(dst, exponent, x []float64, rate float64) {
	exponent = exponent[:len(x)]
	for i, v := range x {
		exponent[i] = -rate * math.Abs(v)
	}
	kernel.Exp(dst, exponent)
}

func logisticBatch(f, df, d2f, x []float64) {
	f, df, d2f = asLongAs(x, f, df, d2f)
	decay(df, f, x, 1)
	kernel.Log1p(f, df)
	for i, v := range x {
		s, rest := sharesOf(v, df[i])
		f[i], df[i], d2f[i] = max(v, 0)+f[i], s, s*rest
	}
}

func sigmoidBatch(f, df, d2f, x []float64) {
	f, df, d2f = asLongAs(x, f, df, d2f)
	decay(df, f, x, 1)
	for i, v := range x {
		s, rest := sharesOf(v, df[i])
		f[i], df[i], d2f[i] = s, s*rest, s*rest*(rest-s)
	}
}

// tanhBatch has tanh |x| = (1 - e)/(1 + e) with e = exp(-2|x|).
func tanhBatch(f, df, d2f, x []float64) {
	f, df, d2f = asLongAs(x, f, df, d2f)
	decay(df, d2f, x, 2)
	kernel.Expm1(f, d2f)
	for i, v := range x {
		r := 1 / (2 + f[i])
		t, slope := math.Copysign(f[i]*r, v), 4*df[i]*r*r
		f[i], df[i], d2f[i] = t, slope, -2*t*slope
	}
}

func sinhCoshBatch(sinh, cosh, x []float64) {
	sinh, cosh = sinh[:len(x)], cosh[:len(x)]
	for i, v := range x {
		cosh[i] = math.Abs(v)
	}
	kernel.Expm1(sinh, cosh)
	for i, v := range x {
		sinh[i], cosh[i] = sinhCoshOf(v, sinh[i])
	}
}

func sinhBatch(f, df, d2f, x []float64) {
	sinhCoshBatch(f, df, x)
	copy(d2f, f)
}

func coshBatch(f, df, d2f, x []float64) {
	sinhCoshBatch(df, f, x)
	copy(d2f, f)
}

func sinBatch(f, df, d2f, x []float64) {
	kernel.SinCos(f, df, x)
	kernel.Scale(d2f, -1, f)
}

func cosBatch(f, df, d2f, x []float64) {
	kernel.SinCos(df, f, x)
	kernel.Scale(df, -1, df)
	kernel.Scale(d2f, -1, f)
}

func tanBatch(f, df, d2f, x []float64) {
	f, df, d2f = asLongAs(x, f, df, d2f)
	kernel.SinCos(f, df, x)
	for i, sin := range f {
		f[i], df[i], d2f[i] = tangent(sin / df[i])
	}
}
