package kernel

import "math"

// The elementary functions set dst[i] to a function of x[i], over the length
// of x. The slices must not overlap. A result depends on its own argument
// alone. Assembly is within about a unit in the last place, and leaves special
// and extreme arguments to package math.

// A mapFunc applies a function to x. It stores NaN for the arguments that it
// cannot handle, and returns zero if there were none.
type mapFunc func(dst, x []float64) (special int)

// elementary holds the functions of one instruction set. The portable ones are nil.
type elementary struct {
	exp, expm1, log, log1p, sqrt, reciprocal mapFunc
	// sinCos is like a mapFunc to sin.
	sinCos func(sin, cos, x []float64) (special int)
}

// Exp sets dst to eˣ.
func Exp(dst, x []float64) { apply(dst, x, elementaries[active].exp, math.Exp) }

// Expm1 sets dst to eˣ - 1.
func Expm1(dst, x []float64) { apply(dst, x, elementaries[active].expm1, math.Expm1) }

// Log sets dst to the natural logarithm of x.
func Log(dst, x []float64) { apply(dst, x, elementaries[active].log, math.Log) }

// Log1p sets dst to log(1 + x).
func Log1p(dst, x []float64) { apply(dst, x, elementaries[active].log1p, math.Log1p) }

// Sqrt sets dst to √x, correctly rounded.
func Sqrt(dst, x []float64) { apply(dst, x, elementaries[active].sqrt, math.Sqrt) }

// Reciprocal sets dst to 1/x, correctly rounded.
func Reciprocal(dst, x []float64) {
	apply(dst, x, elementaries[active].reciprocal, func(v float64) float64 { return 1 / v })
}

func apply(dst, x []float64, vector mapFunc, scalar func(float64) float64) {
	dst = prefix(dst, len(x))
	if vector != nil && vector(dst, x) == 0 {
		return
	}
	for i, v := range x {
		if vector == nil || math.IsNaN(dst[i]) {
			dst[i] = scalar(v)
		}
	}
}

// SinCos sets sin and cos to the sine and cosine of x.
func SinCos(sin, cos, x []float64) {
	sin, cos = prefix(sin, len(x)), prefix(cos, len(x))
	vector := elementaries[active].sinCos
	if vector != nil && vector(sin, cos, x) == 0 {
		return
	}
	for i, v := range x {
		if vector == nil || math.IsNaN(sin[i]) {
			sin[i], cos[i] = math.Sincos(v)
		}
	}
}
