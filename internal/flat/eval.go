package flat

import (
	"math"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// An Interpreter computes the values and ranges of nodes, one at a time.
type Interpreter struct {
	*DAG
	args   []float64
	ranges []graph.Interval
}

// ArgValues returns the values of a node's arguments, until the next call.
func (in *Interpreter) ArgValues(id ID, values []float64) []float64 {
	in.args = in.args[:0]
	for _, arg := range in.Args(id) {
		in.args = append(in.args, values[arg])
	}
	return in.args
}

// ArgRanges returns the ranges of a node's arguments, until the next call.
func (in *Interpreter) ArgRanges(id ID, ranges []graph.Interval) []graph.Interval {
	in.ranges = in.ranges[:0]
	for _, arg := range in.Args(id) {
		in.ranges = append(in.ranges, ranges[arg])
	}
	return in.ranges
}

// Value returns the value of a node from those of its arguments. A variable or parameter keeps the one it has.
func (in *Interpreter) Value(id ID, values []float64) float64 {
	n, args := &in.Nodes[id], in.Args(id)
	switch n.Op {
	case Number:
		return in.Offset(id)
	case Dense:
		return in.rowValue(n, values)
	case Linear:
		sum := in.Offset(id)
		for i, c := range in.Coefs(id) {
			sum += c * values[args[i]]
		}
		return sum
	case Product:
		return values[args[0]] * values[args[1]]
	case Call:
		return in.Atom(id).Eval(in.ArgValues(id, values))
	case Assume:
		return values[args[0]]
	}
	return values[id]
}

// Constants fills in the values of all nodes that do not vary, from those of the parameters.
func (in *Interpreter) Constants(values []float64) {
	for id, n := range in.Nodes {
		if n.Op == Number {
			values[id] = in.coefs[n.Index]
		} else if !n.Varies {
			values[id] = in.Value(ID(id), values)
		}
	}
}

// Range returns an interval that holds a node that varies, from those of its
// arguments. A variable keeps the one it has.
func (in *Interpreter) Range(id ID, ranges []graph.Interval) graph.Interval {
	n, args := &in.Nodes[id], in.Args(id)
	r := graph.Reals()
	switch n.Op {
	case Linear, Dense:
		r = graph.Point(in.Offset(id))
		for i, c := range in.Coefs(id) {
			if r = r.Add(ranges[args[i]].Scale(c)); r.Lo < -math.MaxFloat64 && r.Hi > math.MaxFloat64 {
				break
			}
		}
	case Product:
		a, b := ranges[args[0]], ranges[args[1]]
		if args[0] == args[1] {
			a, b = a.Abs(), b.Abs()
		}
		r = a.Mul(b)
	case Call:
		if atom := in.Atom(id); atom.Range != nil {
			r = atom.Range(in.ArgRanges(id, ranges))
		}
	case Assume:
		r = ranges[args[0]]
	case Variable:
		r = ranges[id]
	}
	// An overflow or an empty domain proves nothing.
	if r.Lo <= r.Hi && r.Lo <= math.MaxFloat64 && r.Hi >= -math.MaxFloat64 {
		return r
	}
	return graph.Reals()
}

// Monotone says how a Product or Call node moves with argument i, given ArgRanges.
func (d *DAG) Monotone(id ID, i int, args []graph.Interval) graph.Monotonicity {
	if d.Nodes[id].Op == Product {
		return SignOf(args[1-i])
	}
	if atom := d.Atom(id); atom.Monotone != nil {
		return atom.Monotone(i, args)
	}
	return 0
}

// SignOf says how a product moves with one factor when the other lies in r.
func SignOf(r graph.Interval) (m graph.Monotonicity) {
	if r.Lo >= 0 {
		m |= graph.Increasing
	}
	if r.Hi <= 0 {
		m |= graph.Decreasing
	}
	return m
}

// Known returns the range of a constant: its value, or anything if that is NaN.
func Known(value float64) graph.Interval {
	if math.IsNaN(value) {
		return graph.Reals()
	}
	return graph.Point(value)
}

// IsFinite reports whether v is neither NaN nor infinite. The test v-v == 0 would not
// do: on ARM it is fused with a product that gave v, and leaves its rounding error.
func IsFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// Pull moves args into the atom's domain, and returns the longest move. A
// solver meets a constraint only to a tolerance, so an optimum on the edge of
// a domain may lie a hair outside it.
func (in *Interpreter) Pull(atom *graph.Atom, args []float64) (distance float64) {
	if atom.Domain == nil {
		return 0
	}
	in.ranges = in.ranges[:0]
	for _, x := range args {
		in.ranges = append(in.ranges, Known(x))
	}
	for i, x := range args {
		if inside := atom.Domain(i, in.ranges, x).Clamp(x); inside != x {
			args[i], distance = inside, max(distance, math.Abs(inside-x))
		}
	}
	return distance
}

// Partials returns a node's derivatives by its arguments: the first, and the matrix of the second unless that is zero.
// There are none for an atom that has a Rewrite.
func (d *DAG) Partials(id ID, values []float64) (first, second []float64) {
	args := d.Args(id)
	switch op := d.Nodes[id].Op; {
	case op == Linear || op == Dense:
		return d.Coefs(id), nil
	case op == Assume:
		return []float64{1}, nil
	case op == Product:
		return []float64{values[args[1]], values[args[0]]}, []float64{0, 1, 1, 0}
	case op == Call && d.Atom(id).Unary != nil:
		_, df, d2f := d.Atom(id).Unary(values[args[0]])
		return []float64{df}, []float64{d2f}
	case op == Call && d.Atom(id).Binary != nil:
		p := d.Atom(id).Binary(values[args[0]], values[args[1]])
		return []float64{p.X, p.Y}, []float64{p.XX, p.XY, p.XY, p.YY}
	}
	return nil, nil
}
