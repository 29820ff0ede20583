package atoms

import (
	"math"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

var unit = graph.Interval{Lo: -1, Hi: 1}

// Beyond this angle, rounding blurs where in its period a function is, so nothing is claimed.
const largeAngle = 1e6

// Sin is the sine.
var Sin = wave{crest: math.Pi / 2, batch: sinBatch, eval: func(x float64) (f, df, d2f float64) {
	s, c := math.Sincos(x)
	return s, c, -s
}}.atom("sin", "the sine of x radians")

// Cos is the cosine.
var Cos = wave{crest: 0, batch: cosBatch, eval: func(x float64) (f, df, d2f float64) {
	s, c := math.Sincos(x)
	return c, -s, -c
}}.atom("cos", "the cosine of x radians")

// A wave is cos(x - crest).
type wave struct {
	crest float64
	eval  func(x float64) (f, df, d2f float64)
	batch func(f, df, d2f, x []float64)
}

func (w wave) atom(name, doc string) *graph.Atom {
	a := Elementwise{Name: name, Doc: doc, Eval: w.eval, batch: w.batch}.Atom()
	a.Range = w.image
	a.Monotone = func(_ int, args []graph.Interval) graph.Monotonicity {
		return byHalfTurn(args[0], w.crest, graph.Decreasing)
	}
	a.Curvature = func(args []graph.Interval) graph.Curvature {
		return byHalfTurn(args[0], w.crest-math.Pi/2, graph.Concave)
	}
	return a
}

func (w wave) image(args []graph.Interval) graph.Interval {
	x := args[0]
	if x.Abs().Hi > largeAngle {
		return unit
	}
	reaches := func(angle float64) bool {
		return angle+2*math.Pi*math.Ceil((x.Lo-angle)/(2*math.Pi)) <= x.Hi
	}
	first, _, _ := w.eval(x.Lo)
	last, _, _ := w.eval(x.Hi)
	r := span(first, last)
	if reaches(w.crest) {
		r.Hi = 1
	}
	if reaches(w.crest + math.Pi) {
		r.Lo = -1
	}
	return r
}

// byHalfTurn returns the claim over x, given that c holds for half a turn from
// the angle start, its opposite for the next half, and so on.
func byHalfTurn[C claim](x graph.Interval, start float64, c C) C {
	k := math.Floor((x.Lo - start) / math.Pi)
	switch {
	case x.Abs().Hi > largeAngle || x.Hi > start+(k+1)*math.Pi:
		return 0
	case isOdd(k):
		return opposite(c)
	}
	return c
}

// Tan is the tangent. A model keeps to the branch that it starts on.
var Tan = &graph.Atom{
	Name: "tan", Doc: "the tangent of x radians, on the branch where x starts", Args: argX(),
	Domain: func(_ int, _ []graph.Interval, near float64) graph.Interval { return branch(near) },
	Range: func(args []graph.Interval) graph.Interval {
		x := args[0]
		if !onOneBranch(x) {
			return graph.Reals()
		}
		// An end at a pole may be rounded onto the next branch.
		r, middle := graph.Reals(), x.Interior()
		if lo := math.Tan(x.Lo); lo <= math.Tan(middle) {
			r.Lo = lo
		}
		if hi := math.Tan(x.Hi); hi >= math.Tan(middle) {
			r.Hi = hi
		}
		return r
	},
	Monotone: func(_ int, args []graph.Interval) graph.Monotonicity {
		if onOneBranch(args[0]) {
			return graph.Increasing
		}
		return 0
	},
	Curvature: func(args []graph.Interval) graph.Curvature {
		if x := args[0]; onOneBranch(x) {
			return bySide(x, branch(x.Interior()).Interior(), graph.Convex)
		}
		return 0
	},
	Unary: func(x float64) (f, df, d2f float64) { return tangent(math.Tan(x)) },
	Batch: tanBatch,
}

// tangent adds its derivatives to a tangent t.
func tangent(t float64) (f, df, d2f float64) {
	df = 1 + t*t
	return t, df, 2 * t * df
}

// branch returns the stretch between the poles of the tangent on either side of x.
func branch(x float64) graph.Interval {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		x = 0
	}
	k := math.Floor(x/math.Pi + 0.5)
	return graph.Interval{Lo: min((k-0.5)*math.Pi, x), Hi: max((k+0.5)*math.Pi, x)}
}

func onOneBranch(x graph.Interval) bool {
	return x.Abs().Hi <= largeAngle && x.Intersect(branch(x.Interior())) == x
}

// Asin is the inverse sine.
var Asin = Elementwise{
	Name: "asin", Doc: "the inverse sine, for -1 <= x <= 1",
	Domain: unit, Curvature: graph.Convex, inflects: true, Monotone: graph.Increasing,
	Eval: func(x float64) (f, df, d2f float64) {
		c := math.Sqrt((1 - x) * (1 + x))
		df = 1 / c
		return math.Atan2(x, c), df, x * df * df * df
	},
}.Atom()

// Acos is the inverse cosine.
var Acos = Elementwise{
	Name: "acos", Doc: "the inverse cosine, for -1 <= x <= 1",
	Domain: unit, Curvature: graph.Concave, inflects: true, Monotone: graph.Decreasing,
	Eval: func(x float64) (f, df, d2f float64) {
		s := math.Sqrt((1 - x) * (1 + x))
		df = -1 / s
		return math.Atan2(s, x), df, x * df * df * df
	},
}.Atom()

// Atan is the inverse tangent.
var Atan = Elementwise{
	Name: "atan", Doc: "the inverse tangent",
	Curvature: graph.Concave, inflects: true, Monotone: graph.Increasing,
	Eval: func(x float64) (f, df, d2f float64) {
		df = 1 / (1 + x*x)
		return math.Atan(x), df, -2 * (x * df) * df
	},
}.Atom()

// Atan2 is the angle of the point (x, y), and takes y first. It jumps by 2π
// across the negative x axis. At the origin it and its derivatives count as
// zero, so that a solver can start there.
var Atan2 = &graph.Atom{
	Name: "atan2", Doc: "the angle of the point (x, y), in (-pi, pi]; it jumps across the negative x axis",
	Args: []graph.Arg{{Name: "y"}, {Name: "x"}},
	Range: func(args []graph.Interval) graph.Interval {
		y, x := args[0], args[1]
		if x.Lo < 0 && y.Lo < 0 && y.Hi >= 0 {
			return graph.Interval{Lo: -math.Pi, Hi: math.Pi}
		}
		// Away from the jump, a box is seen between two of its corners.
		return hull(span(angle(y.Lo, x.Lo), angle(y.Hi, x.Hi)), span(angle(y.Lo, x.Hi), angle(y.Hi, x.Lo)))
	},
	Monotone: func(i int, args []graph.Interval) graph.Monotonicity {
		switch y, x := args[0], args[1]; {
		case i == 0 && x.Lo >= 0, i == 1 && y.Hi < 0:
			return graph.Increasing
		case i == 0 && x.Hi <= 0 && !y.Contains(0), i == 1 && y.Lo >= 0:
			return graph.Decreasing
		}
		return 0
	},
	Binary: func(y, x float64) graph.Partials {
		r := math.Hypot(x, y)
		if r == 0 {
			return graph.Partials{}
		}
		dy, dx := x/r/r, -y/r/r
		return graph.Partials{F: angle(y, x), X: dy, Y: dx, XX: 2 * dx * dy, XY: (dx - dy) * (dx + dy), YY: -2 * dx * dy}
	},
}

// angle is math.Atan2, blind to the sign of a zero.
func angle(y, x float64) float64 {
	switch {
	case y == 0 && x >= 0:
		return 0
	case y == 0 && x < 0:
		return math.Pi
	}
	return math.Copysign(math.Atan2(y, x), y)
}
