package lang

import (
	"fmt"
	"math"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A declaration notes that a name is that of a variable or a parameter.
type declaration struct {
	node *graph.Node
	// numbered says that a loop declares it, and so may declare it again.
	numbered bool
}

// serials counts the uses of each name.
type serials map[string]int

// next returns name[0], name[1] and so on, in turn.
func (s serials) next(name string) string {
	s[name]++
	return fmt.Sprintf("%s[%d]", name, s[name]-1)
}

// newName returns a name for what the call declares that no other has. Only a
// plain assignment, which runs once, gives a name without a number.
func (c *call) newName(kind string) string {
	e := c.e
	switch {
	case c.assigned == "":
		return e.serials.next(kind)
	case c.listed || len(e.loops) > 0:
		return e.serials.next(c.assigned)
	}
	return c.assigned
}

func (c *call) declare(n *graph.Node) *graph.Node {
	n = c.place(n)
	if v := n.Variable(); v != nil && (v.Symmetric || v.LowerTriangular || v.Sparse) {
		c.e.spend(&c.span, float64(v.Count())/entriesPerStep) // it lists its entries
	}
	c.e.model.Declared = append(c.e.model.Declared, n)
	if c.assigned != "" && !c.listed {
		c.e.fresh = append(c.e.fresh, n)
	}
	return n
}

func newParameter(c *call, args []operand) value {
	given := args[0]
	if c.assigned != "" && !c.listed {
		if replaced, ok := c.e.setting(c.assigned, given); ok {
			if shape := given.node().Shape(); !replaced.isArray() {
				replaced.value = graph.Dense(shape, replaced.stretched(shape))
			}
			given = replaced.with(graph.Constant(replaced.constant()))
		}
	}
	return c.declare(graph.NewParameter(c.newName("parameter"), given.node(), c.source()))
}

func newVariable(c *call, args []operand) value {
	shape, lower, upper, start, sample, bounds := args[0], args[1], args[2], args[3], args[4], args[5]
	nonneg, nonpos, sparsity, triangular, symmetric, nominal := args[6], args[7], args[8], args[9], args[10], args[11]
	if !bounds.isNone() {
		if !lower.isNone() || !upper.isNone() {
			panic(c.fault("keep either bounds, or lower and upper", "the bounds are given twice"))
		}
		ends := bounds.unpack(2, "write bounds=[lower, upper]")
		lower, upper = ends[0], ends[1]
	}
	v := graph.Variable{
		Name: c.newName("variable"), Shape: shape.shape(), Source: c.source(),
		Lower: lower.optional(), Upper: upper.optional(), Start: start.optional(), Nominal: nominal.optional(),
		LowerTriangular: triangular.flag(), Symmetric: symmetric.flag(),
	}
	if nonneg.flag() {
		v.Lower = tightened(lower, math.Max)
	}
	if nonpos.flag() {
		v.Upper = tightened(upper, math.Min)
	}
	if !sample.isNone() {
		ends := sample.unpack(2, "write sample=[lo, hi]")
		v.SampleLower, v.SampleUpper = ends[0].node(), ends[1].node()
	}
	if !sparsity.isNone() {
		indices := sparsity.unpack(2, "write sparsity=(rows, cols); nonzero(G) gives those of a matrix")
		v.Sparse, v.Rows, v.Cols = true, indices[0].integers(), indices[1].integers()
	}
	return c.declare(graph.NewVariable(v))
}

func (o operand) optional() *graph.Node {
	if o.isNone() {
		return nil
	}
	return o.node()
}

// tightened returns the tighter of a bound and zero.
func tightened(bound operand, tighter func(a, b float64) float64) *graph.Node {
	if bound.isNone() {
		return graph.Number(0)
	}
	return mapConstant(bound, func(v float64) float64 { return tighter(v, 0) })
}
