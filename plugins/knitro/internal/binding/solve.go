package binding

import (
	"context"
	"fmt"
	"slices"

	"github.com/nlpx-go/nlpx/internal/dynlib"
	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// knitro solves one problem at a time, which is all that a plugin is asked to.
// It holds a licence only while it solves.
type knitro struct {
	lib       *library
	callbacks *callbacks
}

func newKnitro(lib *library) *knitro { return &knitro{lib: lib, callbacks: newCallbacks()} }

func (s *knitro) Solve(ctx context.Context, p *solver.NLP, opts solver.Options) (solver.Result, error) {
	defer dynlib.Flush()
	r := &run{ctx: ctx, log: opts.Log}
	s.callbacks.current = r
	defer func() { s.callbacks.current = nil }()

	kc, err := s.lib.acquire()
	if err != nil {
		return solver.Result{}, fmt.Errorf("%w: %w", solver.ErrUnavailable, err)
	}
	defer s.lib.free(&kc)
	s.lib.setPuts(kc, s.callbacks.puts, 0)
	if err := s.lib.configure(kc, p, opts); err != nil {
		return solver.Result{}, err
	}
	if why := kkt.EmptyRange(p); why != "" {
		return solver.Result{Status: solver.Infeasible, Message: why, X: slices.Clone(p.Start)}, nil
	}
	if r.model, err = newModel(p); err != nil {
		return solver.Result{}, err
	}
	if err := s.declare(kc, r.model); err != nil {
		return solver.Result{}, err
	}
	return s.optimize(kc, r)
}

func (s *knitro) optimize(kc handle, r *run) (solver.Result, error) {
	code := s.lib.solve(kc)
	res := solver.Result{X: slices.Clone(r.model.Start)}
	// After an error that precedes the first iterate, Knitro has no point to give.
	if code > rcCallback || r.begun {
		s.fetch(kc, r.model, &res)
	}
	res.Status, res.Message = describe(code)
	switch {
	case r.err != nil:
		res.Status, res.Message = solver.Failed, r.err.Error()
		return res, r.err
	case code == rcLicence:
		return solver.Result{}, fmt.Errorf("%w: %w", solver.ErrUnavailable, s.lib.noLicence())
	case code == rcBadOption:
		return res, fmt.Errorf("%w: Knitro cannot run with these options together; its log says why", solver.ErrOption)
	}
	return res, nil
}

// fetch reads Knitro's point into res, if it has one. Its multipliers are the
// rows', in our sign, and then one for each variable, negative at a lower bound.
func (s *knitro) fetch(kc handle, m *model, res *solver.Result) {
	n, rows := len(m.Start), len(m.RowLower)
	x, lambda := make([]float64, n), make([]float64, rows+n)
	if s.lib.solution(kc, new(int32), new(float64), x, lambda) != 0 {
		return
	}
	res.X, res.Y = x, lambda[:rows:rows]
	res.ZLower, res.ZUpper = make([]float64, n), make([]float64, n)
	for j, z := range lambda[rows:] {
		res.ZLower[j], res.ZUpper[j] = max(-z, 0), max(z, 0)
	}
	var iterations int32
	s.lib.iterations(kc, &iterations)
	res.Iterations = int(iterations)
}
