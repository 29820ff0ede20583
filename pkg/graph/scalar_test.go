package graph_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// recurrence returns y ← sin(y)·x + 1 after this many steps from y = x, and its value at x = at.
func recurrence(x *graph.Node, steps int, at float64) (*graph.Node, float64) {
	y, value := x, at
	for range steps {
		y, value = graph.Add(graph.Mul(graph.Apply(atoms.Sin, graph.Whole, y), x), graph.Number(1)), math.Sin(value)*at+1
	}
	return y, value
}

func TestALongChainHasItsValue(t *testing.T) {
	x := graph.NewVariable(graph.Variable{Name: "x"})
	y, want := recurrence(x, 1000, 0.5)
	for i := range 1000 {
		y, want = graph.Sub(graph.Number(float64(i)), y), float64(i)-want
	}
	got, err := flat.Evaluate(y, world{unknowns: map[*graph.Variable][]float64{x.Variable(): {0.5}}}, 0)
	require.NoError(t, err)
	assert.InDelta(t, want, got.At(0), 1e-9)
}

func TestALongChainTimesZeroIsNotBuilt(t *testing.T) {
	x := graph.NewVariable(graph.Variable{Name: "x"})
	y, _ := recurrence(graph.Apply(atoms.Abs, graph.Whole, x), 1000, 0)
	y = graph.Add(graph.Mul(y, graph.Number(0)), x)
	for range 1000 {
		y = graph.Apply(atoms.Sin, graph.Whole, y)
	}
	m, err := flat.Lower(&graph.Model{Objective: y})
	require.NoError(t, err)
	assert.True(t, m.IsSmooth(), "abs was built")
}
