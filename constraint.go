package nlpx

import "github.com/nlpx-go/nlpx/pkg/graph"

// A Constraint relates expressions, entry by entry with broadcasting. It is
// immutable. Keep it to ask for its [Result.Dual]. The zero Constraint is a fault.
type Constraint struct {
	// The pointer is the constraint's identity, which a label does not change.
	relation *graph.Constraint
	label    string
}

// Le returns the constraint e ≤ right.
//
//go:noinline
func (e Expr) Le(right any) Constraint { return relate(nil, e, graph.LessEqual, right) }

// Ge returns the constraint e ≥ right.
//
//go:noinline
func (e Expr) Ge(right any) Constraint { return relate(nil, e, graph.GreaterEqual, right) }

// Eq returns the constraint e = right.
//
//go:noinline
func (e Expr) Eq(right any) Constraint { return relate(nil, e, graph.Equal, right) }

// Between returns the constraint lower ≤ e ≤ upper. Its dual is that of moving both ends together.
//
//go:noinline
func (e Expr) Between(lower, upper any) Constraint {
	return relate(operand(lower), e, graph.LessEqual, upper)
}

// relate's callers are not inlined, as two calls on one line would then share a
// place, and a diagnosis would take them for passes of a loop.
func relate(floor *graph.Node, left Expr, relation graph.Relation, right any) Constraint {
	return Constraint{relation: &graph.Constraint{
		Floor: floor, Left: left.get(), Relation: relation, Right: operand(right), Source: callSite(2),
	}}
}

// Label returns the same constraint, with a name for messages to call it by.
func (c Constraint) Label(label string) Constraint {
	c.label = label
	return c
}
