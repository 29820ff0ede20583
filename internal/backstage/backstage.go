// Package backstage is the part of pkg/graph that only this module may use, and
// that is therefore free to change. The code is in pkg/graph, since it needs the
// inside of a node; backstage.go there hands it over.
package backstage

import (
	"github.com/nlpx-go/nlpx/internal/backstage/hook"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A signature that differs from that in pkg/graph stops every test at once.
var inner = hook.Graph.(interface {
	NewLowering(out any) any
	WithSourceInPlace(*graph.Node, *graph.Source) *graph.Node
	Undefined(*graph.Atom, []float64, float64) string
	Malformed(*graph.Atom) error
	Describe(*graph.Atom, []float64) string
	Entries(*graph.Parameter, []float64, *graph.Array) error
	Array(*graph.Variable, []float64) *graph.Array
	Unknowns(*graph.Variable, []float64, *graph.Array) error
	Figures(*graph.Model) *any
	Reports(*graph.Model) *any
	Nominals(*graph.Model) *hook.Nominals
	Loop(*graph.Constraint) *hook.Loop
})

// IsStandard tells an atom of pkg/atoms from another's of the same name. That package sets it.
var IsStandard = func(*graph.Atom) bool { return false }

// WithSourceInPlace is [graph.WithSource] without a copy, for what an operator,
// [graph.Apply] or [graph.Index] has just returned and nothing else can have yet.
func WithSourceInPlace(n *graph.Node, source *graph.Source) *graph.Node {
	return inner.WithSourceInPlace(n, source)
}

// Undefined says why v, which the atom returned for args, is not a value that a model can use, or returns "".
func Undefined(atom *graph.Atom, args []float64, v float64) string {
	return inner.Undefined(atom, args, v)
}

// Malformed says why no model could compute with the atom, or returns nil.
func Malformed(atom *graph.Atom) error { return inner.Malformed(atom) }

// Describe shows a call of the atom on numbers, such as "log(-1)".
func Describe(atom *graph.Atom, args []float64) string { return inner.Describe(atom, args) }

// Entries writes value into dst in row-major order, broadcast to the shape of p.
func Entries(p *graph.Parameter, dst []float64, value *graph.Array) error {
	return inner.Entries(p, dst, value)
}

// Array returns the value of v, given the values of its unknowns.
func Array(v *graph.Variable, unknowns []float64) *graph.Array { return inner.Array(v, unknowns) }

// Unknowns is the inverse of [Array]. The value may have any shape that broadcasts to v's.
func Unknowns(v *graph.Variable, dst []float64, value *graph.Array) error {
	return inner.Unknowns(v, dst, value)
}
