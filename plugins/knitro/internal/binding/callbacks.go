package binding

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A run is the state of one solve that the callbacks share.
type run struct {
	ctx   context.Context
	model *model
	log   io.Writer
	begun bool  // Knitro has reported an iterate
	err   error // the first error that another point cannot cure
}

// callbacks are the C function pointers that Knitro calls. purego never frees
// one, so they are made once and serve whichever run is current.
type callbacks struct {
	// Native options can make Knitro call from several threads at once.
	mu      sync.Mutex
	current *run

	evaluate, newPoint, puts function
}

func newCallbacks() *callbacks {
	c := &callbacks{}
	c.evaluate = function(purego.NewCallback(func(_, _ handle, request *evalRequest, result *evalResult) int32 {
		c.mu.Lock()
		defer c.mu.Unlock()
		return c.current.answer(request, result)
	}))
	c.newPoint = function(purego.NewCallback(func() int32 {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.current.begun = true
		if c.current.mustStop() {
			return rcStopped
		}
		return 0
	}))
	c.puts = function(purego.NewCallback(func(s *byte) int32 {
		c.mu.Lock()
		defer c.mu.Unlock()
		text := cString(s)
		if c.current.log != nil {
			_, _ = c.current.log.Write(text) // a lost log is no reason to stop
		}
		return int32(len(text))
	}))
	return c
}

func (r *run) mustStop() bool { return r.err != nil || r.ctx.Err() != nil }

// answer serves a request. After rcEvaluation, Knitro shortens its step.
func (r *run) answer(request *evalRequest, result *evalResult) int32 {
	// Only a request for values may stop the solve, which ends a long line search.
	if (request.kind == evalValues || request.kind == evalValuesAndGradients) && r.mustStop() {
		return rcStopped
	}
	err := r.model.evaluate(request, result)
	switch {
	case err == nil:
		return 0
	case errors.Is(err, solver.ErrNotFinite):
		return rcEvaluation
	case r.err == nil:
		r.err = err
	}
	return rcCallback
}

// evaluate touches only the pointers that the kind of request makes valid.
func (m *model) evaluate(request *evalRequest, result *evalResult) error {
	n := len(m.Start)
	x := unsafe.Slice(request.x, n)
	values := func() error { return m.values(result.obj, unsafe.Slice(result.c, len(m.rows)), x) }
	gradients := func() error {
		return m.gradients(unsafe.Slice(result.objGrad, n), unsafe.Slice(result.jac, len(m.entries)), x)
	}
	switch request.kind {
	case evalValues:
		return values()
	case evalGradients:
		return gradients()
	case evalValuesAndGradients:
		if err := values(); err != nil {
			return err
		}
		return gradients()
	case evalHessian, evalHessianOfRows:
		dst := unsafe.Slice(result.hess, max(1, m.Hessian.Len()))
		return m.hessian(dst, x, request.objectiveWeight(), unsafe.Slice(request.lambda, len(m.g)))
	case evalProduct, evalProductOfRows:
		dst, v := unsafe.Slice(result.hessVec, n), unsafe.Slice(request.vec, n)
		return m.hessianTimes(dst, v, x, request.objectiveWeight(), unsafe.Slice(request.lambda, len(m.g)))
	}
	return fmt.Errorf("the Knitro library made a request of unknown type %d", request.kind)
}

func (r *evalRequest) objectiveWeight() float64 {
	if r.kind == evalHessianOfRows || r.kind == evalProductOfRows {
		return 0
	}
	return *r.sigma
}

// cString returns the bytes of s in place.
func cString(s *byte) []byte {
	n := 0
	for s != nil && *(*byte)(unsafe.Add(unsafe.Pointer(s), n)) != 0 {
		n++
	}
	return unsafe.Slice(s, n)
}
