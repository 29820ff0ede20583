package lang

import (
	"github.com/nlpx-go/nlpx/internal/data"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A sequence is what a loop runs over: the items of a list, the entries of a vector or the rows of a matrix.
type sequence struct {
	length int
	item   func(k int) value
}

func (o operand) sequence() sequence {
	switch v := o.value.(type) {
	case *list:
		return sequence{len(v.items), func(k int) value { return v.items[k] }}
	case *data.List:
		return sequence{v.Len(), func(k int) value { return fromData(v.Item(k)) }}
	case *data.Object:
		names := v.Names()
		return sequence{len(names), func(k int) value { return names[k] }}
	case *graph.Node, truth, *data.Table:
		if dims := o.dims(); len(dims) > 0 {
			return sequence{dims[0], func(k int) value { return o.selectFrom(o.span, graph.Single(k)) }}
		}
	}
	panic(o.fault("give a list, a vector or a matrix, such as range(n)", "expected several items, but found %s", o.describe()))
}

// unpack returns the items of o, which must be so many.
func (o operand) unpack(n int, fix string) []operand {
	s := o.sequence()
	if s.length != n {
		panic(o.fault(fix, "expected %s, but found %d", count(n, "item", "items"), s.length))
	}
	items := make([]operand, n)
	for k := range items {
		items[k] = o.with(s.item(k))
	}
	return items
}

func fromData(v data.Value) value {
	switch v := v.(type) {
	case *graph.Array:
		return graph.Constant(v)
	case bool:
		return truthOf(v)
	case *data.Mask:
		return truth{graph.Constant(v.Ones)}
	case *data.List:
		return truthsOf(v)
	}
	return v
}

// truthsOf returns a list of true and false as a truth, and any other as it is.
func truthsOf(l *data.List) value {
	var values []float64
	for k := range l.Len() {
		holds, ok := l.Item(k).(bool)
		if !ok {
			return l
		}
		values = append(values, indicator(holds))
	}
	return truth{graph.Dense(graph.Vector(len(values)), values)}
}
