// Package rules decides whether a model obeys the rules of disciplined
// nonlinear programming, says why if it does not, and recognizes convex models.
// It also tells the range, the class and the monotonicity of one expression.
//
// The rules are those of Cederberg, Zhang, Nobel and Boyd, "Disciplined
// Nonlinear Programming", section 3, applied entry by entry. Signs, and with
// them monotonicity, come from an interval that is carried for each entry.
package rules

import (
	"github.com/nlpx-go/nlpx/internal/stages"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// An Analysis is what the rules know of a model that obeys them.
type Analysis struct {
	// Objective holds the objective's value at every point within the variables' bounds.
	Objective graph.Interval
	// Convex says that the model also obeys the rules of disciplined convex
	// programming, so that a local optimum is global.
	Convex bool
	// Warnings tell where the smooth problem may differ from the model.
	Warnings []*graph.Diagnostic
}

// Check applies the rules to a model, at its parameters' own values. The error
// is a [*graph.Diagnostic] for the first fault or violation, with a way out.
func Check(model *graph.Model) (Analysis, error) {
	checked, err := stages.Check(model)
	if err != nil {
		return Analysis{}, err
	}
	objective, convex, warnings := checked.Findings()
	return Analysis{Objective: objective, Convex: convex, Warnings: warnings}, nil
}
