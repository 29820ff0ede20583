package lang

import (
	"strings"

	"github.com/nlpx-go/nlpx/internal/spell"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// parseModel parses a whole file.
func parseModel(f *file) []statement {
	p := newParser(f)
	all := p.lines((*parser).statement)
	if p.token.kind != tokenEnd {
		panic(p.misaligned())
	}
	if len(all) == 0 {
		panic(p.token.fault("check that the file was saved; a model starts with a line such as x = variable()", "the model is empty"))
	}
	return all
}

// parseValue parses a file that holds one expression.
func parseValue(f *file) expr {
	p := newParser(f)
	x := p.expressions()
	if p.endLine(); p.token.kind != tokenEnd {
		panic(p.unexpected("nothing more", "give one expression"))
	}
	return x
}

// A lineRule parses the line at hand, with any block that belongs to it.
type lineRule func(p *parser, indent string) []statement

// lines parses the lines that are indented exactly as the present one.
func (p *parser) lines(rule lineRule) []statement {
	var all []statement
	for indent := p.token.indent(); p.token.kind != tokenEnd && p.token.indent() == indent; {
		all = append(all, rule(p, indent)...)
	}
	return all
}

func (p *parser) misaligned() abort {
	line := p.token.wholeLine()
	return line.fault("line it up with its block, in the same tabs or spaces; to continue an expression, put it in brackets",
		"the indentation of this line matches no block")
}

// block parses a colon and what it introduces: the rest of the line, or the deeper lines below.
func (p *parser) block(outer string, rule lineRule) []statement {
	p.nest()
	defer func() { p.depth-- }()
	colon := p.token
	p.expect(":", "end the line with a colon, and indent the block below it")
	if p.token.kind != tokenNewline {
		return rule(p, outer)
	}
	p.advance()
	if inner := p.token.indent(); p.token.kind == tokenEnd || inner == outer || !strings.HasPrefix(inner, outer) {
		line := colon.wholeLine()
		panic(line.fault("indent the lines that belong to it", "no indented block follows the colon"))
	}
	return p.lines(rule)
}

func (p *parser) endLine() {
	switch {
	case p.token.is("="):
		panic(p.unexpected("the end of the line", "write == for an equation, and one assignment a line"))
	case !p.token.endsLine():
		panic(p.unexpected("the end of the line", "write one statement a line, with an operator between operands, as in 2 * x"))
	}
	p.advance()
}

func (p *parser) statement(indent string) []statement {
	var s statement
	switch word := p.keyword(); word {
	case "for":
		return []statement{p.loop(indent)}
	case "if":
		return []statement{p.branches(indent)}
	case "subject":
		return p.constraints(indent)
	case "def":
		s = p.definition()
	case "minimize", "minimise", "maximize", "maximise":
		start := p.advance().span
		value := p.expression()
		s = &objectiveStatement{p.since(start), strings.HasPrefix(word, "max"), value}
	case "report":
		s = p.report()
	case "plot":
		s = p.plot()
	default:
		s = p.assignment()
	}
	p.endLine()
	return []statement{s}
}

var assignments = []string{"=", "+=", "-=", "*=", "/="}

// keyword returns the word that starts the statement, unless it is a name being assigned to.
func (p *parser) keyword() string {
	if next := p.peek(1); p.token.kind == tokenString || next.is(assignments...) || next.is(",") {
		return ""
	}
	return p.token.text
}

func (p *parser) loop(indent string) statement {
	start := p.advance().span
	c := clause{target: p.targets()}
	p.expect("in", "write for i in range(n):")
	c.subject = p.expressions()
	return &forStatement{p.since(start), c, p.block(indent, (*parser).statement)}
}

func (p *parser) branches(indent string) statement {
	s := &ifStatement{span: p.token.span}
	for {
		var condition expr
		if p.advance().text != "else" {
			condition = p.expression()
		}
		s.branches = append(s.branches, branch{condition, p.block(indent, (*parser).statement)})
		if condition == nil || !p.token.is("elif", "else") || p.token.indent() != indent {
			return s
		}
	}
}

func (p *parser) definition() statement {
	const fix = "write def f(u, v) = expression"
	start := p.advance().span
	name := p.name(fix)
	p.expect("(", fix)
	var params []argument
	seen := map[string]bool{}
	p.separated(")", func() {
		param := argument{keyword: p.name(fix)}
		if seen[param.keyword.name] {
			panic(param.keyword.fault("rename one", "%s has two arguments named %s", name.name, param.keyword.name))
		}
		if seen[param.keyword.name] = true; p.accept("=") {
			param.value = p.expression()
		}
		params = append(params, param)
	})
	p.expect("=", fix)
	body := p.expressions()
	return &defStatement{p.since(start), &target{span: name.span, name: name.name}, params, body}
}

func (p *parser) report() statement {
	const fix = "write report name = expression"
	start := p.advance().span
	name := p.name(fix)
	var value expr = name
	if !p.token.endsLine() {
		p.expect("=", fix)
		value = p.expression()
	}
	return &reportStatement{p.since(start), name.name, value}
}

func (p *parser) constraints(indent string) []statement {
	if p.advance(); p.token.kind != tokenName || p.token.text != "to" {
		panic(p.unexpected("'to'", "write subject to a <= b"))
	}
	if p.advance(); p.token.is(":") {
		return p.block(indent, (*parser).constraint)
	}
	return p.constraint(indent)
}

func (p *parser) constraint(string) []statement {
	s := &constraintStatement{}
	if p.token.kind == tokenName && p.peek(1).is(":") {
		s.label = p.advance().text
		p.advance()
	}
	x := p.expression()
	if p.token.is(",", "for") {
		panic(p.unexpected("the end of the line", "write one constraint a line; to repeat one, indent it below for i in range(n):"))
	}
	p.endLine()
	c, ok := x.(*comparisonExpr)
	if !ok {
		panic(x.where().fault("write a <= b, a >= b, a == b or a <= b <= c", "a constraint must be one comparison"))
	}
	s.span = c.span
	s.relate(c)
	return []statement{s}
}

var relations = map[string]graph.Relation{"<=": graph.LessEqual, ">=": graph.GreaterEqual, "==": graph.Equal}

// relate fills in the sides and the relation.
func (s *constraintStatement) relate(c *comparisonExpr) {
	for _, l := range c.links {
		if _, ok := relations[l.op]; !ok {
			panic(s.fault("write <=, >= or ==, with a margin if the sides must differ", "a constraint cannot use %s", l.op))
		}
	}
	op := c.links[0].op
	switch {
	case len(c.links) == 1:
		s.left, s.relation, s.right = c.first, relations[op], c.links[0].operand
	case len(c.links) > 2 || op == "==" || op != c.links[1].op:
		panic(s.fault("split it into several constraints", "a chain must be a <= b <= c or a >= b >= c"))
	case op == "<=":
		s.floor, s.left, s.right = c.first, c.links[0].operand, c.links[1].operand
	default:
		s.right, s.left, s.floor = c.first, c.links[0].operand, c.links[1].operand
	}
}

func (p *parser) assignment() statement {
	if !p.startsAssignment() {
		panic(p.notAStatement())
	}
	start := p.token.span
	to := p.targets()
	op := p.token
	if !op.is("=") && (to.parts != nil || !op.is(assignments...)) {
		panic(p.unexpected("'='", "write name = expression"))
	}
	p.advance()
	value := p.expressions()
	if to.parts == nil {
		checkCommas(value)
	}
	whole := p.since(start)
	if op.text != "=" {
		value = &chainExpr{whole, &nameExpr{to.span, to.name}, []link{{whole, op.text[:1], value, false}}}
	}
	nameCalls(to, value, false)
	return &assignStatement{whole, to, value}
}

func (p *parser) startsAssignment() bool {
	next := p.peek(1)
	return p.token.is("(", "[") && p.lineHas(assignments...) || next.is(",") || next.is(assignments...)
}

// lineHas reports whether one of the symbols stands outside brackets in the rest of the statement.
func (p *parser) lineHas(symbols ...string) bool {
	for k, depth := 0, 0; !p.peek(k).endsLine(); k++ {
		switch t := p.peek(k); {
		case t.is("(", "["):
			depth++
		case t.is(")", "]"):
			depth--
		case depth == 0 && t.is(symbols...):
			return true
		}
	}
	return false
}

var statementWords = strings.Fields("minimize maximize subject report plot def for if")

// notAStatement guesses what a line that starts no statement was meant to be.
func (p *parser) notAStatement() abort {
	line, next := p.token.wholeLine(), p.peek(1)
	near, misspelt := spell.Nearest(p.token.text, statementWords)
	switch {
	case p.token.is("elif", "else"):
		return line.fault("line it up with its if", "this %s follows no if", p.token.text)
	case p.token.kind == tokenName && next.is("[", ".") && p.lineHas(assignments...):
		return line.fault("build the whole array at once, as in [f(i) for i in range(n)]; give a start as variable(start=...)",
			"only a name can be assigned to, not a part of %s", p.token.text)
	case p.token.kind == tokenName && misspelt && !next.is(comparisons...):
		return line.fault("did you mean "+strings.Replace(near, "subject", "subject to", 1)+"?", "no statement starts with %s", p.token.text)
	case p.lineHas(comparisons...):
		return line.fault("write subject to before a constraint", "a comparison is not a statement by itself")
	}
	return line.fault("write name = expression, or start with minimize, maximize, subject to, report, plot, def, for or if; "+
		"to continue an expression, put it in brackets", "this line is not a statement")
}

// nameCalls tells the calls within x which name their results will have.
func nameCalls(to *target, x expr, listed bool) {
	switch x := x.(type) {
	case *callExpr:
		x.assigned, x.listed = to.name, listed
	case *conditionalExpr:
		nameCalls(to, x.then, listed)
		nameCalls(to, x.otherwise, listed)
	case *comprehensionExpr:
		nameCalls(to, x.item, true)
	case *listExpr:
		for k, item := range x.items {
			if len(to.parts) == len(x.items) {
				nameCalls(to.parts[k], item, listed)
			} else {
				nameCalls(to, item, true)
			}
		}
	}
}
