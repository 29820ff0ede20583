package atomtest

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A trial is one random use of an atom: a list of scalars, each with a range, and a point among them.
type trial struct {
	sampler
	atom *graph.Atom
	// uses is told of each atom that this one is written in terms of.
	uses   func(*graph.Atom)
	shapes []graph.Shape // of the arguments
	// ranges is what the atom's claims are given. A constant's is not always a
	// point, since a parameter's value may be unknown.
	ranges   []graph.Interval
	constant []bool
	point    []float64
	// known is what Domain is given: the constants, and nothing of the rest.
	known []graph.Interval
}

// newTrial returns nil if the ranges that it draws miss the domain.
func newTrial(atom *graph.Atom, s sampler, uses func(*graph.Atom)) *trial {
	t := &trial{sampler: s, atom: atom, uses: uses}
	count, line := len(atom.Args), graph.Vector(pick(s, 1, 2, 3, 3, 4, 5))
	if atom.Variadic {
		count += s.IntN(3)
	}
	var other graph.Shape
	if isComposite(atom) && s.chance(0.5) { // it may insist on vectors or matrices
		other = pick(s, graph.Vector(2), graph.Matrix(2, 2))
	}
	for i := range count {
		arg, shape := atom.Args[min(i, len(atom.Args)-1)], other
		if i < atom.Reduces {
			shape = line
		}
		t.shapes = append(t.shapes, shape)
		for range shape.Size() {
			t.addScalar(arg)
		}
	}
	for i := range t.point {
		if t.constant[i] {
			t.settleConstant(i)
		}
	}
	if t.point = t.draw(); t.point == nil || isComposite(atom) && !finite(t.value(t.point)) {
		return nil
	}
	return t
}

func isComposite(atom *graph.Atom) bool {
	return atom.Unary == nil && atom.Binary == nil && atom.Value == nil
}

func (t *trial) addScalar(arg graph.Arg) {
	r, known := t.interval(), graph.Reals()
	v := t.inside(r)
	constant := arg.Constant || arg.Literal || t.chance(0.2)
	if constant {
		known = graph.Point(v)
		if arg.Literal || t.chance(0.7) {
			r = known
		}
	}
	t.ranges, t.known = append(t.ranges, r), append(t.known, known)
	t.constant, t.point = append(t.constant, constant), append(t.point, v)
}

// settleConstant moves a constant into its domain.
func (t *trial) settleConstant(i int) {
	if d := t.domain(i, t.point[i]); d.Lo <= d.Hi && !d.Contains(t.point[i]) {
		t.point[i] = t.inside(d)
		t.ranges[i], t.known[i] = graph.Point(t.point[i]), graph.Point(t.point[i])
	}
}

func (t *trial) domain(i int, near float64) graph.Interval {
	if t.atom.Domain == nil {
		return graph.Reals()
	}
	return t.atom.Domain(i, t.known, near)
}

// draw returns a new point of the ranges and the domain, with the same constants, or nil.
func (t *trial) draw() []float64 {
	p := slices.Clone(t.point)
	for i := range p {
		if t.constant[i] {
			continue
		}
		r := t.ranges[i].Intersect(t.domain(i, t.inside(t.ranges[i])))
		if !(r.Lo <= r.Hi) {
			return nil
		}
		p[i] = t.inside(r)
	}
	if !t.isInside(p, 0) {
		return nil
	}
	return p
}

// isInside reports whether p is at least margin inside the domain.
func (t *trial) isInside(p []float64, margin float64) bool {
	for i, x := range p {
		if d := t.domain(i, x); !d.Contains(x-margin) || !d.Contains(x+margin) {
			return false
		}
	}
	return true
}

// value returns the atom at p, or NaN if it refuses p.
func (t *trial) value(p []float64) float64 {
	if !isComposite(t.atom) {
		return t.atom.Eval(slices.Clone(p))
	}
	if v, _, ok := t.expanded(p); ok {
		return v
	}
	return math.NaN()
}

// moved returns a copy of p with scalar i at x.
func moved(p []float64, i int, x float64) []float64 {
	p = slices.Clone(p)
	p[i] = x
	return p
}

func (t *trial) show(p []float64) string { return backstage.Describe(t.atom, p) }
