package canon

import (
	"slices"

	"github.com/nlpx-go/nlpx/internal/flat"
)

// Resume starts the auxiliaries from x, an earlier point of the same smooth
// problem. Where an unknown starts elsewhere now, the auxiliaries that it goes
// into move along. No bound changes, so the problem is the one that the
// unknowns' starts alone would give.
func (run *Run) Resume(x []float64) {
	p, smooth := run.in.p, run.in.p.Smooth
	interpreter := flat.Interpreter{DAG: smooth.DAG}
	before := slices.Clone(run.Values) // each node at x
	for i, needed := range p.startsFrom {
		switch id, n := flat.ID(i), &smooth.Nodes[i]; {
		case n.Op == flat.Variable:
			if v := &p.variables[n.Index]; v.unknown < 0 {
				run.follow(n.Index, x[n.Index], before[v.start], run.Values[v.start])
			}
			run.Values[id], before[id] = run.Start[n.Index], x[n.Index]
		case needed && n.Varies:
			run.Values[id], before[id] = interpreter.Value(id, run.Values), interpreter.Value(id, before)
		}
	}
}

// follow restarts auxiliary i, given where it ended, and the value of what it
// stands for there and now. A stand-in keeps its distance from its atom, which
// is what its multipliers were made for.
func (run *Run) follow(i int32, ended, before, now float64) {
	v, start := &run.in.p.variables[i], ended+(now-before)
	if v.equals != flat.None && now != before {
		start = now
	}
	switch lower, upper := run.Lower[i], run.Upper[i]; {
	case !flat.IsFinite(start):
	case v.domains == 0:
		run.Start[i] = max(lower, min(upper, start))
	case lower < start && start < upper: // or it is on the edge of a domain, or across a pole
		run.Start[i] = start
	}
}
