package ldl

import (
	"slices"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// A part is a branch, which is some whole subtrees, or the trunk, which is all other fronts.
type part struct {
	// steps lists its fronts. Among the trunk's are the roots of the branches' subtrees.
	steps []int32
	// If no pivot is delayed: its pivots, the room for L in small and
	// in large fronts, and the most that waits for parents at one time.
	pivots, sparseEntries, denseEntries, stacked int
}

// branches is fixed, so that the rounding of a solve does not depend on the number of cores.
const branches = 2

// A subtree is the fronts from start to its root.
type subtree struct {
	start, widest int32
	cost          float64
}

func (a *Analysis) subtrees() []subtree {
	subtrees := make([]subtree, len(a.fronts))
	for k := range a.fronts {
		f := &a.fronts[k]
		s := subtree{int32(k), int32(f.size()), frontCost(int(f.end-f.first), len(f.below))}
		for range f.children {
			child := subtrees[s.start-1]
			s = subtree{child.start, max(s.widest, child.widest), s.cost + child.cost}
		}
		subtrees[k] = s
	}
	return subtrees
}

// divide deals subtrees of narrow fronts to the branches, if they cost enough to wake a
// core for (Geist and Ng, IJPP 18, 1989). Wide fronts share out their own updates.
func (a *Analysis) divide() {
	const worthWaking, widest, pieces = 1e6, 256, 8
	for k := range a.fronts {
		f := &a.fronts[k]
		a.cost += frontCost(int(f.end-f.first), len(f.below))
	}
	var loads [branches]float64
	isRoot := make([]bool, len(a.fronts))
	if a.cost > worthWaking {
		subtrees := a.subtrees()
		for k := int32(len(a.fronts)) - 1; k >= 0; k-- {
			s := subtrees[k]
			if s.widest > widest || s.cost > a.cost/pieces || int(k)+1 < len(a.fronts) && a.fronts[k+1].inherits {
				a.fronts[k].part = branches
				continue
			}
			lightest := slices.Index(loads[:], slices.Min(loads[:]))
			for j := s.start; j <= k; j++ {
				a.fronts[j].part = uint8(lightest)
			}
			isRoot[k], loads[lightest], k = true, loads[lightest]+s.cost, s.start
		}
	}
	if a.parts = make([]part, 1, branches+1); slices.Min(loads[:]) > max(worthWaking/branches, a.cost/pieces) {
		a.parts = a.parts[:branches+1]
	}
	trunk := len(a.parts) - 1
	for k := range a.fronts {
		f := &a.fronts[k]
		f.part = min(f.part, uint8(trunk))
		a.parts[f.part].steps = append(a.parts[f.part].steps, int32(k))
		if isRoot[k] && trunk > 0 {
			a.parts[trunk].steps = append(a.parts[trunk].steps, int32(k))
		}
	}
	for k := range a.parts {
		a.measure(k)
	}
}

func (a *Analysis) measure(index int) {
	p, heights := &a.parts[index], []int{0}
	for _, k := range p.steps {
		f := &a.fronts[k]
		pivots, below := int(f.end-f.first), len(f.below)
		if int(f.part) == index {
			if p.pivots += pivots; f.size() <= kernel.TriangleOrder {
				p.sparseEntries += pivots * (2*below + pivots - 1) / 2
			} else {
				p.denseEntries += pivots * strideFor(f.size())
			}
			heights = heights[:len(heights)-int(f.children)]
		}
		height := heights[len(heights)-1] + contributionLength(below)
		heights, p.stacked = append(heights, height), max(p.stacked, height)
	}
	a.entries += p.sparseEntries + p.denseEntries
}
