package lang

import (
	"slices"
	"strings"

	"github.com/nlpx-go/nlpx/internal/data"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A slicing is the value of start:stop:step. Only index sees one.
type slicing struct{ start, stop, step int }

func (e *evaluator) index(x *indexExpr) value {
	owner := e.operand(x.owner)
	indices := make([]operand, len(x.indices))
	for k, index := range x.indices {
		if s, ok := index.(*sliceExpr); ok {
			indices[k] = operand{slicing{e.sliceEnd(s.parts[0], graph.Open), e.sliceEnd(s.parts[1], graph.Open), e.sliceEnd(s.parts[2], 1)}, &s.span}
		} else {
			indices[k] = e.operand(index)
			e.pass(&x.span, indices[k].value)
		}
	}
	if len(indices) == 1 {
		if l, ok := indices[0].value.(*list); ok && l.tuple {
			indices = indices[0].unpack(len(l.items), "")
		}
	}
	if len(indices) == 1 {
		if item, ok := owner.item(&x.span, indices[0]); ok {
			if _, isSlice := indices[0].value.(slicing); isSlice {
				e.pass(&x.span, item)
			}
			return item
		}
	}
	if slices.ContainsFunc(indices, operand.isNone) {
		return owner.withNewAxis(&x.span, indices)
	}
	chosen := owner.selectFrom(&x.span, selectors(indices, owner.dims())...)
	e.spend(&x.span, stepsOfIndex(chosen))
	return e.made(&x.span, chosen)
}

func (e *evaluator) sliceEnd(x expr, otherwise int) int {
	if x == nil {
		return otherwise
	}
	if o := e.operand(x); !o.isNone() {
		return o.integer()
	}
	return otherwise
}

// item indexes what is not an array: data by a name, or a list, whose items may be anything.
func (o operand) item(at *span, index operand) (value, bool) {
	if name, ok := index.value.(string); ok {
		named, ok := o.value.(data.Named)
		if !ok {
			panic(at.fault("index it with numbers; only what read returns has names", "%s has no entry named %q", o.describe(), name))
		}
		field, err := named.Field(name)
		at.check(err)
		return fromData(field), true
	}
	switch o.value.(type) {
	case *list, *data.List:
		if !index.isNone() {
			return o.listItems(at, index), true
		}
	}
	return nil, false
}

func (o operand) listItems(at *span, index operand) value {
	items := o.sequence()
	if n, ok := index.value.(*graph.Node); ok && n.Shape().Rank() == 0 {
		if k := index.integer(); -items.length <= k && k < items.length {
			return items.item((k + items.length) % items.length)
		}
	}
	if l, ok := o.value.(*list); ok && l.array != nil || ranksAsMatrix(index) {
		return o.selectFrom(at, selectors([]operand{index}, o.dims())...)
	}
	chosen := selectors([]operand{index}, []int{items.length})
	result := &list{at: at}
	for _, k := range o.with(at.place(graph.Index(o.places(items.length), chosen...))).integers() {
		result.items = append(result.items, items.item(k))
	}
	return result
}

func (o operand) places(length int) *graph.Node {
	l, ok := o.value.(*list)
	if !ok {
		return counting(0, 1, length)
	}
	if l.places == nil {
		l.places = counting(0, 1, length)
	}
	return l.places
}

func ranksAsMatrix(index operand) bool {
	_, isSlice := index.value.(slicing)
	return !isSlice && len(index.dims()) == 2
}

// selectFrom indexes an array. Of a table, only the chosen cells need be numbers.
func (o operand) selectFrom(at *span, chosen ...graph.Selector) value {
	if t, ok := o.value.(*data.Table); ok {
		v, err := t.Select(chosen...)
		at.check(err)
		return fromData(v)
	}
	n := at.placeNew(graph.Index(o.node(), chosen...))
	if o.isTruth() {
		return truth{n}
	}
	return n
}

// withNewAxis evaluates v[:, none] and v[none, :].
func (o operand) withNewAxis(at *span, indices []operand) value {
	kept := slices.DeleteFunc(slices.Clone(indices), operand.isNone)
	if len(kept) == 1 && len(indices) == 2 && len(o.dims()) == 1 {
		if v := o.with(o.selectFrom(at, selectors(kept, o.dims())...)).node(); v.Shape().Rank() == 1 {
			if indices[0].isNone() {
				return at.place(graph.Reshape(v, graph.Matrix(1, v.Shape().Size())))
			}
			return at.place(graph.Reshape(v, graph.Matrix(v.Shape().Size(), 1)))
		}
	}
	panic(at.fault("write v[:, none] for a column or v[none, :] for a row, or use reshape", "none adds an axis only to a vector"))
}

func selectors(indices []operand, dims []int) []graph.Selector {
	var all []graph.Selector
	for _, index := range indices {
		if s, ok := index.value.(slicing); ok {
			all = append(all, graph.Span(s.start, s.stop, s.step))
			continue
		}
		switch shape := index.constant().Shape(); {
		case index.isTruth():
			all = append(all, maskSelectors(index, dims[min(len(all), len(dims)):])...)
		case shape.Rank() == 0:
			all = append(all, graph.Single(index.integer()))
		default:
			all = append(all, graph.List(shape, index.integers()))
		}
	}
	return all
}

// maskSelectors chooses where a truth holds, along as many of the axes as it has.
func maskSelectors(mask operand, dims []int) []graph.Selector {
	own := mask.dims()
	if len(own) == 0 || len(own) > len(dims) || !slices.Equal(own, dims[:len(own)]) {
		panic(mask.fault("give one truth value for each entry", "a test of shape %v cannot choose along axes of lengths %v", mask.node().Shape(), dims))
	}
	var all []graph.Selector
	for _, along := range nonzeros(mask.constant()) {
		all = append(all, graph.List(graph.Vector(len(along)), along))
	}
	return all
}

// nonzeros returns, for each axis, the indices of the entries that are not zero.
func nonzeros(a *graph.Array) [][]int {
	dims := a.Shape().Dims()
	rows, cols := []int{}, []int{}
	for i, v := range a.Stored() {
		if v != 0 && len(dims) > 0 {
			width := dims[len(dims)-1]
			rows, cols = append(rows, i/width), append(cols, i%width)
		}
	}
	return [][]int{rows, cols}[2-len(dims):]
}

// A method is a function with its first argument given, as in x.sum.
type method struct {
	callee value
	owner  operand
}

var (
	attributes = []string{"T", "shape", "size", "ndim"}
	methods    = []string{"reshape", "flatten", "transpose", "sum", "mean", "prod", "max", "min", "cumsum", "trace"}
)

func (e *evaluator) attribute(x *attributeExpr) value {
	owner, name := e.operand(x.owner), x.name.name
	switch name {
	case "T":
		e.pass(&x.span, owner.value)
		if owner.isTruth() {
			return truth{graph.Transpose(owner.node())}
		}
		return x.place(graph.Transpose(owner.node()))
	case "shape":
		shape := &list{tuple: true, at: &x.span}
		for _, length := range owner.dims() {
			shape.items = append(shape.items, graph.Number(float64(length)))
		}
		return shape
	case "size":
		return graph.Number(float64(owner.node().Shape().Size()))
	case "ndim":
		return graph.Number(float64(len(owner.dims())))
	}
	if callee, ok := e.predefined(name); ok && slices.Contains(methods, name) {
		return &method{callee, owner}
	}
	fix := didYouMean(name, slices.Concat(attributes, methods), "write .T, .shape, .size or .ndim, or call a function as f(x)")
	if named, ok := owner.value.(data.Named); ok {
		if _, err := named.Field(name); err != nil && strings.HasPrefix(diagnosticOf(err).Fix, "did you mean") {
			panic(x.fault(diagnosticOf(err).Fix+" Write it in brackets", "%s has no attribute %s", owner.describe(), name))
		}
		fix = "write " + owner.excerpt() + `["` + name + `"] for a named entry`
	}
	panic(x.fault(fix, "%s has no attribute %s", owner.describe(), name))
}
