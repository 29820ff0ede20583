package backstage

import (
	"github.com/nlpx-go/nlpx/internal/backstage/hook"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A Report is an expression to evaluate at the solution. It need not obey the rules.
type Report struct {
	Name  string
	Value *graph.Node
	// InLoop makes a result list its value, even if the loop ran only once.
	InLoop bool
}

// Reports returns those that the report statements of a model file ask for.
func Reports(m *graph.Model) []Report {
	reports, _ := (*inner.Reports(m)).([]Report)
	return reports
}

// AddReport appends to the reports of a model.
func AddReport(m *graph.Model, r Report) { *inner.Reports(m) = append(Reports(m), r) }

// A Loop says how a model file's loops made a constraint.
type Loop = hook.Loop

// LoopOf returns the loop of c, which is zero outside any.
func LoopOf(c *graph.Constraint) Loop { return *inner.Loop(c) }

// SetLoop records the loop of c.
func SetLoop(c *graph.Constraint, loop Loop) { *inner.Loop(c) = loop }
