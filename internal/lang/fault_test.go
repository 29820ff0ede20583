package lang

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// Each faulty text follows this line, and has a ‸ where the error must point.
const declarations = "x, p = variable(3), parameter(1)\n"

var faults = []struct{ src, cause, fix string }{
	{"y = 2 ‸$ 3", "'$' has no meaning", "remove it"},
	{"y = ‸2x", "2x is not a number", "2 * x"},
	{"y = ‸0x1p4", "not a number", "1e-3"},
	{"y = [1,‸000, 2,000]", "000 is not a number", "1e-3"},
	{"y = ‸1,500", "no part of a number", "1_500"},
	{"y = ‸-2,5", "no part of a number", "0.05"},
	{"y = []\n‸y += [x[0]]", "does not join", "hstack"},
	{"subject to ‸[1, 2, 3] · x <= 1", "several products", "@"},
	{"y = ‸x × x", "several products", "@"},
	{"subject to ‸sum(k * x for k in [1, 2]) == 1", "a vector or a number", "axis=0"},
	{"y = ‸eye(2).max(0)", "at most 1 argument", "axis="},
	{"y = 1 in ‸eye(2)", "whole items", "any(A == value)"},
	{"y = 1 < 2 ‸in [1]", "cannot follow", "and"},
	{"y = zeros(‸[[2, 2]])", "cannot be a matrix", "(m, n)"},
	{"y = ‸1e999", "too large", "inf"},
	{"y = ‸'abc", "never closed", "same line"},
	{"y = sum‸(x", "never closed", "close it"},
	{"y = sum(x\n‸minimize y", "expected ',' or ')'", "line 2 opens"},
	{"y = (x‸]", "does not match the ( at line 2, column 5", "match"},
	{"y = x‸)", "closes nothing", "remove"},
	{"y = 1 +‸\n  2", "expected an expression", "brackets"},
	{"y = 1\n  ‸+ 2", "indentation", "brackets"},
	{"y = 2 ‸x", "found 'x'", "2 * x"},
	{"y = [1 ‸2]", "found '2'", "comma"},
	{"‸minimze sum(x)", "no statement starts with minimze", "did you mean minimize?"},
	{"‸Maximize -x[0]", "no statement", "did you mean maximize?"},
	{"‸subjet to x >= 0", "no statement", "did you mean subject to?"},
	{"subject ‸too x >= 0", "expected 'to'", "subject to"},
	{"‸x >= 0", "not a statement", "subject to"},
	{"‸x[0] = 1", "not a part of x", "whole array"},
	{"‸sum(x)", "not a statement", "name = expression"},
	{"‸else:\n  y = 1", "follows no if", "line it up"},
	{"‸in = 1", "expected a name", "reserved"},
	{"for i in range(3)‸\n  y = 1", "expected ':'", "colon"},
	{"for i in range(3)‸:\ny = 1", "no indented block", "indent"},
	{"for i in [1]:\n    y = 1\n\t‸z = 2", "indentation", "tabs or spaces"},
	{"def f(u)‸: u", "expected '='", "def f(u, v) = expression"},
	{"def f(u, ‸u) = u", "two arguments named u", "rename"},
	{"def f(u=1, ‸v) = u", "v has no default", "before"},
	{"plot 'a' ‸line(x)", "expected ':'", "Title"},
	{"plot ‸x: line(x)", "expected a string", "quotes"},
	{"plot 'a':‸\n  line(x)", "expected a mark", "same figure"},
	{"plot 'a': ‸x", "not a mark", "line(x, y)"},
	{"plot 'a': ‸lines(x)", "no mark named lines", "did you mean line?"},
	{"plot 'a': ‸circles(x, x)", "given 2 arguments", "circles(x, y, r)"},
	{"plot 'a': line(x, ‸[1, 2])", "(3,) and (2,)", "one row for each point"},
	{"plot 'a': line(ones((3, 2)), ‸ones((3, 4)))", "(3, 2) and (3, 4)", "one column for each series"},
	{"plot 'a': line(‸sparse([0], [0], 1, (100000, 100000)))", "1e+10 entries", "smaller"},
	{"plot 'a': heatmap(eye(2)), ‸heatmap(eye(3))", "already has a heat map", "title of its own"},
	{"plot 'a': heatmap(‸x)", "shape (3,)", "reshape"},
	{"plot 'a': line(x, ‸xlable='t')", "no keyword named xlable", "did you mean xlabel?"},
	{"plot 'a': line(x), ‸label='t'", "belongs to one mark", "brackets"},
	{"plot 'a': line(x, label=‸['a', 'b'])", "2 labels for 1 series", "each column"},
	{"‸plot 'a': circles(x, x, 1), logy=true", "logy does not go", "leave out"},
	{"subject to x ‸= 1", "found '='", "=="},
	{"subject to ‸x < 1", "cannot use <", "<="},
	{"subject to ‸x", "must be one comparison", "a <= b"},
	{"subject to ‸0 <= x >= 1", "a chain must be", "split"},
	{"subject to ‸x <= [1, 2]", "(3,) and (2,)", "reshape"},
	{"subject to x[i] >= 0 ‸for i in range(3)", "found 'for'", "indent it below"},
	{"minimize ‸x", "must be a scalar", "sum"},
	{"minimize p\n‸maximize p", "already has an objective, on line 2", "one objective"},
	{"report r = 1\n‸report r = 2", "already a report", "own name"},
	{"‸x = 1", "x names the variable of line 1", "another name"},
	{"‸x = variable()", "x names the variable", "another name"},
	{"for ‸p in [1]: y = 1", "p names the parameter", "another name"},
	{"for i in [1]:\n  z = variable()\n  ‸z = z + 1", "z names the variable", "another name"},
	{"a, b = ‸1, 2, 3", "expected 2 items, but found 3", "one name for each"},
	{"y = ‸sqr(x)", "sqr is not defined", "did you mean sqrt?"},
	{"speed = 1\ny = λ_ if 0 else ‸sped", "sped is not defined", "did you mean speed?"},
	{"y = ‸np.exp(x)", "np is not defined", "leave out"},
	{"y = variable(‸lowr=0)", "no argument named lowr", "did you mean lower?"},
	{"y = ‸variable(2, 3)", "at most 1 argument", "(m, n)"},
	{"y = variable(‸(2, 3, 4))", "at most two lengths", "list of matrices"},
	{"y = variable(‸2.5)", "whole number", "//"},
	{"y = ‸variable(-1)", "impossible", "from 0"},
	{"y = ‸variable(2, lower=x)", "depends on a variable", "constraint"},
	{"y = ‸variable(lower=0, bounds=[0, 1])", "given twice", "either"},
	{"y = variable(nonneg=‸2)", "true or false", "true"},
	{"y = ‸sum(x, 0)", "at most 1 argument", "axis="},
	{"y = exp(x, ‸axis=0)", "no argument named axis", "exp(x)"},
	{"y = huber(x, ‸x=1)", "twice", "once"},
	{"y = huber(M=1, ‸x)", "follows one with a keyword", "first"},
	{"y = ‸outer(x)", "lacks its argument b", "outer(a, b)"},
	{"y = ‸x(0)", "x is a vector, not a function", "square brackets"},
	{"sum = 1\ny = ‸sum(x)", "not a function", "hides the built-in"},
	{"y = 2 * ‸exp", "found a function", "call it"},
	{"y = ‸x.shpe", "no attribute shpe", "did you mean shape?"},
	{"y = 1 + ‸x * [1, 2]", "(3,) and (2,) do not match in *", "reshape"},
	{"y = 1 + ‸log(-1)", "outside the domain of log", "data"},
	{"y = ‸1 % 0", "divides by zero", "divisor"},
	{"y = ‸inf - inf", "not a number", "inf"},
	{"y = ‸x // 2", "depends on a variable", "numbers"},
	{"y = x[‸p]", "depends on a parameter", "plain constant"},
	{"y = ‸[1, 2][2]", "index 2 is out of range", "start at 0"},
	{"y = x[‸[true, false]]", "cannot choose", "each entry"},
	{"y = ‸x['a']", "no entry named", "read"},
	{"y = sum(‸[[1], [1, 2]])", "item 1 has (2,)", "hstack"},
	{"y = sum(‸[[[1]]])", "more than two axes", "loop"},
	{"y = 1 if ‸x[0] > 0 else 2", "depends on a variable", "max or min"},
	{"if ‸[1, 2] > 1: y = 1", "must be a scalar", "any or all"},
	{"for i in ‸3: y = 1", "found the number 3", "range(n)"},
	{"y = ‸range(1e12)", "1e+12 entries", "smaller"},
	{"y = ‸range(0, 5, 0)", "steps of 0", "step"},
	{"y = ‸zip([1], [1, 2])", "1 item and 2", "one length"},
	{"y = [‸x[i] for i in range(9)]", "out of range for an axis of length 3 (i = 3)", "start at 0"},
	{"def f(k) = ‸x[k]\ny = f(5)", "(k = 5, in the call f(5) on line 3)", "start at 0"},
	{"def f(k) = 1 + ‸f(k)\ny = f(x)", "too deeply", "recursion"},
}

func TestFaults(t *testing.T) {
	for _, c := range faults {
		t.Run(c.src, func(t *testing.T) {
			before, after, _ := strings.Cut(declarations+c.src, "‸")
			lines := strings.Split(before, "\n")
			d := faultOf(t, before+after)
			assert.Contains(t, d.Cause, c.cause)
			assert.Contains(t, d.Fix, c.fix)
			assert.NotEmpty(t, d.Source.Text)
			assert.Equal(t, fmt.Sprintf("m.nlpx:%d:%d", len(lines), len([]rune(lines[len(lines)-1]))+1), d.Source.String())
		})
	}
}

func TestEmptyModelIsRefused(t *testing.T) {
	assert.ErrorContains(t, faultOf(t, ""), "m.nlpx:1:1: the model is empty")
	assert.ErrorContains(t, faultOf(t, "# to do\n\n"), "the model is empty")
}

func TestDeepNestingIsRefused(t *testing.T) {
	const n = 200_000
	repeat := strings.Repeat
	for _, src := range []string{
		"y = " + repeat("(", n) + "1" + repeat(")", n),
		"y = " + repeat("[", n) + "1" + repeat("]", n),
		"y = " + repeat("exp(", n) + "1" + repeat(")", n),
		"y = " + repeat("-", n) + "1",
		"y = " + repeat("not ", n) + "1",
		"y = " + repeat("1 ** ", n) + "1",
		"y = " + repeat("1 if 0 else ", n) + "1",
		"y = x" + repeat(".T", n),
		"y = [1 " + repeat("for i in [1] ", n) + "]",
		repeat("(", n) + "y" + repeat(")", n) + " = 1",
		repeat("if 1: ", n) + "y = 1",
	} {
		d := faultOf(t, declarations+src)
		assert.Less(t, len(d.Error()), 500)
		assert.Contains(t, d.Cause, "limit of 1000 levels", src[:20])
	}
}

func TestDeeplyNestedListIsRefused(t *testing.T) {
	for _, use := range []string{"sum(a)", "x[a]", "a * a", "a.T", "hstack(a)", "a in a"} {
		d := faultOf(t, declarations+"a = true\nfor i in range(100000): a = [a, a]\ny = "+use)
		assert.Contains(t, d.Cause, "more than two axes", use)
	}
}

// Whatever the text, Load returns a model or a diagnostic with a place and a fix.
