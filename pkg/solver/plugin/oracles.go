package plugin

import (
	"math"
	"slices"
	"time"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// hostOracles are a plugin's view of the oracles in the host.
type hostOracles struct {
	frame *frame
	// trip takes the frame's request to the host and brings back the reply.
	trip func() error
	// known are the results that the frame holds for its x, and notFinite
	// those among them that failed.
	known, notFinite oracleSet
	// linear says that all rows are, so the solver may never want the Jacobian again.
	linear bool
	spent  time.Duration // in the oracles, trips included
}

func newHostOracles(p *solver.NLP, f *frame, trip func() error) *hostOracles {
	return &hostOracles{frame: f, trip: trip, linear: !slices.Contains(p.Linear, false)}
}

func (h *hostOracles) Objective(x []float64) (float64, error) {
	var f [1]float64
	err := h.fetch(f[:], x, objective, values)
	return f[0], err
}

func (h *hostOracles) Constraints(dst, x []float64) error {
	return h.fetch(dst, x, constraints, values)
}

func (h *hostOracles) Gradient(dst, x []float64) error {
	if h.linear {
		return h.fetch(dst, x, gradient, 1<<gradient)
	}
	return h.fetch(dst, x, gradient, firstDerivatives)
}

func (h *hostOracles) Jacobian(dst, x []float64) error {
	return h.fetch(dst, x, jacobian, firstDerivatives)
}

func (h *hostOracles) Hessian(dst, x []float64, sigma float64, y []float64) error {
	began := time.Now()
	h.frame.sigma = sigma
	copy(h.frame.y, y)
	h.charge(began)
	h.known &^= 1 << hessian
	return h.fetch(dst, x, hessian, 1<<hessian)
}

// fetch copies the result of o at x to dst. If that takes a trip, it brings
// back all of group.
func (h *hostOracles) fetch(dst, x []float64, o oracle, group oracleSet) error {
	defer h.charge(time.Now())
	f := h.frame
	if len(f.results[o]) == 0 {
		return nil
	}
	if !slices.EqualFunc(f.x, x, sameBits) {
		copy(f.x, x)
		h.known = 0
	}
	if !h.known.has(o) {
		group &^= h.known
		f.want = group
		if err := h.trip(); err != nil {
			return err
		}
		h.known |= group
		h.notFinite = h.notFinite&^group | f.notFinite
	}
	if h.notFinite.has(o) {
		return solver.ErrNotFinite
	}
	copy(dst, f.results[o])
	return nil
}

func (h *hostOracles) charge(since time.Time) { h.spent += time.Since(since) }

// sameBits tells 0 from -0, as some functions do.
func sameBits(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
