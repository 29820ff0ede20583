package flat

import (
	"slices"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// PositionOf returns the first entry of a node's origin that depends on the
// node, or -1. Nodes do not store that, so the origin is lowered again.
func (m *Model) PositionOf(id ID) int {
	origin := m.OriginOf(id)
	if origin == nil {
		return -1
	}
	again, lowering := m.again()
	needs, found := make([]bool, id+1), -1
	needs[id] = true
	// A failure leaves the position unknown.
	_ = lowering.Entries(origin.Shape(), nil, []*graph.Node{origin}, func(position int, entry []ID) {
		for next := ID(len(needs)); next <= entry[0]; next++ {
			needs = append(needs, slices.ContainsFunc(again.Args(next), func(arg ID) bool { return needs[arg] }))
		}
		if found < 0 && needs[entry[0]] {
			found = position
		}
	})
	return found
}
