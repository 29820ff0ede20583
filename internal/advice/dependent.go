package advice

import (
	"hash/maphash"
	"math"
	"slices"
)

// maxWork bounds the multiplications of one elimination, and maxFill the
// entries that it adds. A dense square system of 800 equalities fits.
const maxWork, maxFill = 300_000_000, 10_000_000

// An equation is an equality, linearized.
type equation struct {
	columns []int32
	slopes  []float64
	// residual is its violation at the point, and size that of its terms.
	residual, size float64
	// written is its row in the model, or -1 if it defines an auxiliary.
	written int
	linear  bool
	// doubtful says that the residual is not known.
	doubtful bool
}

// A dependency is an equation whose gradient is a combination of earlier ones.
type dependency struct {
	row int
	// agrees says that its residual is the same combination of theirs.
	agrees bool
	// sources works out which they are, in order.
	sources func() []int
}

// dependencies returns them in order. Once the work is spent, it finds only multiples of single equations.
func dependencies(equations []equation, width, work int) []dependency {
	core, uses := entangled(equations, width)
	space := newWorkspace(uses)
	found, done := space.eliminate(equations, core, work)
	if done == len(core) {
		return found
	}
	for _, group := range lookalikes(equations, core) {
		multiples, _ := space.eliminate(equations, group, maxWork)
		found = append(found, slices.DeleteFunc(multiples, func(d dependency) bool { return d.row < core[done] })...)
	}
	slices.SortFunc(found, func(a, b dependency) int { return a.row - b.row })
	return found
}

// entangled returns the equations that can be part of a dependency, and how
// many of them use each column. One that alone uses a column cannot, and taking
// those away in turn clears a chain of dynamics or definitions in linear time.
func entangled(equations []equation, width int) (core []int, uses []int32) {
	uses = make([]int32, width)
	users := make([]int, width) // the exclusive or of their indices, which names the last one left
	gone := make([]bool, len(equations))
	var lonely []int32
	count := func(i int, change int32) {
		for k, j := range equations[i].columns {
			if equations[i].slopes[k] != 0 {
				users[j] ^= i
				if uses[j] += change; uses[j] == 1 {
					lonely = append(lonely, j)
				}
			}
		}
	}
	for i := range equations {
		count(i, 1)
	}
	for next := 0; next < len(lonely); next++ {
		if j := lonely[next]; uses[j] == 1 {
			gone[users[j]] = true
			count(users[j], -1)
		}
	}
	for i, e := range equations {
		// A gradient of zeros is flatness or a parameter that is 0, and no dependency.
		if !gone[i] && slices.ContainsFunc(e.slopes, func(slope float64) bool { return slope != 0 }) {
			core = append(core, i)
		}
	}
	return core, uses
}

// lookalikes groups the equations whose gradients are the same but for a factor, to about six digits.
func lookalikes(equations []equation, rows []int) [][]int {
	groups := map[uint64][]int{}
	seed := maphash.MakeSeed()
	for _, i := range rows {
		e := equations[i]
		largest := max(slices.Max(e.slopes), -slices.Min(e.slopes))
		var key uint64 // a sum, since the columns are in no order
		for k, j := range e.columns {
			digits := math.Float32bits(float32(math.Abs(e.slopes[k])/largest)) >> 4
			key += maphash.Comparable(seed, [2]uint32{uint32(j), digits})
		}
		groups[key] = append(groups[key], i)
	}
	const largestGroup = 64 // keeps the cost linear
	var small [][]int
	for _, group := range groups {
		for ; len(group) > 1; group = group[min(len(group), largestGroup)-1:] {
			small = append(small, group[:min(len(group), largestGroup)])
		}
	}
	return small
}
