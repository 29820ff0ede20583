package lang

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

func place(line, column int, text string) *graph.Source {
	return &graph.Source{File: "m.nlpx", Line: line, Column: column, Text: text}
}

func TestStatementsHaveTheirPlaces(t *testing.T) {
	m := load(t, `λ = parameter(2)
x = variable(2)
maximise λ * (x[0] +  # the first
    x[1])
subject to cap: abs(x) <= 1
subject to 3 >= x >= -λ
`)
	assert.True(t, m.Maximize)
	assert.Equal(t, place(3, 1, "maximise λ * (x[0] + x[1])"), m.Source)
	assert.Equal(t, place(3, 10, "λ * (x[0] + x[1])"), m.Objective.Source())
	assert.Equal(t, place(1, 5, "parameter(2)"), m.Declared[0].Parameter().Source)
	assert.Equal(t, place(2, 5, "variable(2)"), m.Declared[1].Variable().Source)

	limit, chain := m.Constraints[0], m.Constraints[1]
	assert.Equal(t, "cap", limit.Label)
	assert.Equal(t, place(5, 17, "abs(x) <= 1"), limit.Source)
	assert.Equal(t, place(5, 17, "abs(x)"), limit.Left.Source())
	assert.Equal(t, graph.LessEqual, chain.Relation)
	assert.Equal(t, []string{"-λ", "x", "3"}, []string{chain.Floor.String(), chain.Left.Variable().Name, chain.Right.String()})
}

func TestBlocks(t *testing.T) {
	m := load(t, `x = variable(3)
for i in range(3):

	for j in range(i):
  # a comment may stand anywhere
		subject to pair: x[i] >= x[j]
	if i == 0: subject to first: x[i] == 0
	elif i == 1:
		subject to:
			second: x[i] <= 1
			x[i] >= 0
	else:
		report last = i
subject to end: x[2] \
  <= 5`)
	var labels []string
	for _, c := range m.Constraints {
		labels = append(labels, c.Label)
	}
	assert.Equal(t, []string{"first", "pair", "second", "", "pair", "pair", "end"}, labels)
	assert.Same(t, m.Constraints[1].Left.Source(), m.Constraints[4].Left.Source(), "a loop shares its places")
	assert.Equal(t, "last", backstage.Reports(m)[0].Name)
	assert.True(t, backstage.Reports(m)[0].InLoop)
	assert.Nil(t, m.Objective)
}

func TestDeclaredNamesAreUnique(t *testing.T) {
	m := load(t, `a, report = variable(), parameter(1)
alias = a
alias = 2 * alias
xs = [variable(n) for n in (1, 2)]
xs = [variable()]
for k in range(2):
    z = variable()
def slack() = variable(lower=0)
total = slack() + slack() + parameter(3)
p = parameter(1) if true else 0
`)
	var names []string
	for _, n := range m.Declared {
		if v := n.Variable(); v != nil {
			names = append(names, v.Name)
		} else {
			names = append(names, n.Parameter().Name)
		}
	}
	assert.Equal(t, strings.Fields("a report xs[0] xs[1] xs[2] z[0] z[1] variable[0] variable[1] parameter[0] p"), names)
}

func TestVariableKeywords(t *testing.T) {
	m := load(t, `a = variable(2, lower=[-1, 3], nonneg=true, upper=9, start=4, sample=[3, [5, 6]], nominal=[7, 8])
b = variable((2, 3), bounds=[None, 1], sparsity=([0, 1], [2, 0]))
c = variable((3, 3), symmetric=true, nonpos=true)
d = variable((2, 2), lower_triangular=true)`)
	a, b, c, d := m.Declared[0].Variable(), m.Declared[1].Variable(), m.Declared[2].Variable(), m.Declared[3].Variable()
	var settings [][]float64
	for _, n := range []*graph.Node{a.Lower, a.Upper, a.Start, a.SampleLower, a.SampleUpper, a.Nominal, b.Upper, c.Upper} {
		settings = append(settings, n.Literal().Values())
	}
	assert.Equal(t, [][]float64{{0, 3}, {9}, {4}, {3}, {5, 6}, {7, 8}, {1}, {0}}, settings)
	assert.Nil(t, b.Lower)
	assert.Nil(t, b.Nominal)
	assert.Equal(t, []string{"b[0, 2]", "b[1, 0]"}, []string{b.Entry(0), b.Entry(1)})
	assert.Equal(t, []int{2, 6, 3}, []int{b.Count(), c.Count(), d.Count()})
}

func TestThirdPartyAtoms(t *testing.T) {
	spread := &graph.Atom{
		Name: "spread", Doc: "the range of the entries, scaled", Reduces: 1,
		Args: []graph.Arg{{Name: "x"}, {Name: "scale", Default: graph.Number(1)}},
		Expand: func(axis graph.Axis, args []*graph.Node) *graph.Node {
			return graph.Mul(args[1], graph.Sub(graph.Apply(atoms.Max, axis, args[0]), graph.Apply(atoms.Min, axis, args[0])))
		},
	}
	registry, err := atoms.Standard().With(spread)
	require.NoError(t, err)
	src := "A = [[1, 2], [4, 9]]\nreport r = hstack(spread(A), spread(A, 2), spread(A, scale=10, axis=1))"
	m, err := Load("m.nlpx", []byte(src), Options{Atoms: registry})
	require.NoError(t, err)
	assert.Equal(t, []float64{8, 16, 10, 50}, lastReport(t, m).Values)
}

const settable = `m, n = 2, 3
n = 2 * n
word = "a"
p = parameter([1, 2])
x = variable(n)
if m > 5:
    late = 1
report r = [m, n, word == "1 + b.csv"]`

func TestSettings(t *testing.T) {
	m := load(t, settable, Setting{"n", "0"}, Setting{"n", "2 + 3"}, Setting{"word", "1 + b.csv"}, Setting{"p", "m * 4"})
	assert.Equal(t, []float64{2, 10, 1}, lastReport(t, m).Values)
	assert.Equal(t, []float64{8, 8}, m.Declared[0].Parameter().Value.Values())
	assert.Equal(t, graph.Vector(10), m.Declared[1].Shape())
}

func TestFaultySettings(t *testing.T) {
	for setting, want := range map[Setting]string{
		{"wrod", "1"}:  "--set wrod: the model has no top-level constant or parameter named wrod\n\tfix: did you mean word?",
		{"x", "1"}:     "--set x: x is a variable",
		{"late", "1"}:  "--set late: the line that assigns late never ran",
		{"n", ""}:      "--set n: the value is empty",
		{"n", "1 +"}:   "--set n:1:4: expected an expression",
		{"p", "large"}: "--set p:1:1: the name large is not defined",
		{"p", "'a'"}:   "--set p:1:1: expected a number",
	} {
		assert.ErrorContains(t, faultOf(t, settable, setting), want)
	}
}

func TestTextAsEditorsSaveIt(t *testing.T) {
	const src = "for é in [1]:\n    report r = é + 1\n"
	var utf16 []byte
	for _, r := range "\ufeff" + src {
		utf16 = append(utf16, byte(r), byte(r>>8))
	}
	for _, variant := range []string{
		"\ufeff" + src, strings.ReplaceAll(src, "\n", "\r\n"), strings.ReplaceAll(src, "\n", "\r"), string(utf16),
		strings.ReplaceAll(src, "é", "\xe9"), strings.ReplaceAll(src, " ", "\u00a0"), strings.TrimSpace(src),
		strings.Replace(src, "é", "e\u0301", 1), "# \xa9\n" + src,
	} {
		assert.Equal(t, []float64{2}, lastReport(t, load(t, variant)).Values, "%q", variant)
	}
}

func TestReadingData(t *testing.T) {
	inFolderWith(t, map[string]string{
		"t.csv":     "city,x,y\nOslo,1,2\nRome,3,\n",
		"sum.csv":   "k,x\ne\u0301,1\nb,2\nTotal,3\n",
		"d.json":    `{"on": [false, true], "sets": [[0], [0, 1]], "name": "t"}`,
		"sub/m.txt": "report r = read('v.txt', skip=1)", "sub/v.txt": "2 values\n5\n6\n",
	})
	checkValues(t, `T, J = read("t.csv"), read("d.json")`, `
		T["x"] → [1, 3]
		T[:1, 1:] → [[1, 2]]
		T["y"][:1] → [2]
		[T.shape[0], T.shape[1], len(T)] → [2, 3, 2]
		[x for city, x, y in T if city == "Rome"] → [3]
		T["x"][J["on"]] → [3]
		hstack(read("sum.csv")["x"][:-1], read("sum.csv")[-1, 1:]) → [1, 2, 3]
		[read("sum.csv")[0, 0] == "é", "e" in read("sum.csv")["k"]] → [1, 0]
		[sum(T["x"][s]) for s in J["sets"]] → [1, 4]
		read(J["name"] + ".csv", header=false)[1:, 1] → [1, 3]`)

	m, err := LoadFile("sub/m.txt", Options{})
	require.NoError(t, err)
	assert.Equal(t, []float64{5, 6}, lastReport(t, m).Values)

	assert.ErrorContains(t, faultOf(t, "T = read('t.csv')\nminimize sum(T['y'])"), `m.nlpx:2:14: t.csv, row 3, column 3 ("y"): the cell is empty`)
	assert.ErrorContains(t, faultOf(t, "T = read('t.csv', sheet='a')"), "has no sheets")
	assert.ErrorContains(t, faultOf(t, "T = read('t.csv', sheet=2)"), "has no sheets")
	assert.ErrorContains(t, faultOf(t, "T = read('t.csv').x"), `["x"] for a named entry`)
	_, err = LoadFile("sub/n.txt", Options{})
	assert.ErrorContains(t, err, "sub/n.txt does not exist")
}

func TestAReportHidesAConstantButNoFunction(t *testing.T) {
	assert.Equal(t, []float64{8}, valueOf(t, "report pi = 5\nreport max = max([1, 2])", "pi + max([1, 3])").Values)
}

func TestADecimalCommaDoesNotSetAScalarToAList(t *testing.T) {
	const model = "p, v = parameter(1), [1, 2]\nreport v"
	assert.Contains(t, faultOf(t, model, Setting{"p", "0,5"}).Cause, "no part of a number")
	assert.Equal(t, []float64{0, 5}, lastReport(t, load(t, model, Setting{"v", "0,5"})).Values)
}
