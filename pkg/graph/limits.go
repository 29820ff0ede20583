package graph

import (
	"fmt"
	"slices"

	"github.com/nlpx-go/nlpx/internal/limits"
)

const sparseAdvice = "keep it sparse, or make the model smaller"

// checkStored returns a fault if making an array of this shape stores too many
// entries, or nil. The nominal size of a sparse array may be far larger.
func (s Shape) checkStored(entries float64) *Node {
	const small = 1 << 13
	if entries <= float64(min(small, limits.Entries.Max())) {
		return nil
	}
	r := limits.Entries.Check(entries, fmt.Sprintf("an array of shape %v", s), sparseAdvice)
	if r == nil {
		r = limits.CheckMemory(8 * int(entries))
	}
	if r == nil {
		return nil
	}
	return Fault(r.Cause, r.Fix)
}

// makeRoom doubles the numbers of a calculator, unless they and the sum that they go into are past the limit on memory.
func (c *calculator) makeRoom() {
	const bytesPerNumber, few = 32, 1 << 16
	if n := len(c.numbers); n >= few {
		if r := limits.CheckMemory(bytesPerNumber * n); r != nil {
			refuse(c.node, r)
		}
		c.numbers = slices.Grow(c.numbers, n)
	}
}

// refuse ends a lowering at n.
func refuse(n *Node, r *limits.Refusal) { panic(abort{WithSource(Fault(r.Cause, r.Fix), n.source)}) }

// demand returns count, unless that is more entries of n than can be built.
func (l *lowering) demand(n *Node, count int) int {
	if count > l.mostEntries {
		refuse(n, limits.Entries.Check(float64(count), n.String(), "multiply it by a sparse constant first, or make the model smaller"))
	}
	l.spend(n, count)
	return count
}

// spend counts work on entries of n, be they new scalars or not.
func (l *lowering) spend(n *Node, steps int) {
	if l.stepsLeft -= steps; l.stepsLeft < 0 {
		refuseSteps(n)
	}
}

func refuseSteps(n *Node) {
	refuse(n, limits.Steps.Refuse("working out the entries", sparseAdvice))
}

// checkDepth bounds the stacks, on which a level takes the room of about ten scalars.
func (l *lowering) checkDepth(n *Node) {
	const scalarsPerLevel = 10
	if int(l.depth) > limits.Scalars.Max()/scalarsPerLevel {
		subject := fmt.Sprintf("a chain of %d operations, each on the last,", l.depth)
		refuse(n, limits.Scalars.Refuse(subject, "use sum, or give the links variables of their own"))
	}
}
