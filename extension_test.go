package nlpx

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/rules"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

func TestAMalformedAtomIsAFault(t *testing.T) {
	for want, atom := range map[string]graph.Atom{
		"nothing computes it":      {},
		"one of Value and Rewrite": {Class: graph.NonsmoothConvex, Value: atoms.Abs.Value},
		"Args do not fit":          {Reduces: 1, Unary: atoms.Exp.Unary},
		"has no derivatives":       {Class: graph.NonsmoothConvex, Unary: atoms.Exp.Unary},
		"returned nil":             {Expand: func(graph.Axis, []*graph.Node) *graph.Node { return nil }},
	} {
		atom.Name, atom.Args = "f", []graph.Arg{{Name: "x"}}
		for _, x := range []any{Var(), 1} {
			err := Minimize(Apply(&atom, x)).Check()
			assert.ErrorContains(t, err, want)
			assert.ErrorContains(t, err, "extension_test.go")
		}
	}
}

// A sayer ends at the start, with a status of its own choice.
type sayer Status

func (s sayer) Solve(_ context.Context, p *solver.NLP, _ solver.Options) (solver.Result, error) {
	return solver.Result{Status: Status(s), X: p.Start}, nil
}

func TestAnUnknownStatusIsAFailure(t *testing.T) {
	for _, status := range []sayer{"", "optimal"} {
		r, err := Minimize(Square(Var())).Solve(t.Context(), WithCustomSolver(status))
		require.ErrorContains(t, err, "the unknown status")
		assert.Equal(t, Failed, r.Status)
	}
}

func TestFaultsReachTheStages(t *testing.T) {
	_, err := Expr{}.Properties()
	require.ErrorContains(t, err, "before it is assigned")
	require.ErrorContains(t, Const((*graph.Node)(nil)).Err(), "an operand is nil")
	_, err = rules.Check((*Problem)(nil).Model())
	require.ErrorContains(t, err, "the Problem is nil")
	_, err = rules.Check(Minimize("x").Model())
	require.ErrorContains(t, err, "extension_test.go")
}
