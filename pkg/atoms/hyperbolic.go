package atoms

import (
	"math"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Sinh is the hyperbolic sine.
var Sinh = Elementwise{
	Name: "sinh", Doc: "the hyperbolic sine", batch: sinhBatch,
	Curvature: graph.Convex, inflects: true, Monotone: graph.Increasing,
	Eval: func(x float64) (f, df, d2f float64) {
		s, c := sinhCosh(x)
		return s, c, s
	},
}.Atom()

// Cosh is the hyperbolic cosine.
var Cosh = Elementwise{
	Name: "cosh", Doc: "the hyperbolic cosine", batch: coshBatch,
	Curvature: graph.Convex, Monotone: graph.Increasing, turns: true,
	Eval: func(x float64) (f, df, d2f float64) {
		s, c := sinhCosh(x)
		return c, s, c
	},
}.Atom()

func sinhCosh(x float64) (s, c float64) { return sinhCoshOf(x, math.Expm1(math.Abs(x))) }

// sinhCoshOf is given m = exp(|x|) - 1.
func sinhCoshOf(x, m float64) (s, c float64) {
	const nearOverflow = 700 // eˣ overflows a little before eˣ/2 does
	size := math.Abs(x)
	if size > nearOverflow {
		root := math.Exp(size / 2)
		c = root / 2 * root
		return math.Copysign(c, x), c
	}
	r := 1 / (m + 1)
	s = (m + m*r) / 2
	return math.Copysign(s, x), max(s+r, 1)
}

// Tanh is the hyperbolic tangent.
var Tanh = Elementwise{
	Name: "tanh", Doc: "the hyperbolic tangent", batch: tanhBatch,
	Curvature: graph.Concave, inflects: true, Monotone: graph.Increasing,
	Eval: func(x float64) (f, df, d2f float64) {
		if math.Abs(x) < 1 {
			f = math.Tanh(x)
			df = 1 - f*f
		} else { // where 1 - f² would cancel
			_, s, rest := shares(2 * x)
			f, df = s-rest, 4*s*rest
		}
		return f, df, -2 * f * df
	},
}.Atom()

// Asinh is the inverse hyperbolic sine.
var Asinh = Elementwise{
	Name: "asinh", Doc: "the inverse hyperbolic sine",
	Curvature: graph.Concave, inflects: true, Monotone: graph.Increasing,
	Eval: func(x float64) (f, df, d2f float64) {
		df = 1 / math.Hypot(1, x)
		return math.Asinh(x), df, -x * df * df * df
	},
}.Atom()

// Acosh is the inverse hyperbolic cosine.
var Acosh = Elementwise{
	Name: "acosh", Doc: "the inverse hyperbolic cosine, for x >= 1",
	Domain: graph.AtLeast(1), Curvature: graph.Concave, Monotone: graph.Increasing,
	Eval: func(x float64) (f, df, d2f float64) {
		df = 1 / (math.Sqrt(x-1) * math.Sqrt(x+1))
		return math.Acosh(x), df, -x * df * df * df
	},
}.Atom()

// Atanh is the inverse hyperbolic tangent.
var Atanh = Elementwise{
	Name: "atanh", Doc: "the inverse hyperbolic tangent, for -1 < x < 1",
	Domain: unit, Curvature: graph.Convex, inflects: true, Monotone: graph.Increasing,
	Eval: func(x float64) (f, df, d2f float64) {
		df = 1 / ((1 - x) * (1 + x))
		return math.Atanh(x), df, 2 * x * df * df
	},
}.Atom()
