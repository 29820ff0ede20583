package binding

import (
	"context"
	"errors"
	"unsafe"

	"github.com/ebitengine/purego"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A run is the state of one solve that the callbacks share.
type run struct {
	ctx       context.Context
	problem   *solver.NLP
	log       transcript
	notFinite bool  // some point could not be evaluated
	err       error // the first error that another point cannot cure
}

// callbacks are the C function pointers that Uno calls. purego never frees
// one, so they are made once and serve whichever run is current.
type callbacks struct {
	current                                            *run
	f, g, gradient, jacobian, hessian, proceed, logger uintptr
}

func newCallbacks() *callbacks {
	c := &callbacks{}
	c.f = purego.NewCallback(func(n int32, x, dst *float64) uintptr {
		return c.evaluate(func(o solver.Oracles) (err error) {
			*dst, err = o.Objective(unsafe.Slice(x, n))
			return err
		})
	})
	c.gradient = purego.NewCallback(func(n int32, x, dst *float64) uintptr {
		return c.evaluate(func(o solver.Oracles) error { return o.Gradient(unsafe.Slice(dst, n), unsafe.Slice(x, n)) })
	})
	c.g = purego.NewCallback(func(n, m int32, x, dst *float64) uintptr {
		return c.evaluate(func(o solver.Oracles) error { return o.Constraints(unsafe.Slice(dst, m), unsafe.Slice(x, n)) })
	})
	c.jacobian = purego.NewCallback(func(n, size int32, x, dst *float64) uintptr {
		return c.evaluate(func(o solver.Oracles) error { return o.Jacobian(unsafe.Slice(dst, size), unsafe.Slice(x, n)) })
	})
	c.hessian = purego.NewCallback(func(n, m, size int32, x *float64, sigma float64, y, dst *float64) uintptr {
		return c.evaluate(func(o solver.Oracles) error {
			return o.Hessian(unsafe.Slice(dst, size), unsafe.Slice(x, n), sigma, unsafe.Slice(y, m))
		})
	})
	// Zero stops Uno, though its header says the opposite.
	c.proceed = purego.NewCallback(func() uintptr {
		if c.current.err != nil || c.current.ctx.Err() != nil {
			return 0
		}
		return 1
	})
	c.logger = purego.NewCallback(func(text *byte, size int32) uintptr {
		if c.current != nil {
			c.current.log.add(unsafe.Slice(text, size))
		}
		return uintptr(size)
	})
	return c
}

// evaluate tells Uno whether call worked, by 0. If not, Uno shortens its step.
func (c *callbacks) evaluate(call func(solver.Oracles) error) uintptr {
	r := c.current
	if r.err != nil {
		return 1
	}
	err := call(r.problem.Oracles)
	if err == nil {
		return 0
	}
	if errors.Is(err, solver.ErrNotFinite) {
		r.notFinite = true
	} else {
		r.err = err
	}
	return 1
}
