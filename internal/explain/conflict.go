package explain

import (
	"context"
	"slices"

	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/internal/kernel"
	"github.com/nlpx-go/nlpx/internal/kkt"
)

// Feasibility returns a feasible point, or else reports whether the problem of least violation has an
// optimum above zero, whose multipliers then show that the rows conflict. It may find neither.
func (f *Failure) Feasibility(ctx context.Context) (feasible []float64, conflicts bool) {
	// Far out, rounding would excuse any violation.
	holds := func(x []float64) bool {
		_, violation := f.judge(x)
		return violation == 0 && kernel.Largest(x) <= huge*kkt.Far
	}
	if holds(f.X) {
		return f.X, false
	}
	s := newSearch(f)
	switch all := s.leastViolation(ctx); {
	case all.infeasible():
		f.search, f.least = s, all
		return nil, true
	case all != nil && holds(all.x):
		return all.x, false
	}
	return nil, false
}

// Conflicts narrows what Feasibility found to sets of constraints that cannot all hold.
//
// The multipliers of the problem of least violation single out the rows that
// take part, and a deletion filter removes those that the conflict can do
// without. See Chinneck, Feasibility and Infeasibility in Optimization (2008).
func (f *Failure) Conflicts(ctx context.Context) (d Diagnosis) {
	if f.Run.Infeasible != "" {
		return f.contradictions()
	}
	s, all := f.search, f.least
	if all == nil {
		return d
	}
	queue := s.parts(all)
	for len(queue) > 0 && len(d.Conflicts) < maxConflicts {
		part := queue[0]
		queue = queue[1:]
		t := s.try(ctx, part, nil, all.x)
		if t == nil {
			t = s.restrict(all, part)
		} else if !t.infeasible() {
			continue
		}
		t, minimal := s.filter(ctx, t)
		d.Conflicts = append(d.Conflicts, s.conflict(t, minimal))
		// Conflicts that share a variable come in one part.
		rest := slices.DeleteFunc(slices.Clone(part), func(i int) bool { return s.written(i) && has(t.rows, i) })
		if len(rest) < len(part) {
			if other := s.try(ctx, rest, nil, all.x); other.infeasible() {
				queue = append(queue, s.parts(other)...)
			}
		}
	}
	if len(d.Conflicts) == 0 { // a multiplier that mattered was too small to see
		d.Conflicts = append(d.Conflicts, s.conflict(s.filter(ctx, all)))
	}
	d.MoreConflicts = len(queue)
	return d
}

func has(sorted []int, i int) bool {
	_, found := slices.BinarySearch(sorted, i)
	return found
}

// leastViolation tries all rows from the solver's last point, and from the start if that is of no use.
func (s *search) leastViolation(ctx context.Context) *trial {
	var rows []int
	for i, lo := range s.NLP.RowLower {
		if flat.IsFinite(lo) || flat.IsFinite(s.NLP.RowUpper[i]) {
			rows = append(rows, i)
		}
	}
	if size := kernel.Largest(s.X); size <= kkt.Far*max(1, kernel.Largest(s.NLP.Start)) {
		if t := s.try(ctx, rows, nil, s.X); t != nil || slices.Equal(s.X, s.NLP.Start) {
			return t
		}
	}
	return s.try(ctx, rows, nil, s.NLP.Start)
}

// restrict returns what a trial says of one of its parts.
func (s *search) restrict(t *trial, part []int) *trial {
	used := s.columnsIn(part)
	bounds := slices.DeleteFunc(slices.Clone(t.bounds), func(b side) bool { return !has(used, b.variable) })
	return &trial{rows: part, support: part, bounds: bounds, x: t.x, missed: t.missed}
}

// filter removes each row, and then each bound, without which the rest still
// conflict. The result is minimal if each that is left was shown to be needed.
func (s *search) filter(ctx context.Context, t *trial) (_ *trial, minimal bool) {
	const fairTry = 4
	minimal = true
	budget, kept := s.budget, 0 // since the last removal
	for _, i := range t.rows {
		if !s.written(i) || !has(t.rows, i) {
			continue
		}
		// Of a long chain all is needed, and the budget would not last to show it.
		if s.spent(ctx) || kept >= fairTry && (budget-s.budget)/kept*len(t.rows) > budget {
			return t, false
		}
		kept++
		without := s.try(ctx, slices.DeleteFunc(slices.Clone(t.rows), func(k int) bool { return k == i }), nil, t.x)
		if minimal = minimal && without != nil; without.infeasible() {
			t = s.narrow(ctx, without)
			budget, kept = s.budget, 0
		}
	}
	t, settled := s.filterBounds(ctx, t)
	return t, minimal && settled
}

// filterBounds leaves in the trial's bounds those that the conflict needs, and
// reports whether it could tell for each. Most need no trial of their own,
// since those without a multiplier can nearly always go at once.
func (s *search) filterBounds(ctx context.Context, t *trial) (_ *trial, settled bool) {
	settled = true
	drop := func(bounds ...side) (needed bool) {
		without := s.try(ctx, t.rows, slices.Concat(t.dropped, bounds), t.x)
		if settled = settled && without != nil; without.infeasible() {
			t = without
		}
		return without != nil && !without.infeasible()
	}
	tried := map[side]bool{}
	for !s.spent(ctx) {
		k := slices.IndexFunc(t.bounds, func(b side) bool { return !tried[b] && s.declared(b) })
		if k < 0 {
			break
		}
		tried[t.bounds[k]] = true
		drop(t.bounds[k])
	}
	idle := slices.DeleteFunc(s.declaredBounds(t.rows), func(b side) bool { return tried[b] })
	var needed []side
	if len(idle) > 0 && drop(idle...) {
		needed = slices.DeleteFunc(idle, func(b side) bool { return !drop(b) })
	}
	t.bounds = append(t.bounds, needed...)
	return t, settled
}

// declaredBounds returns the user's finite bounds on the variables of some rows.
func (s *search) declaredBounds(rows []int) (bounds []side) {
	for _, j := range s.columnsIn(rows) {
		for k, bound := range [...]float64{s.NLP.Lower[j], s.NLP.Upper[j]} {
			if b := (side{j, k == 1}); flat.IsFinite(bound) && s.declared(b) {
				bounds = append(bounds, b)
			}
		}
	}
	return bounds
}

// declared reports whether a bound is the user's, and so could be done without.
func (s *search) declared(b side) bool {
	origin := s.Run.BoundOrigin(b.variable, b.upper)
	return origin.Row >= 0 || origin.Unknown >= 0
}

// narrow drops at once all rows but one part of the support, if that still conflicts.
func (s *search) narrow(ctx context.Context, t *trial) *trial {
	if parts := s.parts(t); len(parts) > 0 && len(parts[0]) < len(t.rows) {
		if narrower := s.try(ctx, parts[0], nil, t.x); narrower.infeasible() {
			return narrower
		}
	}
	return t
}
