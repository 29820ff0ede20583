package atoms_test

import (
	"flag"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/internal/testenv"
	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// Each model here has its optimum planted through the optimality conditions.
// It reports the optimal value, and how far it ended from the optimal point.

// normPrelude defines the dual norm, and the gradient of the norm at a point other than zero.
const normPrelude = `
q = p / (p - 1)
def size(v) = sum(abs(v) ** p) ** (1 / p)
def dual(v) = sum(abs(v) ** q) ** (1 / q)
def slope(v) = v / abs(v) * (abs(v) / size(v)) ** (p - 1)
`

var normModels = map[string]string{
	"a norm alone": `
a = scale * normal(0, 1, 4, seed=seed)
x = variable(4, start=spread * normal(0, 1, 4, seed=seed + 1))
minimize norm(x - a, p)
report optimum = 0
report miss = x - a`,

	"tilted at the origin": `
c = normal(0, 1, 5, seed=seed)
x = variable(5, start=spread * normal(0, 1, 5, seed=seed + 1))
minimize norm(x, p) + 0.8 * c @ x / dual(c)
report optimum = 0
report miss = x`,

	"a consistent system": `
A, best = normal(0, 1, (12, 4), seed=seed), scale * normal(0, 1, 4, seed=seed + 1)
x = variable(4, start=spread * normal(0, 1, 4, seed=seed + 2))
minimize norm(A @ x - A @ best, p)
report optimum = 0
report miss = x - best`,

	"group lasso": `
A, B = normal(0, 1, (40, 24), seed=seed) / 6, normal(0, 1, (8, 3), seed=seed + 1)
best = scale * vstack(B[:3], zeros((5, 3)))
G = vstack([slope(B[i]) for i in range(3)], [i / 8 * B[i] / dual(B[i]) for i in range(3, 8)])
X = variable((8, 3), start=spread * normal(0, 1, (8, 3), seed=seed + 2))
minimize sum_squares(A @ vec(X - best)) / scale - sum(G * X) + sum(norm(X, p, axis=1))
report optimum = 0
report miss = X - best`,

	"Fermat-Weber at a data point": `
P = scale * normal(0, 1, (7, 2), seed=seed)
weight = 1.2 * dual(sum([slope(P[0] - P[i]) for i in range(1, 7)], axis=0))
x = variable(2, start=spread * normal(0, 1, 2, seed=seed + 1))
minimize weight * norm(x - P[0], p) + sum(norm(x - P[1:], p, axis=1))
report optimum = sum([size(P[0] - P[i]) for i in range(1, 7)])
report miss = x - P[0]`,

	"least norm under equalities": `
best = scale * normal(0, 1, 10, seed=seed)
A = normal(0, 1, (4, 4), seed=seed + 1) @ vstack(slope(best), normal(0, 1, (3, 10), seed=seed + 2))
x = variable(10, start=spread * normal(0, 1, 10, seed=seed + 3))
minimize norm(x, p)
subject to A @ x == A @ best
report optimum = size(best)`,

	"a linear cost on a ball": `
c = normal(0, 1, 6, seed=seed)
x = variable(6, start=spread * normal(0, 1, 6, seed=seed + 1))
minimize c @ x
subject to norm(x, p) <= scale
report optimum = -scale * dual(c)`,

	"a start beside the tip": `
c = normal(0, 1, 4, seed=seed)
x = variable(4, start=[10 ** (spread - 8), 0, 0, 0])
minimize c @ x
subject to norm(x, p) <= scale
report optimum = -scale * dual(c)`,

	"a slack ball around the optimum": `
x = variable(3, start=spread * normal(0, 1, 3, seed=seed))
minimize sum_squares(x) / scale
subject to norm(x, p) <= scale
report optimum = 0`,

	"the tip of a cone": `
c = normal(0, 1, 4, seed=seed)
x, t = variable(4, start=spread * normal(0, 1, 4, seed=seed + 1)), variable()
minimize t + 0.5 * c @ x / dual(c)
subject to norm(x, p) <= t
report optimum = 0
report miss = x`,

	"a curved residual": `
best = uniform(0.5, 1.5, 3, seed=seed)
x = variable(3, start=spread * uniform(0, 1, 3, seed=seed + 1))
minimize scale * norm(hstack(x + x ** 3 - best - best ** 3, exp(x[0]) - exp(best[0])), p) # not convex
report optimum = 0
report miss = x - best`,

	"a ball of radius zero": `
a, c = scale * normal(0, 1, 3, seed=seed), normal(0, 1, 3, seed=seed + 1)
x = variable(3, start=spread * normal(0, 1, 3, seed=seed + 2))
minimize c @ x
subject to norm(x - a, p) <= 0
report optimum = c @ a
report miss = x - a`,

	"of other nonsmooth atoms": `
a = scale * normal(0, 1, 6, seed=seed)
x = variable(6, start=spread * normal(0, 1, 6, seed=seed + 1))
minimize norm(abs(x - a), p) + norm(pos(x - a), p)
report optimum = 0
report miss = x - a`,
}

var piecewiseModels = map[string]string{
	"lasso": `
A, b = normal(0, 1, (30, 12), seed=seed) / 5, normal(0, 1, 12, seed=seed + 1)
best, g = scale * hstack(b[:4], zeros(8)), hstack(b[:4] / abs(b[:4]), uniform(-0.8, 0.8, 8, seed=seed + 2))
x = variable(12, start=spread * normal(0, 1, 12, seed=seed + 3))
minimize sum_squares(A @ (x - best)) / scale - g @ x + norm1(x)
report optimum = 0
report miss = x - best`,

	"huber with outliers": `
A, best = normal(0, 1, (20, 3), seed=seed), scale * normal(0, 1, 3, seed=seed + 1)
r, M = scale * hstack(uniform(-0.5, 0.5, 15, seed=seed + 2), uniform(2, 9, 5, seed=seed + 3)), parameter(scale)
x = variable(3, start=spread * normal(0, 1, 3, seed=seed + 4))
minimize (sum(huber(A @ (x - best) + r, M)) - 2 * hstack(r[:15], scale * ones(5)) @ A @ (x - best)) / scale
report optimum = (r[:15] @ r[:15] + sum(2 * scale * r[15:] - scale ** 2)) / scale
report miss = x - best`,

	"largest sums, all tied": `
x = variable(8, start=spread * normal(0, 1, 8, seed=seed))
minimize sum_largest(x, 3) + sum_largest(x, 2.5) + sum_largest(x, 8) - sum_smallest(x, 1.5)
subject to sum(x) == 8 * scale
report optimum = 12 * scale
report miss = x - scale`,

	"the midrange": `
a = scale * normal(0, 1, 9, seed=seed)
x = variable(start=spread)
minimize norm_inf(x - a) + maximum(x - min(a), max(a) - x, 0) - min(hstack(x - a, a - x))
report optimum = 1.5 * (max(a) - min(a))
report miss = x - (max(a) + min(a)) / 2`,

	"a quantile": `
a = scale * normal(0, 1, 9, seed=seed)
x = variable(start=spread)
best = sum_largest(a, 3) - sum_largest(a, 2)
minimize sum(pos(x - a) + 3 * neg(x - a))
report optimum = sum(abs(best - a) * 2 - (best - a))
report miss = x - best`,
}

func compile(t *testing.T, model string) *engine.Program {
	t.Helper()
	m, err := lang.Load("test.nlpx", []byte(model), lang.Options{Atoms: atoms.Standard()})
	require.NoError(t, err)
	program, err := engine.Compile(m)
	require.NoError(t, err)
	return program
}

// assertSolves checks a model's answer against what it reports, to a tolerance relative to scale.
func assertSolves(t *testing.T, model string, scale float64) {
	t.Helper()
	result, err := compile(t, model).Solve(t.Context(), engine.Options{Solver: testenv.Ipopt(t), Options: solver.Options{MaxIterations: 200}})
	require.NoError(t, err)
	require.Equal(t, solver.Solved, result.Status, "%s\n%s", result.Message, model)
	assert.Equal(t, !strings.Contains(model, "# not convex"), result.Global, model)

	optimum := result.Reports[0].At(0)
	assert.InDelta(t, optimum, result.Objective, 1e-7*max(1, scale, math.Abs(optimum)), model)
	for _, miss := range result.Reports[1:] {
		assert.InDeltaSlice(t, make([]float64, miss.Shape().Size()), miss.Values(), 5e-7*max(1, scale), model)
	}
}

var seeds = flag.Int("seeds", 1, "how many random instances of each model to solve")

// solveEach solves models at three scales, from zero, which is often the kink, and from a random start.
func solveEach(t *testing.T, prelude string, models map[string]string) {
	t.Helper()
	for name, model := range models {
		t.Run(name, func(t *testing.T) {
			for i := range 3 * *seeds {
				scale := []float64{1, 100, 0.01}[i%3]
				for _, spread := range []int{0, 3} {
					assertSolves(t, fmt.Sprintf("seed, scale, spread = %d, %g, %d\n", 10*i, scale, spread)+prelude+model, scale)
				}
			}
		})
	}
}

func TestNormsReachTheirKinks(t *testing.T) {
	for _, p := range []string{"2", "1.5", "3"} {
		t.Run(p, func(t *testing.T) { solveEach(t, "p = "+p+normPrelude, normModels) })
	}
}

func TestPiecewiseAtomsReachTheirKinks(t *testing.T) { solveEach(t, "", piecewiseModels) }

func TestConvexModelsWithClosedForms(t *testing.T) {
	for name, model := range map[string]string{
		"a squared norm":        "minimize square(norm(x - a)) + sum(x); report optimum = 7 - 3 / 4",
		"a norm to a power":     "minimize norm(x - a) ** 1.5 + square(norm(x - a, 3)); report optimum = 0",
		"a constant in a norm":  "minimize norm(hstack(x - a, 3, 4)) + norm(hstack(x - a, 0, 2), 3); report optimum = 7",
		"a high norm":           "minimize norm(x, 20); subject to sum(x) == 3; report optimum = 3 ** (1 / 20)",
		"log_sum_exp far out":   "minimize log_sum_exp(x); subject to sum(x) == 3000; report optimum = 1000 + log(3)",
		"geo_mean":              "maximize geo_mean(x, a); subject to sum(x) <= 7; report optimum = 2 ** (10 / 7)",
		"geo_mean of a minimum": "maximize geo_mean(minimum(x, a)); subject to sum(x) <= 6; report optimum = 6 ** (1 / 3)",
		"quad_over_lin":         "y = variable(); minimize quad_over_lin(x, y) + y; subject to x >= a; report optimum = 2 * sqrt(21)",
		"quad_form":             "minimize quad_form(x, outer(a, a) + eye(3)) - 44 * a @ x; report optimum = -22 * 21",
		"rel_entr":              "minimize sum(rel_entr(x, parameter(a))); subject to sum(x) == 1; report optimum = -log(7)",
		"rel_entr of a zero":    "minimize sum(rel_entr([0, 1, 1], x)); subject to sum(x) == 1; report optimum = 2 * log(2)",
		"kl_div":                "minimize sum(kl_div(parameter(a), x)); subject to sum(x) == 14; report optimum = 7 - 7 * log(2)",
		"negative divisors":     "minimize sum(x / -a / parameter(2)); subject to x <= a; report optimum = -1.5",
		"reciprocals":           "minimize sum(a ** 2 / x + x); subject to x >= 0; report optimum = 14",
		"a vector of exponents": "minimize sum(x ** [2, 4, 6] + [2, 4, 6] * x); report optimum = -9",
		"a variable exponent":   "minimize sum((2 * a) ** x - log(2 * a) * x) + 3 ** x[0] - log(3) * x[0]; report optimum = 4",
	} {
		t.Run(name, func(t *testing.T) {
			assertSolves(t, "a = [1, 2, 4]\nx = variable(3)\n"+strings.ReplaceAll(model, "; ", "\n"), 1)
		})
	}
}

func TestDivisionStaysLinearAndSparse(t *testing.T) {
	const prelude = "n = 100000\nx = variable(n, lower=1)\nG = sparse([0, 7], [3, 9], [1, 2], (n, n))\nminimize "
	for objective, hessianEntries := range map[string]int{
		"x[0] / -2 + x[1] / parameter(3) + sum(x[:2] / [4, 5])": 0,
		"sum(G / x)":        2,
		"sum(G * x[0] / x)": 4,
	} {
		summary := compile(t, prelude+objective).Summary()
		assert.Equal(t, hessianEntries, summary.HessianNonzeros, objective)
		assert.Zero(t, summary.SmoothConstraints, objective)
	}
}
