package explain

import (
	"cmp"
	"slices"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A suspect is a member that has not been named yet.
type suspect struct {
	canon.Origin
	violation float64
}

// contradictions are the conflicts that were plain before the solve.
func (f *Failure) contradictions() (d Diagnosis) {
	found, more := cut(f.Run.Contradictions(), maxConflicts)
	for _, origins := range found {
		conflict := f.name(origins)
		conflict.Global, conflict.Minimal = true, true
		d.Conflicts = append(d.Conflicts, conflict)
	}
	d.MoreConflicts = more
	return d
}

// conflict states a trial in the model's terms.
func (s *search) conflict(t *trial, minimal bool) Conflict {
	var origins []canon.Origin
	convex := true
	for _, i := range t.rows {
		origins = append(origins, s.Run.RowOrigin(i))
		convex = convex && s.NLP.Linear[i]
	}
	for _, b := range t.bounds {
		origin := s.Run.BoundOrigin(b.variable, b.upper)
		origins = append(origins, origin)
		// A domain may have another piece, as that of 1/x has.
		convex = convex && (origin.Call == flat.None || !inPieces(s.Problem.Smooth.DAG, origin.Call, s.Run.Values))
	}
	c := s.name(origins)
	c.Global, c.Minimal = convex || s.Instance.Analysis().Convex(), minimal
	return c
}

func inPieces(d *flat.DAG, call flat.ID, values []float64) bool {
	ranges := make([]graph.Interval, len(d.Args(call)))
	for k, arg := range d.Args(call) {
		if ranges[k] = graph.Reals(); !d.Nodes[arg].Varies {
			ranges[k] = flat.Known(values[arg])
		}
	}
	for k := range ranges {
		if d.Atom(call).Domain(k, ranges, -huge) != d.Atom(call).Domain(k, ranges, huge) {
			return true
		}
	}
	return false
}

// name lists constraints in the model's order, then bounds, then domains, with
// their violations at the last point. Of too many it keeps the most violated of each statement.
func (f *Failure) name(origins []canon.Origin) (c Conflict) {
	inOrder := func(a, b canon.Origin) int {
		return cmp.Or(cmp.Compare(a.Call, b.Call), cmp.Compare(a.Unknown, b.Unknown), cmp.Compare(a.Row, b.Row))
	}
	slices.SortStableFunc(origins, inOrder)
	values, units := f.Run.ModelValues(f.Run.Units.Point(f.X)), f.Run.ModelUnits()
	var suspects []suspect
	for _, origin := range slices.Compact(origins) {
		if origin.Row >= 0 || origin.Unknown >= 0 || origin.Call != flat.None {
			suspects = append(suspects, suspect{origin, f.violation(origin, values, units)})
		}
	}
	slices.SortStableFunc(suspects, func(a, b suspect) int { return cmp.Compare(b.violation, a.violation) })
	suspects, c.More = spread(suspects, maxListed, f.statement)
	slices.SortStableFunc(suspects, func(a, b suspect) int { return inOrder(a.Origin, b.Origin) })
	domains := 0
	for _, s := range suspects {
		if s.Call == flat.None {
			c.Members = append(c.Members, f.member(s))
		} else if domains++; domains <= maxShown { // each takes a pass over the model
			c.Members = append(c.Members, f.domainMember(s.Call, values, units))
		} else {
			c.More++
		}
	}
	return c
}

func (f *Failure) statement(s suspect) any {
	m := f.Problem.Model
	switch {
	case s.Row >= 0:
		c := &m.Written.Constraints[m.Rows[s.Row].Constraint]
		return statementOf(c.Label, c.Source)
	case s.Unknown >= 0:
		v, _ := m.VariableOf(s.Unknown)
		return v
	}
	return nil
}

// violation returns by how much a row or a declared bound is missed, given the values and units of the model's nodes.
func (f *Failure) violation(origin canon.Origin, values, units []float64) (by float64) {
	m := f.Problem.Model
	row := flat.Row{Lower: flat.None, Upper: flat.None}
	switch i := origin.Unknown; {
	case origin.Row >= 0:
		row = m.Rows[origin.Row]
	case i >= 0 && origin.Upper:
		row.Body, row.Upper = m.Variables[i], m.Unknowns[i].Upper
	case i >= 0:
		row.Body, row.Lower = m.Variables[i], m.Unknowns[i].Lower
	}
	if row.Lower != flat.None {
		by = max(by, values[row.Lower]-values[row.Body])
	}
	if row.Upper != flat.None {
		by = max(by, values[row.Body]-values[row.Upper])
	}
	if by == 0 {
		return 0
	}
	return f.beyondTolerance(by, units[row.Body])
}

func (f *Failure) beyondTolerance(violation, unit float64) float64 {
	if violation <= f.Tolerance*kkt.Floor*unit {
		return 0
	}
	return violation
}

func (f *Failure) member(s suspect) Member {
	m := f.Problem.Model
	if s.Row >= 0 {
		row := m.Rows[s.Row]
		c := &m.Written.Constraints[row.Constraint]
		shape, _ := c.Shape()
		return Member{constraint, c.Label, subscripts(shape, row.Position), passOf(m.Written.Constraints, int(row.Constraint)), backstage.LoopOf(c).Where, c.Source, s.violation}
	}
	v, k := m.VariableOf(s.Unknown)
	member := Member{lowerBound, v.Name, subscripts(v.Shape, v.Position(k)), -1, "", v.Source, s.violation}
	if s.Upper {
		member.Kind = upperBound
	}
	return member
}

func (f *Failure) domainMember(call flat.ID, values, units []float64) Member {
	m, smooth := f.Problem.Model, f.Problem.Smooth
	member := Member{Kind: domain, Name: smooth.OriginOf(call).String(), Pass: -1, Source: smooth.SourceOf(call)}
	if id := f.counterpart(call, f.smoothValues(f.Run.Units.Point(f.X)), values); id != flat.None {
		interpreter := flat.Interpreter{DAG: m.DAG}
		member.Index, member.Violation = f.indexOf(id), f.beyondTolerance(interpreter.Pull(m.Atom(id), interpreter.ArgValues(id, values)), units[m.Args(id)[0]])
	}
	return member
}

// passOf counts the earlier constraints that the same statement made, or returns -1 if it is in no loop.
// A statement has one Source however often it runs, and two on a line of Go have equal ones.
func passOf(constraints []graph.Constraint, index int) int {
	c, pass, repeats := &constraints[index], 0, false
	for i := range constraints {
		other := &constraints[i]
		if i == index || other.Label != c.Label || c.Source == nil || other.Source != c.Source {
			continue
		}
		if repeats = true; i < index {
			pass++
		}
	}
	if !repeats && !backstage.LoopOf(c).InLoop {
		return -1
	}
	return pass
}
