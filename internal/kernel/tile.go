package kernel

// A tileFunc adds alpha*AᵀB to a tile of C small enough to stay in registers.
// A has depth ≥ 1 rows and as many columns as the tile is high; B has depth
// rows and cols columns. The strides are lda, ldb and ldc. Row i of the tile
// receives only its first min(keep+i, cols) entries, with keep ≤ cols, which
// is how a tile stops at the diagonal. Nothing else is read or written.
type tileFunc func(depth int, a []float64, lda int, b []float64, ldb int, c []float64, ldc int, alpha float64, cols, keep int)

// A tiling is the set of tiles that one instruction set offers.
type tiling struct {
	height, width int         // of the largest tile
	laneBits      uint        // log₂ of the columns in a register
	shapes        []tileShape // by descending height, down to 1
	dealA, dealB  dealFunc    // for panels as wide as height, and as width
}

// A tileShape holds the tiles of one height that are 1, 2, … registers wide.
type tileShape struct {
	height  int
	byWidth []tileFunc
}

// tallest returns the tallest shape that fits in the given number of rows.
func (t *tiling) tallest(rows int) *tileShape {
	i := 0
	for t.shapes[i].height > rows {
		i++
	}
	return &t.shapes[i]
}

var portableTiling = tiling{height: 2, width: 4, laneBits: 2, dealA: portableDeal(2), dealB: portableDeal(4), shapes: []tileShape{
	{2, []tileFunc{tile2x4}},
	{1, []tileFunc{tile1x4}},
}}

// tile2x4 has as many sums as fit the registers of every 64-bit platform.
func tile2x4(depth int, a []float64, lda int, b []float64, ldb int, c []float64, ldc int, alpha float64, cols, keep int) {
	if keep < 4 {
		tile1x4(depth, a, lda, b, ldb, c, ldc, alpha, cols, keep)
		tile1x4(depth, a[1:], lda, b, ldb, c[ldc:], ldc, alpha, cols, min(keep+1, cols))
		return
	}
	var s0, s1, s2, s3, t0, t1, t2, t3 float64
	for i, j := 0, 0; depth > 0; i, j, depth = i+lda, j+ldb, depth-1 {
		x, y := a[i:i+2:i+2], b[j:j+4:j+4]
		s0, s1, s2, s3 = s0+x[0]*y[0], s1+x[0]*y[1], s2+x[0]*y[2], s3+x[0]*y[3]
		t0, t1, t2, t3 = t0+x[1]*y[0], t1+x[1]*y[1], t2+x[1]*y[2], t3+x[1]*y[3]
	}
	add4(c, alpha, s0, s1, s2, s3)
	add4(c[ldc:], alpha, t0, t1, t2, t3)
}

func tile1x4(depth int, a []float64, lda int, b []float64, ldb int, c []float64, _ int, alpha float64, _, keep int) {
	if keep < 4 {
		for j := range keep {
			var sum float64
			for p := range depth {
				sum += a[p*lda] * b[p*ldb+j]
			}
			c[j] += alpha * sum
		}
		return
	}
	var s0, s1, s2, s3 float64
	for p := range depth {
		x, y := a[p*lda], b[p*ldb:][:4]
		s0, s1, s2, s3 = s0+x*y[0], s1+x*y[1], s2+x*y[2], s3+x*y[3]
	}
	add4(c, alpha, s0, s1, s2, s3)
}

func add4(c []float64, alpha, s0, s1, s2, s3 float64) {
	c = c[:4]
	c[0] += alpha * s0
	c[1] += alpha * s1
	c[2] += alpha * s2
	c[3] += alpha * s3
}
