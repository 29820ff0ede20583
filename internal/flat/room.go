package flat

import "slices"

// Grow returns s with room for n more elements. It doubles, where append would
// copy a large slice about five times as often.
func Grow[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(make([]T, 0, max(2*cap(s), len(s)+n, 16)), s...)
}

// Push appends v to a list that grows as by [Grow].
func Push[T any](list *[]T, v T) {
	if len(*list) == cap(*list) {
		*list = Grow(*list, 1)
	}
	*list = append(*list, v)
}

// A size counts what a DAG stores.
type size struct{ nodes, args, coefs int }

func (d *DAG) size() size { return size{len(d.Nodes), len(d.args), len(d.coefs)} }

func (d *DAG) reserve(more size) {
	d.checkRoom(more)
	d.Nodes, d.notes = Grow(d.Nodes, more.nodes), Grow(d.notes, more.nodes)
	d.args, d.coefs = Grow(d.args, more.args), Grow(d.coefs, more.coefs)
}

// makeRoom lets args and coefs take those of a node with n arguments.
func (d *DAG) makeRoom(n int) {
	if len(d.args)+n > cap(d.args) || len(d.coefs)+n >= cap(d.coefs) {
		d.reserve(size{0, n, n + 1})
	}
}

// Successor returns an empty DAG to rewrite d into. It has room for this many nodes, and for the operands of d.
func (d *DAG) Successor(nodes int) *DAG {
	next := &DAG{origins: slices.Clip(d.origins), Variables: make([]ID, 0, len(d.Variables))}
	next.reserve(size{nodes, len(d.args), len(d.coefs)})
	return next
}

func (d *DAG) clone() *DAG {
	return &DAG{
		Nodes: slices.Clone(d.Nodes), Variables: slices.Clip(d.Variables), Parameters: slices.Clip(d.Parameters),
		origins: slices.Clip(d.origins), args: slices.Clip(d.args), coefs: slices.Clip(d.coefs),
		dense: slices.Clip(d.dense), atoms: slices.Clip(d.atoms), claims: slices.Clip(d.claims),
		notes: slices.Clone(d.notes), table: slices.Clone(d.table), tabled: d.tabled,
	}
}
