package engine

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A State is where a solver stopped, in terms of the smooth problem. It is immutable.
type State struct {
	// Fingerprint is that of the smooth problem.
	Fingerprint          string
	X, Y, ZLower, ZUpper []float64
	Barrier              float64
}

// Fits reports whether a solve of the program can go on from s, which may be nil.
func (p *Program) Fits(s *State) bool {
	if s == nil || s.Fingerprint != p.fingerprint() {
		return false
	}
	n, m := len(p.problem.Smooth.Variables), len(p.problem.Smooth.Rows)
	if n == 0 || len(s.X) != n || len(s.ZLower) != n || len(s.ZUpper) != n || len(s.Y) != m || s.Barrier < 0 {
		return false
	}
	for _, values := range [][]float64{s.X, s.Y, s.ZLower, s.ZUpper, {s.Barrier}} {
		if slices.ContainsFunc(values, func(v float64) bool { return !flat.IsFinite(v) }) {
			return false
		}
	}
	return true
}

// state returns what a later solve can go on from, or nil. The multipliers of
// a solve that went wrong are of no use, and those of one cut short are.
func (j *job) state(a *attempt) *State {
	if !a.Status.OK() && a.Status != solver.Limit && a.Status != solver.Interrupted {
		return nil
	}
	s := &State{Fingerprint: j.fingerprint(), X: a.X, Y: a.Y, ZLower: a.ZLower, ZUpper: a.ZUpper, Barrier: a.Barrier}
	if !j.Fits(s) {
		return nil
	}
	return s
}

// resume moves a run's start to s, and returns the rest of s for the solver,
// less the multipliers of bounds that a parameter has since removed.
func (s *State) resume(run *canon.Run) *solver.Result {
	run.Resume(s.X)
	warm := &solver.Result{
		X: run.Start, Y: slices.Clone(s.Y), ZLower: slices.Clone(s.ZLower), ZUpper: slices.Clone(s.ZUpper), Barrier: s.Barrier,
	}
	for i := range warm.X {
		if math.IsInf(run.Lower[i], -1) {
			warm.ZLower[i] = 0
		}
		if math.IsInf(run.Upper[i], 1) {
			warm.ZUpper[i] = 0
		}
	}
	for i, y := range warm.Y {
		if y < 0 && math.IsInf(run.RowLower[i], -1) || y > 0 && math.IsInf(run.RowUpper[i], 1) {
			warm.Y[i] = 0
		}
	}
	return warm
}
