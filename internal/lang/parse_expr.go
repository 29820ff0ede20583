package lang

import "github.com/nlpx-go/nlpx/pkg/graph"

var comparisons = []string{"<=", ">=", "==", "!=", "<", ">"}

// expressions parses one expression, or several as a tuple without brackets.
func (p *parser) expressions() expr {
	start := p.token.span
	first := p.expression()
	if !p.token.is(",") {
		return first
	}
	items := []expr{first}
	for p.accept(",") && !p.token.endsLine() {
		items = append(items, p.expression())
	}
	return &listExpr{p.since(start), items, true}
}

// expression parses with Python's precedence, loosest first.
func (p *parser) expression() expr {
	start := p.token.span
	then := p.disjunction()
	if !p.accept("if") {
		return then
	}
	p.nest()
	condition := p.disjunction()
	p.expect("else", "write a if condition else b")
	otherwise := p.expression()
	p.depth--
	return &conditionalExpr{p.since(start), then, condition, otherwise}
}

// chain parses operands joined by the operators. It returns a lone operand and nil, or else the chain.
func (p *parser) chain(operand func(*parser) expr, operators ...string) (expr, *chainExpr) {
	start := p.token.span
	first := operand(p)
	var links []link
	for p.token.is(operators...) {
		op := p.advance()
		next := operand(p)
		links = append(links, link{p.since(start), op.text, next, isPrintedProduct(op)})
	}
	if links == nil {
		return first, nil
	}
	c := &chainExpr{p.since(start), first, links}
	return c, c
}

func (p *parser) disjunction() expr { return p.logical((*parser).conjunction, "or") }
func (p *parser) conjunction() expr { return p.logical((*parser).negation, "and") }

func (p *parser) logical(operand func(*parser) expr, operator string) expr {
	x, c := p.chain(operand, operator)
	if c != nil {
		return (*logicalExpr)(c)
	}
	return x
}

func (p *parser) negation() expr {
	if p.token.is("not") {
		return p.prefixed((*parser).negation)
	}
	x, c := p.chain((*parser).sum, comparisons...)
	if negated := p.token.is("not") && p.peek(1).is("in"); negated || p.token.is("in") {
		if c != nil {
			panic(p.token.fault("join the tests with and", "in cannot follow another comparison"))
		}
		return p.membership(x, negated)
	}
	if c != nil {
		return (*comparisonExpr)(c)
	}
	return x
}

func (p *parser) membership(item expr, negated bool) expr {
	p.accept("not")
	p.advance()
	collection := p.sum()
	whole := p.since(*item.where())
	test := &chainExpr{whole, item, []link{{whole, "in", collection, false}}}
	if negated {
		return &unaryExpr{whole, "not", test}
	}
	return test
}

func (p *parser) sum() expr {
	x, _ := p.chain((*parser).product, "+", "-")
	return x
}

func (p *parser) product() expr {
	x, _ := p.chain((*parser).factor, "*", "/", "@", "//", "%")
	return x
}

func (p *parser) prefixed(operand func(*parser) expr) expr {
	p.nest()
	op := p.advance()
	x := operand(p)
	p.depth--
	return &unaryExpr{p.since(op.span), op.text, x}
}

// factor parses signs and powers: -a ** -b ** c is -(a ** (-(b ** c))).
func (p *parser) factor() expr {
	if p.token.is("-", "+") {
		return p.prefixed((*parser).factor)
	}
	start := p.token.span
	base := p.postfix()
	if !p.accept("**") {
		return base
	}
	p.nest()
	exponent := p.factor()
	p.depth--
	whole := p.since(start)
	return &chainExpr{whole, base, []link{{whole, "**", exponent, false}}}
}

func (p *parser) postfix() expr {
	depth := p.depth
	start := p.token.span
	x := p.primary()
	for p.token.is("(", "[", ".") {
		p.nest()
		switch p.advance().text {
		case "(":
			args := p.arguments()
			x = &callExpr{span: p.since(start), callee: x, args: args}
		case "[":
			var indices []expr
			p.separated("]", func() { indices = append(indices, p.subscript()) })
			x = &indexExpr{p.since(start), x, indices}
		default:
			name := p.name("write .T, .shape or a method; * and / are elementwise without a dot")
			x = &attributeExpr{p.since(start), x, name}
		}
	}
	p.depth = depth
	return x
}

func (p *parser) primary() expr {
	switch {
	case p.token.kind == tokenNumber:
		t := p.advance()
		return &literalExpr{t.span, graph.Number(t.number)}
	case p.token.kind == tokenString:
		t := p.advance()
		return &literalExpr{t.span, t.text}
	case p.token.kind == tokenName:
		return p.name("")
	case p.token.is("("):
		return p.bracketed(")")
	case p.token.is("["):
		return p.bracketed("]")
	case p.token.endsLine():
		panic(p.unexpected("an expression", "complete it; to continue on the next line, put the expression in brackets"))
	}
	panic(p.unexpected("an expression", "put a number, a name or a bracket here"))
}

// bracketed parses a group, a tuple, a list or a comprehension.
func (p *parser) bracketed(closing string) expr {
	p.nest()
	start := p.advance().span
	var items []expr
	comma, comprehension := false, false
	p.separated(closing, func() {
		items = append(items, p.expression())
		if len(items) == 1 && p.token.is("for") {
			items[0] = p.comprehension(items[0], closing == ")")
			if !p.token.is(closing) {
				panic(p.unexpected("'"+closing+"'", "write [item for i in values if condition]"))
			}
			comprehension = true
		}
		comma = comma || p.token.is(",")
	})
	p.depth--
	switch {
	case comprehension:
		*items[0].where() = p.since(start)
		return items[0]
	case closing == ")" && len(items) == 1 && !comma:
		return items[0]
	}
	return &listExpr{p.since(start), items, closing == ")"}
}

func (p *parser) comprehension(item expr, bare bool) expr {
	depth := p.depth
	var clauses []clause
	for p.token.is("for", "if") {
		p.nest()
		var c clause
		if p.advance().text == "for" {
			c.target = p.targets()
			p.expect("in", "write [item for i in values]")
		}
		c.subject = p.disjunction()
		clauses = append(clauses, c)
	}
	p.depth = depth
	return &comprehensionExpr{p.since(*item.where()), item, clauses, bare}
}

func (p *parser) arguments() []argument {
	var args []argument
	p.separated(")", func() {
		var arg argument
		if p.token.kind == tokenName && p.peek(1).is("=") {
			arg.keyword = p.name("")
			p.advance()
		}
		if arg.value = p.expression(); p.token.is("for") {
			arg.value = p.comprehension(arg.value, true)
		}
		if arg.keyword == nil && len(args) > 0 && args[len(args)-1].keyword != nil {
			panic(arg.value.where().fault("put it first, or give it its keyword", "an argument without a keyword follows one with a keyword"))
		}
		args = append(args, arg)
	})
	return args
}

func (p *parser) subscript() expr {
	start := p.token.span
	var parts [3]expr
	if !p.token.is(":") {
		if parts[0] = p.expression(); !p.token.is(":") {
			return parts[0]
		}
	}
	for k := 1; k < len(parts) && p.accept(":"); k++ {
		if !p.token.is(":", ",", "]") {
			parts[k] = p.expression()
		}
	}
	return &sliceExpr{p.since(start), parts}
}

// targets parses one target, or several without brackets.
func (p *parser) targets() *target {
	start := p.token.span
	first := p.target()
	if !p.token.is(",") {
		return first
	}
	parts := []*target{first}
	for p.accept(",") && !p.token.is("=", "in", ")", "]") {
		parts = append(parts, p.target())
	}
	return &target{span: p.since(start), parts: parts}
}

func (p *parser) target() *target {
	const fix = "write a name, or names with commas between them"
	if !p.token.is("(", "[") {
		name := p.name(fix)
		return &target{span: name.span, name: name.name}
	}
	p.nest()
	p.advance()
	t := p.targets()
	if !p.accept("]") {
		p.expect(")", fix)
	}
	p.depth--
	return t
}
