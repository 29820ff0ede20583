package flat

import (
	"fmt"
	"sort"

	"github.com/nlpx-go/nlpx/internal/backstage"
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

	zero            ID
	literalSettings int
	scratch         backstage.Side
	plannedRows     int
	comparison      comparison
	lowering        *graph.Source // the statement at hand
	firstOf         map[any]ID    // of a *graph.Variable or *graph.Parameter
}

// A Block is a variable or parameter whose scalars have Index from First on.
type Block[T any] struct {
	Of    *T
	First int
}

// Lower turns a model into scalars, or returns its first fault.
func Lower(written *graph.Model) (_ *Model, err error) {
	m := newModel(written)
	defer m.refuseTooLarge(&err)
	m.zero = m.Number(0)
	lowering := m.newLowering()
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
	if err := m.plan(lowering); err != nil {
		return nil, err
	}
	m.reserveFor(lowering.Room())
	if err := m.lowerObjective(lowering); err != nil {
		return nil, err
	}
	for i := range written.Constraints {
		if err := m.lowerConstraint(lowering, i); err != nil {
			return nil, err
		}
	}
	for _, report := range backstage.Reports(written) {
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

// LowerExpression returns a model without statements that holds the entries of
// an expression. One of them stands for all its structural zeros.
func LowerExpression(n *graph.Node) (_ *Model, entries []ID, err error) {
	if err := n.Err(); err != nil {
		return nil, nil, err
	}
	m := newModel(&graph.Model{Source: n.Source()})
	defer m.refuseTooLarge(&err)
	m.zero, m.lowering = m.Number(0), n.Source()
	m.Objective = m.zero
	lowering := m.newLowering()
	err = lowering.Entries(n.Shape(), nil, []*graph.Node{n}, func(_ int, entry []ID) { entries = append(entries, entry[0]) })
	if err != nil {
		return nil, nil, err
	}
	if len(entries) < n.Shape().Size() {
		entries = append(entries, m.zero)
	}
	return m, entries, m.lowerSettings(lowering)
}

func newModel(written *graph.Model) *Model {
	return &Model{DAG: &DAG{workshop: workshop{bounded: true, sorts: true}}, Written: written, firstOf: map[any]ID{}}
}

func (m *Model) newLowering() backstage.Lowering {
	m.comparison.addRows = m.addRows
	return backstage.NewLowering(m)
}

// plan announces the statements, as far as the first that has a fault. That is reported in its turn.
func (m *Model) plan(lowering backstage.Lowering) error {
	if objective := m.Written.Objective; objective != nil {
		if m.lowering = m.Written.Source; objective.Err() != nil || objective.Shape().Size() != 1 {
			return nil
		}
		if err := lowering.Plan(objective); err != nil {
			return err
		}
	}
	for i := range m.Written.Constraints {
		c := &m.Written.Constraints[i]
		shape, fault := c.Shape()
		if fault != nil {
			break
		}
		m.lowering = c.Source
		if err := lowering.Plan(m.sidesOf(c)...); err != nil {
			return err
		}
		m.plannedRows += lowering.Extent(shape, m.sidesOf(c))
	}
	return nil
}

// reserveFor makes room for the planned statements, and some for the smooth problem that may extend them.
func (m *Model) reserveFor(r backstage.Room) {
	ample := func(n int) int { return n + n/16 + 8 }
	rows := m.within(size{nodes: m.plannedRows}).nodes
	m.Rows, m.origins = make([]Row, 0, rows), Grow(m.origins, r.Origins)
	m.reserveRows(m.within(size{nodes: r.DenseRows}).nodes)
	m.reserve(m.within(size{ample(r.Scalars + rows/4), ample(r.Arguments + rows), ample(r.Numbers + rows/2)}))
}

// Variable implements [backstage.Emitter].
func (m *Model) Variable(v *graph.Variable) ID {
	first, ok := m.firstOf[v]
	if !ok {
		first = ID(len(m.Nodes))
		m.firstOf[v] = first
		Push(&m.VariableBlocks, Block[graph.Variable]{v, len(m.Variables)})
		m.Origin(nil)
		m.reserve(size{nodes: v.Count()})
		m.Variables = Grow(m.Variables, v.Count())
		for range v.Count() {
			m.NewVariable()
		}
	}
	return first
}

// Parameter implements [backstage.Emitter].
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

func (m *Model) lowerObjective(lowering backstage.Lowering) error {
	objective := m.Written.Objective
	m.lowering = m.Written.Source
	if objective == nil {
		m.Objective = m.zero
		return nil
	}
	if err := objective.Err(); err != nil {
		return graph.WithSource(objective, m.Written.Source).Err()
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

// OriginsIn returns the DAG with the origins that its nodes have in one
// constraint, or in the objective if that is negative. Equal scalars are one
// node, so without this a message could point at another statement.
func (m *Model) OriginsIn(constraint int) *DAG {
	again, lowering := m.again()
	again.reorigin = true
	// Both have been lowered once, so neither can fail.
	if constraint < 0 {
		_ = again.lowerObjective(lowering)
	} else {
		_ = again.lowerConstraint(lowering, constraint)
	}
	return again.DAG
}

// again returns a copy of m, and a lowering that finds in it the nodes that the first one made.
func (m *Model) again() (*Model, backstage.Lowering) {
	again := &Model{DAG: m.clone(), Written: m.Written, zero: m.zero, firstOf: m.firstOf}
	lowering := again.newLowering()
	_ = again.plan(lowering) // it has succeeded once
	return again, lowering
}
