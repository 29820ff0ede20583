package families

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/nlpx-go/nlpx"
)

// An Array is a scalar, a vector or a matrix, laid out by rows.
type Array struct {
	Shape  []int
	Values []float64
}

// Data holds the arrays of one problem by name.
type Data map[string]Array

func number(x float64) Array         { return Array{[]int{}, []float64{x}} }
func vector(values ...float64) Array { return Array{[]int{len(values)}, values} }

// tabulate returns the array whose k-th entry is entry(k).
func tabulate(entry func(k int) float64, shape ...int) Array {
	values := make([]float64, count(shape))
	for k := range values {
		values[k] = entry(k)
	}
	return Array{shape, values}
}

func filled(x float64, shape ...int) Array { return tabulate(func(int) float64 { return x }, shape...) }

func count(shape []int) int {
	n := 1
	for _, length := range shape {
		n *= length
	}
	return n
}

func (a Array) dense() *mat.Dense {
	return mat.NewDense(a.Shape[0], len(a.Values)/a.Shape[0], a.Values)
}

// times returns the product of a matrix and a matrix or a vector.
func (a Array) times(b Array) Array {
	product := filled(0, append([]int{a.Shape[0]}, b.Shape[1:]...)...)
	product.dense().Mul(a.dense(), b.dense())
	return product
}

// operand returns an array as the Go value that a user would hold.
func (d Data) operand(name string) any {
	switch a := d[name]; len(a.Shape) {
	case 0:
		return a.Values[0]
	case 1:
		return a.Values
	default:
		return a.dense()
	}
}

func (d Data) constant(name string) nlpx.Expr { return nlpx.Const(d.operand(name)) }

// variable returns a variable that starts at the named array.
func (d Data) variable(name string, attributes ...nlpx.Attribute) nlpx.Expr {
	attributes = append(attributes, nlpx.Name(name), nlpx.Start(d.operand(name)))
	if shape := d[name].Shape; len(shape) == 2 {
		return nlpx.MatrixVar(shape[0], shape[1], attributes...)
	}
	return nlpx.VectorVar(len(d[name].Values), attributes...)
}

// withParameter adds the parameter, and its next value: each entry moved by up to 1%.
func (d Data) withParameter(a Array) Data {
	r := newRandom()
	d["parameter"] = a
	d["next_parameter"] = tabulate(func(k int) float64 { return a.Values[k] * (0.99 + 0.02*r.Float64()) }, a.Shape...)
	return d
}

type random struct{ *rand.Rand }

func newRandom() random { return random{rand.New(rand.NewPCG(1, 2))} }

func (r random) uniform(lower, upper float64, shape ...int) Array {
	return tabulate(func(int) float64 { return lower + (upper-lower)*r.Float64() }, shape...)
}

func (r random) normal(deviation float64, shape ...int) Array {
	return tabulate(func(int) float64 { return deviation * r.NormFloat64() }, shape...)
}

// centre subtracts from each column of a matrix its mean.
func (a Array) centre() {
	means := make([]float64, a.Shape[1])
	for k, x := range a.Values {
		means[k%len(means)] += x / float64(a.Shape[0])
	}
	for k := range a.Values {
		a.Values[k] -= means[k%len(means)]
	}
}

// Save writes a line of JSON with the shape of each array, and then the
// arrays in the order of their names, as little-endian doubles.
func (d Data) Save(path string) error {
	shapes := map[string][]int{}
	for name, a := range d {
		shapes[name] = append([]int{}, a.Shape...)
	}
	content, err := json.Marshal(shapes)
	if err != nil {
		return err
	}
	content = append(content, '\n')
	for _, name := range slices.Sorted(maps.Keys(d)) {
		for _, x := range d[name].Values {
			content = binary.LittleEndian.AppendUint64(content, math.Float64bits(x))
		}
	}
	return os.WriteFile(path, content, 0o600)
}

// Load reads what Save wrote, with no second copy that would count as peak memory.
func Load(path string) (_ Data, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	in := bufio.NewReader(file)
	header, err := in.ReadBytes('\n')
	var shapes map[string][]int
	if err := errors.Join(err, json.Unmarshal(header, &shapes)); err != nil {
		return nil, fmt.Errorf("%s has no header: %w", path, err)
	}
	d := Data{}
	var word [8]byte
	for _, name := range slices.Sorted(maps.Keys(shapes)) {
		d[name] = filled(0, shapes[name]...)
		values := d[name].Values
		for k := range values {
			if _, err := io.ReadFull(in, word[:]); err != nil {
				return nil, fmt.Errorf("%s ends within %s: %w", path, name, err)
			}
			values[k] = math.Float64frombits(binary.LittleEndian.Uint64(word[:]))
		}
	}
	return d, nil
}
