package ipm

import (
	"slices"
	"sync/atomic"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A Keeper is a set of oracles that belongs to a compiled problem, which has a
// place for what one solve learns of its structure and the next would learn
// again. The solver gives the same bits with it as without.
type Keeper interface {
	// Memo is shared only by problems with the same patterns, and is the solver's to fill.
	Memo() *atomic.Value
}

// recall returns the structure that an earlier solve left, if it kept the same parts of the problem, or nil.
func recall(p *solver.NLP, kept selection) *structure {
	keeper, ok := keeperOf(p.Oracles)
	if !ok {
		return nil
	}
	s, _ := keeper.Memo().Load().(*structure)
	if s == nil || s.withHessian != kept.withHessian || !slices.Equal(s.variables, kept.variables) || !slices.Equal(s.rows, kept.rows) {
		return nil
	}
	return s
}

// remember shares the structure, which must not change from then on.
func (f *form) remember() {
	if keeper, ok := keeperOf(f.nlp.Oracles); ok {
		keeper.Memo().Store(f.structure)
	}
}

// keeperOf looks through oracles that only change the units.
func keeperOf(o solver.Oracles) (Keeper, bool) {
	if scaled, ok := o.(interface{ Unwrap() solver.Oracles }); ok {
		o = scaled.Unwrap()
	}
	keeper, ok := o.(Keeper)
	return keeper, ok
}
