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
	d.Nodes, d.originOf = Grow(d.Nodes, more.nodes), Grow(d.originOf, more.nodes)
	d.args, d.coefs = Grow(d.args, more.args), Grow(d.coefs, more.coefs)
	if len(d.filed) < cap(d.Nodes) {
		filed := make([]filing, cap(d.Nodes))
		copy(filed, d.filed)
		d.filed = filed
	}
}

// makeRoom lets args and coefs take those of a node with n arguments.
func (d *DAG) makeRoom(n int) {
	if len(d.args)+n > cap(d.args) || len(d.coefs)+n >= cap(d.coefs) {
		d.reserve(size{0, n, n + 1})
	}
}

// Rewrite calls build with an empty DAG that has room for this many nodes, and
// for the operands of d. Neither DAG can grow afterwards.
func (d *DAG) Rewrite(nodes int, build func(next *DAG)) {
	next := &DAG{origins: slices.Clip(d.origins), Variables: make([]ID, 0, len(d.Variables))}
	clear(d.filed[:len(d.Nodes)])
	next.filed, d.workshop = d.filed, workshop{}
	next.reserve(size{nodes, len(d.args), len(d.coefs)})
	next.reserveRows(len(d.dense))
	build(next)
	next.workshop = workshop{}
}

// Extend calls build with a DAG that begins with the nodes of d, in the same
// memory. Neither DAG can grow afterwards.
func (d *DAG) Extend(build func(next *DAG)) {
	next := *d
	next.sorts, next.Doubtful, d.workshop = false, nil, workshop{}
	build(&next)
	next.workshop = workshop{}
	// Growing may have moved the arrays, and the old ones need not be kept.
	d.Nodes, d.originOf = next.Nodes[:len(d.Nodes)], next.originOf[:len(d.Nodes)]
	d.args, d.coefs = next.args[:len(d.args)], next.coefs[:len(d.coefs)]
}

// clone returns a copy of the DAG of a model, which can grow.
func (d *DAG) clone() *DAG {
	c := &DAG{
		Nodes: slices.Clone(d.Nodes), Variables: slices.Clip(d.Variables), Parameters: slices.Clip(d.Parameters),
		originOf: slices.Clone(d.originOf), origins: slices.Clip(d.origins), args: slices.Clip(d.args), coefs: slices.Clip(d.coefs),
		dense: slices.Clip(d.dense), termLists: slices.Clip(d.termLists), atoms: slices.Clip(d.atoms), claims: slices.Clip(d.claims),
	}
	c.sorts = true
	c.fileAll()
	return c
}
