package canon

import "github.com/nlpx-go/nlpx/pkg/graph"

// A Place is where a row of the model went. Both indices are -1 for a row in which nothing varies.
type Place struct {
	// Row is the row of the smooth problem that it became, or -1.
	Row int
	// Unknown is the unknown of the model that it became a bound of, or -1.
	Unknown int
}

// Places returns the place of each row of the model.
func (p *Problem) Places() []Place {
	places := make([]Place, len(p.Model.Rows))
	for i := range places {
		places[i] = Place{-1, -1}
	}
	for i, r := range p.rows {
		if r.written >= 0 {
			places[r.written].Row = i
		}
	}
	for _, b := range p.plain {
		places[b.row].Unknown = int(b.unknown)
	}
	return places
}

// Columns returns the variable of the smooth problem for each unknown of the model, or -1 if it needs none.
func (p *Problem) Columns() []int {
	columns := make([]int, len(p.Model.Unknowns))
	for i := range columns {
		columns[i] = -1
	}
	for i, v := range p.variables {
		if v.unknown >= 0 {
			columns[v.unknown] = i
		}
	}
	return columns
}

// Uses reports whether the objective or a constraint depends on an unknown.
func (p *Problem) Uses(unknown int) bool { return p.used[p.Model.Variables[unknown]] }

// Bounds returns those of an unknown, from its declaration and from the constraints on it alone.
func (in *Instance) Bounds(unknown int) graph.Interval { return in.bounds[unknown] }
