package nlpx

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func failure(t *testing.T, status Status, p *Problem, options ...Option) *Diagnosis {
	t.Helper()
	r, err := attempt(t, p, options...)
	require.ErrorIs(t, err, ErrNotSolved)
	require.Equal(t, status, r.Status, r.Message)
	require.NotNil(t, r.Diagnosis, r.Message)
	return r.Diagnosis
}

func TestDiagnosisOfAChainMadeInALoop(t *testing.T) {
	x := VectorVar(4, Name("x"), Bounds(0, []float64{9, 9, 1.5, 9}))
	p := Minimize(Sum(x))
	for i := range 3 {
		p = p.SubjectTo(x.At(i + 1).Ge(x.At(i).Add(1)).Label("step"))
	}
	d := failure(t, Infeasible, p, WithBestOf(3))
	require.Len(t, d.Conflicts, 1)
	var got [][]any
	for _, m := range d.Conflicts[0].Members {
		got = append(got, []any{m.Kind, m.Name, m.Index, m.Pass})
		assert.Contains(t, m.Source.File, "diagnosis_test.go")
	}
	assert.Equal(t, [][]any{
		{ConstraintMember, "step", []int(nil), 0}, {ConstraintMember, "step", []int(nil), 1},
		{LowerBoundMember, "x", []int{0}, -1}, {UpperBoundMember, "x", []int{2}, -1},
	}, got)
}

func TestConstraintsOnOneLineAreNoLoop(t *testing.T) {
	x, y := Var(), Var()
	d := failure(t, Infeasible, Satisfy(x.Add(y).Ge(1), x.Add(y).Le(0)))
	require.Len(t, d.Conflicts, 1)
	require.Len(t, d.Conflicts[0].Members, 2)
	for _, m := range d.Conflicts[0].Members {
		assert.Equal(t, -1, m.Pass)
	}
}

func TestDiagnosisOfADomain(t *testing.T) {
	x := Var()
	d := failure(t, Infeasible, Maximize(Log(x), x.Le(-1)))
	require.Len(t, d.Conflicts, 1)
	assert.True(t, slices.ContainsFunc(d.Conflicts[0].Members, func(m ConflictMember) bool { return m.Kind == DomainMember }))
}

func TestDiagnosisOfRunawaysAndInvalidNumbers(t *testing.T) {
	x := VectorVar(2, Name("x"), Start([]float64{1, 800}))
	d := failure(t, Unbounded, Maximize(Log(x.At(0))))
	require.Len(t, d.Runaways, 1)
	assert.Equal(t, Runaway{Name: "x", Index: []int{0}, Direction: 1, Value: d.Runaways[0].Value, Limit: math.Inf(1)}, d.Runaways[0])

	bad := failure(t, Failed, Minimize(Sum(Exp(x)))).Invalid
	require.NotNil(t, bad)
	assert.Equal(t, []any{"exp", []int{1}, []float64{800}}, []any{bad.Atom, bad.Index, bad.Arguments})

	assert.Nil(t, solved(t, Minimize(SumSquares(x))).Diagnosis)
}
