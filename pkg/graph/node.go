// Package graph holds the expressions of a model as an immutable DAG of
// scalars, vectors and matrices, and says what an atom must declare.
//
// Models are easier to write with package nlpx. This one is for the authors of
// atoms, who start at [Atom], and for programs that take a [Model] through
// packages rules, canon and autodiff themselves.
//
// Building an expression never fails: a fault becomes a [Node] whose Err is
// set, and every expression built on it is that same fault. An operation on
// literal constants is computed at once.
package graph

import (
	"fmt"
	"sync/atomic"
)

type op uint8

const (
	opFault op = iota
	opLiteral
	opParameter
	opVariable

	opAdd
	opSub
	opMul
	opMatMul
	opSum
	opCumsum
	opCall   // an elementwise atom
	opReduce // an atom that reduces
	opExpand // an atom that stands for another expression
	opAssume

	// Views only move entries.
	opPick
	opSlice
	opGather
	opScatter
	opTranspose
	opReshape
	opConcat
)

func (o op) isView() bool { return o >= opPick }

// A Node is an expression. Nodes are immutable, so models and goroutines may share them.
type Node struct {
	op      op
	varying bool
	serial  uint64 // unique, and close to those of nodes made at about the same time
	shape   Shape
	k       int // the settled axis, or the entry that opPick picks
	args    []*Node
	few     [2]*Node // backs args, to save an allocation
	detail  any      // depends on op
	source  *Source
}

var serials atomic.Uint64

func newNode(o op, shape Shape, args ...*Node) *Node {
	n := &Node{op: o, serial: serials.Add(1), shape: shape}
	n.args = append(n.few[:0], args...)
	for _, arg := range args {
		n.varying = n.varying || arg.varying
	}
	return n
}

// Fault returns an expression that carries an error. [WithSource] gives it its place.
func Fault(cause, fix string) *Node {
	return &Node{op: opFault, detail: Diagnostic{Cause: cause, Fix: fix}}
}

func faultf(fix, format string, args ...any) *Node {
	return Fault(fmt.Sprintf(format, args...), fix)
}

// firstFault returns the first of the nodes that is a fault, or nil.
func firstFault(nodes ...*Node) *Node {
	for _, n := range nodes {
		if n == nil {
			return Fault("an expression is missing", "assign the expression before you use it")
		}
		if n.op == opFault {
			return n
		}
	}
	return nil
}

// WithSource returns n with the place where it was written, which messages then name.
// An expression that has a place keeps it, and a constant needs none.
func WithSource(n *Node, source *Source) *Node {
	if n == nil {
		n = firstFault(n)
	}
	if n.source != nil || n.op == opLiteral {
		return n
	}
	placed := *n
	placed.source, placed.serial = source, serials.Add(1)
	if len(n.args) <= len(n.few) {
		placed.args = placed.few[:len(n.args)]
	}
	return &placed
}

// withSourceInPlace is [WithSource] for what an operator, [Apply] or [Index] has just returned. Nothing
// else can have that node yet, so it takes the place itself and needs no copy.
func withSourceInPlace(n *Node, source *Source) *Node {
	if n == nil || n.op == opFault || n.op == opLiteral {
		return WithSource(n, source)
	}
	n.source = source
	return n
}

// Err returns the [*Diagnostic] that n carries, or nil.
func (n *Node) Err() error {
	f := firstFault(n)
	if f == nil {
		return nil
	}
	d := f.detail.(Diagnostic)
	d.Source = f.source
	return &d
}

// Shape returns the shape of n. A fault is a scalar.
func (n *Node) Shape() Shape { return n.shape }

// Source returns the place that [WithSource] gave n, or nil.
func (n *Node) Source() *Source { return n.source }

// Varies reports whether n depends on a variable.
func (n *Node) Varies() bool { return n.varying }

// Literal returns the value of n, or nil if n depends on a variable or a parameter.
func (n *Node) Literal() *Array {
	a, _ := n.detail.(*Array)
	return a
}

// Variable returns the variable that n is, or nil.
func (n *Node) Variable() *Variable {
	v, _ := n.detail.(*Variable)
	return v
}

// Parameter returns the parameter that n is, or nil.
func (n *Node) Parameter() *Parameter {
	p, _ := n.detail.(*Parameter)
	return p
}

// Atom returns the atom that n applies last, or nil.
func (n *Node) Atom() *Atom {
	switch d := n.detail.(type) {
	case *Atom:
		return d
	case *expansion:
		return d.atom
	}
	return nil
}
