package kernel

// repaysCall reports whether n entries go to assembly. Fewer take less time than the call.
func repaysCall(n int) bool {
	const shortest = 8
	return n >= shortest && active != portable
}

// prefix returns x[:n], but does not reach into x's spare capacity.
func prefix(x []float64, n int) []float64 { return x[:len(x):len(x)][:n] }

// Dot returns xᵀy, over the length of x.
func Dot(x, y []float64) float64 {
	y = prefix(y, len(x))
	if repaysCall(len(x)) {
		return dotSIMD(x, y)
	}
	var s0, s1, s2, s3 float64
	// Separate sums keep several additions in flight.
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0 += x[0] * y[0]
		s1 += x[1] * y[1]
		s2 += x[2] * y[2]
		s3 += x[3] * y[3]
	}
	for i, v := range x {
		s1 += v * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

// Axpy adds a*x to dst, over the length of x. The two may be the same slice,
// but must not overlap otherwise.
func Axpy(dst []float64, a float64, x []float64) {
	dst = prefix(dst, len(x))
	if repaysCall(len(x)) {
		axpySIMD(dst, a, x)
		return
	}
	for i, v := range x {
		dst[i] += a * v
	}
}

// Scale sets dst to a*x, over the length of x. The two may be the same slice,
// but must not overlap otherwise.
func Scale(dst []float64, a float64, x []float64) {
	dst = prefix(dst, len(x))
	if repaysCall(len(x)) {
		scaleSIMD(dst, a, x)
		return
	}
	for i, v := range x {
		dst[i] = a * v
	}
}

// AllFinite reports whether x holds neither a NaN nor an infinity.
func AllFinite(x []float64) bool {
	// Zero times a finite number is zero, and times any other is NaN.
	if repaysCall(len(x)) {
		return sumTimesZeroSIMD(x) == 0
	}
	for _, v := range x {
		if v*0 != 0 {
			return false
		}
	}
	return true
}
