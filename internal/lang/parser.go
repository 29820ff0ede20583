package lang

import (
	"fmt"
	"maps"
	"slices"

	"github.com/nlpx-go/nlpx/internal/limits"
	"github.com/nlpx-go/nlpx/internal/spell"
)

// A parser builds syntax by recursive descent. This file has its moves, and
// the parse_ files have the grammar.
type parser struct {
	lexer lexer
	token token
	ahead []token
	last  span // of the token before
	depth int
	moves int
}

func newParser(f *file) *parser {
	p := &parser{lexer: newLexer(f)}
	p.advance()
	return p
}

// advance moves on, and returns the token that it leaves.
func (p *parser) advance() token {
	if p.moves++; p.moves%checkInterval == 0 {
		p.token.refuse(limits.CheckMemory(0))
	}
	left := p.token
	p.last = left.span
	if len(p.ahead) > 0 {
		p.token, p.ahead = p.ahead[0], p.ahead[1:]
	} else {
		p.token = p.lexer.next()
	}
	return left
}

// peek returns the token k places after the present one.
func (p *parser) peek(k int) *token {
	if k == 0 {
		return &p.token
	}
	for len(p.ahead) < k {
		p.ahead = append(p.ahead, p.lexer.next())
	}
	return &p.ahead[k-1]
}

func (t *token) is(symbols ...string) bool {
	return t.kind == tokenSymbol && slices.Contains(symbols, t.text)
}

func (t *token) endsLine() bool { return t.kind == tokenNewline || t.kind == tokenEnd }

func (t *token) describe() string {
	if t.endsLine() {
		return "the end of the line"
	}
	return "'" + t.excerpt() + "'"
}

func (p *parser) accept(symbol string) bool {
	found := p.token.is(symbol)
	if found {
		p.advance()
	}
	return found
}

func (p *parser) expect(symbol, fix string) {
	if !p.accept(symbol) {
		panic(p.unexpected("'"+symbol+"'", fix))
	}
}

func (p *parser) name(fix string) *nameExpr {
	if reserved[p.token.text] && p.token.kind == tokenSymbol {
		fix = p.token.text + " is a reserved word; " + fix
	}
	if p.token.kind != tokenName {
		panic(p.unexpected("a name", fix))
	}
	t := p.advance()
	return &nameExpr{t.span, t.text}
}

// unexpected reports the present token, and shows its whole line.
func (p *parser) unexpected(wanted, fix string) abort {
	if meant, ok := spell.Nearest(p.token.text, slices.Sorted(maps.Keys(reserved))); ok && p.token.kind == tokenName {
		fix = "did you mean " + meant + "? If not, " + fix
	}
	a := p.token.fault(fix, "expected %s, but found %s", wanted, p.token.describe())
	line := p.token.wholeLine()
	a.Source.Text = line.excerpt()
	return a
}

// since returns the span from the start of first to the end of the last token read.
func (p *parser) since(first span) span {
	first.end, first.cached = p.last.end, nil
	return first
}

// nest counts one more level. The caller puts p.depth back.
func (p *parser) nest() {
	if p.depth++; p.depth > limits.Nesting.Max() {
		p.token.refuse(limits.Nesting.Refuse("what is nested here", "give the inner parts names of their own"))
	}
}

// separated calls item for each of the comma-separated items up to the closing
// bracket. The opening one is the last token read.
func (p *parser) separated(closing string, item func()) {
	opened := p.last.line
	for !p.accept(closing) {
		if item(); p.accept(",") || p.token.is(closing) {
			continue
		}
		fix := "put a comma between items, and an operator between operands"
		if p.token.line > opened {
			fix = fmt.Sprintf("close the bracket that line %d opens, or %s", opened, fix)
		}
		panic(p.unexpected("',' or '"+closing+"'", fix))
	}
}
