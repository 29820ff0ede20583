package binding

import (
	"context"
	"fmt"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// uno solves one problem at a time, as the library's log and workspaces are
// global. The host turns the time limit into the end of the context.
type uno struct {
	lib       *library
	callbacks *callbacks
}

func newUno(lib *library) *uno {
	s := &uno{lib: lib, callbacks: newCallbacks()}
	lib.setLogger(s.callbacks.logger, 0)
	return s
}

func (s *uno) Solve(ctx context.Context, p *solver.NLP, opts solver.Options) (solver.Result, error) {
	r, options := &run{ctx: ctx, problem: p, log: transcript{to: opts.Log}}, settings(p, opts)
	s.callbacks.current = r
	defer func() { s.callbacks.current = nil }()

	h := s.lib.createSolver()
	defer s.lib.destroySolver(h)
	if err := s.lib.configure(h, options); err != nil {
		return solver.Result{}, err
	}
	res, err := screen(p, number(options, "primal_tolerance"))
	if err != nil || res.Status != "" {
		return res, err
	}
	model := s.createModel(p, res.X)
	defer s.lib.destroyModel(model)
	s.lib.setCallbacks(h, 0, s.callbacks.proceed, 0)
	s.lib.optimize(h, model)

	end := ending{run: s.lib.runStatus(h), point: s.lib.pointStatus(h)}
	if end.run == setupError {
		return r.failedSetup(res.X)
	}
	res = s.lib.result(h, p)
	res.Status, res.Message = end.describe()
	return res, r.err
}

// failedSetup explains a run that ended before its first iteration. Uno has one
// status for a point that it cannot evaluate and an option that it cannot use.
func (r *run) failedSetup(start []float64) (solver.Result, error) {
	if r.err != nil || r.notFinite {
		return solver.Result{Status: solver.Failed, Message: badStart, X: start}, r.err
	}
	return solver.Result{}, fmt.Errorf("%w: Uno cannot run with these options: %s", solver.ErrOption, r.log.complaint())
}

func (s *uno) createModel(p *solver.NLP, start []float64) modelHandle {
	const minimize, plusY = 1, 1 // the Lagrangian is σf + yᵀg
	l, c := s.lib, s.callbacks
	h := l.createModel("NLP", int32(len(p.Start)), p.Lower, p.Upper, 0)
	l.setObjective(h, minimize, c.f, c.gradient)
	if m := len(p.RowLower); m > 0 {
		l.setConstraints(h, int32(m), c.g, p.RowLower, p.RowUpper,
			int32(p.Jacobian.Len()), p.Jacobian.Rows, p.Jacobian.Cols, c.jacobian)
	}
	l.setHessian(h, int32(p.Hessian.Len()), 'L', p.Hessian.Rows, p.Hessian.Cols, c.hessian)
	l.setSign(h, plusY)
	l.setStart(h, start)
	if p.Warm != nil && len(p.Warm.Y) > 0 && len(p.Warm.Y) == len(p.RowLower) {
		l.setDualStart(h, p.Warm.Y)
	}
	return h
}

// result reads the point at which Uno stopped.
func (l *library) result(h solverHandle, p *solver.NLP) solver.Result {
	n, m := len(p.Start), len(p.RowLower)
	res := solver.Result{
		Iterations: int(l.iterations(h)),
		X:          make([]float64, n), Y: make([]float64, m),
		ZLower: make([]float64, n), ZUpper: make([]float64, n),
	}
	l.x(h, res.X)
	l.y(h, res.Y)
	l.zLower(h, res.ZLower)
	l.zUpper(h, res.ZUpper)
	// Uno adds both to the Lagrangian's gradient.
	for j := range n {
		z := res.ZLower[j] + res.ZUpper[j]
		res.ZLower[j], res.ZUpper[j] = max(-z, 0), max(z, 0)
	}
	return res
}
