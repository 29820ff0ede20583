package atomtest

import (
	"fmt"
	"math"

	"github.com/nlpx-go/nlpx/internal/grow"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// checkRewrite fixes the atom's arguments, and optimizes its rewrite over the variables that this adds.
func checkRewrite(t *trial) error {
	want := t.value(t.point)
	if t.atom.Rewrite == nil || !finite(want) {
		return nil
	}
	first := t.rewritten(nil, false)
	for _, atom := range first.called {
		t.uses(atom)
	}
	if len(first.variables) == 0 {
		if differ(first.result.value, want) || first.violation() > 0 {
			return fmt.Errorf("%s is %g, but its rewrite is %g, and violates its constraints by %g",
				t.show(t.point), want, first.result.value, first.violation())
		}
		return nil
	}
	if t.atom.Class != graph.NonsmoothConcave {
		if err := t.reaches(want, first, 1); err != nil {
			return err
		}
	}
	if t.atom.Class != graph.NonsmoothConvex {
		return t.reaches(want, first, -1)
	}
	return nil
}

// reaches checks that the least value of the rewrite is want, or the greatest if sign is -1.
func (t *trial) reaches(want float64, first *rewriter, sign float64) error {
	const feasible, tolerance = 1e-5, 1e-3
	gap := math.Inf(1)
	for _, scatter := range []float64{0, 1} {
		start := make([]float64, len(first.variables))
		for i, v := range first.variables {
			if start[i] = v.value + scatter*t.NormFloat64(); !v.isStrictlyMet(start[i]) {
				start[i] = v.bounds.Interior()
			}
		}
		if found := t.optimize(start, sign); found.violation() < feasible*(1+math.Abs(found.result.value)) {
			gap = min(gap, sign*(found.result.value-want))
		}
	}
	switch {
	case math.IsInf(gap, 1):
		return fmt.Errorf("no point was found that meets the constraints of %s", t.show(t.point))
	case gap < -tolerance*(1+math.Abs(want)):
		return fmt.Errorf("%s is %g, but its constraints let it pass that and reach %g", t.show(t.point), want, want+sign*gap)
	case !(gap <= tolerance*(1+math.Abs(want))):
		return fmt.Errorf("%s is %g, but its constraints stop it short at %g", t.show(t.point), want, want+sign*gap)
	}
	return nil
}

// A limited number is a variable or the body of a constraint.
type limited struct {
	jet
	bounds graph.Interval
}

func (l limited) isStrictlyMet(v float64) bool { return l.bounds.Lo < v && v < l.bounds.Hi }

// excess is how far the number lies above its bounds, or negative below them.
func (l limited) excess() float64 { return l.value - l.bounds.Clamp(l.value) }

// A rewriter evaluates a rewrite at given values of its variables.
type rewriter struct {
	grow.Ours
	evaluator
	values        []float64 // nil stands for the starts
	differentiate bool
	depth         int

	variables, constraints []limited
	result                 jet
}

// rewritten evaluates the atom's rewrite at the trial's point.
func (t *trial) rewritten(values []float64, differentiate bool) *rewriter {
	r := &rewriter{values: values, differentiate: differentiate}
	args := make([]graph.Scalar, len(t.point))
	for i, x := range t.point {
		args[i] = r.add(jet{value: x, literal: t.ranges[i].IsPoint()})
	}
	result := t.atom.Rewrite(r, args, r.Start(t.atom, args...))
	r.result = r.scalars[result]
	return r
}

func (r *rewriter) Variable(bounds graph.Interval, start graph.Scalar) graph.Scalar {
	if bounds.IsPoint() {
		return r.add(jet{value: bounds.Lo})
	}
	k := len(r.variables)
	v := jet{value: r.scalars[start].value}
	if r.values != nil {
		v.value = r.values[k]
	}
	if r.differentiate {
		v = newJet(v.value, len(r.values))
		v.gradient[k] = 1
	}
	r.variables = append(r.variables, limited{v, bounds})
	return r.add(v)
}

func (r *rewriter) Positive(start graph.Scalar) (v, margin graph.Scalar) {
	const least = 1e-9
	return r.Variable(graph.AtLeast(least), start), r.add(jet{value: least})
}

func (r *rewriter) Constrain(body graph.Scalar, bounds graph.Interval) {
	r.constraints = append(r.constraints, limited{r.scalars[body], bounds})
}

func (r *rewriter) Call(atom *graph.Atom, args ...graph.Scalar) graph.Scalar {
	r.keepInDomain(atom, args)
	value := r.evaluator.Call(atom, args...)
	if atom.Rewrite == nil || r.scalars[value].literal {
		return value
	}
	const deepest = 100
	if r.depth++; r.depth > deepest {
		panic("its Rewrite calls itself without end")
	}
	defer func() { r.depth-- }()
	return atom.Rewrite(r, args, value)
}

func (r *rewriter) keepInDomain(atom *graph.Atom, args []graph.Scalar) {
	if atom.Domain == nil {
		return
	}
	known := make([]graph.Interval, len(args))
	for i, arg := range args {
		known[i] = graph.Reals()
		if v, ok := r.Literal(arg); ok {
			known[i] = graph.Point(v)
		}
	}
	for i, arg := range args {
		r.Constrain(arg, atom.Domain(i, known, r.scalars[arg].value))
	}
}

func (r *rewriter) violation() float64 {
	worst := 0.0
	for _, c := range r.constraints {
		worst = max(worst, math.Abs(c.excess()))
	}
	return worst
}
