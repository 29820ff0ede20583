package atoms

import (
	"math"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Entr is -x log x, and 0 at 0.
var Entr = Elementwise{
	Name: "entr", Doc: "-x * log(x), for x >= 0", batch: entrBatch,
	Domain: nonnegative, Curvature: graph.Concave, Monotone: graph.Decreasing, turns: true, pivot: 1 / math.E,
	Eval: func(x float64) (f, df, d2f float64) { return entr(x, math.Log(x)) },
}.Atom()

func entr(x, logX float64) (f, df, d2f float64) {
	if x != 0 {
		f = -x * logX
	}
	return f, -logX - 1, -1 / x
}

// RelEntr is x log(x/y), and 0 where x is 0.
var RelEntr = &graph.Atom{
	Name: "rel_entr", Doc: "x * log(x / y), for x >= 0 and y > 0", Args: argXY(),
	Domain: within(nonnegative), Curvature: convex, Binary: relEntr,
	Range: func(args []graph.Interval) graph.Interval {
		x, y := clip(args[0], nonnegative), clip(args[1], nonnegative)
		return span(relEntr(x.Clamp(y.Hi/math.E), y.Hi).F, max(relEntr(x.Lo, y.Lo).F, relEntr(x.Hi, y.Lo).F))
	},
	Monotone: func(i int, args []graph.Interval) graph.Monotonicity {
		if i == 1 {
			return graph.Decreasing
		}
		return awayFrom(args[0], args[1].Scale(1/math.E))
	},
}

func relEntr(x, y float64) graph.Partials {
	if x == 0 {
		return graph.Partials{X: math.Inf(-1), XX: math.Inf(1), XY: -1 / y}
	}
	ratio := x / y
	l := math.Log(ratio)
	if !isNormal(ratio) {
		l = math.Log(x) - math.Log(y)
	}
	return graph.Partials{F: x * l, X: l + 1, Y: -ratio, XX: 1 / x, XY: -1 / y, YY: ratio / y}
}

// KLDiv is x log(x/y) - x + y.
var KLDiv = &graph.Atom{
	Name: "kl_div", Doc: "x * log(x / y) - x + y, for x >= 0 and y > 0", Args: argXY(),
	Domain: within(nonnegative), Curvature: convex, Binary: klDiv,
	Range: func(args []graph.Interval) graph.Interval {
		x, y := clip(args[0], nonnegative), clip(args[1], nonnegative)
		nearest := x.Clamp(y.Lo)
		r := span(klDiv(nearest, y.Clamp(nearest)).F, max(klDiv(x.Lo, y.Hi).F, klDiv(x.Hi, y.Lo).F))
		return clip(r, nonnegative)
	},
	Monotone: func(i int, args []graph.Interval) graph.Monotonicity { return awayFrom(args[i], args[1-i]) },
}

func klDiv(x, y float64) graph.Partials {
	p := relEntr(x, y)
	p.F, p.X, p.Y = max(p.F+(y-x), 0), p.X-1, p.Y+1
	return p
}

// awayFrom is the monotonicity in x of a convex function whose minimum lies somewhere in valley.
func awayFrom(x, valley graph.Interval) graph.Monotonicity {
	switch {
	case x.Lo >= valley.Hi:
		return graph.Increasing
	case x.Hi <= valley.Lo:
		return graph.Decreasing
	}
	return 0
}
