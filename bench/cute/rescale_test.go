package main

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/internal/nl"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// everySegment has a defined variable, a counted sum, starts, duals, comments and each kind of bound.
func everySegment(t *testing.T) problem {
	t.Helper()
	const text = "g3 1 1 0\n3 3 1 1 1\n2 1\n0 0\n2 2 2\n0 0 0 1\n0 0 0 0 0\n5 2\n0 0\n1 0 0 0 0\n" +
		"V3 2 0\n0 3\n2 -1.5\no41 # sin\nv1 # y\nC0\no54\n3\nv3\nv0\nn7\nC1\no5\nv1\nn2\nC2\nn0\nO0 1\no2\nv3\nv1\n" +
		"d1\n1 3\nx2\n0 1.5\n2 -2\nr\n0 -1 9\n4 2\n2 -8\nb\n0 1 2\n3\n1 5\nk2\n2\n3\n" +
		"J0 2\n0 0\n2 4\nJ1 1\n1 0.3\nJ2 2\n0 1\n2 -1\nG0 2\n0 2\n2 5\n"
	path := filepath.Join(t.TempDir(), "segments.nl")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return problem{name: "segments", path: path, variables: 3, constraints: 3}
}

// originalNumbers returns the starts, bounds, duals, objective and rows of a file, converted back from the units u.
// The point is a random one near the start.
func originalNumbers(t *testing.T, path string, u units) (numbers []float64) {
	t.Helper()
	file, err := nl.Load(path, canon.Check)
	require.NoError(t, err)
	m, err := flat.Lower(file.Model)
	require.NoError(t, err)
	in, values, random := flat.Interpreter{DAG: m.DAG}, m.NewValues(), rand.New(rand.NewPCG(3, 4))
	in.Constants(values)
	add := func(factor float64, ids ...flat.ID) {
		for _, id := range ids {
			if id != flat.None {
				numbers = append(numbers, values[id]/factor)
			}
		}
	}
	for j, x := range m.Unknowns {
		add(u.variables[j], x.Start, x.Lower, x.Upper)
		values[m.Variables[j]] = min(max(values[x.Start], values[x.Lower]), values[x.Upper]) + u.variables[j]*random.Float64()/100
	}
	for id := range m.Nodes {
		values[id] = in.Value(flat.ID(id), values)
	}
	add(u.objective, m.Objective)
	for _, r := range m.Rows {
		add(u.rows[r.Constraint], r.Body, r.Lower, r.Upper)
	}
	for i, y := range file.Duals {
		numbers = append(numbers, y*u.rows[i]/u.objective)
	}
	return numbers
}

func checkRescaling(t *testing.T, r rescaling, problems []problem) {
	t.Helper()
	rescaled, err := r.apply(problems, t.TempDir())
	require.NoError(t, err)
	for _, p := range rescaled {
		want := originalNumbers(t, p.path, rescaling{base: r.base}.draw(p))
		got := originalNumbers(t, p.rescaled.path, p.rescaled.units)
		require.Len(t, got, len(want), p.name)
		for k, w := range want {
			if flat.IsFinite(w) {
				require.InDelta(t, w, got[k], 1e-9*max(1, math.Abs(w)), "%s, number %d", p.name, k)
			} else {
				require.False(t, flat.IsFinite(got[k]), "%s, number %d", p.name, k)
			}
		}
	}
}

func TestRescalingKeepsValues(t *testing.T) {
	for seed := range uint64(5) {
		checkRescaling(t, rescaling{span: 30, base: 2, seed: seed}, []problem{everySegment(t)})
		checkRescaling(t, rescaling{span: 6, base: 10, seed: seed}, []problem{everySegment(t)})
	}
	t.Run("corpus", func(t *testing.T) {
		problems := slices.DeleteFunc(smallPart(corpus(t)), func(p problem) bool { return p.status == "rejected" })
		checkRescaling(t, rescaling{span: 30, base: 2}, problems)
	})
}

func TestRescalingRefusesOtherFiles(t *testing.T) {
	_, err := units{}.restate("b3 1 1 0\n")
	assert.ErrorContains(t, err, "in text")
	_, err = rescaling{span: 1, base: 2}.apply([]problem{{path: everySegment(t).path}}, t.TempDir())
	assert.ErrorContains(t, err, "counts")
}

func TestRescaledAnswersAreConvertedBack(t *testing.T) {
	p := disc(t)
	p.variables, p.constraints = 2, 1
	rescaled, err := rescaling{span: 3, base: 3, seed: 2}.apply([]problem{p}, t.TempDir())
	require.NoError(t, err)
	require.NotEqual(t, 1.0, rescaled[0].rescaled.variables[0])
	outcomes, err := runner{engine.Options{Solver: ipm.Solver{}}, testJudge(t), 1}.runAll(t.Context(), append(rescaled, p))
	require.NoError(t, err)
	assert.Equal(t, reachedAgain, compare(outcomes[1], outcomes[0]))
}

func TestChanges(t *testing.T) {
	answer, none := outcome{status: solver.Solved, objective: 1000}, outcome{status: solver.Limit}
	for want, rescaled := range map[change]outcome{
		reachedAgain:    {status: solver.Acceptable, objective: 1000.09},
		worseObjective:  {status: solver.Solved, objective: 1000.11},
		betterObjective: {status: solver.Solved, objective: 999},
		infeasiblePoint: {status: solver.Solved, objective: 1000, relative: 2e-6},
		falseVerdict:    {status: solver.Unbounded},
		noAnswer:        none,
	} {
		assert.Equal(t, want, compare(answer, rescaled))
	}
	assert.Equal(t, onlyRescaled, compare(none, answer))
	assert.Equal(t, neither, compare(none, outcome{status: solver.Infeasible}))
	assert.Regexp(t, `(?s)written 2 of 2\nreached again +1, 1 of them.*no answer +1\n.*no answer .* limit`,
		changeTable([]outcome{answer, answer}, []outcome{answer, none}, false))
}
