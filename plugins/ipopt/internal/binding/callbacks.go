package binding

import (
	"context"
	"errors"
	"unsafe"

	"github.com/ebitengine/purego"

	"github.com/nlpx-go/nlpx/internal/dynlib"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A run is the state of one solve that the callbacks share.
type run struct {
	ctx        context.Context
	model      *model
	logging    bool
	iterations int
	begun      bool  // Ipopt has reported an iterate
	err        error // the first error that another point cannot cure
}

// callbacks are the C function pointers that Ipopt calls. purego never frees
// one, so they are made once and serve whichever run is current.
type callbacks struct {
	current                                   *run
	f, g, gradient, jacobian, hessian, report uintptr
}

// newCallbacks makes functions that return a full-width 0 or 1, which is a
// valid Bool in every version of Ipopt.
func newCallbacks() *callbacks {
	c := &callbacks{}
	c.f = purego.NewCallback(func(n int32, x *float64, _ cBool, dst *float64) uintptr {
		return c.current.verdict(c.current.model.objective(unsafe.Slice(dst, 1), unsafe.Slice(x, n)))
	})
	c.gradient = purego.NewCallback(func(n int32, x *float64, _ cBool, dst *float64) uintptr {
		return c.current.verdict(c.current.model.gradient(unsafe.Slice(dst, n), unsafe.Slice(x, n)))
	})
	c.g = purego.NewCallback(func(n int32, x *float64, _ cBool, m int32, dst *float64) uintptr {
		return c.current.verdict(c.current.model.constraints(unsafe.Slice(dst, m), unsafe.Slice(x, n)))
	})
	c.jacobian = purego.NewCallback(func(n int32, x *float64, _ cBool, _, size int32, rows, cols *int32, dst *float64) uintptr {
		if dst == nil {
			return writePattern(rows, cols, c.current.model.Jacobian)
		}
		return c.current.verdict(c.current.model.jacobian(unsafe.Slice(dst, size), unsafe.Slice(x, n)))
	})
	c.hessian = purego.NewCallback(func(n int32, x *float64, _ cBool, sigma float64, m int32, y *float64, _ cBool,
		size int32, rows, cols *int32, dst *float64,
	) uintptr {
		if dst == nil {
			return writePattern(rows, cols, c.current.model.Hessian)
		}
		return c.current.verdict(c.current.model.hessian(unsafe.Slice(dst, size), unsafe.Slice(x, n), sigma, unsafe.Slice(y, m)))
	})
	c.report = purego.NewCallback(func(_, iteration int32) uintptr {
		return c.current.iterated(int(iteration))
	})
	return c
}

func writePattern(rows, cols *int32, p solver.Pattern) uintptr {
	copy(unsafe.Slice(rows, p.Len()), p.Rows)
	copy(unsafe.Slice(cols, p.Len()), p.Cols)
	return 1
}

// verdict tells Ipopt whether an evaluation worked. If not, it shortens its step.
func (r *run) verdict(err error) uintptr {
	if err == nil {
		return 1
	}
	if r.err == nil && !errors.Is(err, solver.ErrNotFinite) {
		r.err = err
	}
	return 0
}

// iterated tells Ipopt whether to go on.
func (r *run) iterated(iteration int) uintptr {
	r.begun, r.iterations = true, iteration
	if r.logging {
		dynlib.Flush()
	}
	if r.err != nil || r.ctx.Err() != nil {
		return 0
	}
	return 1
}
