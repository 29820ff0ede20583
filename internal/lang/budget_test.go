package lang

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/limits/limitstest"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// oversized has models that are past one of the limits of [limitstest.ForFuzzing].
var oversized = []struct{ limit, src string }{
	{"nesting", "y = " + strings.Repeat("(", 200) + "1" + strings.Repeat(")", 200)},
	{"recursion", "def f(k) = 0 if k == 0 else f(k - 1)\ny = f(1000)"},

	{"steps", "for i in range(1000):\n  for j in range(1000):\n    a = 1"},
	{"steps", "y = [1 for i in range(1000) for j in range(1000) if false]"},
	{"steps", "def f(k) = 1 if k == 0 else f(k - 1) + f(k - 1)\ny = f(60)"},
	{"steps", "a = ones(10000)\nfor i in range(200):\n  b = a + a"},
	{"steps", "a = ones(10000)\nfor i in range(200):\n  b = sum(a)"},
	{"steps", "a = ones(10000)\nfor i in range(200):\n  b = a > 0"},
	{"steps", "a = ones(10000)\nfor i in range(200):\n  b = a[::-1]"},
	{"steps", "a = ones((100, 100))\nfor i in range(200):\n  b = a.T"},
	{"steps", "a = ones((100, 100))\nfor i in range(30):\n  b = a @ a"},
	{"steps", "a = ones(10000)\nfor i in range(20):\n  b = 2 in a"},
	{"steps", "y = diff(ones(5000), 4000)"},
	{"steps", "y = zip(zeros((1000000000, 1)), zeros((1000000000, 1)))"},
	{"steps", "y = vstack(zeros((1000000000, 0)))"},
	{"steps", "for i in range(500):\n  X = variable((100, 100), symmetric=true)"},
	{"steps", "x = variable(1000)\nminimize sum(sum(abs(x[:, none] + 0 * x), axis=0))"},
	{"steps", "x = variable(5000)\ny = x\nfor i in range(1000):\n  y = y[::-1]\nminimize sum(y)"},

	{"entries", "y = ones((1000, 1000))"},
	{"entries", "y = range(1e6)"},
	{"entries", "y = normal(0, 1, (1000, 1000))"},
	{"entries", "y = eye(1000) + 1"},
	{"entries", "y = kron(eye(1000), eye(1000))"},
	{"entries", "y = diag(zeros((1000000, 1000000)))"},
	{"entries", "y = eye(1000)[zeros(1000)][:, zeros(1000)]"},
	{"entries", "A = sparse(range(1000), zeros(1000), 1, (1000, 1000))\ny = A @ A.T"},
	{"entries", "s = 'ab'\nfor i in range(99):\n  s = s + s"},
	{"entries", "x = variable(1000000)"},
	{"entries", "x = variable(1000)\nminimize sum(exp(outer(x, x)))"},
	{"entries", "x = variable(1000)\nsubject to x[:, none] <= x"},

	{"scalars", "xs = [variable(10000) for i in range(100)]"},
	{"scalars", "a = ones(10000)\nps = [parameter(a) for i in range(30)]"},
	{"scalars", "x = variable(19000)\nminimize cumsum(cumsum(x)[::-1])[-1]"},

	{"derivatives", "x = variable(900)\nminimize exp(sum(x))"},
	{"derivatives", "x = variable(2000)\nsubject to cumsum(x) <= 1"},
}

func TestOversizedModelsAreRefused(t *testing.T) {
	limitstest.Set(t, limitstest.ForFuzzing)
	for _, c := range oversized {
		var d *graph.Diagnostic
		if assert.ErrorAs(t, compile(c.src), &d, c.src) {
			assert.Regexp(t, "(--limit|the limit) "+c.limit, d.Fix, "%s\n%v", c.src, d)
			assert.Regexp(t, `^m.nlpx:\d+`, d.Error(), c.src)
		}
	}
}

func TestMemoryCountsWhatIsKept(t *testing.T) {
	limitstest.Set(t, "memory=60e6")
	load(t, "for i in range(30):\n  a = ones(500000)")
	for _, src := range []string{"a = [ones(500000) for i in range(30)]", "x = variable()\ny = x\nfor i in range(1e6):\n  y = y + 1", longSum(2e6)} {
		assert.Contains(t, faultOf(t, src).Fix, "--limit memory=")
	}
}

func TestNominalShapesAreFree(t *testing.T) {
	limitstest.Set(t, limitstest.ForFuzzing)
	require.NoError(t, compile(`n = 1000000
G = sparse(range(99), range(1, 100), 1, (n, n))
X = variable((n, n), sparsity=nonzero(G))
minimize sum((G @ G.T) * cos(X @ X.T))`))
}

func TestTheHighestDepthsFitTheStack(t *testing.T) {
	limitstest.Set(t, "nesting=20000,recursion=200000")
	assert.Contains(t, faultOf(t, "y = "+strings.Repeat("[abs(", 20000)).Fix, "nesting cannot be raised")
	assert.Contains(t, faultOf(t, "def f(k) = f(k)\ny = f(1)").Fix, "recursion cannot be raised")
}

func TestHopelessLoopsAreRefusedEarly(t *testing.T) {
	limitstest.Set(t, "steps=1e6")
	for src, want := range map[string]string{
		"for i in range(300000):\n  a = 1":                             "a loop of 300000 turns",
		"for i in range(9999):\n  for j in range(i):\n    a = 1":       "at its pace after",
		"for i in range(200000):\n  a = 2 * i":                         "at its pace after 4096 turns",
		"y = [1 for i in range(2000) for j in range(2000)]":            "at its pace after 8 turns",
		"for i in range(9999):\n  for j in range(i, 9999):\n    a = 1": "at its pace after 8 turns",
	} {
		assert.Contains(t, faultOf(t, src).Cause, want, src)
	}
	// These fit, although they start at a pace that would not.
	load(t, "for i in range(500):\n  for j in range(i, 500):\n    a = 1")
	load(t, "for i in range(3000):\n  if i < 300:\n    a = [1 for j in range(200)]")
	load(t, "for i in range(9999):\n  if i < 2:\n    a = [1 for j in range(20000)]")
}

func TestConstraintsKnowTheirTurn(t *testing.T) {
	m := load(t, `x = variable()
groups = [[0], [1, 2]]
subject to x <= 1
for name, k in zip(["a"], [2.5]):
  for g in groups:
    subject to x <= 1
for i in range(1000000, 1000002):
  subject to x <= i`)
	var got []string
	for _, c := range m.Constraints {
		got = append(got, backstage.LoopOf(&c).Where)
	}
	assert.Equal(t, []string{"", `name = "a", k = 2.5, g = groups[0]`, `name = "a", k = 2.5, g = groups[1]`, "i = 1000000", "i = 1000001"}, got)
}
