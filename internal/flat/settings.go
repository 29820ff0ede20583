package flat

import (
	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// An Unknown holds the settings of one scalar variable. Each is None, or a
// place in what [Model.NewValues] returns: a constant node, or a number past the nodes.
type Unknown struct{ Lower, Upper, Start, SampleLower, SampleUpper, Nominal ID }

const settingKinds = 6

func (u *Unknown) setting(kind int) *ID {
	return [settingKinds]*ID{&u.Lower, &u.Upper, &u.Start, &u.SampleLower, &u.SampleUpper, &u.Nominal}[kind]
}

func settingsOf(v *graph.Variable) [settingKinds]*graph.Node {
	return [...]*graph.Node{v.Lower, v.Upper, v.Start, v.SampleLower, v.SampleUpper, v.Nominal}
}

// NewValues returns a zero for each node, and after them the literal settings of the unknowns.
func (m *Model) NewValues() []float64 {
	values := make([]float64, len(m.Nodes)+m.literalSettings)
	rest := values[len(m.Nodes):]
	m.eachLiteralSetting(func(block Block[graph.Variable], _ int, value *graph.Array, count int) {
		if value.Shape().Size() == 1 {
			rest[0] = value.At(0)
		} else {
			_ = backstage.Unknowns(block.Of, rest[:count], value) // a variable has checked the shapes of its settings
		}
		rest = rest[count:]
	})
	return values
}

// eachLiteralSetting visits those settings, with the count of the numbers that each takes.
func (m *Model) eachLiteralSetting(visit func(block Block[graph.Variable], kind int, value *graph.Array, count int)) {
	for _, block := range m.VariableBlocks {
		for kind, setting := range settingsOf(block.Of) {
			if setting == nil || setting.Literal() == nil {
				continue
			}
			count := block.Of.Count()
			if setting.Shape().Size() == 1 {
				count = 1
			}
			visit(block, kind, setting.Literal(), count)
		}
	}
}

func (m *Model) lowerSettings(lowering backstage.Lowering) error {
	m.Unknowns = make([]Unknown, len(m.Variables))
	for i := range m.Unknowns {
		m.Unknowns[i] = Unknown{None, None, None, None, None, None}
	}
	for _, block := range m.VariableBlocks {
		for kind, setting := range settingsOf(block.Of) {
			if setting != nil && setting.Literal() == nil {
				if err := m.lowerSetting(lowering, block, kind, setting); err != nil {
					return err
				}
			}
		}
	}
	m.eachLiteralSetting(func(block Block[graph.Variable], kind int, _ *graph.Array, count int) {
		unknowns, first := m.Unknowns[block.First:][:block.Of.Count()], len(m.Nodes)+m.literalSettings
		for k := range unknowns {
			*unknowns[k].setting(kind) = ID(first + min(k, count-1))
		}
		m.literalSettings += count
	})
	return nil
}

// lowerSetting lowers one that depends on parameters.
func (m *Model) lowerSetting(lowering backstage.Lowering, block Block[graph.Variable], kind int, setting *graph.Node) error {
	v := block.Of
	unknowns := m.Unknowns[block.First:][:v.Count()]
	if setting.Shape().Size() == 1 {
		return lowering.Entries(setting.Shape(), []int{0}, []*graph.Node{setting}, func(_ int, entry []ID) {
			for k := range unknowns {
				*unknowns[k].setting(kind) = entry[0]
			}
		})
	}
	positions := make([]int, len(unknowns))
	for k := range positions {
		positions[k] = v.Position(k)
	}
	return lowering.Entries(v.Shape, positions, []*graph.Node{setting}, func(_ int, entry []ID) {
		*unknowns[0].setting(kind), unknowns = entry[0], unknowns[1:]
	})
}
