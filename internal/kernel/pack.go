package kernel

// A block is some rows of the columns [start, end) of a factor, seen as panels
// as wide as a tile. Tiles read it in place or from a packed copy alike.
type block struct {
	data       []float64
	start, end int
	stride     int // from a row to the next
	panelStep  int // from a panel to the next
}

// view makes b the columns [start, end) of m from row top on, in place.
func (b *block) view(m *Matrix, top, start, end, panelWidth int) {
	b.data = m.Data[top*m.Stride+start:]
	b.start, b.end = start, end
	b.stride, b.panelStep = m.Stride, panelWidth
}

// Limits of repaysPacking.
const (
	fewUses      = 24
	smallEntries = 8192
	shallow      = 16
)

// repaysPacking reports whether to pack a depth×width factor each of whose
// entries is multiplied uses times. One that is small, shallow or seldom used
// costs more to copy than its scattered rows cost in cache misses.
func repaysPacking(depth, width, uses int) bool {
	return uses > fewUses && depth > shallow && min(depth, blockDepth)*width > smallEntries
}

// A packer copies blocks so that each panel is contiguous.
type packer struct {
	buffer []float64
}

// reserve points b to room for depth packed rows, which lasts until the next call.
func (p *packer) reserve(b *block, depth, panelWidth int) {
	panels := (b.end - b.start + panelWidth - 1) / panelWidth
	// The gap keeps the pieces of a row from competing for one set of the cache.
	const gap = 8
	panelStep := depth*panelWidth + gap
	if size := panels * panelStep; size > len(p.buffer) {
		p.buffer = make([]float64, size)
	}
	b.data, b.stride, b.panelStep = p.buffer, panelWidth, panelStep
}

// pack points b to a packed copy of its first depth rows.
func (p *packer) pack(b *block, depth, panelWidth int, deal dealFunc) {
	data, stride := b.data, b.stride
	p.reserve(b, depth, panelWidth)
	for r := range depth {
		b.setRow(r, 1, data[r*stride:], deal)
	}
}

// A dealFunc cuts a*x into panels ≥ 1 pieces of its own width, and stores them step apart in dst.
type dealFunc func(dst []float64, step int, a float64, x []float64, panels int)

func portableDeal(width int) dealFunc {
	return func(dst []float64, step int, a float64, x []float64, panels int) {
		for p := range panels {
			for j, v := range x[p*width:][:width] {
				dst[p*step+j] = a * v
			}
		}
	}
}

// setRow sets row r of a packed block to a*x.
func (b *block) setRow(r int, a float64, x []float64, deal dealFunc) {
	x, dst := x[:b.end-b.start], b.data[r*b.stride:]
	whole := len(x) / b.stride
	if whole > 0 {
		deal(dst, b.panelStep, a, x, whole)
	}
	if rest := x[whole*b.stride:]; len(rest) > 0 {
		Scale(dst[whole*b.panelStep:], a, rest)
	}
}
