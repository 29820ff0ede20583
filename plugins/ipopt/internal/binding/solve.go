package binding

import (
	"context"
	"errors"
	"slices"

	"github.com/nlpx-go/nlpx/internal/dynlib"
	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// ipopt solves one problem at a time, which is all that a plugin is asked to
// and all that MUMPS allows. The host turns the time limit into the end of the
// context, so it holds in versions that have no option for it.
type ipopt struct {
	lib       *library
	callbacks *callbacks
}

func newIpopt(lib *library) *ipopt { return &ipopt{lib: lib, callbacks: newCallbacks()} }

func (s *ipopt) Solve(ctx context.Context, p *solver.NLP, opts solver.Options) (solver.Result, error) {
	defer dynlib.Flush()
	if !hasUsableWarmStart(p) {
		cold := *p
		cold.Warm = nil
		p = &cold
	}
	r := &run{ctx: ctx, model: newModel(p), logging: opts.Log != nil}
	s.callbacks.current = r
	defer func() { s.callbacks.current = nil }()

	h := s.create(r.model)
	if h == 0 {
		return solver.Result{}, errors.New("the Ipopt library refused the problem's sizes")
	}
	defer s.lib.free(h)
	if err := s.lib.configure(h, p, opts); err != nil {
		return solver.Result{}, err
	}
	if why := kkt.EmptyRange(p); why != "" {
		return solver.Result{Status: solver.Infeasible, Message: why, X: p.Start}, nil
	}
	code, res := s.optimize(h, r)
	if code == invalidOption {
		return solver.Result{}, unusableOptions(opts.Native)
	}
	return r.model.restore(res), r.err
}

func (s *ipopt) create(m *model) handle {
	c := s.callbacks
	return s.lib.create(int32(len(m.Start)), m.Lower, m.Upper, int32(len(m.RowLower)), m.RowLower, m.RowUpper,
		int32(m.Jacobian.Len()), int32(m.Hessian.Len()), 0, c.f, c.g, c.gradient, c.jacobian, c.hessian)
}

func (s *ipopt) optimize(h handle, r *run) (code int32, res solver.Result) {
	n, m := len(r.model.Start), len(r.model.RowLower)
	res = solver.Result{
		X: slices.Clone(r.model.Start), Y: make([]float64, m),
		ZLower: make([]float64, n), ZUpper: make([]float64, n),
	}
	if warm := r.model.Warm; warm != nil { // spare variables have no bounds to price
		copy(res.Y, warm.Y)
		copy(res.ZLower, warm.ZLower)
		copy(res.ZUpper, warm.ZUpper)
	}
	rows := make([]float64, m)
	s.lib.setIntermediate(h, s.callbacks.report)
	code = s.lib.solve(h, res.X, rows, new(float64), res.Y, res.ZLower, res.ZUpper, 0)
	if !r.begun { // whatever Ipopt wrote is not an iterate
		res = solver.Result{X: r.model.Start}
	} else {
		res.Barrier = barrier(&r.model.NLP, res, rows)
	}
	res.Iterations = r.iterations
	res.Status, res.Message = describe(code, r.begun)
	return code, res
}
