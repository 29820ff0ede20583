package flat

import (
	"math"
	"math/bits"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// A denseRow holds the coefficients of a Dense node.
type denseRow struct {
	coefs []float64
	hash  uint64
}

// A termList holds the arguments that the rows of a matrix share, and what is known of them.
type termList struct {
	terms                []ID
	hash                 uint64
	varies, hasConstants bool
	consecutive          bool
}

// reserveRows makes room for dense rows, which are all found through the hash table.
func (d *DAG) reserveRows(count int) {
	if d.dense = Grow(d.dense, count); count > 0 {
		d.resizeTable(max(len(d.table), 2<<bits.Len(uint(d.tabled+count))))
	}
}

// DenseRow implements [backstage.Emitter].
func (d *DAG) DenseRow(coefs []float64, terms []ID) ID {
	row, finite := d.rowOf(coefs)
	return d.internRow(row, finite, terms)
}

// RowOver returns the row of a Dense node of another DAG, over other terms. It does not read the row.
func (d *DAG) RowOver(from *DAG, id ID, terms []ID) ID {
	return d.internRow(from.dense[from.Nodes[id].Index], true, terms)
}

func (d *DAG) internRow(row denseRow, finite bool, terms []ID) ID {
	index, next := d.listOf(terms), ID(len(d.Nodes))
	list := &d.termLists[index]
	Push(&d.dense, row)
	n := Node{Op: Dense, Varies: list.varies, Index: int32(len(d.dense) - 1), args: span{index, index}}
	if id := d.lookUp(n, next); id != next {
		return d.again(id, n)
	}
	if !finite || list.hasConstants {
		Push(&d.Doubtful, next)
	}
	return d.add(n)
}

// rowOf hashes a row, and reports whether it is finite.
func (d *DAG) rowOf(coefs []float64) (row denseRow, finite bool) {
	// A product of two matrices takes each row many times running.
	if last := d.lastRow; len(last.coefs) == len(coefs) && &last.coefs[0] == &coefs[0] {
		return last, true
	}
	// This goes first, as it is the quicker at fetching the row.
	finite = kernel.AllFinite(coefs)
	var hash, place uint64
	for _, c := range coefs {
		place += golden
		hash += mix(place, math.Float64bits(c))
	}
	if row = (denseRow{coefs, hash}); finite {
		d.lastRow = row
	}
	return row, finite
}

// listOf returns the place of terms in termLists.
func (d *DAG) listOf(terms []ID) uint32 {
	if index, ok := d.listAt[&terms[0]]; ok && len(d.termLists[index].terms) == len(terms) {
		return index
	}
	list := termList{terms: terms, consecutive: true}
	for k, term := range terms {
		varies := d.Nodes[term].Varies
		list.hash += mix(uint64(k)*golden, uint64(term))
		list.varies, list.hasConstants = list.varies || varies, list.hasConstants || !varies
		list.consecutive = list.consecutive && term == terms[0]+ID(k)
	}
	if d.listAt == nil {
		d.listAt = map[*ID]uint32{}
	}
	index := uint32(len(d.termLists))
	d.listAt[&terms[0]] = index
	Push(&d.termLists, list)
	return index
}

// rowValue returns the value of a Dense node.
func (d *DAG) rowValue(n *Node, values []float64) float64 {
	coefs, list := d.dense[n.Index].coefs, &d.termLists[n.args.first]
	terms := list.terms
	if list.consecutive {
		return kernel.Dot(coefs, values[terms[0]:])
	}
	// Separate sums keep several additions in flight.
	var s0, s1, s2, s3 float64
	for ; len(coefs) >= 4 && len(terms) >= 4; coefs, terms = coefs[4:], terms[4:] {
		s0 += coefs[0] * values[terms[0]]
		s1 += coefs[1] * values[terms[1]]
		s2 += coefs[2] * values[terms[2]]
		s3 += coefs[3] * values[terms[3]]
	}
	for k, c := range coefs {
		s0 += c * values[terms[k]]
	}
	return (s0 + s1) + (s2 + s3)
}

// ByTerms holds a value for each list of arguments that dense rows share, so
// that a pass can visit them once and not for each row. Its zero value is ready.
type ByTerms[T any] []T

// Of returns the value for the arguments of a Dense node.
func (b *ByTerms[T]) Of(d *DAG, id ID) *T {
	if *b == nil {
		*b = make([]T, len(d.termLists))
	}
	return &(*b)[d.Nodes[id].args.first]
}

// MetBefore reports whether id is a dense row whose arguments an earlier call has met.
func MetBefore(met *ByTerms[bool], d *DAG, id ID) (before bool) {
	if d.Nodes[id].Op == Dense {
		seen := met.Of(d, id)
		before, *seen = *seen, true
	}
	return before
}
