// Package canon rewrites a model that obeys the DNLP rules as a smooth
// problem, as in section 4 of Cederberg, Zhang, Nobel and Boyd, "Disciplined
// Nonlinear Programming", and finds the way back for values and duals.
//
// A nonsmooth atom becomes its epigraph or hypograph. An argument that could
// leave its atom's domain becomes a bounded variable. A constraint on a single
// variable becomes a bound. Which variables and rows result, and in what order,
// may differ between releases.
//
// Package autodiff makes a [Problem] ready for a solver. Package nlpx takes all
// these steps itself, and adds parameters, restarts and the causes of failures.
package canon

import (
	"io"

	"github.com/nlpx-go/nlpx/internal/grow"
	"github.com/nlpx-go/nlpx/internal/stages"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

type seal = stages.Seal

// A Problem is the smooth minimization that a model becomes, with the model's
// own parameters and starts. It is safe for concurrent use.
type Problem struct {
	_ grow.Struct

	seal
}

// Rewrite checks a model against the rules and returns its smooth problem. The
// error is a [*graph.Diagnostic]: a fault, a violation of the rules, or bounds
// that plainly contradict each other. The model must not change afterwards.
func Rewrite(model *graph.Model) (*Problem, error) {
	smooth, err := stages.Rewrite(model)
	if err != nil {
		return nil, err
	}
	return &Problem{seal: stages.Sealed(smooth)}, nil
}

// WriteSmooth writes the problem for people, one scalar to a line.
func (p *Problem) WriteSmooth(w io.Writer) error {
	smooth, err := stages.Open(p)
	if err != nil {
		return err
	}
	return smooth.Write(w)
}

// A Point is a point of the smooth problem, in terms of the model as it was written.
type Point struct {
	// Objective and Violation, the most by which a constraint or a bound is
	// missed, are NaN where the model is undefined. Check both: relaxing can
	// lose a domain, so an optimum of the smooth problem may lie outside the model's.
	Objective, Violation float64
	Values               map[*graph.Variable]*graph.Array
	// Duals has, for each constraint of the model, the rate at which the optimal
	// objective changes with its right-hand side. It is nil without multipliers.
	Duals []*graph.Array
}

// Recover takes a point x of the smooth problem back to the model. At an
// optimum, y holds the multipliers of the rows, with the signs of a solver's
// Result.Y. Nil asks for no duals, unless there are no rows.
func (p *Problem) Recover(x, y []float64) (Point, error) {
	smooth, err := stages.Open(p)
	if err != nil {
		return Point{}, err
	}
	values, verdict, err := smooth.Values(x)
	if err != nil {
		return Point{}, err
	}
	point := Point{Objective: verdict.Objective, Violation: verdict.Violation, Values: values}
	if y != nil || smooth.Rows() == 0 {
		point.Duals, err = smooth.Duals(x, y)
	}
	return point, err
}
