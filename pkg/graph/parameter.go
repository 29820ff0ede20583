package graph

import "github.com/nlpx-go/nlpx/internal/grow"

// A Parameter is a constant that a solve may replace without compiling again.
type Parameter struct {
	_ grow.Struct

	Name   string
	Source *Source
	// Value is what a solve uses unless it gives another. It fixes the shape.
	Value *Array
}

// NewParameter returns a new parameter. Its value must be a literal constant, and source may be nil.
func NewParameter(name string, value *Node, source *Source) *Node {
	f := firstFault(value)
	if f == nil && value.op != opLiteral {
		f = faultf("give it numbers", "the value of the parameter %s depends on a variable or a parameter", name)
	}
	if f == nil {
		f = value.shape.checkDense()
	}
	if f != nil {
		return WithSource(f, source)
	}
	return &Node{op: opParameter, serial: serials.Add(1), shape: value.shape, detail: &Parameter{Name: name, Source: source, Value: value.Literal()}, source: source}
}

// entries writes value into dst in row-major order, broadcast to the shape of p.
func (p *Parameter) entries(dst []float64, value *Array) error {
	shape := p.Value.shape
	if !value.shape.stretchesTo(shape) {
		return &Diagnostic{
			Source: p.Source,
			Cause:  "the parameter " + p.Name + " has the shape " + shape.String() + ", but its new value has " + value.shape.String(),
			Fix:    "give a value of the same shape; another shape needs a new model",
		}
	}
	if len(value.values) == shape.Size() {
		copy(dst, value.values)
		return nil
	}
	for i := range dst {
		dst[i] = value.At(value.shape.stretched(shape, i))
	}
	return nil
}
