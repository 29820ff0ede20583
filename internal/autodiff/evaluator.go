package autodiff

import (
	"github.com/nlpx-go/nlpx/internal/kernel"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// An Evaluator is the [solver.Oracles] of a [Program]. It serves one goroutine at a time.
type Evaluator struct {
	p *Program
	w []float64 // the workspace
	// Whether the forward code and the first stream have run at the point in w.
	hasValues, hasFirst bool
	scratch             []float64
	// The rows that a kernel is given, and their weights.
	rows    [][]float64
	weights []float64
	blocks  blockSpace
}

// NewEvaluator returns an evaluator, which needs [Evaluator.Bind] before its first use.
func (p *Program) NewEvaluator() *Evaluator {
	e := &Evaluator{p: p, w: p.workspace(), scratch: make([]float64, max(2*p.widest, min(len(p.forward.operands), mostBatch)))}
	if len(p.vectors)+len(p.blocks) > 0 {
		e.rows, e.weights, e.blocks.kept = make([][]float64, panelRows), make([]float64, panelRows), make([]keptProduct, len(p.blocks))
	}
	return e
}

// Bind takes the values of the constant nodes of the problem, by their IDs.
func (e *Evaluator) Bind(values []float64) {
	for _, c := range e.p.constants {
		e.w[c.slot] = values[c.node]
	}
	e.run(&e.p.bound)
	e.hasValues = false
	// A product kept from other weights rounds differently, and a solve must not depend on the one before it.
	e.blocks.forget()
}

func (e *Evaluator) moveTo(x []float64) {
	at := e.w[firstVariable:][:e.p.variables]
	if e.hasValues && kernel.Identical(at, x) {
		return
	}
	copy(at, x)
	e.p.forward.run(e.w, e.scratch)
	e.hasValues, e.hasFirst = true, false
}

func (e *Evaluator) differentiateAt(x []float64) {
	if e.moveTo(x); !e.hasFirst {
		e.run(&e.p.first)
		e.hasFirst = true
	}
}

// Objective implements [solver.Oracles].
func (e *Evaluator) Objective(x []float64) (float64, error) {
	e.moveTo(x)
	return e.w[e.p.objective], finite(e.w[e.p.objective:][:1])
}

// Constraints implements [solver.Oracles].
func (e *Evaluator) Constraints(dst, x []float64) error {
	e.moveTo(x)
	return finite(gather(dst, e.w, e.p.rows))
}

// Gradient implements [solver.Oracles].
func (e *Evaluator) Gradient(dst, x []float64) error {
	e.moveTo(x)
	e.run(&e.p.reverse)
	return finite(gather(dst, e.w, e.p.gradient))
}

// Jacobian implements [solver.Oracles].
func (e *Evaluator) Jacobian(dst, x []float64) error {
	e.differentiateAt(x)
	dst = dst[:e.p.Jacobian.Len()]
	e.fill(dst, &e.p.jacobian)
	return finite(dst)
}

// Hessian implements [solver.Oracles].
func (e *Evaluator) Hessian(dst, x []float64, sigma float64, y []float64) error {
	e.differentiateAt(x)
	weights := e.w[e.p.weights.slot():][:1+len(e.p.rows)]
	weights[0] = sigma
	copy(weights[1:], y)
	e.run(&e.p.second)
	dst = dst[:e.p.Hessian.Len()]
	for _, g := range e.p.gaps {
		clear(dst[g.from:g.to])
	}
	for i := range e.p.blocks {
		e.addBlock(dst, i)
	}
	e.addTally(dst, &e.p.hessian)
	e.addOuters(dst)
	return finite(dst)
}

func finite(values []float64) error {
	if !kernel.AllFinite(values) {
		return solver.ErrNotFinite
	}
	return nil
}
