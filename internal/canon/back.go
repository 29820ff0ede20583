package canon

import (
	"fmt"
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Tolerance is the violation up to which a point counts as feasible, unless a solve asks for a looser one.
const Tolerance = 1e-6

// allowance widens a tolerance by the rounding error of terms of this size.
func allowance(tolerance, size float64) float64 {
	const rounding = 1e-14
	if !flat.IsFinite(size) {
		return tolerance
	}
	return tolerance + rounding*math.Abs(size)
}

// excess returns how far v lies outside bounds, or NaN.
func excess(v float64, bounds graph.Interval) float64 {
	if bounds.Contains(v) {
		return 0
	}
	return max(bounds.Lo-v, v-bounds.Hi)
}

// Unknowns returns the model's unknowns at a point x of the smooth problem.
func (run *Run) Unknowns(x []float64) []float64 {
	unknowns := slices.Clone(run.unknowns)
	for i, v := range run.in.p.variables {
		if v.unknown >= 0 {
			unknowns[v.unknown] = x[i]
		}
	}
	return unknowns
}

// A Verdict is what the model, as it was written, makes of a point.
type Verdict struct {
	// Both are NaN if the model is undefined there.
	Objective, Violation float64
	// Fault says why the point is undefined or not feasible. It is empty for a feasible one.
	Fault string
}

// Judge evaluates the model at a point.
func (in *Instance) Judge(unknowns []float64, tolerance float64) Verdict {
	m := in.p.Model
	values := slices.Clone(in.constants)
	for i, id := range m.Variables {
		if values[id] = unknowns[i]; !flat.IsFinite(unknowns[i]) {
			v, k := m.VariableOf(i)
			return Verdict{math.NaN(), math.NaN(), v.Entry(k) + " is not finite"}
		}
	}
	violation, fault := in.evaluate(values, tolerance)
	if fault != "" {
		return Verdict{math.NaN(), math.NaN(), fault}
	}
	verdict, worst := Verdict{Objective: values[m.Objective], Violation: violation}, 0.0
	note := func(by, size float64, name func() string) {
		verdict.Violation = max(verdict.Violation, by)
		if by > worst && by > allowance(tolerance, size) {
			worst, verdict.Fault = by, fmt.Sprintf("%s is violated by %.3g", name(), by)
		}
	}
	for i, u := range m.Unknowns {
		note(excess(unknowns[i], between(u.Lower, u.Upper, values)), unknowns[i], func() string {
			v, k := m.VariableOf(i)
			return "a bound of " + v.Entry(k)
		})
	}
	for _, r := range m.Rows {
		if by := excess(values[r.Body], between(r.Lower, r.Upper, values)); by > 0 {
			note(by, largestTerm(m.DAG, r.Body, values), func() string { return m.RowName(r) })
		}
	}
	if !flat.IsFinite(verdict.Objective) {
		verdict.Fault = "the objective is not finite"
	}
	return verdict
}

// evaluate fills in the nodes that vary. It returns how far an argument lay
// outside a domain within the tolerance, or else the first undefined operation.
func (in *Instance) evaluate(values []float64, tolerance float64) (outside float64, fault string) {
	m := in.p.Model
	interpreter := flat.Interpreter{DAG: m.DAG}
	for i, n := range m.Nodes {
		id := flat.ID(i)
		if !n.Varies || !in.p.used[id] {
			continue
		}
		if n.Op != flat.Call {
			if values[id] = interpreter.Value(id, values); !flat.IsFinite(values[id]) {
				return 0, describe(m.DAG, id) + " overflows"
			}
			continue
		}
		atom, args := m.Atom(id), interpreter.ArgValues(id, values)
		distance := interpreter.Pull(atom, args)
		if values[id] = atom.Eval(args); distance > tolerance || !flat.IsFinite(values[id]) {
			return 0, fmt.Sprintf("in %s, %s", describe(m.DAG, id), backstage.Undefined(atom, interpreter.ArgValues(id, values), values[id]))
		}
		outside = max(outside, distance)
	}
	return outside, ""
}

// largestTerm returns the size of the largest number that a node adds up.
func largestTerm(d *flat.DAG, id flat.ID, values []float64) float64 {
	size := math.Abs(values[id])
	if op := d.Nodes[id].Op; op == flat.Linear || op == flat.Dense {
		for k, arg := range d.Args(id) {
			size = max(size, math.Abs(d.Coefs(id)[k]*values[arg]))
		}
	}
	return size
}

// Duals returns, for each constraint of the model, the rate at which the
// optimal objective changes with its right-hand side. It takes the multipliers
// y of the smooth rows, and z = ∇f + Jᵀy, those of the bounds.
func (run *Run) Duals(y, z []float64) []*graph.Array {
	in, p, m := run.in, run.in.p, run.in.p.Model
	rates := make([]float64, len(m.Rows)) // of the smooth objective, as the row's bounds rise
	for i, r := range p.rows {
		if r.written >= 0 {
			rates[r.written] = -y[i]
		}
	}
	for i, v := range p.variables {
		if v.unknown < 0 {
			continue
		}
		// A domain that is tighter than the constraint leaves it slack.
		bounds, sources := in.bounds[v.unknown], in.sources[v.unknown]
		source, binds := sources.lower, run.Lower[i] == bounds.Lo
		if z[i] < 0 {
			source, binds = sources.upper, run.Upper[i] == bounds.Hi
		}
		if source >= 0 && binds {
			rates[p.plain[source].row] = z[i] / p.plain[source].coef
		}
	}
	duals := make([]*graph.Array, len(m.Written.Constraints))
	next := 0
	for c := range duals {
		positions, values := []int{}, []float64{}
		for ; next < len(m.Rows) && int(m.Rows[next].Constraint) == c; next++ {
			r := m.Rows[next]
			if last := len(positions) - 1; last < 0 || positions[last] != r.Position {
				positions, values = append(positions, r.Position), append(values, 0)
			}
			values[len(values)-1] += p.sense() * r.Sign * rates[next]
		}
		shape, _ := m.Written.Constraints[c].Shape()
		if len(positions) == shape.Size() {
			positions = nil
		}
		duals[c] = graph.NewArray(shape, positions, values)
	}
	return duals
}
