package lang

import (
	"fmt"
	"math"

	"github.com/nlpx-go/nlpx/internal/limits"
)

const loopAdvice = "replace loops by operations on arrays"

// eachTurn runs the turns of a loop. It refuses at once one that has too many,
// and early one whose pace is far past the limit on steps.
func (b *budget) eachTurn(subject operand, run func(item operand)) {
	items := subject.sequence()
	if float64(items.length)*stepsPerItem > float64(limits.Steps.Max()) {
		subject.refuse(limits.Steps.Refuse(fmt.Sprintf("a loop of %d turns", items.length), loopAdvice))
	}
	start := *b
	// The pace is judged whenever the turns have doubled, by the latest of them.
	for done, next := 0, 8; done < items.length; next *= 2 {
		cheapest, dearest := math.Inf(1), 0.0
		for ; done < min(next, items.length); done++ {
			before := b.steps
			run(b.turn(subject, items, done))
			cheapest, dearest = min(cheapest, b.steps-before), max(dearest, b.steps-before)
		}
		steady := cheapest == dearest && b.branches == start.branches
		if rest := cheapest * float64(items.length-done); hopeless(b.steps-start.steps, rest, steady) {
			subject.refuse(limits.Steps.Check(roughly(rest), fmt.Sprintf("at its pace after %d turns, the rest of this loop", done), loopAdvice))
		}
	}
}

// hopeless says whether to trust an estimate of the rest of a loop. Unless the
// turns are all alike they may get cheaper, as in a triangle, so the margin is wide.
func hopeless(spent, rest float64, steady bool) bool {
	const sample = 1.0 / 32
	most, margin := float64(limits.Steps.Max()), 8.0
	if steady {
		margin = 1.25
	}
	return spent > sample*most && rest > margin*most
}

// roughly rounds a positive number up to two digits.
func roughly(x float64) float64 {
	unit := math.Pow10(int(math.Log10(x)) - 1)
	return math.Ceil(x/unit) * unit
}
