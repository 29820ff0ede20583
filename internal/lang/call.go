package lang

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nlpx-go/nlpx/internal/limits"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A call is a call under way, with its arguments evaluated.
type call struct {
	*callExpr
	e          *evaluator
	positional []operand
	keywords   []keyword
}

type keyword struct {
	*nameExpr
	value operand
}

// A function is one that the model defines.
type function struct {
	signature
	defaults []value
	body     expr
}

// A signature says how arguments meet the names that receive them.
type signature struct {
	name   string
	params []string
	// The first required params must be given, and the first positional may
	// come without a keyword.
	required, positional int
	// variadic takes further positional arguments, which follow the params.
	variadic bool
	usage    string
}

func (e *evaluator) call(x *callExpr) value {
	callee, c := e.operand(x.callee), &call{callExpr: x, e: e}
	if m, ok := callee.value.(*method); ok {
		callee.value, c.positional = m.callee, []operand{m.owner}
	}
	for _, arg := range x.args {
		if v := e.operand(arg.value); arg.keyword == nil {
			c.positional = append(c.positional, v)
		} else {
			c.keywords = append(c.keywords, keyword{arg.keyword, v})
		}
	}
	switch f := callee.value.(type) {
	case *function:
		return c.applyFunction(f)
	case *builtin:
		return e.made(&x.span, c.applyBuiltin(f))
	case *graph.Atom:
		return e.made(&x.span, c.applyAtom(f))
	}
	fix := "index with square brackets, and multiply with *"
	if _, hidden := e.predefined(callee.excerpt()); hidden {
		fix = "the model's own " + callee.excerpt() + " hides the built-in one; rename it"
	}
	panic(x.fault(fix, "%s is %s, not a function", callee.excerpt(), callee.describe()))
}

// match returns an operand for each param, with a nil value where none was given.
func (c *call) match(s *signature) []operand {
	if len(c.positional) > s.positional && !s.variadic {
		fix := "write " + s.usage
		if s.params != nil && s.params[0] == "shape" {
			fix = "write a shape as n or (m, n), in " + s.usage
		}
		panic(c.fault(fix, "%s takes at most %s without a keyword, but was given %d",
			s.name, count(s.positional, "argument", "arguments"), len(c.positional)))
	}
	args := make([]operand, len(s.params))
	taken := copy(args[:s.positional], c.positional)
	args = append(args, c.positional[taken:]...)
	for _, k := range c.keywords {
		i := slices.Index(s.params, k.name)
		if i < 0 {
			panic(k.fault(didYouMean(k.name, s.params, "write "+s.usage), "%s has no argument named %s", s.name, k.name))
		}
		if args[i].value != nil {
			panic(k.fault("give it once", "%s was given its argument %s twice", s.name, k.name))
		}
		args[i] = k.value
	}
	for i, arg := range args[:s.required] {
		if arg.value == nil {
			panic(c.fault("write "+s.usage, "%s lacks its argument %s", s.name, s.params[i]))
		}
	}
	return args
}

func (e *evaluator) define(s *defStatement) *function {
	f := &function{signature: signature{name: s.name.name, positional: len(s.params)}, body: s.body}
	for k, param := range s.params {
		f.params, f.defaults = append(f.params, param.keyword.name), append(f.defaults, nil)
		switch {
		case param.value != nil:
			f.defaults[k] = e.eval(param.value)
		case f.required < k:
			panic(param.keyword.fault("put it before those with a default", "%s has no default, but follows an argument that has", param.keyword.name))
		default:
			f.required++
		}
	}
	f.usage = f.name + "(" + strings.Join(f.params, ", ") + ")"
	return f
}

func (c *call) applyFunction(f *function) value {
	e, outer := c.e, c.e.locals
	if e.depth > limits.Recursion.Max() {
		c.refuse(limits.Recursion.Refuse(fmt.Sprintf("functions call one another too deeply: call %d", len(e.calls)+1),
			"end the recursion with 'a if condition else b', write it as a for loop"))
	}
	e.spend(&c.span, stepsOfCall(len(e.calls)))
	args := c.match(&f.signature)
	e.locals, e.calls = nil, append(e.calls, c.callExpr)
	for k, arg := range args {
		if arg.value == nil {
			arg.value = f.defaults[k]
		}
		e.locals = &local{f.params[k], arg.value, e.locals}
	}
	result := e.eval(f.body)
	e.locals, e.calls = outer, e.calls[:len(e.calls)-1]
	return result
}

// elementwiseForms names the atom that a reduction means when it has several arguments.
var elementwiseForms = map[string]string{"max": "maximum", "min": "minimum"}

func (c *call) applyAtom(atom *graph.Atom) value {
	c.checkGenerator(atom)
	// As a method it stays a reduction: NumPy's A.max(0) names an axis.
	if _, isMethod := c.callee.(*attributeExpr); len(c.positional) > 1 && !isMethod {
		if elementwise, ok := c.e.atoms.Lookup(elementwiseForms[atom.Name]); ok {
			atom = elementwise
		}
	}
	args, axis, keepDims := c.match(c.e.signatureOf(atom)), graph.Whole, false
	if own := len(atom.Args); atom.Reduces > 0 {
		axis, keepDims = args[own].axis(), args[own+1].flag()
		args = slices.Delete(args, own, own+2)
	}
	c.spendOnArguments(args)
	nodes := make([]*graph.Node, len(args))
	for k, arg := range args {
		if !arg.isNone() {
			nodes[k] = arg.node()
		}
	}
	result := c.placeNew(graph.Apply(atom, axis, nodes...))
	if keepDims {
		return c.place(restoreAxis(result, nodes[:atom.Reduces], axis))
	}
	return result
}

// restoreAxis gives the result of a reduction the reduced axes back, with length 1.
func restoreAxis(result *graph.Node, reduced []*graph.Node, axis graph.Axis) *graph.Node {
	rank := 0
	for _, n := range reduced {
		if n != nil {
			rank = max(rank, n.Shape().Rank())
		}
	}
	switch size := result.Shape().Size(); {
	case rank == 0:
		return result
	case rank == 1:
		return graph.Vec(result)
	case axis == 1 || axis == -1:
		return graph.Reshape(result, graph.Matrix(size, 1))
	default:
		return graph.Reshape(result, graph.Matrix(1, size))
	}
}

// signatureOf leaves it to graph.Apply to say which arguments are required.
func (e *evaluator) signatureOf(atom *graph.Atom) *signature {
	if s, ok := e.signatures[atom]; ok {
		return s
	}
	s := &signature{name: atom.Name, positional: len(atom.Args), variadic: atom.Variadic, usage: atom.Signature()}
	for _, arg := range atom.Args {
		s.params = append(s.params, arg.Name)
	}
	if atom.Reduces > 0 {
		s.params = append(s.params, "axis", "keepdims")
	}
	e.signatures[atom] = s
	return s
}
