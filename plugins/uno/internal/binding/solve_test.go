package binding

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/internal/testenv"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

func solve(t *testing.T, s solver.Solver, source string, opts solver.Options) (*engine.Result, error) {
	t.Helper()
	m, err := lang.Load("test.nlpx", []byte(source), lang.Options{})
	require.NoError(t, err)
	program, err := engine.Compile(m)
	require.NoError(t, err)
	return program.Solve(t.Context(), engine.Options{Solver: s, Options: opts})
}

func solved(t *testing.T, s solver.Solver, source string) *engine.Result {
	t.Helper()
	r, err := solve(t, s, source, solver.Options{})
	require.NoError(t, err)
	require.Equal(t, solver.Solved, r.Status, r.Message)
	return r
}

// Newton's method ends a quadratic in one step only if Uno reads each entry
// off the diagonal once, on both sides.
func TestHessianTriangle(t *testing.T) {
	forEachPreset(t, func(t *testing.T, s solver.Solver) {
		r := solved(t, s, "x = variable()\ny = variable()\nminimize x*x + x*y + 2*y*y - 4*x - 9*y")
		assert.InDelta(t, -11, r.Objective, 1e-12)
		assert.Equal(t, 1, r.Iterations)
	})
}

// All curvature is in the row, so convergence is quadratic only if the Hessian
// gets the multiplier with the right sign.
func TestMultiplierSignInTheHessian(t *testing.T) {
	forEachPreset(t, func(t *testing.T, s solver.Solver) {
		r := solved(t, s, "x = variable(start=-0.5)\ny = variable(start=-0.9)\nminimize 3*x + 4*y\nsubject to x*x + y*y == 1")
		assert.InDelta(t, -5, r.Objective, 1e-7)
		assert.LessOrEqual(t, r.Iterations, 10)
	})
}

// Uno scales the objective down by its slope at the start, and then takes a
// point well short of the optimum for one.
func TestSteepStart(t *testing.T) {
	forEachPreset(t, func(t *testing.T, s solver.Solver) {
		r := solved(t, s, "x = variable(start=30)\nminimize exp(x) - 2*x")
		assert.InDelta(t, math.Ln2, r.Variables[0].Value.At(0), 1e-6)
	})
}

// Uno scales the objective down by the penalty, and its barrier then costs the other term dearly.
func TestSteepPenalty(t *testing.T) {
	forEachPreset(t, func(t *testing.T, s solver.Solver) {
		r, err := solve(t, s, "s = variable(lower=0)\ny = variable(lower=0)\nmaximize y - 1e8*s\nsubject to y <= 1 + s", solver.Options{})
		require.NoError(t, err)
		assert.True(t, r.Status.OK(), r.Message)
		assert.InDelta(t, 1, r.Objective, 3e-4) // Uno stays 2e-12 off a bound
	})
}

func TestEndings(t *testing.T) {
	for e, want := range map[ending]solver.Status{
		{finished, kktPoint}:             solver.Solved,
		{finished, infeasibleStationary}: solver.Infeasible,
		{finished, divergingIterate}:     solver.Unbounded,
		{finished, unboundedObjective}:   solver.Unbounded,
		{finished, feasibleSmallStep}:    solver.Failed,
		{algorithmError, notOptimal}:     solver.Failed,
		{iterationLimit, notOptimal}:     solver.Limit,
		{stoppedByCallback, notOptimal}:  solver.Interrupted,
	} {
		got, _ := e.describe()
		assert.Equal(t, want, got, "%+v", e)
	}
}

// Along this ray rounding breaks the row, and the iterates stall, before they reach 1e20.
func TestUnboundedAlongARow(t *testing.T) {
	forEachPreset(t, func(t *testing.T, s solver.Solver) {
		r, err := solve(t, s, "x = variable(3)\nminimize x[0] - x[1] + (0.3*x[1] - 0.7*x[2])**2\nsubject to 0.9*x[0] + 0.2*x[2] == 1", solver.Options{})
		require.NoError(t, err)
		assert.Equal(t, solver.Unbounded, r.Status, r.Message)
	})
}

const disc = "x = variable(start=0.5)\ny = variable()\nminimize (x - 2)**2 + (y - 1)**2\nsubject to x*x + y*y <= 1"

func native(setting string) solver.Options {
	name, value, _ := strings.Cut(setting, "=")
	return solver.Options{Native: map[string]string{name: value}}
}

func TestBadOptions(t *testing.T) {
	for setting, want := range map[string]string{
		"max_iteration=5":         `no option "max_iteration"`,
		"max_iterations=2.5":      "an integer",
		"max_iterations=-1":       "an integer",
		"dual_tolerance=tight":    "a number",
		"print_solution=2":        "true or false",
		"preset=snopt":            "one of ipopt, filtersqp",
		"linear_solver=MA57":      "one of MUMPS, SSIDS",
		"option_file=uno.opt":     "by its name",
		"LS_backtracking_ratio=2": "should be in (0, 1)",
	} {
		_, err := solve(t, testenv.Solver(t, "uno"), disc, native(setting))
		require.ErrorIs(t, err, solver.ErrOption, setting)
		assert.ErrorContains(t, err, want)
	}
}

func TestUnoKnowsEveryChoice(t *testing.T) {
	forEachPreset(t, func(t *testing.T, s solver.Solver) {
		for name, values := range choices {
			for _, value := range values {
				opts := native(name + "=" + value)
				opts.MaxIterations = 2
				_, err := solve(t, s, disc, opts)
				assert.NoError(t, err, "%s=%s", name, value)
			}
		}
	})
}

func TestPresetChoosesTheMethodAndYieldsToOptions(t *testing.T) {
	for setting, method := range map[string]string{
		"preset=ipopt":                         "interior-point method with exact Hessian",
		"preset=filtersqp":                     "SQP method",
		"globalization_strategy=funnel_method": "LS funnel",
	} {
		var log strings.Builder
		opts := native(setting)
		opts.Log = &log
		_, err := solve(t, testenv.Solver(t, "uno"), disc, opts)
		require.NoError(t, err)
		assert.Regexp(t, fmt.Sprintf(`Uno %s \(.*%s`, supportedVersion, method), log.String())
	}
}
