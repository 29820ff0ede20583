package explain_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/explain"
	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/internal/testenv"
	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// solverFunc makes a solver of a function.
type solverFunc func(*solver.NLP) solver.Result

func (f solverFunc) Solve(_ context.Context, p *solver.NLP, _ solver.Options) (solver.Result, error) {
	return f(p), nil
}

// quitter calls every problem infeasible, at its start.
var quitter = solverFunc(func(p *solver.NLP) solver.Result { return solver.Result{Status: solver.Infeasible, X: p.Start} })

// compile takes a model with "; " between its lines, and "st" for "subject to".
func compile(t *testing.T, model string) *engine.Program {
	t.Helper()
	text := strings.NewReplacer("; ", "\n", "st ", "subject to ").Replace(model)
	m, err := lang.Load("m.nlpx", []byte(text), lang.Options{Atoms: atoms.Standard()})
	require.NoError(t, err, model)
	program, err := engine.Compile(m)
	require.NoError(t, err, model)
	return program
}

func solve(t *testing.T, s solver.Solver, model string) *engine.Result {
	t.Helper()
	r, err := compile(t, model).Solve(t.Context(), engine.Options{Solver: s})
	require.NoError(t, err, model)
	return r
}

func diagnosed(t *testing.T, s solver.Solver, model string, status solver.Status) *explain.Diagnosis {
	t.Helper()
	r := solve(t, s, model)
	require.Equal(t, status, r.Status, "%s: %s", model, r.Message)
	require.NotNil(t, r.Diagnosis, "%s: %s", model, r.Message)
	return r.Diagnosis
}

func withSolvers(t *testing.T, test func(*testing.T, solver.Solver)) {
	t.Helper()
	t.Run("builtin", func(t *testing.T) { test(t, ipm.Solver{}) })
	t.Run("ipopt", func(t *testing.T) { test(t, testenv.Ipopt(t)) })
}

func subscripted(name string, index []int) string {
	if index == nil {
		return name
	}
	return name + fmt.Sprint(index)
}

// brief writes conflicts as "a b[1] step#2 upper:x[0] | c d".
func brief(d *explain.Diagnosis) string {
	var conflicts []string
	for _, c := range d.Conflicts {
		var words []string
		for _, m := range c.Members {
			word := subscripted(m.Name, m.Index)
			if m.Kind != "constraint" {
				word = strings.Fields(m.Kind)[0] + ":" + word
			}
			if m.Pass >= 0 {
				word += fmt.Sprint("#", m.Pass)
			}
			words = append(words, word)
		}
		conflicts = append(conflicts, strings.Join(words, " "))
	}
	slices.Sort(conflicts)
	return strings.Join(conflicts, " | ")
}

var conflicts = map[string]string{
	"minimize x[2]; st disc: x[0]**2 + x[1]**2 <= 1; st line: x[0] + x[1] >= 3; st slab: 0 <= x[2] <= 1":              "disc line",
	"st a: x[0] >= 0; for i in range(3):;   st step: x[i+1] >= x[i] + 1; st b: x[3] <= 2; st c: sum(x) <= 100":        "a step#0 step#1 step#2 b",
	"st a: x[0] + x[1] >= 3; st b: x[0] + x[1] <= 1; st c: norm(x[2:]) <= 1; st d: x[2] - x[3] == 5; st sum(x) <= 50": "a b | c d",
	"st a: x[0] + x[1] >= 3; st b: x[0] + x[1] <= 1; st c: x[0] + x[2] <= 1; st d: x[0] + x[2] >= 5":                  "a b | c d",
	"st disc: norm(x[:2]) <= 1; st line: x[0] + x[1] >= 3; st active_but_idle: x[0] <= 0.5":                           "disc line",
	"X = variable((2, 2), lower=0, upper=1); st rows: sum(X, axis=1) >= [1, 4]":                                       "rows[1] upper:X[1 0] upper:X[1 1]",
	"st a: 1e8 * sum(x) >= 3e8; st b: 1e-3 * sum(x) <= 1e-3":                                                          "a b",
	"st a: sum(abs(x)) <= 1; st b: x[0] - x[1] >= 2; st c: max(x) <= 7":                                               "a b",
	"minimize x[2]; st a: x[0] + x[1] >= 3; st b: x[0] + x[1] <= 1":                                                   "a b",
	"st a: exp(x[0]) <= -1":                                   "a",
	"maximize sum(log(x)); st s: x[0] + x[2] <= -1":           "s domain:log(x)[0] domain:log(x)[2]",
	"maximize sum(log(x - 1)); st s: x[1] + x[3] <= 1":        "s domain:log(x - 1)[1] domain:log(x - 1)[3]",
	"minimize x[0]; st s: sum(x) <= -1; st sqrt(sum(x)) <= 3": "s domain:sqrt(sum(x))",
	// These are plain before the solve.
	"y = variable(3, upper=2); st lo: 2 * y >= [1, 6, 7]": "lo[1] upper:y[1] | lo[2] upper:y[2]",
	"st a: x[1] == 1; st b: x[1] >= 2":                    "a b",
	"st a: x[1] <= -1; maximize sum(log(x))":              "a domain:log(x)[1]",
	"st a: x[0] - x[0] >= 1; st b: 2 <= x[0] + x[1] <= 1": "a | b",
}

func TestConflictsAreFoundWhereverTheSolverStops(t *testing.T) {
	test := func(t *testing.T, s solver.Solver) {
		for model, want := range conflicts {
			d := diagnosed(t, s, "x = variable(4); "+model, solver.Infeasible)
			assert.Equal(t, want, brief(d), model)
			assert.True(t, d.Conflicts[0].Global && d.Conflicts[0].Minimal, model)
		}
	}
	withSolvers(t, test)
	test(t, quitter)
}

// Each conflict is k rows in general position and the negation of a positive combination of them.
func TestPlantedConflictIsFoundAmongRowsThatPlayNoPart(t *testing.T) {
	const n, rows = 8, 20
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 1))
		planted := random.Perm(rows)[:2+random.IntN(5)]
		slices.Sort(planted)
		model, total, want := fmt.Sprintf("x = variable(%d); minimize sum_squares(x)", n), make([]float64, n), []string{}
		for i := range rows {
			a, limit, weight, scale := make([]float64, n), 1e3, 0.5+random.Float64(), math.Pow(10, float64(random.IntN(5)-2))
			for j := range a {
				if a[j] = random.NormFloat64(); i == planted[len(planted)-1] {
					a[j] = -total[j]
				} else if slices.Contains(planted, i) {
					total[j] += weight * a[j]
				}
			}
			if slices.Contains(planted, i) {
				limit, want = -1, append(want, fmt.Sprint("r", i))
			}
			model += fmt.Sprintf("; st r%d: %g * (%s @ x) <= %g", i, scale, strings.ReplaceAll(fmt.Sprint(a), " ", ","), scale*limit)
		}
		assert.Equal(t, strings.Join(want, " "), brief(diagnosed(t, quitter, model, solver.Infeasible)), "seed %d", seed)
	}
}

// The last bound has a multiplier of 2⁻³⁰.
func TestABoundWithATinyMultiplierIsNamed(t *testing.T) {
	d := diagnosed(t, ipm.Solver{}, "x = variable(40); st a: x[0] == 1; st g: x[1:] == 2 * x[:-1]; st b: x[30] <= 5", solver.Infeasible)
	assert.Len(t, d.Conflicts[0].Members, 32)
	assert.True(t, strings.HasSuffix(brief(d), "g[29] b"), brief(d))
}

func TestViolationsAreThoseOfTheLastPoint(t *testing.T) {
	r := solve(t, quitter, "x = variable(2, start=[2, 0]); st disc: sum_squares(x) <= 1; st line: sum(x) >= 3")
	assert.Equal(t, "disc on line 2 (violated by 3) and line on line 3 (violated by 1) cannot hold together", r.Message)
}

func TestAVerdictIsNoWiderThanWhatWasShown(t *testing.T) {
	r := solve(t, quitter, "x = variable(start=-1.5); st a: x**3 - 3 * x >= 5") // x = 3 is feasible
	require.NotNil(t, r.Diagnosis)
	assert.False(t, r.Diagnosis.Conflicts[0].Global)
	assert.Contains(t, r.Message, "local verdict")

	r = solve(t, quitter, "x = variable(2); st sum(x) >= 3")
	assert.Nil(t, r.Diagnosis)
	assert.Contains(t, r.Message, "can all be met")
}

func TestLongListsAreCutWithACount(t *testing.T) {
	r := solve(t, quitter, "x = variable(500); st a: x[0] == 0; st s: x[1:] - x[:-1] >= 1; st b: x[-1] <= 100")
	c := r.Diagnosis.Conflicts[0]
	assert.Equal(t, []int{100, 401}, []int{len(c.Members), c.More})
	assert.False(t, c.Minimal, "the budget does not cover 499 trials")
	assert.Contains(t, r.Message, "b on line 4 and 495 more")

	r = solve(t, quitter, "x = variable(300, upper=1); y = variable(300, upper=1); st a: x + y >= 3")
	assert.Equal(t, []int{5, 295}, []int{len(r.Diagnosis.Conflicts), r.Diagnosis.MoreConflicts})
}

func TestNoSearchOutlivesItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	late := solverFunc(func(p *solver.NLP) solver.Result { cancel(); return quitter(p) })
	r, err := compile(t, "x = variable(2); st sum(x) >= 3; st sum(x) <= 1").Solve(ctx, engine.Options{Solver: late})
	require.NoError(t, err)
	assert.Equal(t, solver.Interrupted, r.Status, "there was no time for evidence")
	assert.Nil(t, r.Diagnosis)
}

func TestRunawaysAreNamedWithTheirLimits(t *testing.T) {
	withSolvers(t, func(t *testing.T, s solver.Solver) {
		for model, want := range map[string]string{
			"maximize log(x)":                         "x +Inf",
			"maximize exp(x)":                         "x +Inf",
			"minimize log(x)":                         "x 0",
			"minimize y[0] - y[1] + y[2]**2":          "y[0] -Inf, y[1] +Inf",
			"maximize log(x); st y[1] == 1 - 2 * x":   "x +Inf, y[1] -Inf",
			"maximize x; st y[2] >= x**2":             "x +Inf, y[2] +Inf",
			"maximize x; st y >= 0; st x + y[0] >= 1": "x +Inf",
		} {
			var got []string
			for _, r := range diagnosed(t, s, "x = variable(); y = variable(3); "+model, solver.Unbounded).Runaways {
				got = append(got, fmt.Sprint(subscripted(r.Name, r.Index), " ", r.Limit))
			}
			assert.Equal(t, want, strings.Join(got, ", "), model)
		}
	})
}

func TestABoundedModelIsNotCalledUnbounded(t *testing.T) {
	stuck := solverFunc(func(p *solver.NLP) solver.Result {
		x := slices.Clone(p.Start)
		x[0] *= 2
		return solver.Result{Status: solver.Failed, X: x}
	})
	const far, near = "x = variable(start=1e9); ", "x = variable(lower=0, start=1e-6); "
	for model, want := range map[string]solver.Status{
		far + "maximize log(x)":                    solver.Unbounded,
		far + "maximize log(x) - x / 1e40":         solver.Failed,
		far + "maximize log(x); st x <= 1e30":      solver.Failed,
		far + "maximize log(x); st log(x) <= 60":   solver.Failed,
		far + "minimize x ** -0.01":                solver.Failed,
		far + "minimize x ** -0.0005":              solver.Failed,
		far + "minimize x ** -1e-6":                solver.Failed,
		far + "maximize log(x) - x / 1e200":        solver.Failed,
		far + "maximize log(x - 9e8)":              solver.Unbounded,
		far + "maximize 1e6 + log(x)":              solver.Unbounded,
		far + "maximize log(x) - x ** -0.1":        solver.Unbounded,
		near + "minimize log(x)":                   solver.Unbounded,
		near + "minimize log(x + 1e-30)":           solver.Failed,
		near + "minimize log(x); st log(x) >= -50": solver.Failed,
	} {
		assert.Equal(t, want, solve(t, stuck, model).Status, model)
	}
}

// The minimum is at 2.5e79.
func TestAVeryFarMinimumIsNotCalledUnbounded(t *testing.T) {
	r := solve(t, ipm.Solver{}, "x = variable(lower=1, start=2); minimize -x ** 0.5 + 1e-40 * x")
	assert.NotEqual(t, solver.Unbounded, r.Status)
}

func TestInvalidNumberAtTheStart(t *testing.T) {
	withSolvers(t, func(t *testing.T, s solver.Solver) {
		for model, want := range map[string]string{
			"x = variable(3, start=[1, 800, 2]); minimize sum(exp(x))":                  "in entry [1] of exp(x) on line 2, exp(800) is not",
			"x = variable(2, start=[1, 2]); st exp([[1, 1], [0, 400]] @ x) <= 5":        "in entry [1] of exp([[1, 1], [0, 400]] @ x) on line 2, exp(800) is not",
			"X = variable((2, 2), start=[[1, 1], [1e200, 1]]); minimize sum(X * (X+1))": "in entry [1, 0] of X * (X+1) on line 2, 1e+200 * 1e+200 is not",
			"x = variable(start=7.09); minimize exp(100 * x)":                           "the derivative of exp(709) is not",
			"x = variable(); y = variable(); st x == 0; st log(x) <= y":                 "in log(x) on line 4, log(0) is not",
		} {
			assert.Contains(t, diagnosed(t, s, model, solver.Failed).String(), want)
		}
	})
}

func TestInvalidNumberAtAPointThatWasOnlyTried(t *testing.T) {
	adventurer := solverFunc(func(p *solver.NLP) solver.Result {
		_ = p.Oracles.Gradient(make([]float64, 2), []float64{1, 0})
		return solver.Result{Status: solver.Failed, X: p.Start, Iterations: 1}
	})
	bad := diagnosed(t, adventurer, "x = variable(2, start=1); maximize sum(sqrt(x) - x)", solver.Failed).Invalid
	require.NotNil(t, bad)
	assert.Equal(t, []any{"sqrt", 2, []int{1}, []float64{0}, 1}, []any{bad.Atom, bad.Source.Line, bad.Index, bad.Arguments, bad.Derivative})
}
