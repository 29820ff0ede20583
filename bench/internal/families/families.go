// Package families holds the models of the benchmark, written with the public
// API, and makes the seeded data that every tool reads.
package families

import (
	"context"
	"errors"
	"fmt"

	"github.com/nlpx-go/nlpx"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A Size is Small, Usual or Large, or for power flow the name of a PGLib case.
type Size string

// The sizes. Large has ten times the data or nonzeros of Usual, and Small is for tests.
const (
	Small Size = "small"
	Usual Size = "usual"
	Large Size = "large"
)

// A Family is one model, for data of any size.
type Family struct {
	Name string
	// Data makes the arrays, with the starts. A re-solve replaces the array
	// "parameter" by "next_parameter".
	Data func(Size) (Data, error)
	// Model writes the problem. The parameter is a constant or an [nlpx.Param].
	Model func(d Data, parameter nlpx.Expr) *nlpx.Problem
}

// All returns the families.
func All() []Family {
	return []Family{
		{"power-flow", powerFlowData, powerFlow},
		{"control", sized(controlData, [2]int{30}, [2]int{50}, [2]int{500}), control},
		{"circles", sized(circlesData, [2]int{2}, [2]int{10}, [2]int{31}), circles},
		{"nmf", sized(nmfData, [2]int{5, 8}, [2]int{20, 100}, [2]int{36, 309}), nmf},
		{"logistic", sized(logisticData, [2]int{100, 4}, [2]int{2000, 28}, [2]int{20000, 28}), logistic},
		{"factor", sized(factorData, [2]int{30, 40}, [2]int{200, 250}, [2]int{632, 791}), factor},
		{"lasso", sized(lassoData, [2]int{20, 50}, [2]int{200, 500}, [2]int{632, 1582}), lasso},
		{"phase", sized(phaseData, [2]int{4, 24}, [2]int{64, 192}, [2]int{202, 606}), phase},
		{"scalar", sized(scalarData, [2]int{10}, [2]int{2000}, [2]int{20000}), scalar},
	}
}

// Named returns one family.
func Named(name string) (Family, error) {
	for _, f := range All() {
		if f.Name == name {
			return f, nil
		}
	}
	return Family{}, fmt.Errorf("there is no family %q", name)
}

func sized(generate func(m, n int) Data, small, usual, large [2]int) func(Size) (Data, error) {
	return func(size Size) (Data, error) {
		lengths, ok := map[Size][2]int{Small: small, Usual: usual, Large: large}[size]
		if !ok {
			return nil, fmt.Errorf("the size is %q, not small, usual or large", size)
		}
		return generate(lengths[0], lengths[1]), nil
	}
}

// Problem writes the model with all its data constant.
func (f Family) Problem(d Data) *nlpx.Problem { return f.Model(d, d.constant("parameter")) }

// Parametric writes the model with a parameter, and returns the option that gives it its next value.
func (f Family) Parametric(d Data) (*nlpx.Problem, nlpx.Option) {
	parameter := nlpx.Param("parameter", d.operand("parameter"))
	return f.Model(d, parameter), nlpx.WithParam(parameter, d.operand("next_parameter"))
}

// A probe is a solver that looks at the problem it is given, and breaks off.
type probe func(*solver.NLP)

var errProbed = errors.New("the probe does not solve")

func (look probe) Solve(_ context.Context, p *solver.NLP, _ solver.Options) (solver.Result, error) {
	look(p)
	return solver.Result{}, errProbed
}

// Probe compiles a problem and hands use what a solver would receive.
func Probe(problem *nlpx.Problem, use func(*solver.NLP) error) (err error) {
	_, solveErr := problem.Solve(context.Background(), nlpx.WithCustomSolver(probe(func(p *solver.NLP) { err = use(p) })))
	if !errors.Is(solveErr, errProbed) {
		return solveErr
	}
	return err
}
