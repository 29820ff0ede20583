package resultfile

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nlpx-go/nlpx/internal/explain"
	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// An exactNumber reads what an exact encoder wrote: a number, "+Inf", "-Inf", or null for NaN.
type exactNumber float64

func (n *exactNumber) UnmarshalJSON(text []byte) error {
	if string(text) == "null" {
		*n = exactNumber(math.NaN())
		return nil
	}
	v, err := strconv.ParseFloat(strings.Trim(string(text), `"`), 64)
	*n = exactNumber(v)
	return err
}

func floats(numbers []exactNumber) []float64 {
	values := make([]float64, len(numbers))
	for i, n := range numbers {
		values[i] = float64(n)
	}
	return values
}

// A storedArray reads what [encoder.namedArray] wrote.
type storedArray struct {
	name   string
	source *graph.Source
	inLoop bool
	value  *graph.Array
}

func (a *storedArray) UnmarshalJSON(text []byte) error {
	var s struct {
		Name             string
		Line             *int
		InLoop           bool `json:"in_loop"`
		Shape, Positions []int
		Values           []exactNumber
	}
	if err := json.Unmarshal(text, &s); err != nil {
		return err
	}
	shape, ok := shapeOf(s.Shape)
	stored := shape.Size()
	if s.Positions != nil {
		stored, ok = len(s.Positions), ok && ascendsBelow(s.Positions, shape.Size())
	}
	if !ok || len(s.Values) != stored {
		return errDamagedShard
	}
	*a = storedArray{name: s.Name, inLoop: s.InLoop, value: graph.NewArray(shape, s.Positions, floats(s.Values))}
	if s.Line != nil {
		a.source = &graph.Source{Line: *s.Line}
	}
	return nil
}

func shapeOf(dims []int) (shape graph.Shape, ok bool) {
	switch len(dims) {
	case 1:
		shape = graph.Vector(dims[0])
	case 2:
		shape = graph.Matrix(dims[0], dims[1])
	}
	return shape, len(dims) <= 2 && !slices.ContainsFunc(dims, func(n int) bool { return n < 0 || n > math.MaxInt32 })
}

func ascendsBelow(positions []int, end int) bool {
	for _, position := range slices.Backward(positions) {
		if position < 0 || position >= end {
			return false
		}
		end = position
	}
	return true
}

// A storedCertificate reads what [encoder.certificate] wrote.
type storedCertificate struct{ Primal, Dual, Gap, Decrement exactNumber }

func (s *storedCertificate) errors() *kkt.Errors {
	if s == nil {
		return nil
	}
	return &kkt.Errors{Primal: float64(s.Primal), Dual: float64(s.Dual), Gap: float64(s.Gap), Decrement: float64(s.Decrement)}
}

// A storedDiagnosis reads what [encoder.diagnosis] wrote.
type storedDiagnosis struct {
	Conflicts []struct {
		Members []struct {
			explain.Member
			Pass      *int
			Violation exactNumber
		}
		More            int
		Global, Minimal bool
	}
	MoreConflicts int `json:"more_conflicts"`
	Runaways      []struct {
		explain.Runaway
		Value, Limit exactNumber
	}
	MoreRunaways int `json:"more_runaways"`
	Invalid      *struct {
		explain.InvalidNumber
		Arguments []exactNumber
	}
}

func (s *storedDiagnosis) diagnosis() *explain.Diagnosis {
	if s == nil {
		return nil
	}
	d := &explain.Diagnosis{MoreConflicts: s.MoreConflicts, MoreRunaways: s.MoreRunaways}
	for _, c := range s.Conflicts {
		conflict := explain.Conflict{More: c.More, Global: c.Global, Minimal: c.Minimal}
		for _, m := range c.Members {
			m.Member.Pass, m.Member.Violation = -1, float64(m.Violation)
			if m.Pass != nil {
				m.Member.Pass = *m.Pass
			}
			conflict.Members = append(conflict.Members, m.Member)
		}
		d.Conflicts = append(d.Conflicts, conflict)
	}
	for _, r := range s.Runaways {
		r.Runaway.Value, r.Runaway.Limit = float64(r.Value), float64(r.Limit)
		d.Runaways = append(d.Runaways, r.Runaway)
	}
	if s.Invalid != nil {
		d.Invalid = &s.Invalid.InvalidNumber
		d.Invalid.Arguments = floats(s.Invalid.Arguments)
	}
	return d
}
