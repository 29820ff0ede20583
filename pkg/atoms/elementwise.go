package atoms

import "github.com/nlpx-go/nlpx/pkg/graph"

// Elementwise declares a smooth function of one argument, applied entry by entry.
// For claims that depend on the argument's range, set the fields of its [Elementwise.Atom].
type Elementwise struct {
	Name, Doc string
	// Domain is where the function is defined; zero means everywhere. At an
	// open end, such as 0 for the logarithm, Eval returns an infinite value.
	Domain graph.Interval
	// Curvature and Monotone hold on the whole domain; zero claims nothing.
	// The range of a monotone function is derived from Eval.
	Curvature graph.Curvature
	Monotone  graph.Monotonicity
	// Eval returns the value and the first two derivatives.
	Eval func(x float64) (f, df, d2f float64)

	batch func(f, df, d2f, x []float64)
	// If turns is set, Monotone holds above pivot and its opposite below.
	// So does Curvature if inflects is set.
	turns, inflects bool
	pivot           float64
}

// Atom returns the atom that e declares.
func (e Elementwise) Atom() *graph.Atom {
	a := &graph.Atom{Name: e.Name, Doc: e.Doc, Args: argX(), Unary: e.Eval, Batch: e.batch}
	if e.Domain == (graph.Interval{}) {
		e.Domain = graph.Reals()
	} else {
		a.Domain = within(e.Domain)
	}
	if e.Monotone != 0 {
		a.Range, a.Monotone = e.image, e.monotone
	}
	if e.Curvature != 0 {
		a.Curvature = e.curvature
	}
	return a
}

func (e Elementwise) image(args []graph.Interval) graph.Interval {
	x := clip(args[0], e.Domain)
	if !e.turns {
		return e.between(x.Lo, x.Hi, e.Monotone)
	}
	turn := x.Clamp(e.pivot)
	return hull(e.between(x.Lo, turn, opposite(e.Monotone)), e.between(turn, x.Hi, e.Monotone))
}

// between returns the range over a stretch on which the function is monotone.
func (e Elementwise) between(lo, hi float64, m graph.Monotonicity) graph.Interval {
	first, _, _ := e.Eval(lo)
	last, _, _ := e.Eval(hi)
	if m == graph.Decreasing {
		return span(last, first)
	}
	return span(first, last)
}

func (e Elementwise) monotone(_ int, args []graph.Interval) graph.Monotonicity {
	if e.turns {
		return bySide(clip(args[0], e.Domain), e.pivot, e.Monotone)
	}
	return e.Monotone
}

func (e Elementwise) curvature(args []graph.Interval) graph.Curvature {
	if e.inflects {
		return bySide(clip(args[0], e.Domain), e.pivot, e.Curvature)
	}
	return e.Curvature
}
