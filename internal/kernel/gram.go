package kernel

// AddGram adds Σ weights[i]·rows[i]ᵀ·rows[i] to the lower triangle of a square
// C, diagonal included, over as many entries of each row as C has columns.
// Weights may be negative. C must share no entry with a row.
func (w *Workspace) AddGram(c Matrix, weights []float64, rows [][]float64) {
	if c.Rows != c.Cols || !c.valid() {
		panic("kernel: a Gram matrix needs a square C, not " + c.describe())
	}
	weights = prefix(weights, len(rows))
	p := product{c: c.Data, ldc: c.Stride, alpha: 1, diagonal: 1}
	for top := 0; top < len(rows); top += blockDepth {
		p.depth = min(blockDepth, len(rows)-top)
		w.addGramBlock(&p, c.Cols, weights[top:], rows[top:][:p.depth])
	}
}

// addGramBlock multiplies the weighted rows, as A, by the plain ones, as B.
func (w *Workspace) addGramBlock(p *product, n int, weights []float64, rows [][]float64) {
	t := &tilings[active]
	for i := 0; i < n; i += blockWidthA {
		p.a.start, p.a.end = i, min(i+blockWidthA, n)
		w.a.reserve(&p.a, p.depth, t.height)
		for r, row := range rows {
			p.a.setRow(r, weights[r], prefix(row, n)[i:], t.dealA)
		}
		for j := 0; j < p.a.end; j += blockWidthB {
			p.b.start, p.b.end = j, min(j+blockWidthB, p.a.end)
			w.b.reserve(&p.b, p.depth, t.width)
			for r, row := range rows {
				p.b.setRow(r, 1, row[j:], t.dealB)
			}
			p.addBlocks(t)
		}
	}
}
