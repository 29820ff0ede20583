package atomtest

import (
	"fmt"
	"slices"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

func checkExpansion(t *trial) error {
	if t.atom.Expand == nil {
		return nil
	}
	got, called, ok := t.expanded(t.point)
	for _, atom := range called {
		t.uses(atom)
	}
	if want := t.value(t.point); ok && differ(got, want) {
		return fmt.Errorf("%s is %g, but what Expand returns comes to %g", t.show(t.point), want, got)
	}
	return nil
}

// expanded applies the atom as a model does, and returns the first entry of the
// result and the atoms that it calls. It fails if the atom refuses the arguments.
func (t *trial) expanded(p []float64) (v float64, called []*graph.Atom, ok bool) {
	e := &emitter{variables: map[*graph.Variable]graph.Scalar{}}
	var args []*graph.Node
	constant := t.constant
	for _, shape := range t.shapes {
		n := shape.Size()
		args = append(args, e.argument(shape, p[:n], !slices.Contains(constant[:n], false)))
		p, constant = p[n:], constant[n:]
	}
	result := graph.Apply(t.atom, graph.Whole, args...)
	err := backstage.NewLowering(e).Entries(result.Shape(), []int{0}, []*graph.Node{result}, func(_ int, entries []graph.Scalar) {
		v = e.scalars[entries[0]].value
	})
	return v, e.called, err == nil
}

// An emitter evaluates an expression whose variables have values.
type emitter struct {
	evaluator
	variables map[*graph.Variable]graph.Scalar
}

func (e *emitter) argument(shape graph.Shape, values []float64, constant bool) *graph.Node {
	if constant {
		return graph.Dense(shape, slices.Clone(values))
	}
	x := graph.NewVariable(graph.Variable{Name: "x", Shape: shape})
	e.variables[x.Variable()] = e.run(values)
	return x
}

// run adds consecutive scalars that are not literal, and returns the first.
func (e *emitter) run(values []float64) graph.Scalar {
	first := graph.Scalar(len(e.scalars))
	for _, v := range values {
		e.add(jet{value: v})
	}
	return first
}

func (e *emitter) Origin(*graph.Node) {}

func (e *emitter) Variable(v *graph.Variable) graph.Scalar {
	first, ok := e.variables[v]
	if !ok {
		panic("Expand makes a variable of its own; only Rewrite may")
	}
	return first
}

func (e *emitter) Parameter(p *graph.Parameter) graph.Scalar { return e.run(p.Value.Values()) }

func (e *emitter) DenseRow(coefs []float64, terms []graph.Scalar) graph.Scalar {
	return e.Linear(0, coefs, terms...)
}

func (e *emitter) Assume(value graph.Scalar, _ []graph.Scalar, _ func() graph.Curvature) graph.Scalar {
	return value
}
