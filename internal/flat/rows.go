package flat

import (
	"fmt"
	"math"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A Row keeps Body between two constants, either of which may be None.
type Row struct {
	Body, Lower, Upper ID
	// The row is this entry of this constraint of the written model.
	Constraint int32
	Position   int
	// Sign is how fast the bounds rise as the written right-hand side does.
	Sign float64
}

// A comparison is the constraint at hand. It holds what a lowering is given,
// which would otherwise be allocated for each of a loop's many constraints.
type comparison struct {
	index   int
	sides   [3]*graph.Node
	addRows func(position int, sides []backstage.Side)
}

func (m *Model) sidesOf(c *graph.Constraint) []*graph.Node {
	room := &m.comparison.sides
	if *room = [...]*graph.Node{c.Left, c.Right, c.Floor}; c.Floor == nil {
		return room[:2]
	}
	return room[:]
}

func (m *Model) lowerConstraint(lowering backstage.Lowering, index int) error {
	c := &m.Written.Constraints[index]
	m.lowering, m.comparison.index = c.Source, index
	shape, err := c.Shape()
	if err != nil {
		return err
	}
	return lowering.Sides(shape, m.sidesOf(c), m.comparison.addRows)
}

// addRows adds those of one entry of the constraint at hand.
func (m *Model) addRows(position int, sides []backstage.Side) {
	c := &m.Written.Constraints[m.comparison.index]
	row := Row{Constraint: int32(m.comparison.index), Position: position, Sign: 1}
	if c.Floor == nil && m.isPlain(&sides[0]) && m.isPlain(&sides[1]) {
		row.Body = m.difference(&sides[0], &sides[1])
		m.keepAt(row, c.Relation, m.zero)
		return
	}
	left, right := m.scalarOf(&sides[0]), m.scalarOf(&sides[1])
	if c.Floor == nil {
		m.addRow(row, left, c.Relation, right)
	} else if floor := m.scalarOf(&sides[2]); m.Nodes[right].Varies || m.Nodes[floor].Varies {
		m.addRow(row, left, graph.GreaterEqual, floor)
		m.addRow(row, left, graph.LessEqual, right)
	} else {
		row.Body, row.Lower, row.Upper = left, floor, right
		m.keep(row)
	}
}

// isPlain reports whether a side varies, and has no constant that a message might have to point at.
func (m *Model) isPlain(side *backstage.Side) bool {
	for k, term := range side.Terms {
		if !m.Nodes[term].Varies || !IsFinite(side.Coefs[k]) {
			return false
		}
	}
	return len(side.Terms) > 0 && IsFinite(side.Offset)
}

// difference returns left - right as one sum.
func (m *Model) difference(left, right *backstage.Side) ID {
	sum := &m.scratch
	sum.Terms = append(append(sum.Terms[:0], left.Terms...), right.Terms...)
	sum.Coefs = append(sum.Coefs[:0], left.Coefs...)
	for _, c := range right.Coefs {
		sum.Coefs = append(sum.Coefs, -c)
	}
	if len(right.Terms) > len(left.Terms) {
		m.Origin(right.Origin)
	} else {
		m.Origin(left.Origin)
	}
	return m.Linear(left.Offset-right.Offset, sum.Coefs, sum.Terms...)
}

func (m *Model) scalarOf(side *backstage.Side) ID {
	if len(side.Terms) == 1 && side.Coefs[0] == 1 && side.Offset == 0 {
		return side.Terms[0]
	}
	m.Origin(side.Origin)
	return m.Linear(side.Offset, side.Coefs, side.Terms...)
}

func (m *Model) addRow(row Row, left ID, relation graph.Relation, right ID) {
	bound := right
	switch {
	case !m.Nodes[right].Varies:
		row.Body = left
	case !m.Nodes[left].Varies:
		row.Body, bound, row.Sign = right, left, -1
	default:
		m.Origin(nil)
		row.Body, bound = m.Linear(0, []float64{1, -1}, left, right), m.zero
	}
	m.keepAt(row, relation, bound)
}

func (m *Model) keepAt(row Row, relation graph.Relation, bound ID) {
	row.Lower, row.Upper = bound, bound
	if relation != graph.Equal {
		if (relation == graph.LessEqual) == (row.Sign > 0) {
			row.Lower = None
		} else {
			row.Upper = None
		}
	}
	m.keep(row)
}

// keep adds a row, less any bound that is infinite on its own side.
func (m *Model) keep(row Row) {
	absent := func(bound ID, sign int) bool {
		return bound != None && m.Nodes[bound].Op == Number && math.IsInf(m.Offset(bound), sign)
	}
	if absent(row.Lower, -1) {
		row.Lower = None
	}
	if absent(row.Upper, 1) {
		row.Upper = None
	}
	if row.Lower != None || row.Upper != None {
		if len(m.Rows) == cap(m.Rows) {
			m.checkRoom(size{nodes: len(m.Rows)})
		}
		Push(&m.Rows, row)
	}
}

// RowName names a row for people, such as "the constraint flow[3]".
func (m *Model) RowName(row Row) string {
	c := &m.Written.Constraints[row.Constraint]
	shape, _ := c.Shape()
	name := "the constraint"
	if c.Label != "" {
		name += " " + c.Label + shape.Subscript(row.Position)
	} else if shape.Rank() > 0 {
		name = "entry " + shape.Subscript(row.Position) + " of the constraint"
	}
	if c.Source != nil && c.Source.Line > 0 {
		name += fmt.Sprintf(" on line %d", c.Source.Line)
	}
	if where := backstage.LoopOf(c).Where; where != "" {
		name += " where " + where
	}
	return name
}
