package kernel

// DotRows sets dst[i] to rows[i]·x, over the length of x.
func DotRows(dst []float64, rows [][]float64, x []float64) {
	for i, row := range rows {
		dst[i] = Dot(x, row)
	}
}

// AddRows adds Σ weights[i]·rows[i] to dst, over the length of dst.
func AddRows(dst []float64, weights []float64, rows [][]float64) {
	for i, row := range rows {
		Axpy(dst, weights[i], prefix(row, len(dst)))
	}
}
