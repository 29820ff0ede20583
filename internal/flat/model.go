package flat

import (
	"fmt"
	"math"
	"sort"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A Model is a [graph.Model] in scalars.
type Model struct {
	*DAG
	Written   *graph.Model
	Objective ID
	Rows      []Row
	// Unknowns parallels DAG.Variables.
	Unknowns        []Unknown
	VariableBlocks  []Block[graph.Variable]
	ParameterBlocks []Block[graph.Parameter]

	zero     ID
	forecast forecast
	lowering *graph.Source // the statement at hand
	firstOf  map[any]ID    // of a *graph.Variable or *graph.Parameter
}

// A Block is a variable or parameter whose scalars have Index from First on.
type Block[T any] struct {
	Of    *T
	First int
}

// An Unknown holds the settings of one scalar variable. Each is a constant, or None.
type Unknown struct{ Lower, Upper, Start, SampleLower, SampleUpper ID }

// A Row keeps Body between two constants, either of which may be None.
type Row struct {
	Body, Lower, Upper ID
	// The row is this entry of this constraint of the written model.
	Constraint int32
	Position   int
	// Sign is how fast the bounds rise as the written right-hand side does.
	Sign float64
}

// Lower turns a model into scalars, or returns its first fault.
func Lower(written *graph.Model) (_ *Model, err error) {
	m := &Model{DAG: &DAG{bounded: true}, Written: written, firstOf: map[any]ID{}}
	defer m.refuseTooLarge(&err)
	m.zero = m.Number(0)
	lowering := graph.NewLowering(m)
	for _, n := range written.Declared {
		if err := n.Err(); err != nil {
			return nil, err
		}
		m.lowering = n.Source()
		if v := n.Variable(); v != nil {
			m.Variable(v)
		} else if p := n.Parameter(); p != nil {
			m.Parameter(p)
		}
	}
	if err := m.lowerObjective(lowering); err != nil {
		return nil, err
	}
	m.startForecast()
	for i := range written.Constraints {
		if err := m.lowerConstraint(lowering, i); err != nil {
			return nil, err
		}
	}
	for _, report := range written.Reports {
		if err := report.Value.Err(); err != nil {
			return nil, err
		}
	}
	if err := m.lowerSettings(lowering); err != nil {
		return nil, err
	}
	m.checkRoom(size{nodes: len(m.Rows)})
	return m, nil
}

// Variable implements [graph.Emitter].
func (m *Model) Variable(v *graph.Variable) ID {
	first, ok := m.firstOf[v]
	if !ok {
		first = ID(len(m.Nodes))
		m.firstOf[v] = first
		m.VariableBlocks = append(m.VariableBlocks, Block[graph.Variable]{v, len(m.Variables)})
		m.Origin(nil)
		m.reserve(size{nodes: v.Count()})
		for range v.Count() {
			m.NewVariable()
		}
	}
	return first
}

// Parameter implements [graph.Emitter].
func (m *Model) Parameter(p *graph.Parameter) ID {
	first, ok := m.firstOf[p]
	if !ok {
		first = ID(len(m.Nodes))
		m.firstOf[p] = first
		m.ParameterBlocks = append(m.ParameterBlocks, Block[graph.Parameter]{p, len(m.Parameters)})
		m.Origin(nil)
		m.reserve(size{nodes: p.Value.Shape().Size()})
		for range p.Value.Shape().Size() {
			m.NewParameter()
		}
	}
	return first
}

// Has reports whether a *graph.Variable or *graph.Parameter belongs to the model.
func (m *Model) Has(leaf any) bool {
	_, ok := m.firstOf[leaf]
	return ok
}

func (m *Model) lowerObjective(lowering *graph.Lowering) error {
	objective := m.Written.Objective
	m.lowering = m.Written.Source
	if objective == nil {
		m.Objective = m.zero
		return nil
	}
	if err := objective.Err(); err != nil {
		return graph.At(objective, m.Written.Source).Err()
	}
	if shape := objective.Shape(); shape.Size() != 1 {
		return &graph.Diagnostic{
			Source: m.Written.Source,
			Cause:  fmt.Sprintf("the objective has the shape %v, and must be a scalar", shape),
			Fix:    "reduce it, for example with sum",
		}
	}
	return lowering.Entries(objective.Shape(), []int{0}, []*graph.Node{objective},
		func(_ int, entry []ID) { m.Objective = entry[0] })
}

func (m *Model) lowerConstraint(lowering *graph.Lowering, index int) error {
	c := &m.Written.Constraints[index]
	m.lowering = c.Source
	shape, err := c.Shape()
	if err != nil {
		return err
	}
	sides := []*graph.Node{c.Left, c.Right, c.Floor}
	if c.Floor == nil {
		sides = sides[:2]
	}
	return lowering.Distinct(shape, sides, func(position int, side []ID) {
		row := Row{Constraint: int32(index), Position: position, Sign: 1}
		m.Origin(nil)
		switch {
		case c.Floor == nil:
			m.addRow(row, side[0], c.Relation, side[1])
		case m.Nodes[side[1]].Varies || m.Nodes[side[2]].Varies:
			m.addRow(row, side[0], graph.GreaterEqual, side[2])
			m.addRow(row, side[0], graph.LessEqual, side[1])
		default:
			row.Body, row.Lower, row.Upper = side[0], side[2], side[1]
			m.keep(row)
		}
		m.countEntry()
	})
}

func (m *Model) addRow(row Row, left ID, relation graph.Relation, right ID) {
	bound := right
	switch {
	case !m.Nodes[right].Varies:
		row.Body = left
	case !m.Nodes[left].Varies:
		row.Body, bound, row.Sign = right, left, -1
	default:
		row.Body, bound = m.Linear(0, []float64{1, -1}, left, right), m.zero
	}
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

func (m *Model) lowerSettings(lowering *graph.Lowering) error {
	m.Unknowns = make([]Unknown, len(m.Variables))
	var positions []int
	var lowered [5][]ID
	for _, block := range m.VariableBlocks {
		v := block.Of
		positions = Grow(positions[:0], v.Count()+1)
		for k := range v.Count() {
			positions = append(positions, v.Position(k))
		}
		for i, setting := range [...]*graph.Node{v.Lower, v.Upper, v.Start, v.SampleLower, v.SampleUpper} {
			lowered[i] = lowered[i][:0]
			shape, wanted := v.Shape, positions
			if setting == nil {
				lowered[i] = append(lowered[i], None)
				continue
			} else if setting.Shape().Size() == 1 {
				shape, wanted = setting.Shape(), []int{0}
			}
			err := lowering.Entries(shape, wanted, []*graph.Node{setting},
				func(_ int, entry []ID) { lowered[i] = append(lowered[i], entry[0]) })
			if err != nil {
				return err
			}
		}
		for k := range positions {
			at := func(i int) ID { return lowered[i][min(k, len(lowered[i])-1)] }
			m.Unknowns[block.First+k] = Unknown{at(0), at(1), at(2), at(3), at(4)}
		}
	}
	return nil
}

// VariableOf returns the variable that has an unknown, and which of its unknowns that is.
func (m *Model) VariableOf(unknown int) (*graph.Variable, int) {
	return find(m.VariableBlocks, unknown)
}

// ParameterOf is VariableOf for the Index of a parameter.
func (m *Model) ParameterOf(index int) (*graph.Parameter, int) { return find(m.ParameterBlocks, index) }

func find[T any](blocks []Block[T], index int) (*T, int) {
	block := blocks[sort.Search(len(blocks), func(i int) bool { return blocks[i].First > index })-1]
	return block.Of, index - block.First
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
	if c.Where != "" {
		name += " where " + c.Where
	}
	return name
}

// OriginsIn returns the DAG with the origins that its nodes have in one
// constraint, or in the objective if that is negative. Equal scalars are one
// node, so without this a message could point at another statement.
func (m *Model) OriginsIn(constraint int) *DAG {
	again := &Model{DAG: m.clone(), Written: m.Written, zero: m.zero, firstOf: m.firstOf}
	again.reorigin = true
	lowering := graph.NewLowering(again)
	// Both have been lowered once, so neither can fail.
	if constraint < 0 {
		_ = again.lowerObjective(lowering)
	} else {
		_ = again.lowerConstraint(lowering, constraint)
	}
	return again.DAG
}
