package rules

import (
	"fmt"

	"github.com/nlpx-go/nlpx/internal/grow"
	"github.com/nlpx-go/nlpx/internal/stages"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Properties are what the rules can prove of every entry of an expression, from
// the bounds of its variables and its parameters' own values. False means not
// proved, and a later release may prove more.
type Properties struct {
	_ grow.Struct

	// Range holds every value, and so gives the sign: Range.Lo >= 0 is nonnegative.
	Range graph.Interval
	// An LConvex expression may be minimized or bounded from above, and an
	// LConcave one maximized or bounded from below. A Smooth one is both.
	Smooth, LConvex, LConcave bool
	// Convex and Concave are by the DCP rules, on a convex domain. An affine expression is both.
	Convex, Concave bool
}

// PropertiesOf returns those of an expression of any shape, which need not obey
// the rules. The error is a [*graph.Diagnostic] for a fault in it.
func PropertiesOf(expression *graph.Node) (Properties, error) {
	analysis, entries, err := stages.Analyze(expression)
	if err != nil {
		return Properties{}, err
	}
	within, dnlp, dcp := analysis.Common(entries)
	return Properties{
		Range:  within,
		Smooth: dnlp == graph.Affine, LConvex: dnlp&graph.Convex != 0, LConcave: dnlp&graph.Concave != 0,
		Convex: dcp&graph.Convex != 0, Concave: dcp&graph.Concave != 0,
	}, nil
}

// MonotonicityOf says how every entry of an expression moves as any entry of a
// variable grows, as far as the rules can prove. An expression that does not
// depend on the variable is both increasing and decreasing.
func MonotonicityOf(expression, variable *graph.Node) (graph.Monotonicity, error) {
	if err := variable.Err(); err != nil {
		return 0, err
	}
	if variable.Variable() == nil {
		return 0, &graph.Diagnostic{Source: variable.Source(), Cause: fmt.Sprintf("%v is not a variable", variable), Fix: "give a whole variable"}
	}
	analysis, entries, err := stages.Analyze(expression)
	if err != nil {
		return 0, err
	}
	return analysis.Monotonicity(entries, variable.Variable()), nil
}
