package sweep

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/nlpx-go/nlpx/internal/data"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// parameters returns the values that a row gives. Single entries override a whole value.
func (s *Sweep) parameters(r data.Record, m *model) (map[*graph.Parameter]*graph.Array, error) {
	entries := map[*graph.Parameter][]float64{}
	for _, pass := range []kind{parameter, entry} {
		for i, c := range s.columns {
			if c.kind != pass {
				continue
			}
			p := m.parameters[c.name]
			if p == nil {
				return nil, faultf("declare it for all rows", "%s: with this row's constants the model has no parameter %s", r.Place(i), c.name)
			}
			if entries[p] == nil {
				entries[p] = p.Value.Values()
			}
			if err := s.apply(entries[p], p, r, i); err != nil {
				return nil, err
			}
		}
	}
	values := make(map[*graph.Parameter]*graph.Array, len(entries))
	for p, numbers := range entries {
		values[p] = graph.NewArray(p.Value.Shape(), nil, numbers)
	}
	return values, nil
}

// apply writes what a cell says into the entries of p.
func (s *Sweep) apply(entries []float64, p *graph.Parameter, r data.Record, i int) error {
	c, cell := s.columns[i], r.Text(i)
	v, err := r.Number(i)
	switch {
	case err == nil && c.kind == entry:
		k, err := position(p, c.index)
		if err != nil {
			return placed(r.Place(i), err)
		}
		entries[k] = v
	case err == nil:
		for k := range entries {
			entries[k] = v
		}
	case c.kind == parameter && (isList(cell) || s.namesFile(cell)):
		array, err := s.arrayIn(cell, p)
		if err != nil {
			return placed(r.Place(i), err)
		}
		copy(entries, array.Values())
	default:
		if d, ok := errors.AsType[*graph.Diagnostic](err); ok {
			d.Fix = "write a plain number, such as 1234.5" // the table's own advice is about read
		}
		return err
	}
	return nil
}

// placed puts the place of a cell before a fault.
func placed(place string, err error) error { return fmt.Errorf("%s: %w", place, err) }

// position finds an entry of p in row-major order.
func position(p *graph.Parameter, index []int) (int, error) {
	k, dims := 0, p.Value.Shape().Dims()
	for axis, i := range index {
		if len(index) != len(dims) || i >= dims[axis] {
			return 0, fmt.Errorf("the parameter %s has the shape %v, and so no such entry", p.Name, p.Value.Shape())
		}
		k = k*dims[axis] + i
	}
	return k, nil
}

func isList(cell string) bool { return strings.HasPrefix(cell, "[") && strings.HasSuffix(cell, "]") }

var fileExtension = regexp.MustCompile(`\.[A-Za-z][A-Za-z0-9]+$`)

// namesFile tells a file, which may be missing, from a mistyped number.
func (s *Sweep) namesFile(cell string) bool {
	if fileExtension.MatchString(cell) {
		return true
	}
	info, err := os.Stat(s.pathOf(cell))
	return err == nil && !info.IsDir()
}

// arrayIn returns the value for p from a list, or from the file that the cell
// names. Of a file with several columns or entries it takes the one named as p is.
func (s *Sweep) arrayIn(cell string, p *graph.Parameter) (*graph.Array, error) {
	var v data.Value
	var err error
	what := "the list"
	if isList(cell) {
		if !json.Valid([]byte(cell)) {
			return nil, faultf("write plain numbers with commas between, as in [1, 2.5] or [[1, 2], [3, 4]]", "%q is not a list of numbers", cell)
		}
		v, err = data.Parse("the list", []byte(cell), data.Options{})
	} else {
		what = s.pathOf(cell)
		v, err = data.Read(what, data.Options{})
	}
	if err != nil {
		return nil, data.WithPathAdvice(err, inCell)
	}
	shape := p.Value.Shape()
	array, err := numbersOf(v)
	if named, ok := v.(data.Named); ok && (err != nil || !fills(array.Shape(), shape)) {
		if field, missing := named.Field(p.Name); missing == nil {
			array, err = numbersOf(field)
		} else if _, isObject := v.(*data.Object); isObject {
			err = missing
		}
	}
	if err == nil && !fills(array.Shape(), shape) {
		return nil, faultf("give a value of the parameter's shape; for data of other sizes, let the column set a file name that the model reads",
			"%s has the shape %v, but the parameter %s has %v", what, array.Shape(), p.Name, shape)
	}
	return array, err
}

func numbersOf(v data.Value) (*graph.Array, error) {
	switch v := v.(type) {
	case *graph.Array:
		return v, nil
	case data.Numeric:
		return v.Array()
	}
	return nil, fmt.Errorf("%v is not a number", v)
}

// fills lets a row or a column stand for a vector. It does not broadcast, which would hide a file that was cut short.
func fills(from, to graph.Shape) bool {
	long := func(shape graph.Shape) []int {
		return slices.DeleteFunc(shape.Dims(), func(n int) bool { return n == 1 })
	}
	return slices.Equal(long(from), long(to))
}
