// Package atoms holds the functions that models can apply, and the registry
// through which front ends find them by name. An atom of your own is a
// [graph.Atom], declared most easily with [Elementwise], and enters by
// [Registry.With]. Package atomtest checks what it claims.
package atoms

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A Registry is an immutable set of atoms with distinct names. The zero value is empty.
type Registry struct {
	sorted []*graph.Atom
}

// Standard returns the registry of this package's atoms.
func Standard() Registry {
	r, err := Registry{}.With(
		Multiply, MatMul, Sum, Mean, Divide, Power, PowerPos, Square, Sqrt, InvPos,
		SumSquares, QuadForm, QuadOverLin, Prod, GeoMean, LogSumExp,
		Exp, Log, Log1p, Log10, Logistic, Sigmoid, NormCDF, Erf, Entr, RelEntr, KLDiv,
		Sin, Cos, Tan, Asin, Acos, Atan, Atan2, Sinh, Cosh, Tanh, Asinh, Acosh, Atanh,
		Abs, Pos, Neg, Huber, Max, Maximum, Min, Minimum, SumLargest, SumSmallest,
		Norm, Norm1, Norm2, NormInf, PNorm,
	)
	if err != nil {
		panic(err)
	}
	return r
}

// With returns a copy of r that also holds the given atoms. It refuses a
// malformed declaration and a name that is taken, and reports every one. A name
// that is free in one release stays free, even if a standard atom comes to have it.
func (r Registry) With(atoms ...*graph.Atom) (Registry, error) {
	more := Registry{slices.Clone(r.sorted)}
	var errs []error
	for _, atom := range atoms {
		if err := validate(atom); err != nil {
			errs = append(errs, err)
		} else if i, taken := more.find(atom.Name); taken {
			errs = append(errs, fmt.Errorf("atom %q: the name is taken; choose another", atom.Name))
		} else {
			more.sorted = slices.Insert(more.sorted, i, atom)
		}
	}
	if errs != nil {
		return Registry{}, errors.Join(errs...)
	}
	return more, nil
}

// Lookup returns the atom that models call name.
func (r Registry) Lookup(name string) (*graph.Atom, bool) {
	if i, ok := r.find(name); ok {
		return r.sorted[i], true
	}
	return nil, false
}

// All returns the atoms, sorted by name.
func (r Registry) All() []*graph.Atom { return slices.Clone(r.sorted) }

func (r Registry) find(name string) (int, bool) {
	return slices.BinarySearchFunc(r.sorted, name, func(a *graph.Atom, name string) int {
		return strings.Compare(a.Name, name)
	})
}
