package rules_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/rules"
)

// parse returns an expression, and the variable u.
func parse(t *testing.T, text string) (expression, u *graph.Node) {
	t.Helper()
	model, err := lang.Load("m.nlpx", []byte(`
u = variable(lower=1)
x, y = variable(3), variable()
p = parameter(-2)
n = variable(lower=p, upper=-1)
A, a = [[1, 2, 3], [4, -5, 6]], [1, 0, -1]
report e = `+text), lang.Options{})
	require.NoError(t, err, text)
	return backstage.Reports(model)[0].Value, model.Declared[0]
}

func propertiesOf(t *testing.T, text string) rules.Properties {
	t.Helper()
	expression, _ := parse(t, text)
	p, err := rules.PropertiesOf(expression)
	require.NoError(t, err, text)
	return p
}

func TestClassAndCurvature(t *testing.T) {
	const smooth, affine, convex, concave, neither = "both", "both", "convex", "concave", ""
	name := map[[2]bool]string{{true, true}: "both", {true, false}: convex, {false, true}: concave}
	for text, want := range map[string]struct{ dnlp, dcp string }{
		// Section 3.4 of the paper.
		"multiply(y, x[0])":                    {smooth, neither},
		"multiply(y, inv_pos(a @ x + 1))":      {smooth, neither},
		"abs(y / (a @ x + 1) - 2)":             {convex, neither},
		"square(norm2(x - a) - 2)":             {neither, neither},
		"square(sqrt(sum_squares(x - a)) - 2)": {smooth, neither},
		"square(sin(y))":                       {smooth, neither},
		"square(abs(y))":                       {convex, convex},
		"sum_squares(x - a)":                   {smooth, convex},
		"norm1(square(A @ x) - 1)":             {convex, neither},
		// Signs, domains and several entries.
		"A @ x + p":                          {smooth, affine},
		"a":                                  {smooth, affine},
		"p * abs(y)":                         {concave, concave},
		"n ** 3":                             {smooth, concave},
		"log(min(x))":                        {concave, concave},
		"(y ** 2 - 1) ** 1.5":                {smooth, neither},
		"quad_form(x[:2], [[2, 1], [1, 2]])": {smooth, convex},
		"[abs(y), y]":                        {convex, convex},
		"[abs(y), -abs(y)]":                  {neither, neither},
		"[abs(y), (y ** 2 - 1) ** 1.5][0]":   {convex, convex},
	} {
		p := propertiesOf(t, text)
		assert.Equal(t, want.dnlp, name[[2]bool{p.LConvex, p.LConcave}], "DNLP: %s", text)
		assert.Equal(t, want.dnlp == smooth, p.Smooth, text)
		assert.Equal(t, want.dcp, name[[2]bool{p.Convex, p.Concave}], "DCP: %s", text)
	}
}

func TestRange(t *testing.T) {
	inf := math.Inf(1)
	for text, want := range map[string][2]float64{
		"y": {-inf, inf}, "-abs(y)": {-inf, 0}, "sqrt(y)": {0, inf}, "n ** 3": {-8, -1}, "p * u + 1": {-inf, -1},
		"a": {-1, 1}, "[n, 5]": {-2, 5}, "diag([u, u])": {0, inf}, "eye(100000) * n": {-2, 0},
	} {
		assert.Equal(t, graph.Interval{Lo: want[0], Hi: want[1]}.String(), propertiesOf(t, text).Range.String(), text)
	}
}

func TestMonotonicity(t *testing.T) {
	for text, want := range map[string]string{
		"log(u) + y": "increasing", "n * u": "decreasing", "exp(-u ** 2)": "decreasing", "max(u, y)": "increasing",
		"quad_form([u, 1], eye(2))": "increasing", "abs(y)": "constant",
		"y * u": "unknown", "square(u - 2)": "unknown", "[u, -u]": "unknown", "1 / (u - 2)": "unknown", "tan(u)": "unknown",
	} {
		moves, err := rules.MonotonicityOf(parse(t, text))
		require.NoError(t, err, text)
		assert.Equal(t, want, moves.String(), text)
	}
}

func TestFaultsAreErrors(t *testing.T) {
	_, err := rules.PropertiesOf(nil)
	require.ErrorContains(t, err, "an expression is missing")
	expression, u := parse(t, "log(p) * y")
	_, err = rules.PropertiesOf(expression)
	require.ErrorContains(t, err, "log(-2)")
	_, err = rules.MonotonicityOf(u, expression)
	require.ErrorContains(t, err, "is not a variable")
	_, err = rules.MonotonicityOf(u, nil)
	require.ErrorContains(t, err, "an expression is missing")

	for _, c := range []graph.Constraint{{Relation: 7}, {Relation: graph.GreaterEqual, Floor: graph.Number(0)}} {
		c.Left, c.Right = u, graph.Number(2)
		_, err = rules.Check(&graph.Model{Constraints: []graph.Constraint{c}})
		assert.ErrorContains(t, err, "cannot have the relation")
	}
}
