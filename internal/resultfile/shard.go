package resultfile

import (
	"errors"
	"maps"
	"slices"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// Origin says which multistart a shard belongs to.
type Origin struct {
	// Inputs has all that decides the runs, by name: fingerprints of files and values of flags.
	Inputs map[string]string
	// Command is the arguments that make a shard, less --shard and --out. It is only advice, since it has paths.
	Command []string
}

// shard writes what a merge needs in place of the model.
func (e *encoder) shard(r *Result) {
	part := r.Outcome.Part
	e.object(func() {
		e.key("index").integer(part.Shard.Index)
		e.key("count").integer(part.Shard.Count)
		e.key("total").integer(part.Rules.Total)
		e.key("interrupted").boolean(part.Interrupted)
		e.key("inputs").object(func() {
			for _, name := range slices.Sorted(maps.Keys(r.Origin.Inputs)) {
				e.key(name).text(r.Origin.Inputs[name])
			}
		})
		each(e.key("command"), r.Origin.Command, e.text)
		e.key("merge").object(func() {
			e.exact = true
			e.standing(r)
			e.outcome(r)
			e.exact = false
		})
	})
}

// standing writes how the shard's best run compares with others.
func (e *encoder) standing(r *Result) {
	part := r.Outcome.Part
	e.key("has_objective").boolean(r.Model.Objective != nil)
	e.key("maximize").boolean(part.Rules.Maximize)
	e.key("same_optimum").number(part.Rules.SameOptimum)
	e.key("best").integer(part.Best)
	e.key("class").integer(int(part.Class))
	if part.Err != nil {
		e.key("error").object(func() {
			e.key("message").text(part.Err.Error())
			e.key("unavailable").boolean(errors.Is(part.Err, solver.ErrUnavailable))
		})
	}
}

// outcome repeats those parts of the result whose usual form drops something that
// the text or the tables show: infinities, sparsity, empty shapes, and which lists are loops.
func (e *encoder) outcome(r *Result) {
	o := r.Outcome
	e.key("message").text(o.Part.Message)
	e.key("objective").number(o.Objective)
	e.key("violation").number(o.Violation)
	e.certificate(o.Errors)
	e.runs(o)
	if o.Diagnosis != nil {
		e.key("diagnosis").diagnosis(o.Diagnosis)
	}
	e.key("variables").list(func() {
		for _, v := range o.Variables {
			e.namedArray(v.Variable.Name, nil, false, v.Value)
		}
	})
	e.key("duals").list(func() {
		for i, value := range o.Duals {
			c := &r.Model.Constraints[i]
			e.namedArray(c.Label, c.Source, backstage.LoopOf(c).InLoop, value)
		}
	})
	e.key("reports").list(func() {
		for i, value := range o.Reports {
			report := backstage.Reports(r.Model)[i]
			e.namedArray(report.Name, nil, report.InLoop, value)
		}
	})
}

func (e *encoder) namedArray(name string, source *graph.Source, inLoop bool, a *graph.Array) {
	e.object(func() {
		e.key("name").text(name)
		if source != nil && name == "" {
			e.key("line").integer(source.Line)
		}
		if inLoop {
			e.key("in_loop").boolean(true)
		}
		each(e.key("shape"), a.Shape().Dims(), e.integer)
		if a.IsSparse() {
			e.key("positions").list(func() {
				for position := range a.Stored() {
					e.integer(position)
				}
			})
		}
		e.key("values").list(func() {
			for _, value := range a.Stored() {
				e.number(value)
			}
		})
	})
}
