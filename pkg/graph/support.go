package graph

import (
	"slices"

	"github.com/nlpx-go/nlpx/internal/limits"
)

// A support lists the row-major positions of an array that can be nonzero, in
// ascending order. Nil stands for all of them.
type support []int

// newSupport sorts positions in place.
func newSupport(positions []int) support {
	if len(positions) == 0 {
		return support{}
	}
	slices.Sort(positions)
	return slices.Compact(positions)
}

func (s support) count(shape Shape) int {
	if s == nil {
		return shape.Size()
	}
	return len(s)
}

func (s support) at(k int) int {
	if s == nil {
		return k
	}
	return s[k]
}

// find is the inverse of at.
func (s support) find(position int) (k int, ok bool) {
	if s == nil {
		return position, true
	}
	return slices.BinarySearch(s, position)
}

func (s support) has(position int) bool {
	_, ok := s.find(position)
	return ok
}

// row returns the part of s that lies in a row of the given length.
func (s support) row(row, length int) support {
	first, _ := slices.BinarySearch(s, row*length)
	// Rows are mostly short, so their end is sought from near by.
	reach := 4
	for s = s[first:]; reach < len(s) && s[reach] < (row+1)*length; {
		reach *= 4
	}
	end, _ := slices.BinarySearch(s[:min(reach, len(s))], (row+1)*length)
	return s[:end]
}

func (s support) transposed(shape Shape) support {
	if s == nil {
		return nil
	}
	positions := make([]int, len(s))
	for k, i := range s {
		positions[k] = shape.transposed(i)
	}
	return newSupport(positions)
}

func (s support) union(t support) support {
	if s == nil || t == nil {
		return nil
	}
	if slices.Equal(s, t) {
		return s
	}
	return newSupport(slices.Concat(s, t))
}

func (s support) intersect(t support) support {
	if t != nil && (s == nil || len(t) < len(s)) {
		s, t = t, s
	}
	if t == nil {
		return s
	}
	return slices.DeleteFunc(slices.Clone(s), func(i int) bool { _, ok := t.find(i); return !ok })
}

// stretched returns the support of an array of the shape from, once it is broadcast to the shape to.
func (s support) stretched(from, to Shape) support {
	if from.Size() == to.Size() || s != nil && len(s) == 0 {
		return s
	}
	return nil
}

// plainSupport returns the support of a leaf, and nil for any other node.
func (n *Node) plainSupport() support {
	switch d := n.detail.(type) {
	case *Array:
		return d.stored
	case *Variable:
		return d.support
	}
	return nil
}

// supportFrom returns the support of n, given that of each argument.
func (n *Node) supportFrom(of func(arg int) support) support {
	stretched := func(arg int) support { return of(arg).stretched(n.args[arg].shape, n.shape) }
	switch n.op {
	case opLiteral, opVariable:
		return n.plainSupport()
	case opAdd, opSub:
		return stretched(0).union(stretched(1))
	case opMul:
		return stretched(0).intersect(stretched(1))
	case opMatMul:
		return productSupport(of(0), n.args[0].shape, of(1), n.args[1].shape.asRightFactor())
	case opCall:
		return n.callSupport(stretched)
	case opScatter:
		return n.detail.(support)
	case opTranspose:
		return of(0).transposed(n.args[0].shape)
	case opReshape, opAssume:
		return of(0)
	case opSlice:
		return n.detail.(*slicing).support(of(0), n.args[0].shape)
	case opConcat:
		return n.concatSupport(of)
	}
	return nil
}

// callSupport keeps the sparsity of an atom's arguments if the atom maps their zeros to zero.
func (n *Node) callSupport(of func(arg int) support) support {
	sparse := false
	for i := range n.args {
		sparse = sparse || of(i) != nil
	}
	if !sparse {
		return nil
	}
	all, background := support{}, make([]float64, len(n.args))
	for i, arg := range n.args {
		if a := arg.Literal(); a != nil && a.shape.Size() == 1 {
			background[i] = a.At(0)
		} else {
			all = all.union(of(i))
		}
	}
	if all == nil || n.Atom().Eval(background) != 0 {
		return nil
	}
	return all
}

func productSupport(left support, leftShape Shape, right support, rightShape Shape) support {
	if left == nil || right == nil {
		return nil
	}
	inner, cols := leftShape.cols(), rightShape.cols()
	// A product too full to list counts as dense, of which only what is asked for is built.
	products := 0
	for _, i := range left {
		products += len(right.row(i%inner, cols))
	}
	if products > limits.Entries.Max() {
		return nil
	}
	product := support{}
	for len(left) > 0 {
		row := left[0] / inner
		entries, start := left.row(row, inner), len(product)
		for _, i := range entries {
			for _, j := range right.row(i%inner, cols) {
				product = append(product, row*cols+j%cols)
			}
		}
		product = product[:start+len(newSupport(product[start:]))]
		left = left[len(entries):]
	}
	return product
}

func (s *slicing) support(whole support, shape Shape) support {
	most := limits.Entries.Max()
	if whole == nil || s.rows.count > most {
		return nil
	}
	places := s.cols.inverse()
	var positions []int
	for r := range s.rows.count {
		for _, i := range whole.row(s.rows.at(r), shape.cols()) {
			for _, c := range places(i % shape.cols()) {
				positions = append(positions, r*s.cols.count+c)
			}
			if len(positions) > most {
				return nil
			}
		}
	}
	return newSupport(positions)
}

// inverse returns a function that tells at which places an index was chosen.
func (c choice) inverse() func(index int) []int {
	if c.list != nil {
		places := make(map[int][]int, len(c.list))
		for k, i := range c.list {
			places[i] = append(places[i], k)
		}
		return func(index int) []int { return places[index] }
	}
	place := make([]int, 1)
	return func(index int) []int {
		place[0] = (index - c.start) / c.step
		if place[0] < 0 || place[0] >= c.count || c.at(place[0]) != index {
			return nil
		}
		return place
	}
}

func (n *Node) concatSupport(of func(arg int) support) support {
	count := 0
	for i, part := range n.args {
		count += of(i).count(part.shape)
	}
	if count == n.shape.Size() || count > limits.Entries.Max() {
		return nil
	}
	positions := make([]int, 0, count)
	var corner [2]int
	for i, part := range n.args {
		s, cols := of(i), part.shape.cols()
		for k := range s.count(part.shape) {
			positions = append(positions, (corner[0]+s.at(k)/cols)*n.shape.cols()+corner[1]+s.at(k)%cols)
		}
		corner[n.k] = n.detail.([]int)[i]
	}
	return newSupport(positions)
}
