package binding

import (
	"context"
	"fmt"
	"io"

	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// copt solves one problem at a time, which is all that a plugin is asked to.
// The host turns the time limit into the end of the context.
type copt struct {
	driver *driver // nil once its process has broken off
}

// A job is what the script needs to know of a problem, besides its vectors.
type job struct {
	Variables, Rows   int
	Jacobian, Hessian solver.Pattern
	Settings          settings
}

// A report asks for an oracle or, if it names none, ends the solve.
type report struct {
	Oracle             string
	Status, Iterations int
	Error              string
}

func (c *copt) Solve(ctx context.Context, p *solver.NLP, opts solver.Options) (res solver.Result, err error) {
	if c.driver == nil {
		if c.driver, err = startDriver(); err != nil {
			return res, fmt.Errorf("%w: %w", solver.ErrUnavailable, err)
		}
	}
	s, err := c.driver.settings(opts)
	if err != nil {
		return res, err
	}
	if err := c.driver.admit(p); err != nil {
		return res, err
	}
	if why := kkt.EmptyRange(p); why != "" {
		return solver.Result{Status: solver.Infeasible, Message: why, X: p.Start}, nil
	}
	if c.driver.child.Log = opts.Log; opts.Log != nil {
		_, _ = io.WriteString(opts.Log, c.driver.banner)
	}
	r := &run{ctx: ctx, model: &model{p, s["FeasTol"]}, iterate: p.Start}
	last, solution, err := c.driver.optimize(r, s)
	switch {
	case err != nil:
		c.driver = nil
		return solver.Result{X: r.iterate}, fmt.Errorf("%w: %w", solver.ErrUnavailable, err)
	case last.Error != "":
		return solver.Result{X: r.iterate}, fmt.Errorf("%w: COPT refused the problem: %s", solver.ErrUnavailable, last.Error)
	}
	return r.result(last, solution), r.err
}

// optimize serves COPT's requests until it has finished.
func (d *driver) optimize(r *run, s settings) (report, []float64, error) {
	m := r.model
	err := d.child.Send(job{len(m.Start), len(m.RowLower), m.Jacobian, m.Hessian, s}, m.vectors())
	for err == nil {
		var next report
		var numbers []float64
		if numbers, err = d.child.Receive(&next); err != nil || next.Oracle == "" {
			return next, numbers, err
		}
		answer := r.answer(next.Oracle, numbers)
		err = d.child.Send(r.stopped(), answer)
	}
	return report{}, nil, err
}

func (r *run) result(last report, solution []float64) solver.Result {
	res, end := solver.Result{X: r.iterate}, r.stop
	if !r.stopped() {
		if len(solution) > 0 {
			res = r.model.restore(solution, r.iterate)
		}
		end = describe(last.Status)
	}
	res.Status, res.Message, res.Iterations = end.status, end.message, last.Iterations
	return res
}
