package engine

import (
	"slices"
	"sync/atomic"
	"time"

	"github.com/nlpx-go/nlpx/internal/autodiff"
	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// oracles are what a solver calls. They time the evaluator, and excuse a
// derivative by a fixed variable, which may sit on the edge of a domain.
type oracles struct {
	evaluator *autodiff.Evaluator
	nlp       *solver.NLP
	spent     time.Duration
	// failed is the last point with a number that is not finite, and since counts the calls after that.
	failed []float64
	since  int
	memo   *atomic.Value
}

// newOracles binds an evaluator to the numbers of a run.
func (f *form) newOracles(evaluator *autodiff.Evaluator, nlp *solver.NLP, run *canon.Run) *oracles {
	evaluator.Bind(run.Values)
	return &oracles{evaluator: evaluator, nlp: nlp, memo: &f.memo}
}

// Memo lets the built-in solver keep its analysis with the program.
func (o *oracles) Memo() *atomic.Value { return o.memo }

// watch passes on the error of a call at x.
func (o *oracles) watch(x []float64, err error) error {
	if o.since++; err != nil && !slices.ContainsFunc(x, func(v float64) bool { return !flat.IsFinite(v) }) {
		o.failed, o.since = append(o.failed[:0], x...), 0
	}
	return err
}

// lateFailure returns the point of a failure that the solver did not get far beyond, or nil.
func (o *oracles) lateFailure() []float64 {
	const fewIterations = 30 // in calls for values
	if o.since > fewIterations {
		return nil
	}
	return o.failed
}

func (o *oracles) timeSince(began time.Time) { o.spent += time.Since(began) }

func (o *oracles) fixed(variable int32) bool { return o.nlp.Lower[variable] == o.nlp.Upper[variable] }

// excuse zeroes the entries that are not finite and do not matter, and fails if another is left.
func excuse(values []float64, irrelevant func(k int) bool) error {
	for k, v := range values {
		if flat.IsFinite(v) {
			continue
		}
		if !irrelevant(k) {
			return solver.ErrNotFinite
		}
		values[k] = 0
	}
	return nil
}

func (o *oracles) Objective(x []float64) (float64, error) {
	defer o.timeSince(time.Now())
	f, err := o.evaluator.Objective(x)
	return f, o.watch(x, err)
}

func (o *oracles) Constraints(dst, x []float64) error {
	defer o.timeSince(time.Now())
	return o.watch(x, o.evaluator.Constraints(dst, x))
}

func (o *oracles) Gradient(dst, x []float64) error {
	defer o.timeSince(time.Now())
	if o.evaluator.Gradient(dst, x) == nil {
		return nil
	}
	return o.watch(x, excuse(dst, func(k int) bool { return o.fixed(int32(k)) }))
}

func (o *oracles) Jacobian(dst, x []float64) error {
	defer o.timeSince(time.Now())
	if o.evaluator.Jacobian(dst, x) == nil {
		return nil
	}
	return o.watch(x, excuse(dst, func(k int) bool { return o.fixed(o.nlp.Jacobian.Cols[k]) }))
}

func (o *oracles) Hessian(dst, x []float64, sigma float64, y []float64) error {
	defer o.timeSince(time.Now())
	if o.evaluator.Hessian(dst, x, sigma, y) == nil {
		return nil
	}
	return o.watch(x, excuse(dst, func(k int) bool { return o.fixed(o.nlp.Hessian.Rows[k]) || o.fixed(o.nlp.Hessian.Cols[k]) }))
}
