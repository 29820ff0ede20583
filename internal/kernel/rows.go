package kernel

// group is how many rows are read side by side, which spares loads and stores
// of the vector and keeps several streams coming from memory.
const group = 4

// firstGroup returns the first rows, and panics if one has fewer than n entries.
func firstGroup(rows [][]float64, n int) *[group][]float64 {
	g := (*[group][]float64)(rows)
	if min(len(g[0]), len(g[1]), len(g[2]), len(g[3])) < n {
		panic("kernel: a row is shorter than the vector")
	}
	return g
}

// DotRows sets dst[i] to rows[i]·x, over the length of x, for each row.
func DotRows(dst []float64, rows [][]float64, x []float64) {
	for ; len(rows) >= group; dst, rows = dst[group:], rows[group:] {
		if out, g := (*[group]float64)(dst), firstGroup(rows, len(x)); active == portable {
			dotGroup(out, g, x)
		} else {
			dotGroupSIMD(out, g, x)
		}
	}
	for i, row := range rows {
		dst[i] = Dot(x, row)
	}
}

// AddRows adds Σ weights[i]·rows[i] to dst, over the length of dst, which must overlap no row.
func AddRows(dst []float64, weights []float64, rows [][]float64) {
	for ; len(rows) >= group; weights, rows = weights[group:], rows[group:] {
		if w, g := (*[group]float64)(weights), firstGroup(rows, len(dst)); active == portable {
			addGroup(dst, w, g)
		} else {
			addGroupSIMD(dst, w, g)
		}
	}
	for i, row := range rows {
		Axpy(dst, weights[i], prefix(row, len(dst)))
	}
}

func dotGroup(dst *[group]float64, rows *[group][]float64, x []float64) {
	r0, r1, r2, r3 := rows[0][:len(x)], rows[1][:len(x)], rows[2][:len(x)], rows[3][:len(x)]
	var s0, s1, s2, s3 float64
	for j, v := range x {
		s0, s1, s2, s3 = s0+v*r0[j], s1+v*r1[j], s2+v*r2[j], s3+v*r3[j]
	}
	*dst = [group]float64{s0, s1, s2, s3}
}

func addGroup(dst []float64, weights *[group]float64, rows *[group][]float64) {
	r0, r1, r2, r3 := rows[0][:len(dst)], rows[1][:len(dst)], rows[2][:len(dst)], rows[3][:len(dst)]
	w0, w1, w2, w3 := weights[0], weights[1], weights[2], weights[3]
	for j, v := range dst {
		dst[j] = v + w0*r0[j] + w1*r1[j] + w2*r2[j] + w3*r3[j]
	}
}
