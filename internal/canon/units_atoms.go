package canon

import (
	"math"

	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/internal/scale"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

func (s *sizing) sizeOfCall(id flat.ID) (size scale.Size) {
	args, l := s.dag.Args(id), s.lawOf(id)
	switch l.kind {
	case monomial:
		size = scale.Of(l.factor)
		for k, arg := range args {
			if s.dag.Nodes[arg].Varies {
				size = s.Product(size, s.sizes[arg].Pow(l.powers[k]))
			}
		}
		return size
	case homogeneous:
		size = s.Unknown()
		for _, arg := range args {
			s.Term(s.of(arg), size, scale.AtMost, 1)
		}
		return size
	}
	weight := argumentWeight
	if l.kind == logarithmic {
		weight = faintWeight
	}
	for _, arg := range args {
		if s.dag.Nodes[arg].Varies {
			s.Near(s.sizes[arg], scale.About, 1, weight)
		}
	}
	// A factor such as exp(-E/RT) is small on purpose, whereas a large one comes of a poor start.
	if atom := s.dag.Atom(id); atom.Unary != nil && math.Abs(s.values[id]) < 1 {
		const smallest = 1e-30
		if f, df, d2f := atom.Unary(s.values[args[0]]); math.Abs(f)+math.Abs(df)+math.Abs(d2f) < 1 {
			return scale.Of(max(smallest, math.Abs(f)+math.Abs(df)+math.Abs(d2f)))
		}
	}
	if l.kind == exponential {
		size, s.traits[id] = s.Unknown(), explodes
		s.Near(size, scale.Above, 1, faintWeight)
	}
	return size
}

// A law says how the value of an atom scales with its arguments.
type law struct {
	kind   lawKind
	factor float64
	powers [2]float64
}

type lawKind uint8

const (
	dimensionless lawKind = iota // as sin(x), whose argument has no unit
	exponential                  // likewise, but as exp(x), which outgrows any power
	logarithmic                  // as log(x), which a change of units only shifts
	monomial                     // factor·Πxᵖ over the arguments that vary
	homogeneous                  // of degree 1 in its two arguments together, as x·log(x/y)
)

// A lawKey has the value of each constant argument, and infinity for one that varies.
type lawKey struct {
	atom *graph.Atom
	args [2]float64
}

type knownLaw struct {
	key lawKey
	law law
}

func (s *sizing) lawOf(id flat.ID) law {
	key := lawKey{atom: s.dag.Atom(id)}
	for k, arg := range s.dag.Args(id) {
		if key.args[k] = s.values[arg]; s.dag.Nodes[arg].Varies {
			key.args[k] = math.Inf(1)
		}
	}
	for k := range s.laws {
		if s.laws[k].key == key {
			return s.laws[k].law
		}
	}
	const most = 16 // or each datum of a long vector would be kept
	if len(s.laws) == most {
		s.laws = s.laws[:0]
	}
	s.laws = append(s.laws, knownLaw{key, findLaw(key)})
	return s.laws[len(s.laws)-1].law
}

// findLaw tries the atom at two points, so it needs no declaration and serves a third party's too.
func findLaw(key lawKey) law {
	at := func(x, y float64) graph.Partials {
		if key.atom.Unary != nil {
			f, df, _ := key.atom.Unary(x)
			return graph.Partials{F: f, X: df}
		}
		return key.atom.Binary(x, y)
	}
	// The elasticities x·f'/f of a monomial are its powers.
	var laws [2]law
	var slopes [2]float64
	for i, point := range [...][2]float64{{0.3, 0.7}, {1.9, 1.3}} {
		var varies [2]bool
		for k, arg := range key.args {
			if varies[k] = math.IsInf(arg, 1); !varies[k] {
				point[k] = arg
			}
		}
		p := at(point[0], point[1])
		laws[i], slopes[i] = law{kind: monomial, factor: p.F}, point[0]*p.X
		for k, slope := range [...]float64{p.X, p.Y} {
			if varies[k] && p.F != 0 {
				laws[i].powers[k] = point[k] * slope / p.F
				laws[i].factor /= math.Pow(point[k], laws[i].powers[k])
			}
		}
	}
	same := func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*math.Abs(a) }
	switch l := laws[0]; {
	case l.factor == 0 && laws[1].factor == 0:
		return law{kind: monomial}
	case same(l.powers[0], laws[1].powers[0]) && same(l.powers[1], laws[1].powers[1]) && hasSize(l.factor):
		return l
	case key.atom.Unary == nil && same(at(0.3, 0.7).F*3, at(0.9, 2.1).F):
		return law{kind: homogeneous}
	case key.atom.Unary != nil && same(slopes[0], slopes[1]):
		return law{kind: logarithmic}
	case key.atom.Unary != nil && at(30, 0).F > 1e12:
		return law{kind: exponential}
	}
	return law{}
}
