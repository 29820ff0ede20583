// Package canon rewrites a model that obeys the DNLP rules as a smooth
// problem, as in section 4 of Cederberg, Zhang, Nobel and Boyd, "Disciplined
// Nonlinear Programming". It also finds start points, and the way back for
// values and duals.
//
// A nonsmooth atom becomes its epigraph or hypograph. An argument that could
// leave its atom's domain becomes a bounded variable. A constraint on a single
// variable becomes a bound.
//
// The structure of the smooth problem depends on neither parameters nor
// starts. They change only numbers: [Problem.Bind] takes the parameters, and
// [Instance.Start] the start.
package canon

import (
	"sync"

	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A Problem is a model and the smooth problem that it becomes. It is immutable.
type Problem struct {
	Model *flat.Model
	// Smooth is always a minimization.
	Smooth flat.NLP

	own        *Instance     // at the parameters' own values
	plain      []plainBound  // rows of the model that became bounds
	used       []bool        // nodes of the model that its objective or rows need
	variables  []variable    // parallels Smooth.Variables
	rows       []row         // parallels Smooth.Rows
	constant   []constantRow // rows of the model in which nothing varies
	imports    []flat.ID     // for each of Smooth.Parameters, the node of the model, or None for a margin
	startsFrom []bool        // smooth nodes that the starts of auxiliaries need
	domains    []domainRef   // linked lists, one for each variable
	// anonymousForms has a hash for each smooth node that does not tell variables apart.
	anonymousForms func() []hash
}

// A variable of the smooth problem.
type variable struct {
	// unknown is its index in the model, or -1 for an auxiliary.
	unknown int32
	// domains is 1 + the index of the last domain that it must keep to.
	domains int32
	// An auxiliary has bounds of its own, and starts at the value of a smooth node.
	bounds graph.Interval
	start  flat.ID
	// nested marks an auxiliary of an atom that is inside a smooth one.
	nested bool
	// With hasMargin, its lower bound is the value of the constant node margin.
	hasMargin bool
	margin    flat.ID
	// It may stand in for a nonsmooth atom of the model, or equal an argument
	// there. Either is None if it does not.
	relaxes, equals flat.ID
	// reach is the range of what it equals, which tells on what side of a pole it is.
	reach graph.Interval
}

// A domainRef names an argument of a smooth call.
type domainRef struct {
	call      flat.ID
	arg, next int32
}

// A row of the smooth problem.
type row struct {
	// written is its index in the model, or -1 for an auxiliary.
	written int32
	// An auxiliary has bounds of its own, or those that hold the nonsmooth atom that it relaxes.
	relaxes flat.ID
	bounds  graph.Interval
}

type constantRow struct {
	written int32
	body    flat.ID // smooth
}

// New checks a model against the rules and rewrites it. A fault is a [*graph.Diagnostic].
func New(written *graph.Model) (*Problem, error) {
	m, err := flat.Lower(written)
	if err != nil {
		return nil, err
	}
	p := &Problem{Model: m, used: make([]bool, len(m.Nodes))}
	general := p.findPlainBounds()
	p.used[m.Objective] = true
	for _, r := range m.Rows {
		p.used[r.Body] = true
		for _, bound := range [...]flat.ID{r.Lower, r.Upper} {
			if bound != flat.None {
				p.used[bound] = true
			}
		}
	}
	m.Reach(p.used)
	if p.own, err = p.bind(nil); err != nil {
		return nil, err
	}
	p.rewrite(general)
	p.findStartsFrom()
	p.anonymousForms = sync.OnceValue(func() []hash { return formsOf(p.Smooth.DAG, false) })
	return p, nil
}

// Check returns the error of [New].
func Check(written *graph.Model) error {
	_, err := New(written)
	return err
}

// sense is the factor that turns the model's objective into the smooth one.
func (p *Problem) sense() float64 {
	if p.Model.Written.Maximize {
		return -1
	}
	return 1
}
