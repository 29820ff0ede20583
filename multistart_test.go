package nlpx

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

func TestEveryRunAndOptimumIsListedWhateverTheJobs(t *testing.T) {
	// The derivative is 12 (x + 1) x (x - 2), so the minima are -32 at 2 and -5 at -1.
	x := Var(Sample(-2, 3))
	c := compiled(t, Minimize(x.Pow(4).Mul(3).Sub(x.Pow(3).Mul(4)).Sub(Square(x).Mul(12))))
	serial := solved(t, c, WithBestOf(16), WithJobs(1))
	require.Len(t, serial.Runs, 16)
	require.Len(t, serial.Optima, 2)
	assert.Equal(t, 16, serial.Optima[0].Count+serial.Optima[1].Count)
	for i, want := range []float64{-32, -5} {
		assert.InDelta(t, want, serial.Optima[i].Objective, 1e-6)
		assert.InDelta(t, want, serial.Runs[serial.Optima[i].Run].Objective, 1e-6)
	}

	parallel := solved(t, c, WithBestOf(16), WithJobs(3))
	assert.Equal(t, serial.Runs, parallel.Runs)
	assert.Equal(t, serial.Optima, parallel.Optima)
	assert.Equal(t, serial.outcome.State, parallel.outcome.State)
	assert.Nil(t, solved(t, c).Runs)
}

func TestOptimaAreAnswersInTheOrderOfTheSense(t *testing.T) {
	x := Var(Bounds(0, 1))
	// The gaps begin at 0.25 and at 0.5, and nearly is three times the tolerance inside the second.
	p := Maximize(x, Square(x.Sub(0.35)).Ge(0.01), Square(x.Sub(0.7)).Ge(0.04))
	const nearly = 0.5 + 3e-7
	res, err := bestOf(t, p, ended(Solved, 0.25), ended(Limit, 0.95), ended(Solved, 0.5), ended(Acceptable, nearly))
	require.NoError(t, err)
	assert.Equal(t, Acceptable, res.Runs[3].Status)
	assert.Equal(t, []Optimum{{Objective: nearly, Count: 2, Run: 3}, {Objective: 0.25, Count: 1, Run: 0}}, res.Optima)
}

func TestAFeasibleRunBeatsAnInfeasibleOneEvenWithoutAnAnswer(t *testing.T) {
	x := Var(Sample(-2, 2))
	res, err := bestOf(t, Minimize(Square(x), Square(x).Ge(1)), ended(Solved, 0.999), ended(Failed, 50), ended(Infeasible, 0))
	require.ErrorIs(t, err, ErrNotSolved)
	near(t, res.Value(x), 0, 50)
	assert.Empty(t, res.Optima)
}

func TestAPanicEndsOnlyItsOwnRun(t *testing.T) {
	calls := 0
	flaky := solverFunc(func(context.Context, *solver.NLP, solver.Options) (solver.Result, error) {
		if calls++; calls == 1 {
			panic("out of luck")
		}
		return ended(Solved, 0), nil
	})
	res, err := Minimize(Var(Bounds(0, 1))).Solve(t.Context(), WithCustomSolver(flaky), WithBestOf(3), WithJobs(1))
	require.NoError(t, err)
	assert.Equal(t, Failed, res.Runs[0].Status)
	assert.Contains(t, res.Runs[0].Message, "out of luck")
	assert.Equal(t, []Optimum{{Count: 2, Run: 1}}, res.Optima)
}

func TestAnInterruptReturnsTheBestSoFar(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	script := &scripted{runs: []solver.Result{ended(Solved, 0.5), ended(Solved, 0.7), ended(Interrupted, 0.1)}}
	impatient := solverFunc(func(ctx context.Context, p *solver.NLP, opts solver.Options) (solver.Result, error) {
		if len(script.runs) == 1 {
			cancel()
		}
		return script.Solve(ctx, p, opts)
	})
	x := Var(Bounds(0, 1))
	res, err := Minimize(x, onGrid(x)).Solve(ctx, verbatim(impatient, WithBestOf(1e9))...)
	require.NoError(t, err)
	assert.InDelta(t, 0.5, res.Objective, 0)
	require.Len(t, res.Runs, 3)
	assert.Equal(t, Interrupted, res.Runs[2].Status)
	assert.Contains(t, res.Message, "the best of 3 runs")
}
