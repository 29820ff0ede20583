package lang

import (
	"regexp"
	"strings"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// These checks refuse what has a value here, but another one in Python or in
// print, so that a habit cannot change a model without a word.

// checkHabits looks at an operator before it is applied. The syntax of its left side is nil after the first link.
func checkHabits(l *link, left expr, a, b operand) {
	_, leftIsList := a.value.(*list)
	_, rightIsList := b.value.(*list)
	switch {
	case l.op == "+" && leftIsList && rightIsList && (isShortList(left) || isShortList(l.operand)):
		panic(l.fault("join them with hstack(a, b), or build the list as [f(i) for i in range(n)]; to add one number, leave out its brackets",
			"+ adds lists entry by entry, and does not join them"))
	case l.op == "*" && (isShortList(left) && isCount(b) || isShortList(l.operand) && isCount(a)):
		panic(l.fault("write full(n, value) or [item for i in range(n)]; to multiply one number, leave out its brackets",
			"* multiplies the entries of a list, and does not repeat it"))
	case l.op == "*" && l.printed && a.isArray() && b.isArray():
		panic(l.fault("write @ for the inner or the matrix product, or * to multiply entry by entry",
			"between two arrays, a dot or a cross could mean several products"))
	}
}

// isShortList reports whether x is written as a list of one item or none, which broadcasting would stretch or drop.
func isShortList(x expr) bool {
	l, ok := x.(*listExpr)
	return ok && len(l.items) <= 1
}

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
