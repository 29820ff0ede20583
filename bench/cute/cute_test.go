package main

import (
	"context"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/internal/nl"
	"github.com/nlpx-go/nlpx/internal/testenv"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

func testJudge(t *testing.T) judge {
	t.Helper()
	j, err := buildJudge(t.TempDir())
	if err != nil && os.Getenv("CI") == "" {
		t.Skip(err)
	}
	require.NoError(t, err)
	return j
}

func corpus(t *testing.T) []problem {
	t.Helper()
	problems, err := readCorpus(testenv.Corpus(t, "nl"))
	require.NoError(t, err)
	return problems
}

// No time limit applies, so the figures do not depend on the machine's load.
func TestQuickPart(t *testing.T) {
	problems := quickPart(corpus(t))
	outcomes, err := runner{engine.Options{Solver: ipm.Solver{}}, testJudge(t), 2}.runAll(t.Context(), problems)
	require.NoError(t, err)
	t.Log("\n" + table(outcomes, false))

	f := sumUp(outcomes)
	assert.Equal(t, 80, f.problems)
	assert.GreaterOrEqual(t, f.solved, 72)
	assert.GreaterOrEqual(t, f.shareNoWorse(), 0.95)
	assert.LessOrEqual(t, f.iterationRatio(), 1.2)
	assert.Zero(t, f.infeasible)
	for _, o := range outcomes {
		assert.NotContains(t, []solver.Status{panicked, broken}, o.status, "%s: %s", o.reference.name, o.message)
	}
}

// TestReaderAgreesWithTheLibrary compares objectives, rows and bounds at a random point near the start.
func TestReaderAgreesWithTheLibrary(t *testing.T) {
	problems, j := corpus(t), testJudge(t)
	for _, p := range problems {
		if p.status == "rejected" || !p.comparable() {
			continue
		}
		t.Run(p.name, func(t *testing.T) {
			t.Parallel()
			compareWithJudge(t, j, p.path)
		})
	}
	dialects, err := readCorpus(testenv.Corpus(t, "nl-dialects"))
	require.NoError(t, err)
	dialects, err = named(dialects, []string{"pyomo_if", "pyomo_unary", "pyomo_ranges", "ampl_two_objectives"})
	require.NoError(t, err)
	for _, p := range dialects {
		t.Run(p.name, func(t *testing.T) { compareWithJudge(t, j, p.path) })
	}
}

func compareWithJudge(t *testing.T, j judge, path string) {
	file, err := nl.Load(path, canon.Check)
	require.NoError(t, err)
	m, err := flat.Lower(file.Model)
	require.NoError(t, err)
	in, values := flat.Interpreter{DAG: m.DAG}, m.NewValues()
	in.Constants(values)
	x, random := make([]float64, file.Variables), rand.New(rand.NewPCG(3, 4))
	for k, u := range m.Unknowns {
		x[k] = min(max(values[u.Start], values[u.Lower]), values[u.Upper]) + random.Float64()/100
		values[m.Variables[k]] = x[k]
	}
	for id := range m.Nodes {
		values[id] = in.Value(flat.ID(id), values)
	}
	want, err := j.evaluate(path, x)
	require.NoError(t, err)

	same := func(want row, value, lower, upper flat.ID) {
		if !flat.IsFinite(want.value) {
			require.False(t, flat.IsFinite(values[value]))
		} else if tolerance := 1e-9 * max(1, math.Abs(want.value), want.term); !(math.Abs(want.value-values[value]) <= tolerance) {
			t.Fatalf("the library gives %v, and the reader %v", want.value, values[value])
		}
		got := row{want.value, math.Inf(-1), math.Inf(1), want.term}
		if lower != flat.None {
			got.lower = values[lower]
		}
		if upper != flat.None {
			got.upper = values[upper]
		}
		if got.lower != want.lower || got.upper != want.upper {
			t.Fatalf("the library gives %+v, and the reader %+v", want, got)
		}
	}
	same(row{value: want.objective, lower: math.Inf(-1), upper: math.Inf(1)}, m.Objective, flat.None, flat.None)
	for _, r := range m.Rows {
		same(want.rows[r.Constraint], r.Body, r.Lower, r.Upper)
	}
	for k, u := range m.Unknowns {
		same(want.rows[file.Constraints+k], m.Variables[k], u.Lower, u.Upper)
	}
}

// disc minimizes x subject to x² + y² <= 4 and y >= 0.
func disc(t *testing.T) problem {
	t.Helper()
	const text = "g3 1 1 0\n2 1 1 0 0\n1 0\n0 0\n2 0 0\n0 0 0 1\n0 0 0 0 0\n2 1\n0 0\n0 0 0 0 0\n" +
		"C0\no0\no5\nv0\nn2\no5\nv1\nn2\nO0 0\nn0\nr\n1 4\nb\n3\n2 0\nk1\n1\nJ0 2\n0 0\n1 0\nG0 1\n0 1\n"
	path := filepath.Join(t.TempDir(), "disc.nl")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return problem{name: "disc", path: path, status: "optimal", objective: -2, iterations: 10}
}

func TestJudgeMeasuresViolations(t *testing.T) {
	j, p := testJudge(t), disc(t)
	for _, c := range []struct{ x, y, absolute, relative float64 }{{1, 1, 0, 0}, {3, 0, 5, 5.0 / 18}, {1, -0.5, 0.5, 0.5}} {
		e, err := j.evaluate(p.path, []float64{c.x, c.y})
		require.NoError(t, err)
		absolute, relative := e.violation()
		assert.InDeltaSlice(t, []float64{c.x, c.absolute, c.relative}, []float64{e.objective, absolute, relative}, 1e-15)
	}
}

type panicking struct{}

func (panicking) Solve(context.Context, *solver.NLP, solver.Options) (solver.Result, error) {
	panic("out of order")
}

func TestFailuresAreRows(t *testing.T) {
	r := runner{engine.Options{Solver: panicking{}}, "", 1}
	outcomes, err := r.runAll(t.Context(), []problem{disc(t), {name: "absent", path: filepath.Join(t.TempDir(), "absent.nl")}})
	require.NoError(t, err)
	assert.Regexp(t, `disc +unsolved .* panic .* out of order\nabsent +unsolved .* refused .* cannot read`, table(outcomes, false))

	r.options = engine.Options{Solver: ipm.Solver{}, Options: solver.Options{Native: map[string]string{"nonsense": "1"}}}
	_, err = r.runAll(t.Context(), []problem{disc(t)})
	assert.ErrorIs(t, err, solver.ErrOption)
}

func TestFigures(t *testing.T) {
	reference := problem{status: "optimal", objective: 1000, iterations: 10}
	maximized := problem{status: "acceptable", objective: 0, iterations: 30, maximize: true}
	outcomes := []outcome{
		{reference: reference, status: solver.Solved, objective: 1000.09, iterations: 4, elapsed: time.Second},
		{reference: reference, status: solver.Acceptable, objective: 1000.11, iterations: 8},
		{reference: reference, status: solver.Solved, objective: 3, iterations: 10, relative: 2e-6},
		{reference: maximized, status: solver.Solved, objective: -2e-4, iterations: 99},
		{reference: reference, status: solver.Limit, iterations: 3000, elapsed: time.Second},
		{reference: problem{status: "time_limit"}, status: solver.Solved, relative: math.NaN()},
	}
	assert.Equal(t, figures{
		problems: 6, solved: 5, acceptable: 1, solvedByReference: 5, common: 4, worse: 2, infeasible: 2,
		iterations: 9, referenceIterations: 10, elapsed: 2 * time.Second,
	}, sumUp(outcomes))
}
