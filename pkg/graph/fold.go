package graph

import (
	"fmt"
	"math"
	"strings"
)

// folded returns the constant that n comes to if all its arguments are literal, and otherwise n.
func folded(n *Node) *Node {
	for _, arg := range n.args {
		if arg.op != opLiteral {
			return n
		}
	}
	if n.op == opReshape {
		a := n.args[0].Literal()
		return Constant(&Array{n.shape, a.values, a.stored})
	}
	stored := n.supportFrom(func(arg int) support { return n.args[arg].plainSupport() })
	if f := n.shape.checkStored(float64(stored.count(n.shape))); f != nil {
		return f
	}
	values := make([]float64, stored.count(n.shape))
	if stored == nil && foldDense(n, values) {
		return Constant(&Array{shape: n.shape, values: values})
	}
	c := calculator{node: n}
	for k := range values {
		values[k] = c.entry(stored.at(k))
		if c.fault != nil {
			return c.fault
		}
	}
	return Constant(&Array{n.shape, values, stored})
}

// foldDense computes the commonest operations on dense arrays in plain loops, and reports whether n is one.
func foldDense(n *Node, values []float64) bool {
	if n.op == opTranspose {
		transpose(values, n.args[0].Literal())
		return true
	}
	if n.op != opAdd && n.op != opSub && n.op != opMul {
		return false
	}
	var steps [2]int
	for i, arg := range n.args {
		switch a := arg.Literal(); {
		case a.stored == nil && len(a.values) == len(values):
			steps[i] = 1
		case a.stored != nil || len(a.values) != 1:
			return false
		}
	}
	a, b := n.args[0].Literal().values, n.args[1].Literal().values
	for k := range values {
		values[k] = n.op.of(a[k*steps[0]], b[k*steps[1]])
	}
	return true
}

// transpose goes through a dense matrix in bands of rows, so that it writes whole cache lines.
func transpose(dst []float64, a *Array) {
	const band = 16
	rows, cols := a.shape.rows(), a.shape.cols()
	for first := 0; first < rows; first += band {
		for col := range cols {
			part := dst[col*rows+first : col*rows+min(first+band, rows)]
			for k := range part {
				part[k] = a.values[(first+k)*cols+col]
			}
		}
	}
}

// A calculator computes the entries of a node whose arguments are literal. It
// leaves sums and products to a lowering, as whose emitter it holds plain numbers.
type calculator struct {
	emitter  // a constant needs only the methods below
	node     *Node
	lowering *lowering
	state    *state
	numbers  []float64
	args     []float64
	fault    *Node
}

func (c *calculator) entry(i int) float64 {
	n := c.node
	operand := func(arg int) float64 {
		a := n.args[arg].Literal()
		return a.At(a.shape.stretched(n.shape, i))
	}
	switch {
	case n.op == opAdd, n.op == opSub, n.op == opMul:
		return n.op.of(operand(0), operand(1))
	case n.op == opCall:
		c.args = c.args[:0]
		for arg := range n.args {
			c.args = append(c.args, operand(arg))
		}
		return c.apply(n.Atom())
	case n.op.isView():
		arg, entry := n.viewed(i)
		return n.args[arg].Literal().At(entry)
	}
	if c.lowering == nil {
		c.lowering = newLowering(c)
	}
	c.fault = c.lowering.guard(func() {
		if c.state == nil {
			c.state = c.lowering.stateOf(n, nil)
		}
		i = int(c.lowering.entry(c.state, i))
	})
	if c.fault != nil {
		return 0
	}
	return c.numbers[i]
}

// apply evaluates an atom at c.args, and notes a fault if they are outside its domain.
func (c *calculator) apply(atom *Atom) float64 {
	v := atom.Eval(c.args)
	if cause := atom.undefined(c.args, v); cause != "" {
		c.fault = Fault(cause, "check the data that goes into it")
	}
	return v
}

// undefined says why v, which the atom returned for args, is not a value that a
// model can use, or returns "". Infinite arguments may give an infinite value.
func (a *Atom) undefined(args []float64, v float64) string {
	finite := true
	for _, x := range args {
		finite = finite && !math.IsInf(x, 0)
	}
	switch {
	case math.IsNaN(v) || !a.allows(args):
		return a.describe(args) + " is outside the domain of " + a.Name
	case math.IsInf(v, 0) && finite:
		return a.describe(args) + " is not finite"
	}
	return ""
}

// allows reports whether args lie in the closure of the domain.
func (a *Atom) allows(args []float64) bool {
	if a.Domain == nil {
		return true
	}
	points := make([]Interval, len(args))
	for i, x := range args {
		points[i] = Point(x)
	}
	for i, x := range args {
		if !a.Domain(i, points, x).Contains(x) {
			return false
		}
	}
	return true
}

// describe shows a call of the atom on numbers, such as "log(-1)".
func (a *Atom) describe(args []float64) string {
	var shown []string
	for _, x := range args[:min(len(args), shownEntries)] {
		shown = append(shown, fmt.Sprintf("%.6g", x))
	}
	if len(args) > shownEntries {
		shown = append(shown, "…")
	}
	return a.Name + "(" + strings.Join(shown, ", ") + ")"
}

func (c *calculator) Origin(*Node) {}

func (c *calculator) Number(v float64) Scalar {
	if len(c.numbers) == cap(c.numbers) {
		c.makeRoom()
	}
	c.numbers = append(c.numbers, v)
	return Scalar(len(c.numbers) - 1)
}

func (c *calculator) Literal(s Scalar) (float64, bool) { return c.numbers[s], true }

func (c *calculator) Linear(offset float64, coefs []float64, terms ...Scalar) Scalar {
	for i, term := range terms {
		offset += coefs[i] * c.numbers[term]
	}
	return c.Number(offset)
}

func (c *calculator) DenseRow(coefs []float64, terms []Scalar) Scalar {
	return c.Linear(0, coefs, terms...)
}

func (c *calculator) Product(a, b Scalar) Scalar { return c.Number(c.numbers[a] * c.numbers[b]) }

func (c *calculator) Call(atom *Atom, args ...Scalar) Scalar {
	c.args = c.args[:0]
	for _, arg := range args {
		c.args = append(c.args, c.numbers[arg])
	}
	v := c.apply(atom)
	if c.fault != nil {
		panic(abort{c.fault})
	}
	return c.Number(v)
}
