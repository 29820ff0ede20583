package engine

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

func unknown(name string, shape graph.Shape) *graph.Node {
	return graph.NewVariable(graph.Variable{Name: name, Shape: shape})
}

func call(atom *graph.Atom, args ...*graph.Node) *graph.Node {
	return graph.Apply(atom, graph.Whole, args...)
}

func compiled(t testing.TB, m *graph.Model) *Program {
	t.Helper()
	p, err := Compile(m)
	require.NoError(t, err)
	return p
}

// ring is power flow in matrix form on a ring of n nodes.
func ring(n int) *graph.Model {
	var rows, cols []int
	var values []float64
	for i := range n {
		rows, cols, values = append(rows, i, i, i), append(cols, i, (i+1)%n, (i+n-1)%n), append(values, 2, -1, -1)
	}
	v, theta := unknown("v", graph.Matrix(n, 1)), unknown("theta", graph.Matrix(n, 1))
	flows := graph.Mul(graph.MatMul(v, graph.Transpose(v)),
		graph.Mul(graph.Sparse(graph.Matrix(n, n), rows, cols, values), call(atoms.Cos, graph.Sub(theta, graph.Transpose(theta)))))
	return &graph.Model{Constraints: []graph.Constraint{{Left: graph.Sum(flows, 1), Relation: graph.Equal, Right: graph.Number(1)}}}
}

// loop has n scalar constraints, and an objective summed term by term.
func loop(n int) *graph.Model {
	x := unknown("x", graph.Vector(n+1))
	m := &graph.Model{Objective: graph.Number(0)}
	for i := range n {
		a, b := graph.Index(x, graph.Single(i)), graph.Index(x, graph.Single(i+1))
		m.Objective = graph.Add(m.Objective, call(atoms.Square, graph.Sub(a, graph.Number(1))))
		m.Constraints = append(m.Constraints, graph.Constraint{Left: graph.Add(graph.Mul(a, b), call(atoms.Sin, a)), Right: graph.Number(2)})
	}
	return m
}

func TestTheMatrixFormOfARingBuildsOnlyItsEdges(t *testing.T) {
	const n = 30_000
	p := compiled(t, ring(n))
	assert.Less(t, len(p.problem.Model.Nodes), 20*n)
	assert.Equal(t, 6*n, p.Summary().JacobianNonzeros)
}

func TestALoopOfConstraintsStaysSparse(t *testing.T) {
	const n = 100_000
	s := compiled(t, loop(n)).Summary()
	assert.Equal(t, 2*n, s.JacobianNonzeros)
	assert.Equal(t, 2*n, s.HessianNonzeros)
}

func TestSumsOfRunningSumsStayLinear(t *testing.T) {
	const n = 200_000
	total := graph.Sum(graph.Cumsum(unknown("x", graph.Vector(n)), graph.Whole), graph.Whole)
	s := compiled(t, &graph.Model{Constraints: []graph.Constraint{{Left: total, Right: graph.Number(1)}}}).Summary()
	assert.Equal(t, n, s.JacobianNonzeros)
}

func TestEveryPassSurvivesADepthOfAMillion(t *testing.T) {
	x := unknown("x", graph.Shape{})
	deep := call(atoms.Abs, x)
	for range 500_000 {
		// Each level is used twice, so a pass that walked the tree would never end.
		deep = call(atoms.Tanh, graph.Add(deep, deep))
	}
	p := compiled(t, &graph.Model{Objective: deep})
	assert.Equal(t, 2, p.Summary().SmoothVariables)
	var text bytes.Buffer
	require.NoError(t, p.WriteSmooth(&text))
	assert.Equal(t, 500_000, bytes.Count(text.Bytes(), []byte("tanh(")))

	_, err := Compile(&graph.Model{Objective: deep, Maximize: true})
	assert.ErrorContains(t, err, "abs(x) is nonsmooth convex")
}

func BenchmarkCompile(b *testing.B) {
	for name, m := range map[string]*graph.Model{"ring": ring(30_000), "loop": loop(100_000)} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				compiled(b, m)
			}
		})
	}
}
