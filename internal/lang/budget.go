package lang

import (
	"github.com/nlpx-go/nlpx/internal/data"
	"github.com/nlpx-go/nlpx/internal/limits"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A step is the evaluation of one piece of syntax. These rates make other work take about as long for each step.
const (
	stepsPerItem       = 4 // of a loop or a list
	stepsPerOperation  = 2 // beside those of its syntax
	stepsPerConstraint = 12
	stepsPerFile       = 2000
	entriesPerStep     = 8
	productsPerStep    = 256 // in a product of dense matrices
)

// checkInterval is the number of steps or tokens between two looks at the memory.
const checkInterval = 1 << 13

// A budget counts the steps of a run.
type budget struct {
	steps, nextCheck float64
	branches         int // conditions that chose what to run
}

// spend counts steps that were taken at a place, or are about to be, and aborts there past a limit.
func (b *budget) spend(at *span, steps float64) {
	if b.steps += steps; b.steps >= b.nextCheck {
		b.check(at)
	}
}

func (b *budget) check(at *span) {
	most := float64(limits.Steps.Max())
	if b.steps > most {
		at.refuse(limits.Steps.Refuse("running the model", "replace loops by operations on arrays, and compute constants once"))
	}
	at.refuse(limits.CheckMemory(0))
	b.nextCheck = min(b.steps+checkInterval, most)
}

// refuse aborts at s, unless r is nil.
func (s *span) refuse(r *limits.Refusal) {
	if r != nil {
		panic(s.fault(r.Fix, "%s", r.Cause))
	}
}

// checkSize aborts before an array of too many entries is made.
func (s *span) checkSize(entries float64) {
	s.refuse(limits.Entries.Check(entries, "this", "make it smaller, or keep it sparse"))
	if entries > checkInterval {
		s.refuse(limits.CheckMemory(8 * int(entries)))
	}
}

// stepsOver returns the steps of one pass over all that v stores.
func stepsOver(v value) float64 {
	switch v := v.(type) {
	case *graph.Node:
		return stored(v) / entriesPerStep
	case truth:
		return stored(v.node) / entriesPerStep
	case string:
		return float64(len(v)) / entriesPerStep
	case *list:
		return float64(len(v.items))
	case *data.List:
		return float64(v.Len())
	case *data.Table:
		return float64(v.Shape().Size()) / entriesPerStep
	}
	return 0
}

// stored counts the numbers in a constant. Other expressions cost nothing until they are compiled.
func stored(n *graph.Node) (count float64) {
	a := n.Literal()
	if a == nil {
		return 0
	}
	if !a.IsSparse() {
		return float64(a.Shape().Size())
	}
	for range a.Stored() {
		count++
	}
	return count
}

// pass pays for going once over v. Outside loops and functions the length of
// the file bounds the number of passes, so large data may take more there.
func (e *evaluator) pass(at *span, v value) {
	const discount = 16
	steps := stepsOver(v)
	if len(e.loops) == 0 && len(e.calls) == 0 && e.locals == nil {
		steps /= discount
	}
	e.spend(at, steps)
}

// made pays for a value that was just computed, and returns it.
func (e *evaluator) made(at *span, v value) value {
	e.steps += stepsPerOperation
	e.pass(at, v)
	return v
}

// turn pays for turn k of a loop, and returns its item. Only the row of a matrix is a copy.
func (b *budget) turn(subject operand, items sequence, k int) operand {
	item := items.item(k)
	if _, isList := subject.value.(*list); !isList {
		b.steps += stepsOver(item)
	}
	b.spend(subject.span, stepsPerItem)
	return subject.with(item)
}

// stepsOfCall grows with the calls under way, so that a recursion that branches meets the limit in seconds.
func stepsOfCall(depth int) float64 {
	const deepest = 32
	return float64(stepsPerItem * min(depth+1, deepest))
}

// spendOnArguments pays for a built-in function or an atom to read its arguments.
func (c *call) spendOnArguments(args []operand) {
	for _, arg := range args {
		c.e.pass(&c.span, arg.value)
	}
}

// spendOnOperator pays for what an operator does beyond writing its result.
func (e *evaluator) spendOnOperator(l *link, a, b operand) {
	switch l.op {
	case "in":
		e.spend(&l.span, float64(b.sequence().length)*(stepsPerItem+stepsOver(a.value)))
	case "@":
		e.spend(&l.span, stepsOfProduct(a.node(), b.node()))
	}
}

// stepsOfProduct takes the entries of a sparse factor to be evenly spread.
func stepsOfProduct(a, b *graph.Node) float64 {
	if a.Literal() == nil || b.Literal() == nil || b.Shape().Rank() == 0 {
		return 0
	}
	left, right := stored(a), stored(b)
	products := left * right / float64(max(b.Shape().Dims()[0], 1))
	if a.Literal().IsSparse() || b.Literal().IsSparse() {
		return (left + right + products) / entriesPerStep
	}
	return (left+right)/entriesPerStep + products/productsPerStep
}

// stepsOfIndex counts the lines that choosing from a sparse constant may search.
func stepsOfIndex(chosen value) float64 {
	if n, ok := chosen.(*graph.Node); ok && n.Literal() != nil && n.Literal().IsSparse() && n.Shape().Rank() == 2 {
		return float64(n.Shape().Dims()[0]) / entriesPerStep
	}
	return 0
}
