package autodiff

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// wave is a binary atom whose six partials all differ.
var wave = &graph.Atom{Name: "wave", Binary: func(x, y float64) graph.Partials {
	s, c := math.Sincos(x)
	t := math.Tanh(y)
	dt := 1 - t*t
	return graph.Partials{F: s * t, X: c * t, Y: s * dt, XX: -s * t, XY: c * dt, YY: -2 * s * t * dt}
}}

// bounded atoms keep a deep composition small enough for finite differences.
var bounded = []*graph.Atom{atoms.Sin, atoms.Cos, atoms.Tanh, atoms.Atan, atoms.Sigmoid}

// A sketch builds a problem by hand.
type sketch struct {
	*flat.DAG
	random *rand.Rand
}

func newSketch(seed uint64, variables int) sketch {
	s := sketch{&flat.DAG{}, rand.New(rand.NewPCG(seed, 1))}
	for range variables {
		s.NewVariable()
	}
	return s
}

func (s sketch) numbers(n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = 2*s.random.Float64() - 1
	}
	return values
}

func (s sketch) mix(terms ...flat.ID) flat.ID {
	return s.Linear(s.random.Float64(), s.numbers(len(terms)), terms...)
}

// matrix returns the rows of a random matrix times terms.
func (s sketch) matrix(rows int, terms []flat.ID) (products []flat.ID) {
	for range rows {
		products = append(products, s.DenseRow(s.numbers(len(terms)), terms))
	}
	return products
}

func (s sketch) each(atom *graph.Atom, args []flat.ID) (results []flat.ID) {
	for _, arg := range args {
		results = append(results, s.Call(atom, arg))
	}
	return results
}

// interpret evaluates a problem node by node, apart from all that Compile does.
func interpret(nlp flat.NLP, parameters, x []float64) []float64 {
	values, in := make([]float64, len(nlp.Nodes)), flat.Interpreter{DAG: nlp.DAG}
	for i, id := range nlp.Parameters {
		values[id] = parameters[i]
	}
	for i, id := range nlp.Variables {
		values[id] = x[i]
	}
	for id := range values {
		values[id] = in.Value(flat.ID(id), values)
	}
	return values
}

// slope returns the derivative of f along axis i, by central differences.
func slope(f func(x []float64) []float64, x []float64, i int) []float64 {
	const h = 1e-6
	at := slices.Clone(x)
	at[i] = x[i] + h
	above := f(at)
	at[i] = x[i] - h
	for k, below := range f(at) {
		above[k] = (above[k] - below) / (2 * h)
	}
	return above
}

func expand(t *testing.T, p solver.Pattern, values []float64) map[[2]int]float64 {
	t.Helper()
	require.True(t, slices.IsSorted(p.Rows))
	entries := map[[2]int]float64{}
	for k, v := range values {
		entries[[2]int{int(p.Rows[k]), int(p.Cols[k])}] = v
	}
	require.Len(t, entries, p.Len(), "an entry is listed twice")
	return entries
}

func requireNear(t *testing.T, want, got float64, what string, i, j int) {
	t.Helper()
	if near := math.Abs(want-got) <= 2e-6*(1+math.Abs(want)); !near {
		t.Fatalf("%s (%d, %d) is %g, want %g", what, i, j, got, want)
	}
}

// check compares all oracles with finite differences, for two sets of
// parameters and two points each, so that anything stale shows.
func (s sketch) check(t *testing.T, objective flat.ID, rows ...flat.ID) *Program {
	t.Helper()
	nlp := flat.NLP{DAG: s.DAG, Objective: objective, Rows: rows}
	p, err := Compile(nlp)
	require.NoError(t, err)
	e := p.NewEvaluator()
	for range 2 {
		parameters := s.numbers(len(s.Parameters))
		e.Bind(interpret(nlp, parameters, make([]float64, len(s.Variables))))
		for range 2 {
			x := s.numbers(len(s.Variables))
			checkFirst(t, p, e, x, func(x []float64) (f []float64) {
				values := interpret(nlp, parameters, x)
				for _, id := range append([]flat.ID{objective}, rows...) {
					f = append(f, values[id])
				}
				return f
			})
			checkSecond(t, p, e, x, s.numbers(1+len(rows)))
		}
	}
	return p
}

// checkFirst takes the objective and the rows as one function.
func checkFirst(t *testing.T, p *Program, e *Evaluator, x []float64, functions func([]float64) []float64) {
	t.Helper()
	got, gradient, entries := make([]float64, 1+len(p.rows)), make([]float64, len(x)), make([]float64, p.Jacobian.Len())
	var err error
	require.NoError(t, e.Jacobian(entries, x))
	require.NoError(t, e.Gradient(gradient, x))
	require.NoError(t, e.Constraints(got[1:], x))
	got[0], err = e.Objective(x)
	require.NoError(t, err)
	require.InDeltaSlice(t, functions(x), got, 1e-10)
	jacobian := expand(t, p.Jacobian, entries)
	for j := range x {
		want := slope(functions, x, j)
		requireNear(t, want[0], gradient[j], "gradient", 0, j)
		for i, v := range want[1:] {
			requireNear(t, v, jacobian[[2]int{i, j}], "Jacobian", i, j)
		}
	}
}

func checkSecond(t *testing.T, p *Program, e *Evaluator, x, weights []float64) {
	t.Helper()
	entries := slices.Repeat([]float64{math.NaN()}, p.Hessian.Len()) // each must be overwritten
	require.NoError(t, e.Hessian(entries, x, weights[0], weights[1:]))
	hessian := expand(t, p.Hessian, entries)
	lagrangian := func(x []float64) []float64 {
		gradient, jacobian := make([]float64, len(x)), make([]float64, p.Jacobian.Len())
		require.NoError(t, e.Gradient(gradient, x))
		require.NoError(t, e.Jacobian(jacobian, x))
		for j := range gradient {
			gradient[j] *= weights[0]
		}
		for k, v := range jacobian {
			gradient[p.Jacobian.Cols[k]] += weights[1+p.Jacobian.Rows[k]] * v
		}
		return gradient
	}
	for i := range x {
		for j, want := range slope(lagrangian, x, i) {
			if j > i {
				want = 0
			}
			requireNear(t, want, hessian[[2]int{i, j}], "Hessian", i, j)
		}
	}
}
