package rules

import (
	"fmt"
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Held returns the bounds that the stand-in for a nonsmooth atom must keep for
// the rules to stay true. A stand-in may exceed a convex atom, or fall short of
// a concave one, and so leave the range on which a later operation was found
// monotone. A bound that no rule relied on is left out: at an optimum it could
// take a share of a constraint's dual.
func (a *Analysis) Held(id flat.ID) graph.Interval {
	switch {
	case a.held == nil || !a.held[id]:
		return graph.Reals()
	case a.model.Atom(id).Class == graph.NonsmoothConvex:
		return graph.AtMost(a.ranges[id].Hi)
	}
	return graph.AtLeast(a.ranges[id].Lo)
}

// findHeld repeats the analysis with stand-ins that are free to stray, and
// marks all that lies below an operation whose monotonicity is then lost.
func (a *Analysis) findHeld() {
	m := a.model
	if !a.nestsRoughness() {
		return
	}
	a.findRanges()
	a.held = make([]bool, len(m.Nodes))
	relaxed := append([]graph.Interval(nil), a.ranges...)
	rough := make([]bool, len(m.Nodes))
	exact, loose := flat.Interpreter{DAG: m.DAG}, flat.Interpreter{DAG: m.DAG}
	for i, n := range m.Nodes {
		id := flat.ID(i)
		if rough[id] = a.classes[id] != smooth; !rough[id] {
			continue
		}
		relaxed[id] = loose.Range(id, relaxed)
		switch a.ownClass(id) {
		case graph.Convex:
			relaxed[id].Hi = math.Inf(1)
		case graph.Concave:
			relaxed[id].Lo = math.Inf(-1)
		}
		if n.Op != flat.Product && n.Op != flat.Call {
			continue
		}
		before, after := exact.ArgRanges(id, a.ranges), loose.ArgRanges(id, relaxed)
		lost := false
		for k, arg := range m.Args(id) {
			lost = lost || rough[arg] && m.Monotone(id, k, before)&^m.Monotone(id, k, after) != 0
		}
		for _, arg := range m.Args(id) {
			a.held[arg] = a.held[arg] || lost
		}
	}
	m.Reach(a.held)
}

// nestsRoughness reports whether any product or call has an argument that is not smooth.
func (a *Analysis) nestsRoughness() bool {
	isRough := func(id flat.ID) bool { return a.classes[id] != smooth }
	for i, n := range a.model.Nodes {
		if (n.Op == flat.Product || n.Op == flat.Call) && slices.ContainsFunc(a.model.Args(flat.ID(i)), isRough) {
			return true
		}
	}
	return false
}

// lostDomains returns the calls whose domain the relaxation may not keep: a
// stand-in can be inside it while the atom that it stands for is not.
func (a *Analysis) lostDomains() (calls []flat.ID) {
	if a.classes == nil {
		return nil
	}
	a.eachDomain(func(id, arg flat.ID, domain graph.Interval, _ bool) {
		r, c := a.ranges[arg], a.classes[arg]
		if c == graph.Convex && r.Lo < domain.Lo || c == graph.Concave && r.Hi > domain.Hi {
			calls = append(calls, id)
		}
	})
	return calls
}

// eachDomain visits each varying argument of each call that has a domain. It
// is split if the argument's range reaches several pieces of that domain.
func (a *Analysis) eachDomain(visit func(id, arg flat.ID, domain graph.Interval, split bool)) {
	m := a.model
	a.findRanges()
	in := flat.Interpreter{DAG: m.DAG}
	for i, n := range m.Nodes {
		id := flat.ID(i)
		if n.Op != flat.Call || !n.Varies || m.Atom(id).Domain == nil {
			continue
		}
		ranges := in.ArgRanges(id, a.ranges)
		for k, arg := range m.Args(id) {
			if m.Nodes[arg].Varies {
				piece := func(near float64) graph.Interval { return m.Atom(id).Domain(k, ranges, Within(ranges[k], near)) }
				const far = 1e6
				visit(id, arg, piece(0), piece(-far) != piece(far))
			}
		}
	}
}

// Within returns the number nearest to v that is not on or beyond an end of r,
// which tells what piece of a domain r is on.
func Within(r graph.Interval, v float64) float64 {
	if r.Lo < v && v < r.Hi {
		return v
	}
	const step = 1e-9
	v = r.Clamp(v)
	return v + step*(r.Interior()-v)
}

// Warnings tell where the smooth problem may differ from the model.
func (a *Analysis) Warnings() (warnings []*graph.Diagnostic) {
	m := a.model
	type place struct {
		source *graph.Source
		atom   *graph.Atom
	}
	warned := map[place]bool{}
	warn := func(id flat.ID, cause, fix string) {
		if key := (place{m.SourceOf(id), m.Atom(id)}); !warned[key] {
			warned[key] = true
			warnings = append(warnings, &graph.Diagnostic{Source: key.source, Cause: fmt.Sprintf(cause, nameOf(m.DAG, id)), Fix: fix})
		}
	}
	for _, id := range a.lostDomains() {
		warn(id, "the smooth problem cannot keep the nonsmooth argument of %s inside its domain; a solve that ends outside it fails",
			"bound the variables so that the argument stays inside the domain")
	}
	a.eachDomain(func(id, _ flat.ID, _ graph.Interval, split bool) {
		if split {
			warn(id, "an argument of %s could cross a pole, so unless the model is smooth through it, it is kept on the side where it starts "+
				"(without a start, that of small positive numbers)",
				"choose the side with a start or with bounds")
		}
	})
	return warnings
}
