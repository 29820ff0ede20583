package graph

import (
	"fmt"
	"math"
	"slices"
)

// A Variable is an unknown of a model. It must not change once [NewVariable] has it.
type Variable struct {
	Name   string
	Shape  Shape
	Source *Source
	// Each of these is nil, or a constant that broadcasts to Shape. They may
	// depend on parameters, and apply to the entries that the structure leaves free.
	// The sample box is where a multistart draws its starts. Nominal is the
	// typical size, which must be positive and finite.
	Lower, Upper, Start, SampleLower, SampleUpper, Nominal *Node
	// Sparse keeps only the entries (Rows[k], Cols[k]); the rest are zero.
	Sparse     bool
	Rows, Cols []int
	// LowerTriangular makes the entries above the diagonal zero, and Symmetric
	// makes them mirror those below.
	LowerTriangular, Symmetric bool

	free, support support
}

// NewVariable returns a new unknown, distinct from every other.
func NewVariable(v Variable) *Node {
	if f := v.prepare(); f != nil {
		return WithSource(f, v.Source)
	}
	return &Node{op: opVariable, varying: true, serial: serials.Add(1), shape: v.Shape, detail: &v, source: v.Source}
}

const nominalSize = "nominal size"

func (v *Variable) prepare() *Node {
	if f := v.findFreeEntries(); f != nil {
		return f
	}
	for _, setting := range []struct {
		name  string
		value *Node
	}{
		{"lower bound", v.Lower}, {"upper bound", v.Upper}, {"start", v.Start},
		{"sample box", v.SampleLower}, {"sample box", v.SampleUpper}, {nominalSize, v.Nominal},
	} {
		if f := v.checkSetting(setting.name, setting.value); f != nil {
			return f
		}
	}
	if (v.SampleLower == nil) != (v.SampleUpper == nil) {
		return faultf("give both of its ends", "the sample box of %s has one end only", v.Name)
	}
	return nil
}

func (v *Variable) checkSetting(name string, value *Node) *Node {
	switch {
	case value == nil:
		return nil
	case value.op == opFault:
		return value
	case value.varying:
		return faultf("give a constant or a parameter; a limit that varies is a constraint",
			"the %s of %s depends on a variable", name, v.Name)
	case !value.shape.stretchesTo(v.Shape):
		return faultf("give a scalar, or an array that broadcasts to the variable",
			"the %s of %s has the shape %v, but the variable has %v", name, v.Name, value.shape, v.Shape)
	}
	a := value.Literal()
	if a == nil {
		return nil
	}
	if slices.ContainsFunc(a.values, math.IsNaN) {
		if name == nominalSize {
			return nil // refused with the other bad sizes, by entry, once parameters have values
		}
		return faultf("give a number; inf and -inf stand for no bound", "the %s of %s is not a number", name, v.Name)
	}
	if v.Symmetric && a.shape.Size() > 1 {
		for k := range v.Count() {
			i := v.Position(k)
			if a.At(a.shape.stretched(v.Shape, i)) != a.At(a.shape.stretched(v.Shape, v.Shape.transposed(i))) {
				return faultf("give the same value on both sides of the diagonal",
					"%s is symmetric, but its %s is not at %s", v.Name, name, v.Shape.Subscript(i))
			}
		}
	}
	return nil
}

// findFreeEntries sets free to the entries that are unknowns of their own, and
// support to those that can be nonzero.
func (v *Variable) findFreeEntries() *Node {
	s := v.Shape
	halved := v.LowerTriangular || v.Symmetric
	switch {
	case v.LowerTriangular && v.Symmetric:
		return faultf("choose one; for a diagonal matrix use diag of a vector", "%s cannot be both triangular and symmetric", v.Name)
	case halved && s.rank != 2, v.Symmetric && s.rows() != s.cols():
		return faultf("give it the shape of a square matrix", "%s has the shape %v, so it cannot be triangular or symmetric", v.Name, s)
	}
	if !v.Sparse {
		if f := s.checkDense(); f != nil || !halved {
			return f
		}
		v.free = support{}
		for row := range s.rows() {
			v.free = append(v.free, stride{row * s.cols(), 1, min(row+1, s.cols())}.list()...)
		}
		if v.LowerTriangular {
			v.support = v.free
		}
		return nil
	}
	positions, f := positionsOf(s, v.Rows, v.Cols)
	if f != nil {
		return f
	}
	for k, i := range positions {
		if v.LowerTriangular && v.Rows[k] < v.Cols[k] {
			return faultf("list only entries on or below the diagonal", "%s is lower triangular, but its sparsity has %s", v.Name, s.Subscript(i))
		}
		positions[k] = v.mirrored(i)
	}
	v.free = newSupport(positions)
	if v.support = v.free; v.Symmetric {
		v.support = v.free.union(v.free.transposed(s))
	}
	return nil
}

// mirrored returns the entry that entry i is equal to by symmetry: itself, or its twin below the diagonal.
func (v *Variable) mirrored(i int) int {
	if v.Symmetric {
		return max(i, v.Shape.transposed(i))
	}
	return i
}

// Count returns the number of scalar unknowns in v.
func (v *Variable) Count() int { return v.free.count(v.Shape) }

// Position returns the row-major entry of v that is its unknown k.
func (v *Variable) Position(k int) int { return v.free.at(k) }

// Entry names unknown k, such as "x[2]".
func (v *Variable) Entry(k int) string { return v.Name + v.Shape.Subscript(v.Position(k)) }

// array returns the value of v, given the values of its Count unknowns.
func (v *Variable) array(unknowns []float64) *Array {
	a := &Array{shape: v.Shape, values: make([]float64, v.support.count(v.Shape)), stored: v.support}
	for place := range a.values {
		k, _ := v.free.find(v.mirrored(v.support.at(place)))
		a.values[place] = unknowns[k]
	}
	return a
}

// unknowns is the inverse of array. The value may have any shape that broadcasts to v's.
func (v *Variable) unknowns(dst []float64, value *Array) error {
	if !value.shape.stretchesTo(v.Shape) {
		return fmt.Errorf("%s has the shape %v, but its value has %v", v.Name, v.Shape, value.shape)
	}
	if v.free == nil && len(value.values) == v.Shape.Size() {
		copy(dst, value.values)
		return nil
	}
	for k := range dst {
		dst[k] = value.At(value.shape.stretched(v.Shape, v.Position(k)))
	}
	return nil
}
