package graph_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A twin is an expression, and its value as gonum computes it.
type twin struct {
	node *graph.Node
	want *mat.Dense
}

// A world makes random matrix expressions, and knows the values of their leaves.
type world struct {
	*rand.Rand
	unknowns map[*graph.Variable][]float64
}

func (w world) Variable(v *graph.Variable) ([]float64, error)   { return w.unknowns[v], nil }
func (w world) Parameter(p *graph.Parameter) ([]float64, error) { return p.Value.Values(), nil }

func (w world) leaf(rows, cols int) twin {
	shape, want, kind := graph.Matrix(rows, cols), mat.NewDense(rows, cols, nil), w.IntN(6)
	var is, js []int
	var values []float64
	for k := range rows * cols {
		if kind < 3 || w.IntN(3) == 0 {
			is, js, values = append(is, k/cols), append(js, k%cols), append(values, w.NormFloat64())
			want.Set(k/cols, k%cols, values[len(values)-1])
		}
	}
	switch kind {
	case 0:
		return twin{graph.Dense(shape, values), want}
	case 1:
		return twin{graph.NewParameter("p", graph.Dense(shape, values), nil), want}
	case 3, 4:
		return twin{graph.Sparse(shape, is, js, values), want}
	}
	v := graph.NewVariable(graph.Variable{Name: "x", Shape: shape, Sparse: kind == 5, Rows: is, Cols: js})
	w.unknowns[v.Variable()] = values
	return twin{v, want}
}

func filled(rows, cols int, at func(i, j int) float64) *mat.Dense {
	m := mat.NewDense(rows, cols, nil)
	m.Apply(func(i, j int, _ float64) float64 { return at(i, j) }, m)
	return m
}

// span returns a selector of count indices, the length of an axis that has them, and the indices.
func (w world) span(count int) (graph.Selector, int, []int) {
	step, indices := 1+w.IntN(2), make([]int, count)
	length := count*step + 1
	for k := range indices {
		indices[k] = 1 + k*step
	}
	if w.IntN(2) == 0 {
		return graph.Span(1, graph.Open, step), length, indices
	}
	for k := range indices {
		indices[k] = length - 1 - k*step
	}
	return graph.Span(graph.Open, 0, -step), length, indices
}

func (w world) expression(rows, cols, depth int) twin {
	if depth == 0 {
		return w.leaf(rows, cols)
	}
	sub := func(rows, cols int) twin { return w.expression(rows, cols, w.IntN(depth)) }
	is := func(n *graph.Node, at func(i, j int) float64) twin { return twin{n, filled(rows, cols, at)} }
	a, want := sub(rows, cols), &mat.Dense{}
	switch w.IntN(12) {
	case 0:
		b := sub(1, cols)
		return is(graph.Sub(a.node, b.node), func(i, j int) float64 { return a.want.At(i, j) - b.want.At(0, j) })
	case 1:
		b, c := sub(rows, 1), sub(rows, cols)
		return is(graph.Add(graph.Mul(b.node, a.node), c.node), func(i, j int) float64 { return b.want.At(i, 0)*a.want.At(i, j) + c.want.At(i, j) })
	case 2:
		b := sub(cols, rows)
		want.MulElem(a.want, b.want.T())
		return twin{graph.Mul(a.node, graph.Transpose(b.node)), want}
	case 3:
		inner := 1 + w.IntN(10)
		left, right := sub(rows, inner), sub(inner, cols)
		want.Mul(left.want, right.want)
		return twin{graph.MatMul(left.node, right.node), want}
	case 4:
		return is(graph.Add(graph.Apply(atoms.Sin, graph.Whole, a.node), graph.Apply(atoms.Cos, graph.Whole, a.node)),
			func(i, j int) float64 { return math.Sin(a.want.At(i, j)) + math.Cos(a.want.At(i, j)) })
	case 5:
		byRow, height, down := w.span(rows)
		byCol, width, across := w.span(cols)
		b := sub(height, width)
		return is(graph.Index(b.node, byRow, byCol), func(i, j int) float64 { return b.want.At(down[i], across[j]) })
	case 6:
		picks := make([]int, cols)
		for j := range picks {
			picks[j] = w.IntN(cols)
		}
		return is(graph.Index(a.node, graph.Span(graph.Open, graph.Open, 1), graph.List(graph.Vector(cols), picks)),
			func(i, j int) float64 { return a.want.At(i, picks[j]) })
	case 7:
		return is(graph.Outer(graph.Sum(a.node, 1), graph.Apply(atoms.Norm2, 0, a.node)),
			func(i, j int) float64 { return mat.Sum(a.want.RowView(i)) * mat.Norm(a.want.ColView(j), 2) })
	case 8:
		return is(graph.Cumsum(graph.Cumsum(a.node, 0), -1), func(i, j int) float64 { return mat.Sum(a.want.Slice(0, i+1, 0, j+1)) })
	case 9:
		b := sub(cols, rows)
		return twin{graph.Reshape(b.node, graph.Matrix(rows, -1)), mat.NewDense(rows, cols, b.want.RawMatrix().Data)}
	case 10:
		left, right := sub(1, cols), sub(rows, 1)
		want.Kronecker(left.want, right.want)
		return twin{graph.Kron(left.node, right.node), want}
	}
	if rows == 1 || cols == 1 {
		return a
	}
	top, left, right := sub(1, cols), sub(rows-1, cols-1), sub(rows-1, 1)
	var bottom mat.Dense
	bottom.Augment(left.want, right.want)
	want.Stack(top.want, &bottom)
	return twin{graph.VStack(top.node, graph.HStack(left.node, right.node)), want}
}

func TestRandomExpressionsMatchGonum(t *testing.T) {
	for seed := range uint64(3000) {
		w := world{rand.New(rand.NewPCG(seed, 2)), map[*graph.Variable][]float64{}}
		e := w.expression(1+w.IntN(6), 1+w.IntN(6), 4)
		got, err := flat.Evaluate(e.node, w, 0)
		require.NoError(t, err, "seed %d", seed)
		require.Equal(t, graph.Matrix(e.want.Dims()), got.Shape(), "seed %d", seed)
		require.InDeltaSlice(t, e.want.RawMatrix().Data, got.Values(), 1e-9, "seed %d: %v", seed, e.node)
	}
}

func TestSpansFollowPython(t *testing.T) {
	digits := graph.Dense(graph.Vector(5), []float64{0, 1, 2, 3, 4})
	const open = graph.Open
	for span, want := range map[[3]int][]float64{
		{open, open, -1}: {4, 3, 2, 1, 0}, {-2, open, 1}: {3, 4}, {open, -1, 2}: {0, 2}, {1, 99, 3}: {1, 4},
		{-99, 2, 1}: {0, 1}, {3, 1, 1}: {}, {3, open, -2}: {3, 1}, {99, -99, -4}: {4, 0}, {0, 3, -1}: {},
		{open, open, math.MaxInt}: {0},
	} {
		assert.Equal(t, want, graph.Index(digits, graph.Span(span[0], span[1], span[2])).Literal().Values(), "%v", span)
	}
}

func TestAFaultKeepsItsFirstPlace(t *testing.T) {
	x := graph.NewVariable(graph.Variable{Name: "x", Shape: graph.Vector(3)})
	bad := graph.WithSource(graph.Add(x, graph.Full(graph.Vector(2), 1)), &graph.Source{File: "a.nlpx", Line: 4, Column: 2})
	later := graph.WithSource(graph.Sum(graph.Mul(bad, x), graph.Whole), &graph.Source{File: "a.nlpx", Line: 9})
	assert.ErrorContains(t, later.Err(), "a.nlpx:4:2: the shapes (3,) and (2,) do not match in +")
}

func TestFaults(t *testing.T) {
	x := graph.NewVariable(graph.Variable{Name: "x", Shape: graph.Matrix(2, 3)})
	for want, n := range map[string]*graph.Node{
		"index 2 is out of range":    graph.Index(x, graph.Single(2)),
		"step of a slice is zero":    graph.Index(x, graph.Span(0, 1, 0)),
		"no axis 2":                  graph.Sum(x, 2),
		"in a matrix product":        graph.MatMul(x, x),
		"cannot take the shape (4,)": graph.Reshape(x, graph.Vector(4)),
		"trace cannot":               graph.Trace(x),
		"is missing":                 graph.Add(x, nil),
		"outside the domain of log":  graph.Apply(atoms.Log, graph.Whole, graph.Number(-1)),
		"nothing to reduce":          graph.Apply(atoms.Max, graph.Whole, graph.Index(x, graph.Span(0, 0, 1))),
		"more than the limit":        graph.Full(graph.Matrix(1<<20, 1<<20), 1),
		"lies outside the shape":     graph.Sparse(graph.Matrix(2, 2), []int{2}, []int{0}, []float64{1}),
		"depends on a variable":      graph.NewVariable(graph.Variable{Name: "y", Shape: x.Shape(), Lower: x}),
		"is symmetric, but its start": graph.NewVariable(graph.Variable{
			Name: "y", Shape: graph.Matrix(2, 2), Symmetric: true, Start: graph.Dense(graph.Vector(2), []float64{1, 2}),
		}),
	} {
		assert.ErrorContains(t, n.Err(), want)
	}
}

func TestStructuredVariables(t *testing.T) {
	for i, c := range []struct {
		v    graph.Variable
		want []float64
	}{
		{graph.Variable{Symmetric: true}, []float64{1, 2, 2, 3}},
		{graph.Variable{LowerTriangular: true}, []float64{1, 0, 2, 3}},
		{graph.Variable{Sparse: true, Rows: []int{1, 0, 1}, Cols: []int{1, 1, 1}}, []float64{0, 1, 0, 2}},
		{graph.Variable{Sparse: true, Symmetric: true, Rows: []int{0}, Cols: []int{1}}, []float64{0, 1, 1, 0}},
	} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			c.v.Shape = graph.Matrix(2, 2)
			n := graph.NewVariable(c.v)
			v := n.Variable()
			unknowns := []float64{1, 2, 3}[:v.Count()]
			assert.Equal(t, c.want, backstage.Array(v, unknowns).Values())
			lowered, err := flat.Evaluate(n, world{unknowns: map[*graph.Variable][]float64{v: unknowns}}, 0)
			require.NoError(t, err)
			assert.Equal(t, c.want, lowered.Values())
		})
	}
}
