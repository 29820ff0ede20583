// Package rules decides whether a model obeys the rules of disciplined
// nonlinear programming, says why if it does not, and recognizes convex models.
//
// The rules are those of Cederberg, Zhang, Nobel and Boyd, "Disciplined
// Nonlinear Programming", section 3, applied entry by entry. Signs come from
// an interval that is carried for each entry.
package rules

import (
	"sync"

	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A class is a set of curvatures. Under the DNLP rules Convex stands for
// L-convex, Concave for L-concave and both for smooth. The DCP rules compose
// in the same way, and differ only in what each operation counts as.
type class = graph.Curvature

const smooth = graph.Affine

// An Analysis holds what is known of each scalar of a model, for one choice of parameters.
type Analysis struct {
	model *flat.Model
	// ranges are found when first needed, which may be never.
	ranges     []graph.Interval
	findRanges func()
	classes    []class // nil if no atom is nonsmooth
	held       []bool  // may be nil if nothing is
}

// Analyze takes the value of each constant node, and the bounds of each unknown.
func Analyze(m *flat.Model, constants []float64, bounds []graph.Interval) *Analysis {
	a := &Analysis{model: m}
	a.findRanges = sync.OnceFunc(func() { a.ranges = rangesOf(m, constants, bounds) })
	if !m.IsSmooth() {
		a.classes = a.compose(a.ownClass)
		a.findHeld()
	}
	return a
}

func rangesOf(m *flat.Model, constants []float64, bounds []graph.Interval) []graph.Interval {
	ranges, in := make([]graph.Interval, len(m.Nodes)), flat.Interpreter{DAG: m.DAG}
	for i, id := range m.Variables {
		ranges[id] = bounds[i]
	}
	for id := range m.Nodes {
		if m.Nodes[id].Varies {
			ranges[id] = in.Range(flat.ID(id), ranges)
		} else {
			ranges[id] = flat.Known(constants[id])
		}
	}
	return ranges
}

// Range returns an interval that holds a scalar at every point within the bounds.
func (a *Analysis) Range(id flat.ID) graph.Interval {
	a.findRanges()
	return a.ranges[id]
}

func (a *Analysis) argRanges(in *flat.Interpreter, id flat.ID) []graph.Interval {
	a.findRanges()
	return in.ArgRanges(id, a.ranges)
}

// ownClass returns what an operation counts as under the DNLP rules.
func (a *Analysis) ownClass(id flat.ID) class {
	if a.model.Nodes[id].Op != flat.Call {
		return smooth
	}
	return [...]class{smooth, graph.Convex, graph.Concave}[a.model.Atom(id).Class]
}

// through returns what remains of an argument's class after an operation that moves with it in this way.
func through(arg class, moves graph.Monotonicity) (result class) {
	if arg == smooth || moves == graph.Increasing|graph.Decreasing {
		return smooth
	}
	switch {
	case moves == graph.Increasing:
		return arg
	case moves == graph.Decreasing && arg != 0:
		return smooth &^ arg
	}
	return 0
}

// compose applies the composition rule to every node: it keeps each curvature
// of its own operation that all its arguments allow.
func (a *Analysis) compose(own func(flat.ID) class) []class {
	m := a.model
	classes := make([]class, len(m.Nodes))
	in := flat.Interpreter{DAG: m.DAG}
	var smoothTerms flat.ByTerms[bool]
	for i, n := range m.Nodes {
		id, c := flat.ID(i), smooth
		switch {
		case !n.Varies || n.Op == flat.Variable:
		case n.Op == flat.Dense && *smoothTerms.Of(m.DAG, id):
		case n.Op == flat.Linear || n.Op == flat.Dense:
			all := smooth
			for k, arg := range m.Args(id) {
				if all &= classes[arg]; classes[arg] != smooth {
					c &= through(classes[arg], flat.SignOf(graph.Point(m.Coefs(id)[k])))
				}
			}
			if n.Op == flat.Dense {
				*smoothTerms.Of(m.DAG, id) = all == smooth
			}
		case n.Op == flat.Assume:
			c = a.assumed(id, classes)
		default:
			var ranges []graph.Interval
			c = own(id)
			for k, arg := range m.Args(id) {
				if c != 0 && classes[arg] != smooth {
					if ranges == nil {
						ranges = a.argRanges(&in, id)
					}
					c &= through(classes[arg], m.Monotone(id, k, ranges))
				}
			}
		}
		classes[id] = c
	}
	return classes
}

// assumed returns the class of an Assume node. Its claim adds something only
// to a value that lacks a class although it is made of affine arguments, which
// the DNLP rules would have called smooth.
func (a *Analysis) assumed(id flat.ID, classes []class) class {
	args := a.model.Args(id)
	c := classes[args[0]]
	for _, arg := range args[1:] {
		if c != 0 || classes[arg] != smooth {
			return c
		}
	}
	return a.model.Claim(id)
}

// needed returns the class that the body of a row must have.
func needed(row flat.Row) (c class) {
	if row.Upper != flat.None {
		c |= graph.Convex
	}
	if row.Lower != flat.None {
		c |= graph.Concave
	}
	return c
}

func (a *Analysis) neededOfObjective() class {
	if a.model.Written.Maximize {
		return graph.Concave
	}
	return graph.Convex
}
