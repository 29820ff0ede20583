package canon

import (
	"math"

	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// An enclosure knows where the nodes of the smooth problem can lie, whatever
// the parameters, at any point within the bounds, feasible or not. It is
// computed only as far as it is asked.
type enclosure struct {
	in     flat.Interpreter
	p      *Problem
	ranges []graph.Interval
	// open marks nodes that reach an end of their range only when a variable
	// is on a bound, which an interior-point method avoids.
	open, known []bool
	pending     []flat.ID
	ofLeaves    []graph.Interval
}

// argRanges returns the ranges of a node's arguments, until the next call.
func (e *enclosure) argRanges(id flat.ID) []graph.Interval {
	e.ofLeaves = e.ofLeaves[:0]
	for _, arg := range e.in.Args(id) {
		if !e.isLeaf(arg) {
			e.findBelow(id)
			return e.in.ArgRanges(id, e.ranges)
		}
		e.ofLeaves = append(e.ofLeaves, e.leafRange(arg))
	}
	return e.ofLeaves
}

func (e *enclosure) isLeaf(id flat.ID) bool {
	return e.in.Nodes[id].Op == flat.Variable || !e.in.Nodes[id].Varies
}

func (e *enclosure) leafRange(id flat.ID) graph.Interval {
	switch n := e.in.Nodes[id]; n.Op {
	case flat.Number:
		return flat.Known(e.in.Offset(id))
	case flat.Variable:
		return e.p.variables[n.Index].bounds
	}
	return graph.Reals()
}

// findBelow works out all that a node depends on.
func (e *enclosure) findBelow(top flat.ID) {
	if more := len(e.in.Nodes) - len(e.ranges); int(top) > len(e.ranges) {
		count := len(e.in.Nodes)
		e.ranges, e.open, e.known = flat.Grow(e.ranges, more)[:count], flat.Grow(e.open, more)[:count], flat.Grow(e.known, more)[:count]
	}
	for e.pushUnknown(top); len(e.pending) > 0; {
		id := e.pending[len(e.pending)-1]
		if !e.known[id] {
			if e.pushUnknown(id) {
				continue
			}
			e.ranges[id], e.open[id], e.known[id] = e.in.Range(id, e.ranges), e.isOpen(id), true
		}
		e.pending = e.pending[:len(e.pending)-1]
	}
}

// pushUnknown reports whether a node has to wait for any of its arguments.
func (e *enclosure) pushUnknown(id flat.ID) (waits bool) {
	for _, arg := range e.in.Args(id) {
		switch {
		case e.known[arg]:
		case e.isLeaf(arg):
			e.ranges[arg], e.open[arg], e.known[arg] = e.leafRange(arg), e.in.Nodes[arg].Varies, true
		default:
			e.pending, waits = append(e.pending, arg), true
		}
	}
	return waits
}

func (e *enclosure) isOpen(id flat.ID) bool {
	d := e.in.DAG
	if op := d.Nodes[id].Op; op == flat.Linear || op == flat.Dense {
		// A sum is at an end only if every term is.
		for k, arg := range d.Args(id) {
			if e.open[arg] && d.Coefs(id)[k] != 0 {
				return true
			}
		}
		return false
	}
	ranges := e.in.ArgRanges(id, e.ranges)
	for k, arg := range d.Args(id) {
		if !d.Nodes[arg].Varies {
			continue
		}
		if moves := d.Monotone(id, k, ranges); !e.open[arg] || moves != graph.Increasing && moves != graph.Decreasing {
			return false
		}
	}
	return true
}

// staysInside reports whether a node with the range r keeps off the edges of a domain, where derivatives may be infinite.
func (e *enclosure) staysInside(id flat.ID, r, domain graph.Interval) bool {
	// A variable is cheap to bound, and its start must then be kept off the edge.
	open := e.in.Nodes[id].Op != flat.Variable && e.open[id]
	keeps := func(margin, edge float64) bool { return math.IsInf(edge, 0) || margin > 0 || margin == 0 && open }
	return keeps(r.Lo-domain.Lo, domain.Lo) && keeps(domain.Hi-r.Hi, domain.Hi)
}
