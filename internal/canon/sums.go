package canon

import (
	"iter"

	"github.com/nlpx-go/nlpx/internal/flat"
)

// sums says how the linear nodes of a model merge. One whose every use leads,
// through linear nodes, to the same sum is a member of that sum and needs no
// node of its own. So a sum built term by term becomes one node in linear time,
// and what several sums share is still computed once.
type sums struct {
	// places has for each node unneeded, alone, or its index in parts.
	places []int32
	parts  []part
}

const (
	unneeded = 0
	alone    = 1 // it is neither a member nor has any
)

// A part is a sum that may have members, or a member.
type part struct {
	id          flat.ID
	owner, next int32   // indices in parts; a sum owns itself, and next links it to its members
	weight      float64 // within its sum
}

func (s *sums) isMember(id flat.ID) bool {
	place := s.places[id]
	return place > alone && s.parts[place].owner != place
}

// needs reports whether the roots depend on a node.
func (s *sums) needs(id flat.ID) bool { return s.places[id] != unneeded }

// members yields a linear node and its members, with their weights.
func (s *sums) members(id flat.ID) iter.Seq2[flat.ID, float64] {
	return func(yield func(flat.ID, float64) bool) {
		for p := (part{id: id, next: s.parts[s.places[id]].next, weight: 1}); yield(p.id, p.weight) && p.next != 0; {
			p = s.parts[p.next]
		}
	}
}

// findSums covers what the roots depend on.
func findSums(d *flat.DAG, roots []flat.ID) *sums {
	s := &sums{places: make([]int32, len(d.Nodes)), parts: make([]part, alone+1)}
	for _, root := range roots {
		s.places[root] = alone
	}
	var met flat.ByTerms[bool]
	for id := flat.ID(len(d.Nodes) - 1); id >= 0; id-- {
		switch n := &d.Nodes[id]; {
		case s.places[id] == unneeded || !n.Varies || n.Op == flat.Variable:
		case n.Op == flat.Linear:
			s.join(d, id)
		case n.Op != flat.Dense || !flat.MetBefore(&met, d, id):
			for _, arg := range valueArgs(d, id) {
				s.places[arg] = alone
			}
		}
	}
	return s
}

// join enters a linear node in its sum, and claims for that sum the linear arguments that no other has.
func (s *sums) join(d *flat.DAG, id flat.ID) {
	owner, weight := int32(0), 1.0
	if place := s.places[id]; place > alone {
		own := &s.parts[place]
		owner, weight = own.owner, own.weight
		own.next, s.parts[owner].next = s.parts[owner].next, place
	}
	for k, arg := range d.Args(id) {
		switch n, place := &d.Nodes[arg], s.places[arg]; {
		case n.Op != flat.Linear || !n.Varies || place == alone:
			s.places[arg] = alone
		case place == unneeded:
			if owner == 0 {
				owner = s.add(part{id: id, owner: int32(len(s.parts))})
			}
			s.add(part{id: arg, owner: owner, weight: weight * d.Coefs(id)[k]})
		case s.parts[place].owner == owner:
			s.parts[place].weight += weight * d.Coefs(id)[k]
		default:
			s.places[arg] = alone
		}
	}
}

func (s *sums) add(p part) int32 {
	s.places[p.id] = int32(len(s.parts))
	flat.Push(&s.parts, p)
	return s.places[p.id]
}

// valueArgs returns the arguments that a node's value depends on.
func valueArgs(d *flat.DAG, id flat.ID) []flat.ID {
	if d.Nodes[id].Op == flat.Assume {
		return d.Args(id)[:1]
	}
	return d.Args(id)
}
