package lang

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

type tokenKind uint8

const (
	tokenEnd tokenKind = iota
	tokenNewline
	tokenName
	tokenNumber
	tokenString
	tokenSymbol // an operator, a bracket or a reserved word
)

type token struct {
	span
	kind   tokenKind
	text   string
	number float64
}

// symbols has the longer of two that start alike first.
var symbols = strings.Fields("( ) [ ] , ** // <= >= == != += -= *= /= + - * / % @ ^ < > = : .")

// synonyms are other ways to write a symbol, most of them pasted from print.
var synonyms = map[rune]string{
	'^': "**", '−': "-", '–': "-", '‐': "-", '‑': "-", '‒': "-", '－': "-", '＋': "+",
	'×': "*", '·': "*", '⋅': "*", '∙': "*", '∗': "*", '⨯': "*", '＊': "*", '÷': "/", '∕': "/", '⁄': "/", '／': "/",
	'≤': "<=", '⩽': "<=", '≦': "<=", '≥': ">=", '⩾': ">=", '≧': ">=", '≠': "!=",
	'＝': "=", '＜': "<", '＞': ">", '（': "(", '）': ")", '［': "[", '］': "]", '，': ",", '：': ":", '∶': ":",
}

// closingQuotes allows for the word processors that curl one quote of a pair, or both.
var closingQuotes = map[rune]string{
	'"': `"`, '\'': "'", '“': `”"`, '”': `”"`, '„': `“”"`, '‘': "’'", '’': "’'",
}

var reserved = map[string]bool{
	"for": true, "in": true, "if": true, "elif": true, "else": true, "def": true, "and": true, "or": true, "not": true,
}

// A lexer yields the tokens of a file. A line that has any ends with a
// tokenNewline, unless a bracket is open.
type lexer struct {
	file             *file
	at, line, column int
	open             []token // brackets
	inLine           bool
}

func newLexer(f *file) lexer { return lexer{file: f, line: 1, column: 1} }

func (l *lexer) rest() string { return l.file.text[l.at:] }

// take makes a token of the next n bytes.
func (l *lexer) take(kind tokenKind, n int) token {
	t := token{span: span{file: l.file, start: l.at, end: l.at + n, line: l.line, column: l.column}, kind: kind, text: l.rest()[:n]}
	l.at += n
	if l.column += utf8.RuneCountInString(t.text); strings.HasSuffix(t.text, "\n") {
		l.line, l.column = l.line+1, 1
	}
	return t
}

// run returns the length in bytes of the text that starts at from and passes the test.
func (l *lexer) run(from int, test func(rune) bool) int {
	if n := strings.IndexFunc(l.rest()[from:], func(r rune) bool { return !test(r) }); n >= 0 {
		return from + n
	}
	return len(l.rest())
}

// softHyphen is invisible, but some PDF files have it for a minus.
const softHyphen = '\u00ad'

// isInvisible is true of the marks that come with pasted text.
func isInvisible(r rune) bool { return r > softHyphen && unicode.Is(unicode.Cf, r) }

// breaksLine includes what only some editors show as a line end, so that it hides no code in a comment.
func breaksLine(r rune) bool { return r == '\n' || r == '\u0085' || r == '\u2028' || r == '\u2029' }

func isBlank(r rune) bool {
	return r == ' ' || !breaksLine(r) && (unicode.IsSpace(r) || isInvisible(r))
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func startsName(r rune) bool { return r == '_' || unicode.IsLetter(r) }

func continuesName(r rune) bool {
	return startsName(r) || isDigit(r) || unicode.IsMark(r) || '₀' <= r && r <= '₉'
}

func (l *lexer) next() token {
	l.skipSpace()
	switch {
	case l.rest() != "" && l.rest()[0] != '\n':
		l.inLine = true
		return l.word()
	case len(l.open) > 0:
		bracket := l.open[len(l.open)-1]
		panic(bracket.fault("close it; a statement continues while a bracket is open", "this %s is never closed", bracket.text))
	case l.inLine:
		l.inLine = false
		return l.take(tokenNewline, 0)
	}
	return l.take(tokenEnd, 0)
}

// skipSpace skips blanks, comments and the line ends that end no statement.
func (l *lexer) skipSpace() {
	for {
		l.take(tokenEnd, l.run(0, isBlank))
		switch rest := l.rest(); {
		case strings.HasPrefix(rest, "#"):
			l.take(tokenEnd, l.run(0, func(r rune) bool { return !breaksLine(r) }))
		case strings.HasPrefix(rest, "\\") && strings.HasPrefix(rest[l.run(1, isBlank):], "\n"):
			l.take(tokenEnd, l.run(1, isBlank)+1)
		case strings.HasPrefix(rest, "\n") && (!l.inLine || len(l.open) > 0):
			l.take(tokenEnd, 1)
		default:
			return
		}
	}
}

func (l *lexer) word() token {
	rest := l.rest()
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case startsName(r):
		t := l.take(tokenName, l.run(0, continuesName))
		if t.text = norm.NFC.String(t.text); reserved[t.text] {
			t.kind = tokenSymbol
		}
		return t
	case isDigit(r), r == '.' && l.run(1, isDigit) > 1:
		return l.numeral()
	case closingQuotes[r] != "":
		return l.quoted(size, closingQuotes[r])
	case r == '∞':
		t := l.take(tokenNumber, size)
		t.number = math.Inf(1)
		return t
	case synonyms[r] != "":
		return l.synonym(synonyms[r], size)
	}
	for _, symbol := range symbols {
		if strings.HasPrefix(rest, symbol) {
			return l.matchBrackets(l.take(tokenSymbol, len(symbol)))
		}
	}
	t := l.take(tokenSymbol, size)
	panic(t.fault(insteadOf(r), "the character %q has no meaning here", r))
}

// synonym takes a character that stands for symbol, and the next if they make one symbol, as in −=.
func (l *lexer) synonym(symbol string, size int) token {
	r, more := utf8.DecodeRuneInString(l.rest()[size:])
	if pair := symbol + cmp.Or(synonyms[r], string(r)); slices.Contains(symbols, pair) {
		symbol, size = pair, size+more
	}
	t := l.take(tokenSymbol, size)
	t.text = symbol
	return l.matchBrackets(t)
}

func insteadOf(r rune) string {
	switch r {
	case '&', '|', '~', '!':
		return "write and, or, not or !="
	case '{', '}':
		return "use ( ) to group, [ ] for an array, and indentation for a block"
	case ';':
		return "write one statement a line, and a matrix as [[1, 2], [3, 4]]"
	case '⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹', '⁻':
		return "write a power as x ** 2"
	case '√':
		return "write sqrt(x)"
	case '∑':
		return "write sum(x)"
	case '∏':
		return "write prod(x)"
	case '‖', '∥':
		return "write a norm as norm2(x)"
	case '∈':
		return "write in for a loop, and bounds as lo <= x <= hi"
	case '′', '⊤':
		return "write a transpose as A.T"
	case '—', softHyphen:
		return "write - if it is a minus, or else remove it"
	case '\u2028', '\u2029', '\u0085':
		return "replace it with an ordinary line end"
	}
	return "remove it, or start a comment with #"
}

func (l *lexer) matchBrackets(t token) token {
	switch t.text {
	case "(", "[":
		l.open = append(l.open, t)
	case ")", "]":
		if len(l.open) == 0 {
			panic(t.fault("remove it, or add the bracket that it should close", "this %s closes nothing", t.text))
		}
		opener := l.open[len(l.open)-1]
		if (opener.text == "(") != (t.text == ")") {
			panic(t.fault("make the brackets match", "this %s does not match the %s at line %d, column %d",
				t.text, opener.text, opener.line, opener.column))
		}
		l.open = l.open[:len(l.open)-1]
	}
	return t
}

// numeral takes everything that clings to a number, so that 2x is one fault and not two tokens.
func (l *lexer) numeral() token {
	previous := ' '
	t := l.take(tokenNumber, l.run(0, func(r rune) bool {
		inExponent := previous == 'e' || previous == 'E'
		previous = r
		return r == '.' || continuesName(r) || inExponent && (r == '+' || r == '-' || synonyms[r] == "-")
	}))
	var err error
	t.number, err = strconv.ParseFloat(strings.Map(plainMinus, t.text), 64)
	if math.IsInf(t.number, 0) {
		panic(t.fault("write inf for infinity", "%s is too large for a float64", t.excerpt()))
	}
	// Go's hexadecimal numbers are none here, and a leading zero is more likely the rest of 1,000.
	if err != nil || len(t.text) > 1 && t.text[0] == '0' && strings.ContainsAny(t.text[1:2], "0123456789xX") {
		panic(t.fault("write a number as 2, 0.5 or 1e-3, and a product as 2 * x", "%s is not a number", t.excerpt()))
	}
	return t
}

func plainMinus(r rune) rune {
	if r > unicode.MaxASCII && synonyms[r] == "-" {
		return '-'
	}
	return r
}

// quoted reads a string. It knows no escapes, so a Windows path reads as it is written.
func (l *lexer) quoted(from int, quotes string) token {
	end := l.run(from, func(r rune) bool { return !strings.ContainsRune(quotes, r) && r != '\n' })
	last, size := utf8.DecodeRuneInString(l.rest()[end:])
	if !strings.ContainsRune(quotes, last) {
		quote, _ := utf8.DecodeRuneInString(quotes)
		t := l.take(tokenString, end)
		panic(t.fault("end it with "+string(quote)+" on the same line; a transpose is written .T", "this string is never closed"))
	}
	t := l.take(tokenString, end+size)
	t.text = t.text[from:end]
	return t
}
