package binding

import (
	"cmp"
	"fmt"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// declare tells Knitro the problem. Knitro copies every array.
func (s *knitro) declare(kc handle, m *model) error {
	steps := []struct {
		what string
		do   func(handle, *model) int32
	}{
		{"variables", s.declareVariables},
		{"rows", s.declareRows},
		{"callbacks", s.declareCallbacks},
		{"warm start", s.declareDuals},
	}
	for _, step := range steps {
		if code := step.do(kc, m); code != 0 {
			return fmt.Errorf("%s refused the problem's %s (code %d); its log says why", s.lib, step.what, code)
		}
	}
	return nil
}

func (s *knitro) declareVariables(kc handle, m *model) int32 {
	if code := s.lib.addVariables(kc, int32(len(m.Start)), nil); code != 0 {
		return code
	}
	return cmp.Or(s.lib.setLower(kc, bounds(m.Lower)), s.lib.setUpper(kc, bounds(m.Upper)), s.lib.setStart(kc, m.Start))
}

func (s *knitro) declareRows(kc handle, m *model) int32 {
	if len(m.rowLower) == 0 {
		return 0
	}
	code := s.lib.addRows(kc, int32(len(m.rowLower)), nil)
	if code == 0 {
		code = cmp.Or(s.lib.setRowLower(kc, bounds(m.rowLower)), s.lib.setRowUpper(kc, bounds(m.rowUpper)))
	}
	if code == 0 && m.linear.Len() > 0 {
		code = s.lib.addLinear(kc, int64(m.linear.Len()), m.linear.Rows, m.linear.Cols, m.coefficients)
	}
	return code
}

func (s *knitro) declareCallbacks(kc handle, m *model) int32 {
	const withObjective = 1
	var cb handle
	evaluate, hessian := s.callbacks.evaluate, m.upperTriangle()
	if code := s.lib.addCallback(kc, withObjective, int32(len(m.rows)), m.rows, evaluate, &cb); code != 0 {
		return code
	}
	return cmp.Or(
		s.lib.setGradient(kc, cb, dense, nil, int64(m.jacobian.Len()), m.jacobian.Rows, m.jacobian.Cols, evaluate),
		s.lib.setHessian(kc, cb, int64(hessian.Len()), hessian.Rows, hessian.Cols, evaluate),
		s.lib.setNewPoint(kc, s.callbacks.newPoint, 0),
	)
}

// declareDuals gives Knitro its one multiplier for each variable, ZUpper − ZLower.
func (s *knitro) declareDuals(kc handle, m *model) int32 {
	if !hasWarmDuals(m.NLP) {
		return 0
	}
	z := make([]float64, len(m.Start))
	for j := range z {
		z[j] = m.Warm.ZUpper[j] - m.Warm.ZLower[j]
	}
	if code := s.lib.setBoundDuals(kc, z); code != 0 || len(m.Warm.Y) == 0 {
		return code
	}
	return s.lib.setRowDuals(kc, m.Warm.Y)
}

func hasWarmDuals(p *solver.NLP) bool {
	w, n := p.Warm, len(p.Start)
	return w != nil && len(w.Y) == len(p.RowLower) && len(w.ZLower) == n && len(w.ZUpper) == n
}

func bounds(values []float64) []float64 {
	out := make([]float64, len(values))
	for i, v := range values {
		out[i] = finite(v)
	}
	return out
}

// finite writes an infinity as Knitro does.
func finite(v float64) float64 { return min(max(v, -infinity), infinity) }
