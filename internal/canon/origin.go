package canon

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/flat"
)

// An Origin is what in the model a row or a bound of the smooth problem comes
// from. At most one of Row, Unknown and Call is not negative; none is for a
// part of a rewrite.
type Origin struct {
	// Row is a row of the model.
	Row int
	// Unknown has a declared bound, the upper one if Upper is set.
	Unknown int
	Upper   bool
	// Call is a node of the smooth problem whose atom has a domain.
	Call flat.ID
}

func rowOrigin(row int32) Origin { return Origin{Row: int(row), Unknown: -1, Call: flat.None} }

// RowOrigin returns the origin of a row of the smooth problem.
func (run *Run) RowOrigin(row int) Origin { return rowOrigin(run.in.p.rows[row].written) }

// BoundOrigin returns the origin of one bound of a variable of the smooth problem.
func (run *Run) BoundOrigin(index int, upper bool) Origin {
	v := &run.in.p.variables[index]
	if v.unknown >= 0 {
		if b := run.in.bounds[v.unknown]; upper && b.Hi == run.Upper[index] || !upper && b.Lo == run.Lower[index] {
			return run.in.boundOrigin(int(v.unknown), upper)
		}
	}
	if upper {
		return run.domainOrigin(v, run.Upper[index], true)
	}
	return run.domainOrigin(v, run.Lower[index], false)
}

func (in *Instance) boundOrigin(unknown int, upper bool) Origin {
	source := in.sources[unknown].lower
	if upper {
		source = in.sources[unknown].upper
	}
	if source < 0 {
		return Origin{Row: -1, Unknown: unknown, Upper: upper, Call: flat.None}
	}
	return rowOrigin(in.p.plain[source].row)
}

// domainOrigin finds the call whose domain has an end at edge.
func (run *Run) domainOrigin(v *variable, edge float64, upper bool) Origin {
	p, origin, inside := run.in.p, rowOrigin(-1), edge+1e-9
	if upper {
		inside = edge - 1e-9
	}
	for link := v.domains; link > 0; link = p.domains[link-1].next {
		ref := p.domains[link-1]
		domain := p.Smooth.Atom(ref.call).Domain(int(ref.arg), constantRanges(nil, p.Smooth.DAG, ref.call, run.Values), inside)
		if upper && domain.Hi == edge || !upper && domain.Lo == edge {
			origin.Call = ref.call
		}
	}
	return origin
}

// crossedBounds returns what leaves an unknown no value.
func (in *Instance) crossedBounds(unknown int) []Origin {
	both := []Origin{in.boundOrigin(unknown, false), in.boundOrigin(unknown, true)}
	switch b := in.bounds[unknown]; {
	case math.IsInf(b.Lo, 1):
		return both[:1]
	case math.IsInf(b.Hi, -1):
		return both[1:]
	}
	return both
}

// Contradictions lists the sets of requirements that plainly cannot all hold. Infeasible tells of the first.
func (run *Run) Contradictions() (all [][]Origin) {
	in, p := run.in, run.in.p
	for i, b := range in.bounds {
		if isEmpty(b) {
			all = append(all, in.crossedBounds(i))
		}
	}
	for i, v := range p.variables {
		if run.Lower[i] > run.Upper[i] && (v.unknown < 0 || !isEmpty(in.bounds[v.unknown])) {
			all = append(all, []Origin{run.BoundOrigin(i, false), run.BoundOrigin(i, true)})
		}
	}
	for _, r := range p.rows {
		if r.written < 0 {
			continue
		}
		if b := between(p.Model.Rows[r.written].Lower, p.Model.Rows[r.written].Upper, in.constants); isEmpty(b) {
			all = append(all, []Origin{rowOrigin(r.written)})
		}
	}
	for _, r := range p.constant {
		if run.isFalse(r) {
			all = append(all, []Origin{rowOrigin(r.written)})
		}
	}
	return all
}

// ModelValues returns each node of the model at a point of the smooth problem, finite or not.
func (run *Run) ModelValues(x []float64) []float64 { return run.valuesAt(run.Unknowns(x)) }

func (run *Run) valuesAt(unknowns []float64) []float64 {
	m := run.in.p.Model
	values := slices.Clone(run.in.constants)
	for i, value := range unknowns {
		values[m.Variables[i]] = value
	}
	interpreter := flat.Interpreter{DAG: m.DAG}
	for id, n := range m.Nodes {
		if n.Varies {
			values[id] = interpreter.Value(flat.ID(id), values)
		}
	}
	return values
}

// ModelNode returns the node of the model that a variable of the smooth problem equals, or None.
func (run *Run) ModelNode(index int) flat.ID {
	v := &run.in.p.variables[index]
	if v.unknown >= 0 {
		return run.in.p.Model.Variables[v.unknown]
	}
	return v.equals
}
