package kernel

// AddGram adds Σ weights[i]·rows[i]ᵀ·rows[i] to the lower triangle of a square
// C, diagonal included, over as many entries of each row as C has columns.
func (w *Workspace) AddGram(c Matrix, weights []float64, rows [][]float64) {
	n := c.Cols
	for i, row := range rows {
		m := Matrix{Rows: 1, Cols: n, Stride: n, Data: row}
		w.AddLowerProduct(c, weights[i], m, m)
	}
}
