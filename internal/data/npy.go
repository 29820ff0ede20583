package data

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// An ndarray is a view of a NumPy array's items.
type ndarray struct {
	dtype
	place         string
	body          []byte
	start         int
	dims, strides []int // in items
}

func parseNPY(place string, content []byte, spent *budget) (Value, error) {
	h, body, err := parseNPYHeader(place, content)
	if err != nil {
		return nil, err
	}
	a := ndarray{dtype: h.dtype, place: place, body: body, dims: h.dims, strides: make([]int, len(h.dims))}
	entries, listed := 1.0, 0.0
	for axis, n := range h.dims {
		if entries *= float64(n); axis < len(h.dims)-a.blockRank() {
			listed += entries
		}
	}
	if needed := entries * float64(h.size); needed != float64(len(body)) {
		return nil, damaged(place, fmt.Sprintf("its shape %v needs %.0f bytes, but it has %d", h.dims, needed, len(body)))
	}
	if err := spent.add(entries, listed); err != nil {
		return nil, err
	}
	stride := 1
	for k := range h.dims {
		if !h.fortran {
			k = len(h.dims) - 1 - k
		}
		a.strides[k], stride = stride, stride*h.dims[k]
	}
	return a.value(), nil
}

// blockRank returns the most axes that one value can have. Further axes make lists.
func (a ndarray) blockRank() int {
	if a.kind == 'U' || a.kind == 'S' {
		return 0
	}
	return 2
}

func (a ndarray) item(k int) []byte { return a.body[(a.start+k)*a.size:][:a.size] }

func (a ndarray) value() Value {
	switch {
	case len(a.dims) > a.blockRank():
		return a.list()
	case a.blockRank() == 0:
		return a.text(a.item(0))
	}
	shape, values := a.block()
	switch {
	case a.kind == 'b':
		return &Mask{graph.NewArray(shape, nil, values)}
	case !slices.ContainsFunc(values, math.IsNaN):
		return graph.NewArray(shape, nil, values)
	case shape.Rank() == 0:
		return &Hole{faultf("save a number there", "%s is NaN, not a number", a.place)}
	}
	return tableWithGaps(a.place, shape, values)
}

func (a ndarray) list() *List {
	l := &List{place: a.place, items: make([]Value, a.dims[0]), fault: tooManyAxes(a.place)}
	if a.blockRank() == 0 {
		l.fault = faultf("save a.astype(float)", "%s holds text, not numbers", a.place)
	}
	for k := range l.items {
		part := a
		part.place = below(a.place, strconv.Itoa(k))
		part.start, part.dims, part.strides = a.start+k*a.strides[0], a.dims[1:], a.strides[1:]
		l.items[k] = part.value()
	}
	return l
}

// block returns the numbers of an array of up to two axes in row-major order.
func (a ndarray) block() (graph.Shape, []float64) {
	shape, cols, rowStride, colStride := graph.Shape{}, 1, 0, 0
	switch len(a.dims) {
	case 1:
		shape, rowStride = graph.Vector(a.dims[0]), a.strides[0]
	case 2:
		shape, cols, rowStride, colStride = graph.Matrix(a.dims[0], a.dims[1]), a.dims[1], a.strides[0], a.strides[1]
	}
	values := make([]float64, shape.Size())
	for k := range values {
		values[k] = a.number(a.item(k/cols*rowStride + k%cols*colStride))
	}
	return shape, values
}

// tableWithGaps lets a model use the entries of an array other than its NaNs.
func tableWithGaps(place string, shape graph.Shape, values []float64) *Table {
	t := &Table{name: place, rows: make([]row, shape.Dims()[0]), only: point, isMatrix: shape.Rank() == 2}
	t.width = len(values) / len(t.rows)
	t.numeric = slices.Repeat([]bool{true}, t.width)
	cells := make([]string, len(values))
	for k, v := range values {
		cells[k] = strconv.FormatFloat(v, 'g', -1, 64)
	}
	for r := range t.rows {
		t.rows[r] = row{line: r + 1, cells: cells[r*t.width:][:t.width]}
	}
	return t
}
