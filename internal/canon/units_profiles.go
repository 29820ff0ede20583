package canon

import (
	"math"

	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// profileOf returns the length and the number of a variable's columns, if they are long enough
// to be profiles, such as trajectories, and else zeros. The entries of a profile are one quantity.
func profileOf(v *graph.Variable) (length, columns int) {
	const shortest = 16
	if dims := v.Shape.Dims(); len(dims) > 0 && dims[0] >= shortest && v.Count() == v.Shape.Size() {
		return dims[0], v.Count() / dims[0]
	}
	return 0, 0
}

// profilePeaks returns, for each unknown whose start is part of a smooth profile, the largest
// size in that profile, and else zero. A quantity is no smaller where it passes through zero.
func profilePeaks(m *flat.Model, starts []float64) []float64 {
	const steepest = 1.0 / 8
	peaks := make([]float64, len(starts))
	for _, block := range m.VariableBlocks {
		_, columns := profileOf(block.Of)
		for first, end := block.First, block.First+block.Of.Count(); first < block.First+columns; first++ {
			peak, step := math.Abs(starts[first]), 0.0
			for i := first + columns; i < end; i += columns {
				peak, step = max(peak, math.Abs(starts[i])), max(step, math.Abs(starts[i]-starts[i-columns]))
			}
			for i := first; i < end && step <= steepest*peak; i += columns {
				peaks[i] = peak
			}
		}
	}
	return peaks
}

// stepShare returns 1, unless term k of a sum is one side of a difference between neighbours in a profile of n entries,
// as in a step of a differential equation. It takes about √n such steps to make up the size of an entry.
func (s *sizing) stepShare(sum flat.ID, k int) float64 {
	const longest = 8
	args, coefs := s.dag.Args(sum), s.dag.Coefs(sum)
	unknownAt := func(k int) int {
		if n := s.dag.Nodes[args[k]]; n.Op == flat.Variable {
			return int(s.p.variables[n.Index].unknown)
		}
		return -1
	}
	for other := 0; other < len(args) && len(args) <= longest; other++ {
		if i, j := unknownAt(k), unknownAt(other); coefs[other] == -coefs[k] && min(i, j) >= 0 {
			v, first := s.p.Model.VariableOf(min(i, j))
			if length, columns := profileOf(v); length > 0 && max(i, j)-min(i, j) == columns && first+columns < v.Count() {
				return 1 / math.Sqrt(float64(length))
			}
		}
	}
	return 1
}
