// Package flat holds a model as a DAG of scalars in flat arrays. Arguments
// precede their users, so every pass is a loop, and equal scalars are one node.
package flat

import (
	"slices"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// ID is the index of a node.
type ID = graph.Scalar

// None stands for no node.
const None ID = -1

// Op is the kind of a node.
type Op uint8

// The kinds of node, leaves first.
const (
	Number Op = iota
	Parameter
	Variable
	Linear // Offset + Σ coefs·args
	Dense  // Σ coefs·args, where the rows of one matrix share their args
	Product
	Call
	Assume // its first argument, with a claim of curvature in the others
)

// A Node is one scalar.
type Node struct {
	Op Op
	// Varies is set if the node depends on a variable.
	Varies bool
	// Index numbers a variable or a parameter. For other kinds it locates their numbers, atom or claim.
	Index int32
	args  span // for a Dense node, both ends are its place in DAG.termLists
}

// A span is a part of DAG.args.
type span struct{ first, end uint32 }

func (s span) count() int { return int(s.end - s.first) }

// A DAG is a list of nodes that only grows. Once built, goroutines may share it.
type DAG struct {
	Nodes []Node
	// Variables and Parameters list those leaves by their Index.
	Variables, Parameters []ID

	// Doubtful lists the operations that take a constant node, or a coefficient that is not finite.
	Doubtful []ID

	originOf  []int32 // for each node, 1 + its place in origins
	origins   []*graph.Node
	args      []ID
	coefs     []float64 // those of each linear node and then its offset, and the value of each number
	dense     []denseRow
	termLists []termList
	atoms     []*graph.Atom
	claims    []func() graph.Curvature

	workshop
}

// A workshop is what only the building of a DAG needs.
type workshop struct {
	bounded bool  // the limit on scalars applies
	sorts   bool  // short sums are put in the order of their terms
	origin  int32 // of the nodes being built
	// These find a node by its content; see file.
	filed    []filing // as long as Nodes can get
	table    []uint64
	tabled   int
	reorigin bool      // a node that is built again takes the new origin
	numbers  []float64 // scratch

	listAt  map[*ID]uint32 // the place in termLists of the terms that begin here
	lastRow denseRow
}

// Args returns the arguments of a node. Callers must not change them.
func (d *DAG) Args(id ID) []ID { return d.argsOf(&d.Nodes[id]) }

func (d *DAG) argsOf(n *Node) []ID {
	if n.Op == Dense {
		return d.termLists[n.args.first].terms
	}
	return d.args[n.args.first:n.args.end]
}

// Coefs returns the coefficients of a Linear or Dense node. Callers must not change them.
func (d *DAG) Coefs(id ID) []float64 {
	n := &d.Nodes[id]
	if n.Op == Dense {
		return d.dense[n.Index].coefs
	}
	return d.coefs[n.Index : int(n.Index)+n.args.count()]
}

// Offset returns the constant term of a Linear node, the value of a Number, and zero for any other node.
func (d *DAG) Offset(id ID) float64 {
	if n := &d.Nodes[id]; n.Op == Linear || n.Op == Number {
		return d.coefs[int(n.Index)+n.args.count()]
	}
	return 0
}

// Atom returns the atom of a Call node.
func (d *DAG) Atom(id ID) *graph.Atom { return d.atoms[d.Nodes[id].Index] }

// IsSmooth reports whether all the atoms that are called are smooth.
func (d *DAG) IsSmooth() bool {
	return !slices.ContainsFunc(d.atoms, func(a *graph.Atom) bool { return a.Class != graph.Smooth })
}

// Claim returns the curvature that an Assume node claims.
func (d *DAG) Claim(id ID) graph.Curvature { return d.claims[d.Nodes[id].Index]() }

// OriginOf returns the expression from which a node was first built, or nil.
func (d *DAG) OriginOf(id ID) *graph.Node {
	if origin := d.originOf[id]; origin > 0 {
		return d.origins[origin-1]
	}
	return nil
}

// SourceOf returns the place of OriginOf, or nil.
func (d *DAG) SourceOf(id ID) *graph.Source {
	if origin := d.OriginOf(id); origin != nil {
		return origin.Source()
	}
	return nil
}

// Reach extends marked to all that the marked nodes depend on.
func (d *DAG) Reach(marked []bool) {
	var met ByTerms[bool]
	for id := ID(len(marked) - 1); id >= 0; id-- {
		if n := &d.Nodes[id]; marked[id] && n.Op > Variable && (n.Op != Dense || !MetBefore(&met, d, id)) {
			for _, arg := range d.argsOf(n) {
				marked[arg] = true
			}
		}
	}
}

// WithCallArgs returns a copy of a finished DAG in which calls have other arguments, which must precede them too.
func (d *DAG) WithCallArgs(replace func(arg ID) ID) *DAG {
	c := *d
	c.args = slices.Clone(d.args)
	for id, n := range c.Nodes {
		if n.Op == Call {
			args := c.Args(ID(id))
			for k, arg := range args {
				args[k] = replace(arg)
			}
		}
	}
	return &c
}
