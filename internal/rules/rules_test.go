package rules_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/internal/rules"
	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// declarations take one line each, so a statement under test is on line 8.
const declarations = `x = variable(3)
y = variable()
u = variable(lower=1)
n = variable(lower=-2, upper=-1)
p = parameter(0.3)
A = [[1, 2, 3], [4, -5, 6]]
a = [1, 0, -1]
`

func analyze(t *testing.T, statements string) (*rules.Analysis, error) {
	t.Helper()
	m, err := lang.Load("m.nlpx", []byte(declarations+statements), lang.Options{Atoms: atoms.Standard()})
	require.NoError(t, err)
	problem, err := canon.New(m)
	if err != nil {
		return nil, err
	}
	instance, err := problem.Bind(nil)
	require.NoError(t, err)
	return instance.Analysis(), nil
}

func TestClassesOfExpressions(t *testing.T) {
	const neither graph.Curvature = 0
	for expression, want := range map[string]graph.Curvature{
		// Section 3.4 of the paper.
		"y / (a @ x + 1)":                      graph.Affine,
		"multiply(y, inv_pos(a @ x + 1))":      graph.Affine,
		"abs(y / (a @ x + 1) - 2)":             graph.Convex,
		"square(norm2(x - a) - 2)":             neither,
		"square(sqrt(sum_squares(x - a)) - 2)": graph.Affine,
		"square(sin(y))":                       graph.Affine,
		"square(abs(y))":                       graph.Convex,
		"norm1(square(A @ x) - 1)":             graph.Convex,
		// Signs come from bounds, constants and the present value of a parameter.
		"u * abs(y)":                 graph.Convex,
		"n ** 3 * abs(y)":            graph.Concave,
		"y * abs(y)":                 neither,
		"abs(y) * norm2(x)":          graph.Convex,
		"(p - 1) * abs(y)":           graph.Concave,
		"abs(y) / -2":                graph.Concave,
		"1 / (abs(y) + 1)":           graph.Concave,
		"square(min(u, 3))":          graph.Concave,
		"square(max(n, -5))":         graph.Concave,
		"max(y, -5) ** 6":            neither,
		"sin(abs(y))":                neither,
		"exp(-max(x))":               graph.Concave,
		"max(x) - min(x)":            graph.Convex,
		"max(x) + min(x)":            neither,
		"max(abs(y), -min(x))":       graph.Convex,
		"a @ abs(x)":                 neither,
		"hstack(abs(y), y)[1]":       graph.Affine,
		"abs(p) * y":                 graph.Affine,
		"quad_form(abs(x), -eye(3))": graph.Concave,
	} {
		for statement, need := range map[string]graph.Curvature{
			"minimize " + expression: graph.Convex, "maximize " + expression: graph.Concave,
			"subject to " + expression + " <= y": graph.Convex, "subject to 1 <= " + expression: graph.Concave,
			"subject to " + expression + " == 1": graph.Affine, "subject to 0 <= " + expression + " <= 1": graph.Affine,
		} {
			if _, err := analyze(t, statement); want&need == need {
				assert.NoError(t, err, statement)
			} else {
				assert.ErrorContains(t, err, "DNLP rule", statement)
			}
		}
	}
}

func TestARefusalPointsAtTheSmallestOffender(t *testing.T) {
	for statements, want := range map[string][]string{
		"minimize y + square(norm2(x - a) - 2)":       {"m.nlpx:8:14:", "monotone", "norm2(x - a) is not smooth", "sqrt(sum_squares"},
		"minimize norm1(x) - exp(2 * abs(y))":         {"m.nlpx:8:29:", "abs(y) is nonsmooth convex", "minimize must be L-convex"},
		"maximize y + norm1(x)":                       {"m.nlpx:8:14:", "norm1(x)", "maximize must be L-concave"},
		"minimize abs(y)\nsubject to 1 + abs(y) == 2": {"m.nlpx:9:16:", "equality must be smooth"},
		"subject to min(x) <= 2":                      {"m.nlpx:8:12:", "min(x) is nonsmooth concave", "smaller side"},
		"minimize y * abs(u)":                         {"m.nlpx:8:10:", "the product", "known sign"},
	} {
		_, err := analyze(t, statements)
		for _, part := range want {
			assert.ErrorContains(t, err, part)
		}
	}
}

func TestConvexity(t *testing.T) {
	for statements, want := range map[string]bool{
		"minimize sum_squares(A @ x - 1) + p * norm1(x)":   true,
		"maximize sum(log(1 - A @ x))":                     true,
		"minimize log_sum_exp(x)\nsubject to sum(x) == 1":  true,
		"maximize geo_mean(x)\nsubject to norm2(x) <= 1":   true,
		"minimize y * y + quad_over_lin(x, u) + 1 / u":     true,
		"minimize quad_form(x[:2], [[2, 1], [1, 2]])":      true,
		"minimize quad_form(x[:2], [[1, 2], [2, 1]])":      false,
		"minimize quad_form(sin(x[:2]), [[2, 1], [1, 2]])": false,
		"minimize u ** 3":                                     true,
		"minimize y ** 3":                                     false,
		"minimize 1 / y":                                      false,
		"minimize y * u":                                      false,
		"minimize -p * square(y)":                             false,
		"minimize sqrt(abs(y))":                               false,
		"minimize y\nsubject to sum_squares(x) == 1":          false,
		"minimize y\nsubject to sum_squares(x - a) >= 1":      false,
		"minimize power_pos(max(y, -5), 1.5) + square(y + 3)": false,
	} {
		analysis, err := analyze(t, statements)
		if assert.NoError(t, err, statements) {
			assert.Equal(t, want, analysis.Convex(), statements)
		}
	}
}

func TestConvexModelsHaveConvexDomains(t *testing.T) {
	for objective, want := range map[string]bool{
		"(y ** 2 - 1) ** 1.5":                  false,
		"power_pos(y ** 2 - 1, 2)":             false,
		"(p - 0.3) * log(y ** 2 - 1)":          false,
		"(p - 0.3) * tan(y)":                   false,
		"(p - 0.3) * acos(2 - y ** 2)":         false,
		"(p - 0.3) * acos(y ** 2)":             true,
		"(y ** 2 + 1) ** 1.5 + (y - 1) ** 1.5": true,
		"-log(1 - y ** 2) + 1 / u":             true,
	} {
		analysis, err := analyze(t, "minimize "+objective)
		require.NoError(t, err, objective)
		assert.Equal(t, want, analysis.Convex(), objective)
	}
}

func TestWarnings(t *testing.T) {
	for statements, want := range map[string]string{
		"minimize sqrt(max(y, -5))":                           "cannot keep the nonsmooth argument of sqrt",
		"minimize sum(1 / x)":                                 "could cross a pole",
		"minimize tan(y)":                                     "could cross a pole",
		"minimize sqrt(abs(y)) + 1 / u + 1 / n - log(min(x))": "",
	} {
		analysis, err := analyze(t, statements)
		require.NoError(t, err)
		if warnings := analysis.Warnings(); want == "" {
			assert.Empty(t, warnings)
		} else if assert.Len(t, warnings, 1, statements) {
			assert.ErrorContains(t, warnings[0], want)
		}
	}
}
