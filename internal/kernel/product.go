package kernel

// The products follow Goto and van de Geijn, ACM TOMS 34 (2008): blocks of the
// factors sized for the caches, and tiles of C sized for the registers. Widths
// are multiples of every tile's height and width.
const (
	blockDepth  = 256  // a panel of A this deep stays in the first cache
	blockWidthB = 192  // a block of B stays in the second
	blockWidthA = 1536 // a block of A stays in the third
	// streamDepth is how many rows of a wide factor are read side by side when
	// it is used too little to repay packing. Prefetchers follow no more.
	streamDepth = 16
)

// Workspace holds the buffers in which products pack their factors. The zero
// value is ready. It grows to at most 3.4 MiB, and a product of a shape that it
// has seen allocates nothing. It serves one goroutine at a time.
type Workspace struct {
	a, b packer
}

// AddProduct adds alpha*AᵀB to C. A is k×m, B is k×n and C is m×n. C must
// share no entry with A or B.
func (w *Workspace) AddProduct(c Matrix, alpha float64, a, b Matrix) {
	checkProduct(&c, &a, &b)
	if c.Cols == 1 && c.Stride == 1 {
		// Registers run along the rows of C, so compute the row Cᵀ = BᵀA.
		w.multiply(c.Data, 0, alpha, &b, &a, c.Rows)
	} else {
		w.multiply(c.Data, c.Stride, alpha, &a, &b, c.Cols)
	}
}

// AddLowerProduct is AddProduct on the lower triangle of a square C, diagonal
// included, for half the work. It leaves the other entries untouched.
func (w *Workspace) AddLowerProduct(c Matrix, alpha float64, a, b Matrix) {
	checkProduct(&c, &a, &b)
	if c.Rows != c.Cols {
		panic("kernel: the lower triangle needs a square C, not " + c.describe())
	}
	w.multiply(c.Data, c.Stride, alpha, &a, &b, 1)
}

// A product is one update of C under way.
type product struct {
	c        []float64
	ldc      int
	alpha    float64
	diagonal int // row i of C receives its first diagonal+i entries
	// The present blocks of the factors, and their number of rows.
	a, b  block
	depth int
}

// multiply adds to each row i of C the first diagonal+i entries of alpha*AᵀB.
func (w *Workspace) multiply(c []float64, ldc int, alpha float64, a, b *Matrix, diagonal int) {
	t := &tilings[active]
	k, m, n := a.Rows, a.Cols, b.Cols
	if k == 0 || m == 0 || n == 0 {
		return
	}
	if k == 1 && m == 1 {
		Axpy(c, alpha*a.Data[0], b.Data[:n])
		return
	}
	if shape := t.tallest(m); shape.height == m && n <= t.width {
		// A single tile takes less time than setting up the blocks would.
		shape.byWidth[(n-1)>>t.laneBits](k, a.Data, a.Stride, b.Data, b.Stride, c, ldc, alpha, n, min(n, diagonal))
		return
	}
	var p product
	p.c, p.ldc, p.alpha, p.diagonal = c, ldc, alpha, diagonal
	w.multiplyByBlocks(&p, t, a, b)
}

func (w *Workspace) multiplyByBlocks(p *product, t *tiling, a, b *Matrix) {
	k, m, n := a.Rows, a.Cols, b.Cols
	packA, packB := repaysPacking(k, m, n), repaysPacking(k, n, m)
	step := blockDepth
	if min(m, n) <= fewUses && max(m, n) > blockWidthB {
		step = streamDepth
	}
	for top := 0; top < k; top += step {
		p.depth = min(step, k-top)
		for i := 0; i < m; i += blockWidthA {
			p.a.view(a, top, i, min(i+blockWidthA, m), t.height)
			if packA {
				w.a.pack(&p.a, p.depth, t.height, t.dealA)
			}
			end := min(n, p.diagonal+p.a.end-1)
			for j := 0; j < end; j += blockWidthB {
				p.b.view(b, top, j, min(j+blockWidthB, end), t.width)
				if packB {
					w.b.pack(&p.b, p.depth, t.width, t.dealB)
				}
				p.addBlocks(t)
			}
		}
	}
}

// addBlocks multiplies the present blocks, one panel of A at a time.
func (p *product) addBlocks(t *tiling) {
	for i, panel := p.a.start, 0; i < p.a.end; panel += p.a.panelStep {
		end := min(i+t.height, p.a.end)
		for offset := panel; i < end; {
			shape := t.tallest(end - i)
			p.addRows(t, shape, i, p.a.data[offset:])
			i += shape.height
			offset += shape.height
		}
	}
}

// addRows updates one row of tiles, which starts at row i of C.
func (p *product) addRows(t *tiling, shape *tileShape, i int, a []float64) {
	b, c := &p.b, p.c[i*p.ldc:]
	end := min(b.end, p.diagonal+i+shape.height-1)
	for j, panel := b.start, 0; j < end; j, panel = j+t.width, panel+b.panelStep {
		cols := min(t.width, end-j)
		tile := shape.byWidth[(cols-1)>>t.laneBits]
		tile(p.depth, a, p.a.stride, b.data[panel:], b.stride, c[j:], p.ldc, p.alpha, cols, min(cols, p.diagonal+i-j))
	}
}
