package lang

import "github.com/nlpx-go/nlpx/pkg/graph"

// An expr is the syntax of an expression.
type expr interface{ where() *span }

type (
	literalExpr struct {
		span
		value value
	}
	nameExpr struct {
		span
		name string
	}
	unaryExpr struct {
		span
		op      string
		operand expr
	}
	// A chainExpr joins operands from left to right with operators of one
	// precedence. It is flat so that a long sum needs no deep recursion.
	chainExpr struct {
		span
		first expr
		links []link
	}
	// A link's span runs from the start of its chain to the end of its operand.
	link struct {
		span
		op      string
		operand expr
		printed bool // a product written as a dot or a cross
	}
	comparisonExpr  chainExpr
	logicalExpr     chainExpr
	conditionalExpr struct {
		span
		then, condition, otherwise expr
	}
	listExpr struct {
		span
		items []expr
		tuple bool
	}
	comprehensionExpr struct {
		span
		item    expr
		clauses []clause
		bare    bool // without square brackets
	}
	// A clause is "for target in subject", or "if subject" when target is nil.
	clause struct {
		target  *target
		subject expr
	}
	callExpr struct {
		span
		callee expr
		args   []argument
		// assigned is the name that the result is given, by itself or, if
		// listed is set, as an item of a list. A new variable takes it.
		assigned string
		listed   bool
	}
	// An argument of a call has a keyword or not. One of a def has a default value or not.
	argument struct {
		keyword *nameExpr
		value   expr
	}
	attributeExpr struct {
		span
		owner expr
		name  *nameExpr
	}
	indexExpr struct {
		span
		owner   expr
		indices []expr
	}
	// The parts of a sliceExpr are start, stop and step, nil where left out.
	sliceExpr struct {
		span
		parts [3]expr
	}
)

// A target receives a value: it is a name, or else parts to unpack into.
type target struct {
	span
	name  string
	parts []*target
}

// eachName visits the targets within t that are names.
func (t *target) eachName(visit func(*target)) {
	if t.parts == nil {
		visit(t)
	}
	for _, part := range t.parts {
		part.eachName(visit)
	}
}

// A statement is the syntax of one line, with its block if it has one.
type statement interface{ where() *span }

type (
	assignStatement struct {
		span
		target *target
		value  expr
	}
	objectiveStatement struct {
		span
		maximize bool
		value    expr
	}
	constraintStatement struct {
		span
		label              string
		floor, left, right expr // floor may be nil
		relation           graph.Relation
	}
	reportStatement struct {
		span
		name  string
		value expr
	}
	defStatement struct {
		span
		name   *target
		params []argument
		body   expr
	}
	forStatement struct {
		span
		clause
		body []statement
	}
	ifStatement struct {
		span
		branches []branch
	}
	// The branch of an else has no condition.
	branch struct {
		condition expr
		body      []statement
	}
)
