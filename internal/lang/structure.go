package lang

import (
	"math"

	"github.com/nlpx-go/nlpx/internal/limits"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// The built-in functions that rearrange expressions and lists.

func structural(f func(*graph.Node) *graph.Node) applier {
	return func(_ *call, args []operand) value { return f(args[0].node()) }
}

// reshape takes the shape as one argument, or its lengths as several.
func reshape(c *call, args []operand) value {
	shape := args[1]
	if len(args) > 2 {
		lengths := &list{at: &c.span}
		for _, arg := range args[1:] {
			lengths.items = append(lengths.items, arg.value)
		}
		shape = operand{lengths, &c.span}
	}
	return graph.Reshape(args[0].node(), shape.shape())
}

// stacking takes the parts as one list, or as several arguments.
func stacking(join func(...*graph.Node) *graph.Node) applier {
	return func(c *call, args []operand) value {
		if len(args) == 1 {
			whole, items := args[0], args[0].sequence()
			args = nil
			for k := range items.length {
				args = append(args, c.e.turn(whole, items, k))
			}
		}
		parts := make([]*graph.Node, len(args))
		for k, arg := range args {
			parts[k] = arg.node()
		}
		return join(parts...)
	}
}

func columnStack(parts ...*graph.Node) *graph.Node {
	for k, part := range parts {
		if part.Shape().Rank() < 2 {
			parts[k] = graph.Reshape(part, graph.Matrix(part.Shape().Size(), 1))
		}
	}
	return graph.HStack(parts...)
}

func diff(c *call, args []operand) value {
	// Each order is a pass. An order beyond the size is a fault of its own.
	if order := args[1].integerOr(1); order > 0 && order <= args[0].node().Shape().Size() {
		const passes, bytesPerOrder = 3, 600
		c.e.spend(&c.span, passes*float64(order)*(1+stepsOver(args[0].node())))
		if order > checkInterval {
			c.refuse(limits.CheckMemory(min(order, math.MaxInt32) * bytesPerOrder))
		}
	}
	return graph.Diff(args[0].node(), args[1].integerOr(1), args[2].axis())
}

func (o operand) integerOr(otherwise int) int {
	if o.isNone() {
		return otherwise
	}
	return o.integer()
}

// where takes each entry from a or from b, as a constant condition says.
func where(c *call, args []operand) value {
	chosen := mapConstant(args[0], func(v float64) float64 { return indicator(v != 0) })
	other := graph.Sub(graph.Number(1), chosen)
	return graph.Add(c.place(graph.Mul(chosen, args[1].node())), c.place(graph.Mul(other, args[2].node())))
}

func enumerate(c *call, args []operand) value {
	items, first := args[0].sequence(), args[1].integerOr(0)
	numbers := sequence{items.length, func(k int) value { return graph.Number(float64(first + k)) }}
	return tuples(c, column{numbers, args[0]}, column{items, args[0]})
}

func zip(c *call, args []operand) value {
	columns := make([]column, len(args))
	for k, arg := range args {
		if columns[k] = (column{arg.sequence(), arg}); columns[k].length != columns[0].length {
			panic(c.fault("slice them to one length", "zip was given %s and %d", count(columns[0].length, "item", "items"), columns[k].length))
		}
	}
	return tuples(c, columns...)
}

// A column is a sequence, and what it is that of.
type column struct {
	sequence
	of operand
}

// tuples returns the list whose item k holds item k of each column.
func tuples(c *call, columns ...column) value {
	result := &list{at: &c.span}
	for k := range columns[0].length {
		tuple := &list{tuple: true, at: &c.span}
		for _, column := range columns {
			tuple.items = append(tuple.items, c.e.turn(column.of, column.sequence, k).value)
		}
		result.items = append(result.items, tuple)
	}
	return result
}
