package engine

import (
	"sync"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Value returns an expression at the result's point, with NaN where it is undefined.
func (r *Result) Value(n *graph.Node) (*graph.Array, error) {
	return flat.Evaluate(n, r.point, r.point.slack)
}

// A point gives the leaves of an expression the values that a solve ended with.
type point struct {
	unknowns   func() map[*graph.Variable][]float64
	parameters map[*graph.Parameter]*graph.Array
	slack      float64
}

// byVariable divides the unknowns when first called, as most results are never asked for an expression.
func byVariable(blocks []flat.Block[graph.Variable], unknowns []float64) func() map[*graph.Variable][]float64 {
	return sync.OnceValue(func() map[*graph.Variable][]float64 {
		values := make(map[*graph.Variable][]float64, len(blocks))
		for _, block := range blocks {
			values[block.Of] = unknowns[block.First:][:block.Of.Count()]
		}
		return values
	})
}

func (p point) Variable(v *graph.Variable) ([]float64, error) {
	values, ok := p.unknowns()[v]
	if !ok {
		return nil, &graph.Diagnostic{
			Source: v.Source, Cause: v.Name + " is not part of the problem that was solved",
			Fix: "ask only for expressions of the problem's own variables",
		}
	}
	return values, nil
}

func (p point) Parameter(parameter *graph.Parameter) ([]float64, error) {
	value := p.parameters[parameter]
	if value == nil {
		value = parameter.Value
	}
	values := make([]float64, parameter.Value.Shape().Size())
	return values, backstage.Entries(parameter, values, value)
}
