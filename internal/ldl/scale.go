package ldl

import (
	"bytes"
	"math"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// A scaler holds the rows whose largest entry may still be far from 1, and their entries.
type scaler struct {
	open    []uint8 // 1 for such a row
	singles []entry
}

// equilibrate finds the scale that brings the largest entry of each row to near 1, by the
// iteration of Ruiz (RAL-TR-2001-034). Powers of two make the scaling exact. After the first
// round no entry is large and scales only rise, so a row that has settled stays so.
func (s *scaler) equilibrate(p *pattern, values, scale, largest []float64) {
	const rounds = 4
	s.open, largest = resized(s.open, len(scale)), largest[:len(scale)]
	for i := range scale {
		scale[i], largest[i] = 1, 0
	}
	singles := p.singles
	for round := range rounds {
		if round == 2 {
			singles = s.openAmong(singles)
		}
		raiseSingles(largest, singles, values, scale)
		for _, r := range p.runs {
			if round < 2 || s.open[r.row] == 1 || bytes.IndexByte(s.open[r.col:][:r.length], 1) >= 0 {
				own := kernel.Raise(largest[r.col:], scale[r.row], values[r.source:][:r.length], scale[r.col:])
				largest[r.row] = max(largest[r.row], own)
			}
		}
		if s.rescale(scale, largest, round < 2) {
			return
		}
	}
}

func (s *scaler) openAmong(singles []entry) []entry {
	s.singles = resized(s.singles, len(singles))
	kept, open, count := s.singles, s.open, 0
	for _, e := range singles {
		kept[count] = e
		count += int(open[e.row] | open[e.col])
	}
	return kept[:count]
}

// raiseSingles compares bits, which order sizes as numbers do and need no branch.
func raiseSingles(largest []float64, singles []entry, values, scale []float64) {
	largest = largest[:len(scale)]
	for _, e := range singles {
		size := math.Float64bits(values[e.source]*scale[e.row]*scale[e.col]) &^ (1 << 63)
		row, col := &largest[e.row], &largest[e.col]
		*row, *col = math.Float64frombits(max(size, math.Float64bits(*row))), math.Float64frombits(max(size, math.Float64bits(*col)))
	}
}

// rescale divides the scale of each open row, or of all, by about the root of
// its largest size, which it clears. It reports whether all were near 1.
func (s *scaler) rescale(scale, largest []float64, all bool) (settled bool) {
	const fractionBits, bias, near = 52, 1022, 3
	open, anyOpen := s.open[:len(scale)], uint8(0)
	for i, v := range largest[:len(scale)] {
		exponent := int64(math.Float64bits(v)>>fractionBits) - bias
		if v == 0 {
			exponent = 0
		}
		if !all {
			exponent *= int64(open[i])
		}
		scale[i] *= math.Float64frombits(uint64(bias+1-exponent/2) << fractionBits)
		isOpen := uint8(uint64((near-exponent)|(near+exponent)) >> 63)
		largest[i], open[i], anyOpen = 0, isOpen, anyOpen|isOpen
	}
	return anyOpen == 0
}

// largestDiagonal returns the largest size of a scaled entry on the diagonal.
func (p *pattern) largestDiagonal(values, scale []float64) (largest float64) {
	for _, e := range p.singles {
		if e.row == e.col {
			largest = max(largest, math.Abs(values[e.source])*scale[e.row]*scale[e.row])
		}
	}
	for _, r := range p.runs {
		if k := r.row - r.col; k >= 0 && k < r.length {
			largest = max(largest, math.Abs(values[r.source+k])*scale[r.row]*scale[r.row])
		}
	}
	return largest
}
