package graph

import (
	"strconv"

	"github.com/nlpx-go/nlpx/internal/grow"
)

// Class is the smoothness class of an atom.
type Class uint8

// The classes of Cederberg, Zhang, Nobel and Boyd, "Disciplined Nonlinear Programming", section 3.
const (
	// Smooth atoms are twice differentiable inside their domain.
	Smooth Class = iota
	NonsmoothConvex
	NonsmoothConcave
)

func (c Class) String() string {
	return nameOf(c, "smooth", "nonsmooth convex", "nonsmooth concave")
}

// Curvature is a set of the properties Convex and Concave. Zero claims neither.
type Curvature uint8

// The curvatures that can be claimed.
const (
	Convex Curvature = 1 << iota
	Concave
	Affine = Convex | Concave
)

func (c Curvature) String() string {
	return nameOf(c, "unknown", "convex", "concave", "affine")
}

// nameOf returns the name of a constant, or the number of any other value.
func nameOf[T ~uint8](value T, names ...string) string {
	if int(value) < len(names) {
		return names[value]
	}
	return strconv.Itoa(int(value))
}

// Monotonicity is a set of the properties Increasing and Decreasing, neither
// of them strict. Zero claims neither.
type Monotonicity uint8

// The monotonicities that can be claimed.
const (
	Increasing Monotonicity = 1 << iota
	Decreasing
)

func (m Monotonicity) String() string {
	return nameOf(m, "unknown", "increasing", "decreasing", "constant")
}

// An Atom declares a function that models can apply. It must not change once in use.
//
// Each entry of the result is a function of a list of scalars, and the fields
// below describe that function. For an elementwise atom the list has one entry
// of each argument. For a reduction it has all the reduced entries of the
// first argument, then those of each other reduced argument, then one entry of
// each remaining argument.
//
// Where a field receives intervals, they are the ranges of those scalars, and
// a constant's is a point when its value is known. A claim must hold wherever
// the ranges meet the domain. A nil field claims nothing. No field may retain a slice.
//
// An atom is computed in exactly one of four ways: by Unary, by Binary, by
// Value with Rewrite, or by Expand alone.
type Atom struct {
	// Name is what models call it; Doc says in a line what it computes.
	Name, Doc string
	Args      []Arg
	// Variadic lets the last argument repeat.
	Variadic bool
	// Reduces counts the leading arguments that are broadcast together and
	// reduced along an axis. It is 0 for an elementwise atom.
	Reduces int
	// IgnoresZeros says that a reduction of one argument does not change when
	// zeros are left out, so that a sparse argument costs only what it stores.
	IgnoresZeros bool
	Class        Class

	// Domain returns the interval that scalar i must stay in. Where the domain
	// has several pieces, it returns the one that holds near, and at a tie the
	// upper one. Of args it may use only the constants.
	Domain func(i int, args []Interval, near float64) Interval
	// Range returns an interval that holds every value.
	Range func(args []Interval) Interval
	// Monotone says how the value moves with scalar i. It is asked about each
	// scalar in turn, so a reduction must answer without reading them all.
	Monotone func(i int, args []Interval) Monotonicity
	// Curvature is joint in all scalars that are not points. A nonsmooth atom
	// needs none, since its class says it.
	Curvature func(args []Interval) Curvature

	// Unary returns the value and first two derivatives of a smooth function of one scalar.
	Unary func(x float64) (f, df, d2f float64)
	// Batch, which is optional, is Unary for many arguments at once, and agrees
	// with it to rounding. The slices have one length and do not overlap.
	Batch func(f, df, d2f, x []float64)
	// Binary is Unary for two scalars. Derivatives by a constant are not read.
	Binary func(x, y float64) Partials

	// Value returns the value of an atom that has a Rewrite.
	Value func(args []float64) float64
	// Rewrite restates the atom in smooth terms. A smooth atom returns its
	// exact equal. A nonsmooth convex one returns an expression whose least
	// value, over the variables and subject to the constraints that it adds,
	// is the atom's (an epigraph); a concave one likewise with the greatest.
	// The scalar value is the atom's own, and may serve only to give starts.
	Rewrite func(b Rewriter, args []Scalar, value Scalar) Scalar

	// Expand returns the expression that the atom stands for. Beside another
	// way it is a shortcut for special arguments, and returns nil for the rest.
	// It may return a [Fault] to refuse its arguments. The axis is [Whole]
	// unless the atom reduces; omitted arguments have their defaults.
	Expand func(axis Axis, args []*Node) *Node

	// Instead tells the user what to write where the rules refuse this atom.
	Instead string
}

// Arg describes one argument of an atom.
type Arg struct {
	_ grow.Struct

	Name string
	// Constant forbids variables, and Literal parameters too.
	Constant, Literal bool
	// Default, if set, makes the argument optional.
	Default *Node
}

// Partials are the value of a function of x and y, and its derivatives.
type Partials struct{ F, X, Y, XX, XY, YY float64 }

// Eval returns the value of an atom that is not computed by Expand alone.
func (a *Atom) Eval(args []float64) float64 {
	switch {
	case a.Unary != nil:
		f, _, _ := a.Unary(args[0])
		return f
	case a.Binary != nil:
		return a.Binary(args[0], args[1]).F
	}
	return a.Value(args)
}

// A Scalar names one number of a model, within the [Builder] that made it.
type Scalar int32

// A Builder makes scalars from scalars. It retains no slice.
type Builder interface {
	Number(v float64) Scalar
	// Literal returns the value of s, if it depends on no variable or parameter.
	Literal(s Scalar) (v float64, ok bool)
	// Linear returns offset + Σ coefs[i]·terms[i].
	Linear(offset float64, coefs []float64, terms ...Scalar) Scalar
	Product(a, b Scalar) Scalar
	// Call applies an atom, other than one computed by Expand alone, to its list of scalars.
	Call(atom *Atom, args ...Scalar) Scalar
}

// A Rewriter is what [Atom.Rewrite] builds with. Its Call keeps arguments
// inside the domain of the atom called, and rewrites that atom in turn.
// Only nlpx implements it, so it may gain methods.
type Rewriter interface {
	sealed
	Builder
	// Variable adds a variable that starts at the value of start, or inside
	// its bounds if that is not strictly within them.
	Variable(bounds Interval, start Scalar) Scalar
	// Positive is Variable for one that must keep clear of zero. It also returns its
	// lower bound, a constant that is a billionth of the variable's unit in each solve.
	Positive(start Scalar) (v, margin Scalar)
	// Start is Call for a value that serves only to give starts. It adds nothing to the problem.
	Start(atom *Atom, args ...Scalar) Scalar
	// Constrain keeps body within bounds.
	Constrain(body Scalar, bounds Interval)
}

type sealed = grow.Interface
