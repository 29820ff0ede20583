package flat

import (
	"slices"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Origin sets the expression that the next nodes come from.
func (d *DAG) Origin(n *graph.Node) {
	if d.origin > 0 && d.origins[d.origin-1] == n {
		return
	}
	// The entries of an array expression cycle through a few origins.
	if next := int(d.origin); next < len(d.origins) && d.origins[next] == n {
		d.origin++
		return
	}
	if d.origin = 0; n == nil {
		return
	}
	remembered := 24
	if n.Shape().Rank() == 0 {
		remembered = 1
	}
	for k := len(d.origins); k > max(0, len(d.origins)-remembered); k-- {
		if d.origins[k-1] == n {
			d.origin = int32(k)
			return
		}
	}
	Push(&d.origins, n)
	d.origin = int32(len(d.origins))
}

// InheritOrigin is Origin for that of a node of the DAG that d rewrites or extends.
func (d *DAG) InheritOrigin(from *DAG, id ID) { d.origin = from.originOf[id] }

func (d *DAG) add(n Node) ID {
	if len(d.Nodes) == cap(d.Nodes) {
		d.reserve(size{nodes: 1})
	}
	d.Nodes = append(d.Nodes, n)
	d.originOf = append(d.originOf, d.origin)
	return ID(len(d.Nodes) - 1)
}

// NewVariable adds a variable.
func (d *DAG) NewVariable() ID {
	id := d.add(Node{Op: Variable, Varies: true, Index: int32(len(d.Variables))})
	Push(&d.Variables, id)
	return id
}

// NewParameter adds a parameter.
func (d *DAG) NewParameter() ID {
	id := d.add(Node{Op: Parameter, Index: int32(len(d.Parameters))})
	Push(&d.Parameters, id)
	return id
}

// Number implements [graph.Builder]. Most numbers vanish into a coefficient or
// are a bound, so equal ones are merged only once they become arguments.
func (d *DAG) Number(v float64) ID {
	Push(&d.coefs, v)
	return d.add(Node{Op: Number, Index: int32(len(d.coefs) - 1)})
}

// SharedNumber returns the one node that stands for v as an argument.
func (d *DAG) SharedNumber(v float64) ID {
	Push(&d.coefs, v+0)
	n := Node{Op: Number, Index: int32(len(d.coefs) - 1), args: d.argsSince(len(d.args))}
	if id := d.lookUp(n, ID(len(d.Nodes))); int(id) < len(d.Nodes) {
		return d.again(id, n)
	}
	return d.add(n)
}

// Literal implements [graph.Builder].
func (d *DAG) Literal(id ID) (float64, bool) {
	if n := &d.Nodes[id]; n.Op == Number {
		return d.coefs[n.Index], true
	}
	return 0, false
}

// Linear implements [graph.Builder]. It leaves sums within sums as they are,
// since merging them here would make a running sum quadratic.
func (d *DAG) Linear(offset float64, coefs []float64, terms ...ID) ID {
	d.makeRoom(len(terms))
	first, index := len(d.args), len(d.coefs)
	nodes, args, kept := d.Nodes, d.args[first:first+len(terms)], d.coefs[index:index+len(terms)+1]
	count, doubt := 0, 0.0 // which is NaN once a number is not finite
	coefs = coefs[:len(terms)]
	for i, term := range terms {
		c, n := coefs[i], &nodes[term]
		switch {
		case c == 0:
			continue
		case n.Op == Number:
			offset += c * d.coefs[n.Index]
			continue
		case n.Op == Linear && n.args.count() == 1 && d.coefs[n.Index+1] == 0:
			term, c = d.args[n.args.first], c*d.coefs[n.Index]
		}
		args[count], kept[count] = term, c
		count, doubt = count+1, doubt+c*0
	}
	switch {
	case count == 0:
		return d.Number(offset)
	case count == 1 && kept[0] == 1 && offset == 0:
		return args[0]
	case d.sorts && count <= ShortSum:
		SortShort(args[:count], kept)
	}
	kept[count] = offset + 0
	d.args = d.args[:first+count]
	d.coefs = d.coefs[:index+count+1]
	return d.intern(Node{Op: Linear, Index: int32(index), args: d.argsSince(first)}, IsFinite(doubt+offset))
}

// ShortSum is the most terms that are sorted by insertion, which the sums of a model are.
const ShortSum = 12

// SortShort puts terms, and their coefs with them, in ascending order.
func SortShort(terms []ID, coefs []float64) {
	for i := 1; i < len(terms); i++ {
		term, c, j := terms[i], coefs[i], i
		for ; j > 0 && terms[j-1] > term; j-- {
			terms[j], coefs[j] = terms[j-1], coefs[j-1]
		}
		terms[j], coefs[j] = term, c
	}
}

// Product implements [graph.Builder].
func (d *DAG) Product(a, b ID) ID {
	if c, ok := d.Literal(a); ok {
		return d.Linear(0, []float64{c}, b)
	}
	if c, ok := d.Literal(b); ok {
		return d.Linear(0, []float64{c}, a)
	}
	d.makeRoom(2)
	d.args = append(d.args, min(a, b), max(a, b))
	return d.intern(Node{Op: Product, args: d.argsSince(len(d.args) - 2)}, true)
}

// Call implements [graph.Builder].
func (d *DAG) Call(atom *graph.Atom, args ...ID) ID {
	if len(args) == 1 && d.Nodes[args[0]].Op != Number {
		d.makeRoom(1)
		d.args = append(d.args, args[0])
		return d.intern(Node{Op: Call, Index: d.indexOf(atom), args: d.argsSince(len(d.args) - 1)}, true)
	}
	d.numbers = d.numbers[:0]
	for _, arg := range args {
		v, ok := d.Literal(arg)
		if !ok {
			break
		}
		d.numbers = append(d.numbers, v)
	}
	// An undefined call stays a node, so that a message can point at it.
	if len(d.numbers) == len(args) {
		if v := atom.Eval(d.numbers); backstage.Undefined(atom, d.numbers, v) == "" {
			return d.Number(v)
		}
	}
	d.makeRoom(len(args))
	first := len(d.args)
	for _, arg := range args {
		if v, ok := d.Literal(arg); ok {
			arg = d.SharedNumber(v)
		}
		d.args = append(d.args, arg)
	}
	return d.intern(Node{Op: Call, Index: d.indexOf(atom), args: d.argsSince(first)}, true)
}

func (d *DAG) indexOf(atom *graph.Atom) int32 {
	index := slices.Index(d.atoms, atom)
	if index < 0 {
		index, d.atoms = len(d.atoms), append(d.atoms, atom)
	}
	return int32(index)
}

// Assume implements [backstage.Emitter].
func (d *DAG) Assume(value ID, args []ID, curvature func() graph.Curvature) ID {
	d.claims = append(d.claims, curvature)
	first := len(d.args)
	d.args = append(append(Grow(d.args, 1+len(args)), value), args...)
	return d.intern(Node{Op: Assume, Index: int32(len(d.claims) - 1), args: d.argsSince(first)}, true)
}

func (d *DAG) argsSince(first int) span { return span{uint32(first), uint32(len(d.args))} }
