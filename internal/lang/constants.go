package lang

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"strconv"

	"github.com/nlpx-go/nlpx/internal/data"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// The built-in functions that make constants.

// counting returns the vector of n numbers that rises from start by step.
func counting(start, step float64, n int) *graph.Node {
	values := make([]float64, n)
	for k := range values {
		values[k] = start + float64(float64(k)*step) // the conversion forbids fusing, which would vary by machine
	}
	return graph.Dense(graph.Vector(n), values)
}

func wholeRange(c *call, args []operand) value {
	for _, arg := range args {
		arg.integerOr(0)
	}
	return realRange(c, args)
}

func realRange(c *call, args []operand) value {
	start, stop, step := 0.0, args[0].number(), 1.0
	if !args[1].isNone() {
		start, stop = stop, args[1].number()
	}
	if !args[2].isNone() {
		step = args[2].number()
	}
	n := math.Ceil((stop - start) / step)
	if step == 0 || math.IsNaN(n) {
		panic(c.fault("give finite ends, and a positive or a negative step", "steps of %v do not lead from %v to %v", step, start, stop))
	}
	c.checkSize(n)
	return counting(start, step, int(max(n, 0)))
}

func linspace(c *call, args []operand) value {
	start, stop, n := args[0].number(), args[1].number(), args[2].integerOr(50)
	if n < 0 {
		panic(c.fault("give a count of 0 or more", "linspace cannot make %d points", n))
	}
	c.checkSize(float64(n))
	values := counting(start, (stop-start)/float64(max(n-1, 1)), n).Literal().Values()
	if n > 1 {
		values[n-1] = stop
	}
	return graph.Dense(graph.Vector(n), values)
}

func eye(c *call, args []operand) value {
	rows := args[0].integer()
	cols := args[1].integerOr(rows)
	c.checkSize(float64(min(rows, cols)))
	diagonal := operand{counting(0, 1, max(0, min(rows, cols))), &c.span}.integers()
	return graph.Sparse(graph.Matrix(rows, cols), diagonal, diagonal, counting(1, 0, len(diagonal)).Literal().Values())
}

func sparse(_ *call, args []operand) value {
	rows, values := args[0].integers(), args[2].numbers()
	if !args[2].isArray() {
		values = args[2].stretched(graph.Vector(len(rows)))
	}
	return graph.Sparse(args[3].shape(), rows, args[1].integers(), values)
}

// nonzero returns the indices of a vector's nonzeros, or the rows and the columns of a matrix's.
func nonzero(c *call, args []operand) value {
	result := &list{tuple: true, at: &c.span}
	for _, indices := range nonzeros(args[0].constant()) {
		values := make([]float64, len(indices))
		for k, i := range indices {
			values[k] = float64(i)
		}
		result.items = append(result.items, graph.Dense(graph.Vector(len(values)), values))
	}
	return result
}

func countNonzero(o operand) int {
	n := 0
	for _, v := range o.constant().Stored() {
		if v != 0 {
			n++
		}
	}
	return n
}

func rounding(f func(float64) float64) applier {
	return func(_ *call, args []operand) value { return mapConstant(args[0], f) }
}

func uniform(c *call, args []operand) value {
	const stream = 1
	return draw(c, args, stream, func(r *rand.Rand, lo, hi float64) float64 { return lo + float64((hi-lo)*r.Float64()) })
}

func normal(c *call, args []operand) value {
	const stream = 2
	return draw(c, args, stream, func(r *rand.Rand, mean, sd float64) float64 {
		if sd < 0 {
			panic(args[1].fault("give a standard deviation of 0 or more", "the standard deviation %v is negative", sd))
		}
		return mean + float64(sd*r.NormFloat64())
	})
}

// draw fills an array from the arguments (a, b, shape, seed). Each distribution
// has its own stream, so that one seed does not tie two of them together.
// Without a seed, the count of such draws so far serves as one.
func draw(c *call, args []operand, stream uint64, next func(r *rand.Rand, a, b float64) float64) value {
	shape := args[2].shape()
	if args[2].isNone() {
		shape = c.place(graph.Add(args[0].node(), args[1].node())).Shape()
	}
	seed := uint64(args[3].integerOr(0))
	if args[3].isNone() {
		c.e.draws++
		seed, stream = c.e.draws, 0
	}
	r := rand.New(rand.NewPCG(seed, stream))
	c.checkSize(float64(shape.Size()))
	values, second := args[0].stretched(shape), args[1].stretched(shape)
	for i := range values {
		values[i] = next(r, values[i], second[i])
	}
	return graph.Dense(shape, values)
}

func (e *evaluator) pathOf(arg operand) string {
	given := arg.text()
	if e.locate != nil {
		written := arg.file.text[arg.start:arg.end]
		if path := e.locate(given, written == `"`+given+`"` || written == "'"+given+"'"); path != "" {
			return path
		}
	}
	if filepath.IsAbs(given) {
		return given
	}
	return filepath.Join(e.folder, given)
}

func read(c *call, args []operand) value {
	path, skip, header, sheet, decimal := c.e.pathOf(args[0]), args[1], args[2], args[3], args[4]
	if c.e.onRead != nil {
		c.e.onRead(path)
	}
	opts := data.Options{Skip: skip.integerOr(0)}
	if !header.isNone() {
		opts.Header = new(header.flag())
	}
	if _, named := sheet.value.(string); named {
		opts.Sheet = sheet.text()
	} else if !sheet.isNone() {
		opts.Sheet = strconv.Itoa(sheet.integer())
	}
	if !decimal.isNone() {
		opts.Decimal = decimal.text()
	}
	v, err := data.Read(path, opts)
	c.check(err)
	return fromData(v)
}
