package data

import (
	"archive/zip"
	"math"
	"slices"
	"strings"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// parseNPZ reads the arrays of numpy.savez, or the matrix of scipy.sparse.save_npz.
// An array that cannot be read is a fault only once it is used.
func parseNPZ(name string, archive *zip.Reader) (Value, error) {
	o := &Object{place: name, index: map[string]int{}}
	spent := &budget{name: name}
	for _, f := range archive.File {
		key, isArray := strings.CutSuffix(f.Name, ".npy")
		if !isArray {
			continue
		}
		if _, repeated := o.index[key]; repeated {
			return nil, damaged(name, "the name "+quote(key)+" comes twice")
		}
		content, err := unpack(f)
		if err != nil {
			return nil, damaged(name, err)
		}
		entry, err := parseNPY(name+"["+quote(key)+"]", content, spent)
		if err != nil {
			entry = &Hole{err}
		}
		o.add(key, entry)
	}
	if format, ok := o.exactly("format").(string); ok && o.exactly("data") != nil && o.exactly("shape") != nil {
		return scipySparse(o, format)
	}
	return o, nil
}

func scipySparse(o *Object, format string) (Value, error) {
	var rows, cols []int
	var values []float64
	switch data := o.exactly("data").(type) {
	case *graph.Array:
		values = data.Values()
	case Numeric:
		a, err := data.Array()
		if err != nil {
			return nil, err
		}
		values = a.Values()
	}
	switch format {
	case "csr":
		rows, cols = expand(indices(o.exactly("indptr")), len(values)), indices(o.exactly("indices"))
	case "csc":
		rows, cols = indices(o.exactly("indices")), expand(indices(o.exactly("indptr")), len(values))
	case "coo":
		rows, cols = indices(o.exactly("row")), indices(o.exactly("col"))
	default:
		return nil, faultf("save A.tocsr()", "%s holds a sparse matrix in the format %s, not csr, csc or coo", o.place, quote(format))
	}
	dims := indices(o.exactly("shape"))
	if len(dims) != 2 {
		return nil, faultf("save a matrix", "%s holds a sparse array that does not have two axes", o.place)
	}
	matrix := graph.Sparse(graph.Matrix(dims[0], dims[1]), rows, cols, values)
	if matrix.Err() != nil {
		return nil, damaged(o.place, "its indices, values and shape do not agree")
	}
	return matrix.Literal(), nil
}

// indices returns nil unless v is an array of indices.
func indices(v Value) []int {
	a, ok := v.(*graph.Array)
	if !ok {
		return nil
	}
	all := make([]int, a.Shape().Size())
	for k, x := range a.Values() {
		if x < 0 || x > math.MaxInt32 || x != math.Trunc(x) {
			return nil
		}
		all[k] = int(x)
	}
	return all
}

// expand returns the row of each of n entries, given where each row starts, or nil if the starts do not fit.
func expand(starts []int, n int) []int {
	if len(starts) == 0 || starts[0] != 0 || starts[len(starts)-1] != n || !slices.IsSorted(starts) {
		return nil
	}
	rows := make([]int, 0, n)
	for r, end := range starts[1:] {
		for len(rows) < end {
			rows = append(rows, r)
		}
	}
	return rows
}
