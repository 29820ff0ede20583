package engine

import (
	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// NLP returns the smooth problem of a run as a solver receives it, with oracles of its own.
func (p *Program) NLP(run *canon.Run) *solver.NLP {
	evaluator := p.oracles.NewEvaluator()
	evaluator.Bind(run.Values)
	nlp := p.outline(run)
	nlp.Oracles = evaluator
	return nlp
}

// outline is an NLP that still lacks its oracles.
func (f *form) outline(run *canon.Run) *solver.NLP {
	return &solver.NLP{
		Lower: run.Lower, Upper: run.Upper, Start: run.Start, RowLower: run.RowLower, RowUpper: run.RowUpper,
		Linear: f.oracles.Linear, Jacobian: f.oracles.Jacobian, Hessian: f.oracles.Hessian,
	}
}
