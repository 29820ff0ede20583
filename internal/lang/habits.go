package lang

import (
	"regexp"
	"strings"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// These checks keep a habit from Python or from print from changing a model without
// a word. What broadcasting defines keeps that value, with a warning; the rest is refused.

// checkHabits looks at an operator before it is applied. The syntax of its left side is nil after the first link.
func (e *evaluator) checkHabits(l *link, left expr, a, b operand) {
	const (
		join   = "join them with hstack(a, b), or build the list as [f(i) for i in range(n)]; to add one number, leave out its brackets"
		adds   = "+ adds lists entry by entry, and does not join them"
		repeat = "write full(n, value) or [item for i in range(n)]; to multiply one number, leave out its brackets"
	)
	leftList, leftIsList := a.value.(*list)
	rightList, rightIsList := b.value.(*list)
	addsLists := l.op == "+" && leftIsList && rightIsList
	switch {
	case addsLists && (len(leftList.items) == 0) != (len(rightList.items) == 0):
		panic(l.fault(join, adds))
	case addsLists && (isOneNumber(left, a) || isOneNumber(l.operand, b)):
		e.warn(&l.span, join, adds)
	case l.op == "*" && (isOneItem(left) && isCount(b) || isOneItem(l.operand) && isCount(a)):
		e.warn(&l.span, repeat, "* multiplies the entries of a list, and does not repeat it")
	case l.op == "*" && l.printed && a.isArray() && b.isArray():
		panic(l.fault("write @ for the inner or the matrix product, or * to multiply entry by entry",
			"between two arrays, a dot or a cross could mean several products"))
	}
}

func (e *evaluator) warn(at *span, fix, cause string) {
	if e.onWarning != nil && !e.warned[at] {
		e.warned[at] = true
		e.onWarning(at.fault(fix, "%s", cause).Diagnostic)
	}
}

// isOneItem reports whether x is written as a list of one item, which broadcasting would stretch.
func isOneItem(x expr) bool {
	l, ok := x.(*listExpr)
	return ok && len(l.items) == 1
}

// isOneNumber leaves out a row such as [[1, 2]], which is the usual way to broadcast.
func isOneNumber(x expr, o operand) bool { return isOneItem(x) && len(o.dims()) == 1 }

func isCount(o operand) bool {
	n, ok := o.value.(*graph.Node)
	return ok && n.Literal() != nil && n.Shape().Rank() == 0
}

// isPrintedProduct reports whether an operator is written as a dot or a cross.
func isPrintedProduct(t token) bool {
	return t.text == "*" && strings.ContainsAny(t.file.text[t.start:t.end], "·⋅∙×⨯")
}

// checkGenerator refuses sum(v for ...) over arrays, which NumPy and CVXPY both add entry by entry.
func (c *call) checkGenerator(atom *graph.Atom) {
	if atom.Name != "sum" || len(c.args) != 1 || len(c.positional) != 1 {
		return
	}
	if x, ok := c.args[0].value.(*comprehensionExpr); ok && x.bare && len(c.positional[0].dims()) > 1 {
		panic(c.fault("write sum([...], axis=0) to add them entry by entry, or sum([...]) for the sum of all their entries",
			"the items of this sum are vectors, so it could mean a vector or a number"))
	}
}

var numberWithCommas = regexp.MustCompile(`^-?[0-9]+(,[0-9]+)+(\.[0-9]*)?$`)

// checkCommas refuses n = 1,500 and rate = 0,05, which would be lists.
func checkCommas(value expr) {
	if at := value.where(); numberWithCommas.MatchString(at.file.text[at.start:at.end]) {
		panic(at.fault("write a number as 1500, 1_500 or 0.05, and a list in brackets", "a comma separates items, and is no part of a number"))
	}
}
