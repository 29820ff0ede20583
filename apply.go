package nlpx

import (
	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Apply applies any atom, such as one of your own, to operands. A reduction
// may have an [Axis] after them.
func Apply(atom *graph.Atom, args ...any) Expr {
	if last := len(args) - 1; last >= 0 {
		if axis, ok := args[last].(Axis); ok {
			return apply(atom, []Axis{axis}, args[:last]...)
		}
	}
	return apply(atom, nil, args...)
}

// apply applies an atom for an exported function. The result has the place of
// that function's call, which a violation of the rules then names.
func apply(atom *graph.Atom, axis []Axis, args ...any) Expr {
	n := along(axis, func(a graph.Axis) *graph.Node { return graph.Apply(atom, a, operands(args)...) })
	return Expr{backstage.WithSourceInPlace(n, callSite(2))}
}
