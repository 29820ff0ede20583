package flat

import (
	"github.com/nlpx-go/nlpx/internal/limits"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// operandsPerScalar is how many operands take the room of one node.
const operandsPerScalar = 3

// tooLarge is the panic that ends the building of a bounded DAG.
type tooLarge struct{}

// checkRoom panics if a bounded DAG cannot take more. Only growing calls it, so adding a node costs no more.
func (d *DAG) checkRoom(more size) {
	if d.bounded && len(d.Nodes)+more.nodes+(len(d.args)+more.args)/operandsPerScalar > limits.Scalars.Max() {
		panic(tooLarge{})
	}
}

// within returns as much of a guess at the room as the limit allows.
func (d *DAG) within(guess size) size {
	left := limits.Scalars.Max() - len(d.Nodes) - len(d.args)/operandsPerScalar
	if guess.nodes+guess.args/operandsPerScalar > left {
		return size{}
	}
	return guess
}

// refuseTooLarge, when deferred, turns that panic into an error at the statement that was being lowered.
func (m *Model) refuseTooLarge(err *error) {
	m.bounded = false
	if p := recover(); p == (tooLarge{}) {
		r := limits.Scalars.Refuse("written out entry by entry, the model", "keep it sparse, or make it smaller")
		*err = &graph.Diagnostic{Source: m.lowering, Cause: r.Cause, Fix: r.Fix}
	} else if p != nil {
		panic(p)
	}
}
