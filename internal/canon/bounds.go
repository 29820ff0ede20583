package canon

import (
	"math"

	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A plainBound is a row of the model whose body is coef·x plus a constant.
type plainBound struct {
	row, unknown int32
	coef         float64
}

// findPlainBounds sets aside the rows that bound one variable, and returns the rest.
func (p *Problem) findPlainBounds() (general []int32) {
	m := p.Model
	general = make([]int32, 0, len(m.Rows))
	for i, r := range m.Rows {
		if x, coef, _ := p.singleVariable(r.Body, nil); x != flat.None {
			p.plain = append(p.plain, plainBound{int32(i), m.Nodes[x].Index, coef})
		} else {
			general = append(general, int32(i))
		}
	}
	return general
}

// singleVariable writes a node as coef·x + offset, or returns None for x. The offset needs constants.
func (p *Problem) singleVariable(id flat.ID, constants []float64) (x flat.ID, coef, offset float64) {
	// Looking further would let many rows walk one long chain, or one long sum of parameters.
	const deepest, widest = 6, 32
	m := p.Model
	coef = 1
	for range deepest {
		n := m.Nodes[id]
		if n.Op == flat.Variable && coef != 0 && flat.IsFinite(coef) {
			return id, coef, offset
		}
		if n.Op != flat.Linear || len(m.Args(id)) > widest {
			break
		}
		next, factor := flat.None, 0.0
		offset += coef * m.Offset(id)
		for k, arg := range m.Args(id) {
			switch c := m.Coefs(id)[k]; {
			case m.Nodes[arg].Varies && next != flat.None:
				return flat.None, 0, 0
			case m.Nodes[arg].Varies:
				next, factor = arg, c
			case constants != nil:
				offset += coef * c * constants[arg]
			}
		}
		if next == flat.None {
			break
		}
		id, coef = next, coef*factor
	}
	return flat.None, 0, 0
}

// boundSources says which plain bounds set the ends of a variable's bounds; -1 is its declaration.
type boundSources struct{ lower, upper int32 }

// boundsAt returns the bounds of each unknown. A constant that is NaN bounds nothing.
func (p *Problem) boundsAt(constants []float64) ([]graph.Interval, []boundSources) {
	m := p.Model
	bounds, sources := make([]graph.Interval, len(m.Unknowns)), make([]boundSources, len(m.Unknowns))
	for i, u := range m.Unknowns {
		bounds[i], sources[i] = between(u.Lower, u.Upper, constants), boundSources{-1, -1}
	}
	for i, plain := range p.plain {
		r := m.Rows[plain.row]
		_, _, offset := p.singleVariable(r.Body, constants)
		limits := between(r.Lower, r.Upper, constants)
		lo, hi := (limits.Lo-offset)/plain.coef, (limits.Hi-offset)/plain.coef
		if plain.coef < 0 {
			lo, hi = hi, lo
		}
		// At a tie the dual goes to a constraint before a declaration, and to an equality before the rest.
		b, source := &bounds[plain.unknown], &sources[plain.unknown]
		if lo > b.Lo || lo == b.Lo && (source.lower < 0 || lo == hi) {
			b.Lo, source.lower = lo, int32(i)
		}
		if hi < b.Hi || hi == b.Hi && (source.upper < 0 || lo == hi) {
			b.Hi, source.upper = hi, int32(i)
		}
	}
	for i, b := range bounds {
		// Dividing by a coefficient can cross two bounds that were meant to meet.
		if b.Lo > b.Hi && flat.IsFinite(b.Lo-b.Hi) && b.Lo-b.Hi <= rounding*math.Abs(b.Lo) {
			bounds[i].Hi = b.Lo
		}
	}
	return bounds, sources
}

// between returns the interval from one constant to another. None and NaN leave an end open.
func between(lower, upper flat.ID, constants []float64) graph.Interval {
	r := graph.Reals()
	if lower != flat.None && constants[lower] > r.Lo {
		r.Lo = constants[lower]
	}
	if upper != flat.None && constants[upper] < r.Hi {
		r.Hi = constants[upper]
	}
	return r
}

// isEmpty reports whether r holds no finite number.
func isEmpty(r graph.Interval) bool {
	return r.Lo > r.Hi || math.IsInf(r.Lo, 1) || math.IsInf(r.Hi, -1)
}
