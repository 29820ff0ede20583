package engine

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/nlpx-go/nlpx/internal/shard"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A Part says how the result of one shard of a multistart stands among the others.
type Part struct {
	Shard shard.Shard
	Rules Rules
	// Best is the index in Result.Runs of the run that gave the result, and Class is that run's.
	Best  int
	Class Class
	// Message is that of the result, less what holds only for this shard.
	Message string
	// Err is the solver's, if even the best run broke off.
	Err error
	// Interrupted says that the shard was stopped, other than by the time limit.
	Interrupted bool
}

func emptyPart(s shard.Shard, rules Rules) *Result {
	return &Result{
		Status: solver.Limit, Message: fmt.Sprintf("shard %v has no run to make, as the last is run %d", s, rules.Total-1),
		Objective: math.NaN(), Violation: math.NaN(), Part: &Part{Shard: s, Rules: rules},
	}
}

// IsEmptyPart reports whether r is the result of a shard to which no run belongs.
func (r *Result) IsEmptyPart() bool { return r.Part != nil && len(r.Runs) == 0 }

// A Merger makes the results of a multistart's shards into that of the whole.
// It keeps only the best one's point. The zero value is ready to use.
type Merger struct {
	best                           *Result
	runs                           map[int]Run
	derivatives, solver, transport time.Duration
}

// Add takes the result of another shard, in any order, and reports whether it is the best so far.
func (m *Merger) Add(r *Result) (leads bool) {
	if r.IsEmptyPart() {
		return false
	}
	if m.runs == nil {
		m.runs = map[int]Run{}
	}
	for i, run := range r.Runs {
		m.runs[r.RunNumber(i)] = run
	}
	m.derivatives, m.solver, m.transport = m.derivatives+r.Derivatives, m.solver+r.Solver, m.transport+r.Transport
	if leads = m.best == nil || r.beats(m.best); leads {
		m.best = r
	}
	return leads
}

func (r *Result) beats(other *Result) bool {
	p, q := r.Part, other.Part
	return cmp.Or(p.Rules.compare(p.Class, r.Runs[p.Best], q.Class, other.Runs[q.Best]), r.RunNumber(p.Best)-other.RunNumber(q.Best)) < 0
}

// Result returns what [Program.Solve] would have for all runs together. Every shard must have been added.
func (m *Merger) Result() (*Result, error) {
	r, part := *m.best, m.best.Part
	if part.Class == void {
		return nil, part.Err
	}
	r.Part, r.Message, r.Runs, r.numbers = nil, part.Message, nil, slices.Sorted(maps.Keys(m.runs))
	for _, number := range r.numbers {
		r.Runs = append(r.Runs, m.runs[number])
	}
	r.Optima = part.Rules.optima(r.Runs)
	r.Derivatives, r.Solver, r.Transport = m.derivatives, m.solver, m.transport
	r.noteCutShort(part.Rules.Total)
	return &r, part.Err
}

// IsValid reports whether a part that was read from a file can be merged, given how many runs came with it.
func (p *Part) IsValid(runs int) bool {
	if p.Shard.Index < 0 || p.Shard.Index >= p.Shard.Count || p.Shard.Count > math.MaxInt32 || p.Rules.Total < 1 {
		return false
	}
	size := p.Shard.Size(p.Rules.Total)
	if size == 0 {
		return runs == 0
	}
	return 0 <= p.Best && p.Best < runs && runs <= size &&
		answer <= p.Class && p.Class <= void && (p.Class >= brokeOff) == (p.Err != nil)
}
