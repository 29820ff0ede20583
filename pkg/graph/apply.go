package graph

import (
	"fmt"
	"slices"
	"strings"
)

// An expansion is the detail of opExpand: the atom as the user wrote it, and what it stands for.
type expansion struct {
	atom *Atom
	body [1]*Node
}

// Apply applies an atom to its arguments. A reduction runs along axis; for any
// other atom that must be [Whole]. An optional argument may be left off, or nil.
func Apply(atom *Atom, axis Axis, args ...*Node) *Node {
	args, f := atom.complete(args)
	if f != nil {
		return f
	}
	if atom.Reduces == 0 && axis != Whole {
		return faultf("leave the axis out", "%s does not reduce, so it takes no axis", atom.Name)
	}
	if atom.Expand != nil {
		if body := atom.Expand(axis, args); body != nil {
			return expand(atom, body, args)
		}
		if atom.Unary == nil && atom.Binary == nil && atom.Value == nil {
			return faultf("return an expression or a Fault", "the Expand of %s returned nil, and nothing else computes it", atom.Name)
		}
	}
	if atom.Reduces > 0 {
		return reduce(atom, axis, args)
	}
	shape, f := commonShape(atom.Name, args)
	if f != nil {
		return f
	}
	n := newNode(opCall, shape, args...)
	n.detail = atom
	return folded(n)
}

func expand(atom *Atom, body *Node, args []*Node) *Node {
	if body.op == opFault || body.op == opLiteral {
		return body
	}
	n := newNode(opExpand, body.shape, args...)
	n.varying, n.detail = body.varying, &expansion{atom, [1]*Node{body}}
	return n
}

func reduce(atom *Atom, axis Axis, args []*Node) *Node {
	over, f := commonShape(atom.Name, args[:atom.Reduces])
	if f != nil {
		return f
	}
	if axis, f = over.along(axis); f != nil {
		return f
	}
	if over.line(axis, 0).count == 0 {
		return faultf("give it at least one entry", "%s has nothing to reduce in the shape %v", atom.Name, over)
	}
	shape := over.reduced(axis)
	for i, arg := range args[atom.Reduces:] {
		if !arg.shape.stretchesTo(shape) {
			return faultf("give a scalar, or one entry for each entry of the result",
				"the argument %s of %s has the shape %v, but the result has %v",
				atom.arg(atom.Reduces+i).Name, atom.Name, arg.shape, shape)
		}
	}
	n := newNode(opReduce, shape, args...)
	n.k, n.detail = int(axis), atom
	return folded(n)
}

// reducedOver returns the shape that the opReduce node n reduces.
func (n *Node) reducedOver() Shape {
	over, _ := commonShape("", n.args[:n.Atom().Reduces])
	return over
}

func (a *Atom) arg(i int) Arg { return a.Args[min(i, len(a.Args)-1)] }

// complete checks the arguments against the declaration, and fills in defaults.
func (a *Atom) complete(args []*Node) ([]*Node, *Node) {
	if a == nil {
		return nil, Fault("the atom is missing", "assign it before you apply it")
	}
	if err := a.malformed(); err != nil {
		return nil, faultf("mend it, and test it with atomtest.Check", "the atom %s is malformed: %v", a.Name, err)
	}
	if len(args) > len(a.Args) && !a.Variadic {
		return nil, faultf("write "+a.Signature(), "%s was given %d arguments", a.Name, len(args))
	}
	if len(args) < len(a.Args) || slices.Contains(args, nil) {
		args = append(slices.Clone(args), make([]*Node, max(0, len(a.Args)-len(args)))...)
	}
	for i := range args {
		declared := a.arg(i)
		if args[i] == nil {
			args[i] = declared.Default
		}
		switch arg := args[i]; {
		case arg == nil:
			return nil, faultf("write "+a.Signature(), "%s lacks its argument %s", a.Name, declared.Name)
		case arg.op == opFault:
			return nil, arg
		case declared.Literal && arg.op != opLiteral:
			return nil, faultf("give a number", "the argument %s of %s cannot depend on a variable or a parameter", declared.Name, a.Name)
		case declared.Constant && arg.varying:
			return nil, faultf("give a number or a parameter", "the argument %s of %s cannot depend on a variable", declared.Name, a.Name)
		}
	}
	return args, nil
}

// Signature shows how the atom is called, such as "huber(x, M=1)".
func (a *Atom) Signature() string {
	var names []string
	for _, arg := range a.Args {
		if arg.Default != nil {
			arg.Name += "=" + arg.Default.String()
		}
		names = append(names, arg.Name)
	}
	if a.Variadic {
		names = append(names, "...")
	}
	if a.Reduces > 0 {
		names = append(names, "axis=")
	}
	return fmt.Sprintf("%s(%s)", a.Name, strings.Join(names, ", "))
}

// Assume returns value, and tells the test for convexity what its rules cannot
// see: that value has the given curvature in the entries of arg. The function
// is called only when that test runs.
func Assume(value, arg *Node, curvature func() Curvature) *Node {
	if f := firstFault(value, arg); f != nil {
		return f
	}
	if !value.varying {
		return value
	}
	n := newNode(opAssume, value.shape, value, arg)
	n.detail = curvature
	return n
}
