package ldl

import (
	"slices"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// A stack holds what fronts leave to their parents.
type stack struct {
	contributions []contribution
	// values has, for each, the magnitudes of its rows and then their packed lower triangle.
	values  []float64
	delayed []int32 // labels
	// held is set if the last front left its contribution in place for the next, and stacked none.
	held bool
	// taken counts what the trunk has copied from a branch.
	taken struct{ contributions, values, delayed int }

	places, breaks []uint16
}

// A contribution has the rows below a front, and then the pivots that it had to delay.
type contribution struct{ front, delayed int32 }

func contributionLength(rows int) int { return rows * (rows + 3) / 2 }

func (s *stack) reset(room int) {
	s.contributions, s.delayed, s.held = s.contributions[:0], s.delayed[:0], false
	s.values = slices.Grow(s.values[:0], room+kernel.Overrun)
	s.taken.contributions, s.taken.values, s.taken.delayed = 0, 0, 0
}

// takeNext copies the oldest contribution that it has not yet taken from another stack.
func (s *stack) takeNext(from *stack, below int) {
	at := &from.taken
	c := from.contributions[at.contributions]
	length, delayed := contributionLength(below+int(c.delayed)), int(c.delayed)
	s.contributions = append(s.contributions, c)
	s.values, s.delayed = append(s.values, from.values[at.values:][:length]...), append(s.delayed, from.delayed[at.delayed:][:delayed]...)
	at.contributions, at.values, at.delayed = at.contributions+1, at.values+length, at.delayed+delayed
}
