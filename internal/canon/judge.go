package canon

import (
	"fmt"
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/internal/kkt"
)

// A Verdict is what the model, as it was written, makes of a point.
type Verdict struct {
	// Both are in the user's units, and NaN if the model is undefined there.
	Objective, Violation float64
	// Relative is the largest violation as a share of the size of what is violated, beyond rounding.
	Relative float64
	// Fault says why the point is undefined or not feasible. It is empty for a feasible one.
	Fault string
}

// Judge evaluates the model at a point, which is feasible if Relative is within the tolerance.
func (run *Run) Judge(unknowns []float64, tolerance float64) Verdict {
	m, nan := run.in.p.Model, math.NaN()
	j := &judge{run: run, tolerance: tolerance, values: slices.Clone(run.in.constants)}
	for i, id := range m.Variables {
		if j.values[id] = unknowns[i]; !flat.IsFinite(unknowns[i]) {
			v, k := m.VariableOf(i)
			return Verdict{nan, nan, nan, v.Entry(k) + " is not finite"}
		}
	}
	if fault := j.evaluate(); fault != "" {
		return Verdict{nan, nan, nan, fault}
	}
	for i, u := range m.Unknowns {
		if by := excess(unknowns[i], between(u.Lower, u.Upper, j.values)); by > 0 && j.isWorst(m.Variables[i], by, 0) {
			v, k := m.VariableOf(i)
			j.Fault = fmt.Sprintf("a bound of %s is violated by %.3g", v.Entry(k), by)
		}
	}
	for _, r := range m.Rows {
		value, bounds := j.values[r.Body], between(r.Lower, r.Upper, j.values)
		if by := excess(value, bounds); by > 0 && j.isWorst(r.Body, by, bounds.Clamp(value)-offsetOf(m.DAG, r.Body)) {
			j.Fault = fmt.Sprintf("%s is violated by %.3g", m.RowName(r), by)
		}
	}
	if j.Objective = j.values[m.Objective]; !flat.IsFinite(j.Objective) {
		j.Fault = "the objective is not finite"
	}
	return j.Verdict
}

// Origin returns the unknowns that are nearest to zero.
func (run *Run) Origin() []float64 {
	origin := make([]float64, len(run.in.bounds))
	for i, b := range run.in.bounds {
		origin[i] = b.Clamp(0)
	}
	return origin
}

type judge struct {
	Verdict
	run       *Run
	tolerance float64
	values    []float64 // of the model's nodes
	units     []float64 // likewise, once one is needed
}

// isWorst notes by how much a node lies outside its bounds, and reports whether that is the worst fault so far.
// The right-hand side, if any, makes the measure up to a thousand times stricter: end - begin ≥ 60 is about seconds, whatever the date.
func (j *judge) isWorst(id flat.ID, by, rightSide float64) bool {
	if j.units == nil {
		j.units = j.run.ModelUnits()
	}
	unit, term := j.units[id], largestTerm(j.run.in.p.Model.DAG, id, j.values)
	size := max(kkt.Floor*unit, math.Abs(j.values[id]), min(term, kkt.Credit*unit))
	if unit == 0 {
		size = max(term, rounding/Tolerance) // as for a row in which nothing varies
	} else if rightSide != 0 {
		size = min(size, max(math.Abs(rightSide), size/kkt.Far))
	}
	before := j.Relative
	j.Violation, j.Relative = max(j.Violation, by), max(j.Relative, (by-rounding*term)/size)
	return j.Relative > max(before, j.tolerance)
}

// ModelUnits returns the unit of each node of the model that is a variable or a row of the smooth problem, and zero for the rest.
func (run *Run) ModelUnits() []float64 {
	p, m := run.in.p, run.in.p.Model
	units := make([]float64, len(m.Nodes))
	for i, r := range p.rows {
		if r.written >= 0 {
			units[m.Rows[r.written].Body] = run.Units.Rows[i]
		} else if r.relaxes != flat.None {
			units[r.relaxes] = run.Units.Rows[i]
		}
	}
	for j := range p.variables {
		for _, id := range [...]flat.ID{run.ModelNode(j), p.variables[j].relaxes} {
			if id != flat.None {
				units[id] = run.Units.Variables[j]
			}
		}
	}
	for _, b := range p.plain {
		units[m.Rows[b.row].Body] = math.Abs(b.coef) * units[m.Variables[b.unknown]]
	}
	return units
}

// evaluate fills in the nodes that vary, or names the first undefined operation.
// An argument that lies within the tolerance of its domain counts as on the edge.
func (j *judge) evaluate() (fault string) {
	p, m, values := j.run.in.p, j.run.in.p.Model, j.values
	interpreter := flat.Interpreter{DAG: m.DAG}
	for i, n := range m.Nodes {
		id := flat.ID(i)
		if !n.Varies || !p.used[id] {
			continue
		}
		if n.Op != flat.Call {
			if values[id] = interpreter.Value(id, values); !flat.IsFinite(values[id]) {
				return describe(m.DAG, id) + " overflows"
			}
			continue
		}
		atom, args, outside := m.Atom(id), interpreter.ArgValues(id, values), false
		if interpreter.Pull(atom, args) > 0 {
			for k, arg := range m.Args(id) {
				outside = outside || args[k] != values[arg] && j.isWorst(arg, math.Abs(args[k]-values[arg]), 0)
			}
		}
		if values[id] = atom.Eval(args); outside || !flat.IsFinite(values[id]) {
			return fmt.Sprintf("in %s, %s", describe(m.DAG, id), backstage.Undefined(atom, interpreter.ArgValues(id, values), values[id]))
		}
	}
	return ""
}

// largestTerm returns the size of the largest number that a node adds up.
func largestTerm(d *flat.DAG, id flat.ID, values []float64) float64 {
	size := math.Abs(values[id])
	if op := d.Nodes[id].Op; op == flat.Linear || op == flat.Dense {
		coefs := d.Coefs(id)
		for k, arg := range d.Args(id) {
			size = max(size, math.Abs(coefs[k]*values[arg]))
		}
	}
	return size
}

// offsetOf returns the constant that a node adds, if it is a sum.
func offsetOf(d *flat.DAG, id flat.ID) float64 {
	if d.Nodes[id].Op != flat.Linear {
		return 0
	}
	return d.Offset(id)
}
