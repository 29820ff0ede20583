package rules

import (
	"math"

	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Common returns what holds for all the entries of an expression: an interval
// around them, and their class under the DNLP rules and under the DCP rules.
func (a *Analysis) Common(entries []flat.ID) (within graph.Interval, dnlp, dcp graph.Curvature) {
	curvatures := a.curvatures()
	within, dnlp = graph.Interval{Lo: math.Inf(1), Hi: math.Inf(-1)}, smooth
	if a.domainsAreConvex(curvatures) {
		dcp = graph.Affine
	}
	for _, id := range entries {
		// Adding zero drops the sign of a zero.
		within.Lo, within.Hi = min(within.Lo, a.Range(id).Lo)+0, max(within.Hi, a.Range(id).Hi)+0
		if dcp &= curvatures[id]; a.classes != nil {
			dnlp &= a.classes[id]
		}
	}
	return within, dnlp, dcp
}

// unmoved is the monotonicity of what does not change.
const unmoved = graph.Increasing | graph.Decreasing

// Monotonicity returns how all the entries move as any entry of a variable grows.
func (a *Analysis) Monotonicity(entries []flat.ID, v *graph.Variable) graph.Monotonicity {
	m := a.model
	moves, in := make([]graph.Monotonicity, len(m.Nodes)), flat.Interpreter{DAG: m.DAG}
	for i, n := range m.Nodes {
		id := flat.ID(i)
		if moves[id] = unmoved; n.Op == flat.Variable {
			if of, _ := m.VariableOf(int(n.Index)); of == v {
				moves[id] = graph.Increasing
			}
		} else if n.Varies {
			ranges := a.argRanges(&in, id)
			for k, arg := range m.Args(id) {
				// A direction passes through an operation as a curvature does.
				moves[id] &= graph.Monotonicity(through(class(moves[arg]), a.movesWith(id, k, ranges)))
			}
		}
	}
	common := unmoved
	for _, id := range entries {
		common &= moves[id]
	}
	return common
}

// movesWith says how a node moves with its argument k.
func (a *Analysis) movesWith(id flat.ID, k int, ranges []graph.Interval) graph.Monotonicity {
	switch m := a.model; {
	case m.Nodes[id].Op == flat.Linear || m.Nodes[id].Op == flat.Dense:
		return flat.SignOf(graph.Point(m.Coefs(id)[k]))
	case m.Nodes[id].Op != flat.Assume:
		return m.Monotone(id, k, ranges)
	case k == 0:
		return graph.Increasing
	}
	return unmoved
}
