package atoms

import (
	"math"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Square is x².
var Square = Elementwise{
	Name: "square", Doc: "x ** 2", batch: squareBatch,
	Curvature: graph.Convex, Monotone: graph.Increasing, turns: true,
	Eval: square,
}.Atom()

// Sqrt is the square root.
var Sqrt = Elementwise{
	Name: "sqrt", Doc: "the square root, for x >= 0", batch: sqrtBatch,
	Domain: nonnegative, Curvature: graph.Concave, Monotone: graph.Increasing,
	Eval: squareRoot,
}.Atom()

func squareRoot(x float64) (f, df, d2f float64) {
	f = math.Sqrt(x)
	df = 0.5 / f
	return f, df, -2 * df * df * df
}

// InvPos is 1/x for positive x.
var InvPos = Elementwise{
	Name: "inv_pos", Doc: "1 / x, for x > 0", batch: invPosBatch,
	Domain: nonnegative, Curvature: graph.Convex, Monotone: graph.Decreasing,
	Eval: func(x float64) (f, df, d2f float64) {
		f = 1 / x
		return f, -f * f, 2 * f * f * f
	},
}.Atom()

// Power is x to the power p. The base may be negative only under a constant
// whole exponent; under a negative one it keeps to the side of zero that it starts on.
var Power = &graph.Atom{
	Name: "power", Doc: "x ** p, for x >= 0 unless p is a constant whole number",
	Args:   []graph.Arg{{Name: "x"}, {Name: "p"}},
	Domain: powerDomain, Range: powerRange, Monotone: powerMonotone, Curvature: powerCurvature,
	Binary: powerByBoth, Expand: simplerPower,
}

// fixedPower is Power where the exponent does not vary, which spares a logarithm.
var fixedPower = &graph.Atom{
	Name: "power", Doc: "x ** p for a constant p",
	Args:   []graph.Arg{{Name: "x"}, {Name: "p", Constant: true}},
	Domain: powerDomain, Range: powerRange, Monotone: powerMonotone, Curvature: powerCurvature,
	Binary: powerByBase,
}

// PowerPos is x to a constant power p, for nonnegative x whatever p is.
var PowerPos = &graph.Atom{
	Name: "power_pos", Doc: "x ** p for a constant p, for x >= 0",
	Args: []graph.Arg{{Name: "x"}, {Name: "p", Constant: true}},
	Domain: func(i int, _ []graph.Interval, _ float64) graph.Interval {
		return [...]graph.Interval{nonnegative, graph.Reals()}[i]
	},
	Range:     func(args []graph.Interval) graph.Interval { return powerRange(positiveBase(args)) },
	Monotone:  func(i int, args []graph.Interval) graph.Monotonicity { return powerMonotone(i, positiveBase(args)) },
	Curvature: func(args []graph.Interval) graph.Curvature { return powerCurvature(positiveBase(args)) },
	Binary:    powerByBase,
}

func positiveBase(args []graph.Interval) []graph.Interval {
	return []graph.Interval{clip(args[0], nonnegative), args[1]}
}

func simplerPower(_ graph.Axis, args []*graph.Node) *graph.Node {
	x, p := args[0], args[1]
	if v, ok := number(p); ok {
		switch v {
		case 0:
			return graph.Full(x.Shape(), 1)
		case 0.5:
			return apply(Sqrt, x)
		case 1:
			return x
		case 2:
			return apply(Square, x)
		case 3:
			return apply(cubePower, x)
		case 4:
			return apply(fourthPower, x)
		}
	}
	if !p.Varies() {
		return apply(fixedPower, x, p)
	}
	if base, ok := number(x); ok && base > 0 && isNormal(base) {
		return apply(Exp, graph.Mul(graph.Number(math.Log(base)), p))
	}
	return nil
}

// powerByBase returns xᵖ and its derivatives by x.
func powerByBase(x, p float64) graph.Partials {
	switch n := int(p); {
	case p == 0:
		return graph.Partials{F: 1}
	case p == 1:
		return graph.Partials{F: x, X: 1}
	case p == 0.5:
		f, df, d2f := squareRoot(x)
		return graph.Partials{F: f, X: df, XX: d2f}
	case float64(n) == p && 2 <= n && n <= smallExponent:
		lower := 1.0
		for range n - 2 {
			lower *= x
		}
		return graph.Partials{F: lower * x * x, X: p * (lower * x), XX: p * (p - 1) * lower}
	case p == -1:
		f := 1 / x
		return graph.Partials{F: f, X: -f * f, XX: 2 * f * f * f}
	}
	f := pow(x, p)
	if !isNormal(f) { // the derivatives may be representable where f is not
		return graph.Partials{F: f, X: p * math.Pow(x, p-1), XX: p * (p - 1) * math.Pow(x, p-2)}
	}
	df := p * (f / x)
	return graph.Partials{F: f, X: df, XX: (p - 1) * (df / x)}
}

// powerByBoth adds the derivatives by p.
func powerByBoth(x, p float64) graph.Partials {
	d := powerByBase(x, p)
	if x == 0 && p > 0 { // xᵖ log x tends to zero
		if p <= 1 {
			d.XY = math.Inf(-1)
		}
		return d
	}
	l := math.Log(x)
	d.Y, d.XY, d.YY = d.F*l, d.F/x+d.X*l, d.F*l*l
	return d
}

func isWhole(v float64) bool { return v == math.Trunc(v) && !math.IsInf(v, 0) }
func isOdd(v float64) bool   { return math.Abs(math.Mod(v, 2)) == 1 }

// isNormal reports whether v has neither overflowed nor lost digits to underflow.
func isNormal(v float64) bool { return 0x1p-1022 <= math.Abs(v) && math.Abs(v) <= math.MaxFloat64 }

func powerDomain(i int, args []graph.Interval, near float64) graph.Interval {
	switch p := args[1]; {
	case i == 1:
		return graph.Reals()
	case !p.IsPoint() || !isWhole(p.Lo):
		return nonnegative
	case p.Lo < 0:
		return sideOfZero(near)
	}
	return graph.Reals()
}

// powerBase returns the part of the base's range that is inside the domain. An
// exponent that is not a point may be a parameter that turns out whole, so it rules nothing out.
func powerBase(args []graph.Interval) graph.Interval {
	if p := args[1]; p.IsPoint() && !isWhole(p.Lo) {
		return clip(args[0], nonnegative)
	}
	return args[0]
}

func powerRange(args []graph.Interval) graph.Interval {
	x, p := powerBase(args), args[1]
	size := x.Abs()
	// For a nonnegative base the power is monotone in each argument, so corners bound it.
	corner := func(x, p float64) float64 { return powerByBase(x, p).F }
	r := hull(span(corner(size.Lo, p.Lo), corner(size.Hi, p.Hi)), span(corner(size.Lo, p.Hi), corner(size.Hi, p.Lo)))
	switch {
	case x.Lo >= 0 || p.IsPoint() && !isOdd(p.Lo):
		return r
	case p.IsPoint() && x.Hi <= 0:
		return r.Scale(-1)
	case p.IsPoint() && p.Lo > 0:
		return span(corner(x.Lo, p.Lo), corner(x.Hi, p.Lo))
	}
	return graph.Reals()
}

func powerMonotone(i int, args []graph.Interval) graph.Monotonicity {
	x, p := powerBase(args), args[1]
	rightOfZero := bySide(p, 0, graph.Increasing)
	switch {
	case i == 1 && x.Lo >= 0:
		return bySide(x, 1, graph.Increasing)
	case i == 1:
		return 0
	case p == graph.Point(0):
		return graph.Increasing | graph.Decreasing
	case x.Lo >= 0:
		return rightOfZero
	case !p.IsPoint():
		return 0
	case !isOdd(p.Lo):
		return bySide(x, 0, rightOfZero)
	case p.Lo > 0 || x.Hi <= 0:
		return rightOfZero
	}
	return 0
}

func powerCurvature(args []graph.Interval) graph.Curvature {
	x, p := powerBase(args), args[1].Lo
	switch {
	case !args[1].IsPoint() && x.IsPoint() && x.Lo > 0:
		return graph.Convex
	case !args[1].IsPoint():
		return 0
	case p == 0 || p == 1:
		return graph.Affine
	case 0 < p && p < 1:
		return graph.Concave
	case isOdd(p):
		return bySide(x, 0, graph.Convex)
	case p > 0 || x.Lo >= 0 || x.Hi <= 0:
		return graph.Convex
	}
	return 0
}
