package lang

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/nlpx-go/nlpx/internal/spell"
	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// An evaluator runs the statements of a file and gathers the model.
type evaluator struct {
	budget
	onRead     func(path string)
	onWarning  func(*graph.Diagnostic)
	warned     map[*span]bool
	locate     func(path string, literal bool) string
	folder     string
	atoms      atoms.Registry
	signatures map[*graph.Atom]*signature
	settings   settings
	model      graph.Model

	globals  map[string]value
	locals   *local
	reported map[string]value
	declared map[string]declaration
	serials  serials
	fresh    []*graph.Node // declared by name in the assignment that is running

	loops []running
	calls []*callExpr
	depth int
	draws uint64 // random arrays made without a seed
}

// A local is an argument of a function or the target of a comprehension.
type local struct {
	name  string
	value value
	outer *local
}

func newEvaluator(folder string, registry atoms.Registry) *evaluator {
	return &evaluator{
		folder: folder, atoms: registry, signatures: map[*graph.Atom]*signature{},
		globals: map[string]value{}, reported: map[string]value{},
		declared: map[string]declaration{}, serials: serials{}, warned: map[*span]bool{},
	}
}

func (e *evaluator) operand(x expr) operand { return operand{e.eval(x), x.where()} }

func (e *evaluator) eval(x expr) value {
	e.spend(x.where(), 1)
	e.depth++
	v := e.evalSyntax(x)
	e.depth--
	return v
}

func (e *evaluator) evalSyntax(x expr) value {
	switch x := x.(type) {
	case *literalExpr:
		return x.value
	case *nameExpr:
		return e.lookUp(x)
	case *unaryExpr:
		return e.made(&x.span, unary(x, e.operand(x.operand)))
	case *chainExpr:
		left, written := e.operand(x.first), x.first
		for k := range x.links {
			l := &x.links[k]
			right := e.operand(l.operand)
			e.checkHabits(l, written, left, right)
			written = nil
			e.spendOnOperator(l, left, right)
			left = operand{e.made(&l.span, binary(l, left, right)), &l.span}
		}
		return left.value
	case *comparisonExpr:
		return e.compare(x)
	case *logicalExpr:
		e.branches++
		return e.logical(x)
	case *conditionalExpr:
		e.branches++
		if e.operand(x.condition).holds() {
			return e.eval(x.then)
		}
		return e.eval(x.otherwise)
	case *listExpr:
		return e.list(x)
	case *comprehensionExpr:
		return e.comprehension(x)
	case *callExpr:
		return e.call(x)
	case *attributeExpr:
		return e.attribute(x)
	}
	return e.index(x.(*indexExpr))
}

func (e *evaluator) list(x *listExpr) value {
	items := make([]value, len(x.items))
	for k, item := range x.items {
		items[k] = e.eval(item)
	}
	return &list{items: items, tuple: x.tuple, at: &x.span}
}

func (e *evaluator) comprehension(x *comprehensionExpr) value {
	result := &list{at: &x.span}
	e.runClauses(x.clauses, func() { result.items = append(result.items, e.eval(x.item)) })
	return result
}

func (e *evaluator) runClauses(clauses []clause, yield func()) {
	if len(clauses) == 0 {
		yield()
		return
	}
	e.depth++
	c, outer := clauses[0], e.locals
	subject := e.operand(c.subject)
	if c.target != nil {
		e.eachTurn(subject, func(item operand) {
			destructure(c.target, item, e.bindLocal)
			e.runClauses(clauses[1:], yield)
			e.locals = outer
		})
	} else if e.branches++; subject.holds() {
		e.runClauses(clauses[1:], yield)
	}
	e.depth--
}

func (e *evaluator) bindLocal(to *target, v operand) { e.locals = &local{to.name, v.value, e.locals} }

// destructure binds each name of a target to its part of v.
func destructure(to *target, v operand, bind func(*target, operand)) {
	if to.parts == nil {
		bind(to, v)
		return
	}
	for k, item := range v.unpack(len(to.parts), "give one name for each item") {
		destructure(to.parts[k], item, bind)
	}
}

func (e *evaluator) lookUp(x *nameExpr) value {
	for l := e.locals; l != nil; l = l.outer {
		if l.name == x.name {
			return l.value
		}
	}
	if v, ok := e.globals[x.name]; ok {
		return v
	}
	// A report hides a constant such as pi, but not a function: report mean = mean(x) leaves mean in use.
	report, reported := e.reported[x.name]
	if v, ok := e.predefined(x.name); ok && (!reported || constants[x.name] == nil) {
		return v
	}
	if reported {
		return report
	}
	panic(x.fault(e.insteadOfName(x.name), "the name %s is not defined", x.name))
}

func (e *evaluator) predefined(name string) (value, bool) {
	if atom, ok := e.atoms.Lookup(name); ok {
		return atom, true
	}
	if b, ok := builtins[name]; ok {
		return b, true
	}
	v, ok := constants[name]
	return v, ok
}

// foreignNames tells what to write for names that other languages have.
var foreignNames = map[string]string{
	"np": "leave out the prefix np.", "numpy": "leave out the prefix numpy.", "cp": "leave out the prefix cp.",
	"math": "leave out the prefix math.", "e": "write exp(1), or define e first", "ln": "write log", "π": "write pi",
	"dot": "write a @ b", "pow": "write a ** b", "concatenate": "write hstack or vstack",
	"arctan": "write atan", "arctan2": "write atan2", "arcsin": "write asin", "arccos": "write acos",
	"rand": "write uniform(0, 1, shape)", "randn": "write normal(0, 1, shape)", "int": "write floor or round",
}

func (e *evaluator) insteadOfName(name string) string {
	if fix, ok := foreignNames[name]; ok {
		return fix
	}
	var known []string
	for l := e.locals; l != nil; l = l.outer {
		known = append(known, l.name)
	}
	known = append(known, slices.Sorted(maps.Keys(e.globals))...)
	for _, atom := range e.atoms.All() {
		known = append(known, atom.Name)
	}
	known = slices.Concat(known, slices.Sorted(maps.Keys(builtins)), slices.Sorted(maps.Keys(constants)))
	return didYouMean(name, known, "define it before this line; nlpx atoms lists the functions")
}

// didYouMean offers the nearest of the known words, or else the other fix.
func didYouMean(word string, known []string, otherwise string) string {
	if near, ok := spell.Nearest(word, known); ok {
		return "did you mean " + near + "?"
	}
	return otherwise
}

// circumstances says in which turn of its loops and in which call a fault arose.
func (e *evaluator) circumstances() string {
	var notes []string
	note := func(name string, v value) {
		if text, ok := briefly(v); ok {
			notes = append(notes, name+" = "+text)
		}
	}
	if turn := e.where(); turn != "" {
		notes = append(notes, turn)
	}
	for l := e.locals; l != nil; l = l.outer {
		note(l.name, l.value)
	}
	if len(e.calls) > 0 {
		notes = append(notes, fmt.Sprintf("in the call %s on line %d", e.calls[0].excerpt(), e.calls[0].line))
	}
	if notes == nil {
		return ""
	}
	return " (" + strings.Join(notes, ", ") + ")"
}
