package flat

import (
	"math"
	"math/bits"
	"slices"
)

// A filing is what finds a node by its content. Only building needs it.
type filing struct {
	// The last node filed under this one, or None once they are all in the hash table.
	last ID
	// The node filed before this one under the same node. Zero ends a list.
	before ID
	// The oldest argument of each node filed here is below this.
	ceiling ID
}

// intern returns the node with the content of n, whose operands are the last
// that were stored, and adds n if it is new. It is told whether its numbers are finite.
func (d *DAG) intern(n Node, finite bool) ID {
	nodes, oldest, newest, doubtful := d.Nodes, ID(math.MaxInt32), ID(0), !finite
	for _, arg := range d.args[n.args.first:n.args.end] {
		if oldest, newest = min(oldest, arg), max(newest, arg); nodes[arg].Varies {
			n.Varies = true
		} else {
			doubtful = true
		}
	}
	if len(nodes) == cap(nodes) {
		d.reserve(size{nodes: 1})
	}
	next := ID(len(nodes))
	if id := d.file(n, next, oldest, newest); id != next {
		return d.again(id, n)
	}
	if doubtful {
		Push(&d.Doubtful, next)
	}
	return d.add(n)
}

// file returns the node that equals n. If there is none, it enters n as next.
//
// A node is filed under its newest argument, which touches only memory just
// used. Arrays are mostly built in order, so that its oldest argument is newer
// than that of any node there, and no search is needed.
func (d *DAG) file(n Node, next, oldest, newest ID) ID {
	const crowded = 6
	home := &d.filed[newest]
	if oldest >= home.ceiling {
		home.ceiling = oldest + 1
	} else {
		for id, count := home.last, 0; id > 0; id = d.filed[id].before {
			if d.equals(id, n) {
				return id
			}
			if count++; count == crowded {
				d.moveToTable(home)
				break
			}
		}
		if home.last == None {
			return d.lookUp(n, next)
		}
	}
	d.filed[next].before, home.last = home.last, next
	return next
}

func (d *DAG) moveToTable(home *filing) {
	for id := home.last; id > 0; id = d.filed[id].before {
		d.lookUp(d.Nodes[id], id)
	}
	home.last, home.ceiling = None, math.MaxInt32
}

// fileAll files the nodes of a DAG that has no filing.
func (d *DAG) fileAll() {
	d.filed = make([]filing, cap(d.Nodes))
	for i, n := range d.Nodes {
		switch args := d.argsOf(&n); {
		case n.Op == Dense:
			d.lookUp(n, ID(i))
		case n.Op > Variable:
			d.file(n, ID(i), slices.Min(args), slices.Max(args))
			for _, arg := range args {
				if n.Op == Call && d.Nodes[arg].Op == Number {
					d.lookUp(d.Nodes[arg], arg)
				}
			}
		}
	}
}

// lookUp is file for the hash table.
func (d *DAG) lookUp(n Node, next ID) ID {
	if 2*d.tabled >= len(d.table) {
		d.resizeTable(max(64, 4*len(d.table)))
	}
	// An entry holds the hash above the ID plus one, so growing the table reads no node.
	hash, mask := d.hashOf(n), uint64(len(d.table)-1)
	slot := hash & mask
	for ; d.table[slot] != 0; slot = (slot + 1) & mask {
		if entry := d.table[slot]; entry>>32 == hash {
			if id := ID(uint32(entry) - 1); d.equals(id, n) {
				return id
			}
		}
	}
	d.table[slot] = hash<<32 | uint64(next+1)
	d.tabled++
	return next
}

// again returns id, which n has turned out to be.
func (d *DAG) again(id ID, n Node) ID {
	if d.discard(n); d.reorigin {
		d.originOf[id] = d.origin
	}
	return id
}

// discard takes back the operands of a node that is not added.
func (d *DAG) discard(n Node) {
	if n.Op == Dense {
		d.dense = d.dense[:n.Index]
		return
	}
	if d.args = d.args[:n.args.first]; n.Op == Linear || n.Op == Number {
		d.coefs = d.coefs[:n.Index]
	}
}

// numbersOf returns the coefs of a node and then its offset, as far as it has them.
func (d *DAG) numbersOf(n *Node) []float64 {
	switch n.Op {
	case Dense:
		return d.dense[n.Index].coefs
	case Linear, Number:
		return d.coefs[n.Index:][:n.args.count()+1]
	}
	return nil
}

func (d *DAG) equals(id ID, n Node) bool {
	have := &d.Nodes[id]
	if have.Op != n.Op || n.Op == Call && have.Index != n.Index || !slices.Equal(d.argsOf(have), d.argsOf(&n)) {
		return false
	}
	identical := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
	return slices.EqualFunc(d.numbersOf(have), d.numbersOf(&n), identical)
}

const golden = 0x9e3779b97f4a7c15

// mix folds the whole product, since the low half alone would hardly notice the sign of a number.
func mix(h, v uint64) uint64 {
	high, low := bits.Mul64(h^v, golden)
	return high ^ low
}

// hashOf returns 32 bits.
func (d *DAG) hashOf(n Node) uint64 {
	if n.Op == Dense {
		return mix(d.termLists[n.args.first].hash, d.dense[n.Index].hash) * golden >> 32
	}
	h, args, coefs := uint64(n.Op), d.argsOf(&n), d.numbersOf(&n)
	if n.Op == Call {
		h = mix(h, uint64(n.Index)<<8)
	}
	if coefs == nil {
		for _, arg := range args {
			h = mix(h, uint64(arg))
		}
		return h * golden >> 32
	}
	h = mix(h, math.Float64bits(coefs[len(args)]))
	// Summing lets the terms of a long row be mixed in parallel.
	for i, arg := range args {
		h += mix(uint64(arg)*golden, math.Float64bits(coefs[i]))
	}
	return h * golden >> 32
}

// resizeTable takes a power of two.
func (d *DAG) resizeTable(slots int) {
	table := make([]uint64, slots)
	mask := uint64(len(table) - 1)
	for _, entry := range d.table {
		if entry != 0 {
			slot := entry >> 32 & mask
			for table[slot] != 0 {
				slot = (slot + 1) & mask
			}
			table[slot] = entry
		}
	}
	d.table = table
}
