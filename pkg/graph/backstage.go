package graph

import "github.com/nlpx-go/nlpx/internal/backstage/hook"

func init() { hook.Graph = backstage{} }

// backstage gives internal/backstage what the pipeline needs and users do not.
type backstage struct{}

func (backstage) NewLowering(out any) any { return newLowering(out.(emitter)) }

func (backstage) WithSourceInPlace(n *Node, source *Source) *Node {
	return withSourceInPlace(n, source)
}

func (backstage) Undefined(a *Atom, args []float64, v float64) string { return a.undefined(args, v) }

func (backstage) Describe(a *Atom, args []float64) string { return a.describe(args) }

func (backstage) Entries(p *Parameter, dst []float64, value *Array) error {
	return p.entries(dst, value)
}

func (backstage) Array(v *Variable, unknowns []float64) *Array { return v.array(unknowns) }

func (backstage) Unknowns(v *Variable, dst []float64, value *Array) error {
	return v.unknowns(dst, value)
}

func (backstage) Figures(m *Model) *any { return &m.figures }

func (backstage) Reports(m *Model) *any { return &m.reports }

func (backstage) Nominals(m *Model) *hook.Nominals { return &m.nominals }

func (backstage) Loop(c *Constraint) *hook.Loop { return &c.loop }

func (backstage) Malformed(a *Atom) error { return a.malformed() }
