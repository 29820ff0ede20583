package kernel

import "math"

// Largest returns the largest size in x, which holds no NaN.
func Largest(x []float64) float64 {
	if repaysCall(len(x)) {
		return largestAVX2(x)
	}
	// Bits order sizes as numbers do, and need no branch.
	var largest uint64
	for _, v := range x {
		largest = max(largest, math.Float64bits(v)<<1)
	}
	return math.Float64frombits(largest >> 1)
}

// Raise lifts each dst[i] to at least |a·x[i]·scale[i]|, over the length of x, and returns the largest of those sizes.
func Raise(dst []float64, a float64, x, scale []float64) (largest float64) {
	dst, scale = prefix(dst, len(x)), prefix(scale, len(x))
	if repaysCall(len(x)) {
		return raiseAVX2(dst, a, x, scale)
	}
	for i, v := range x {
		v = math.Abs(a * v * scale[i])
		dst[i], largest = max(dst[i], v), max(largest, v)
	}
	return largest
}

// AddScaled adds a·x[i]·scale[i] to each dst[i], over the length of x.
func AddScaled(dst []float64, a float64, x, scale []float64) {
	dst, scale = prefix(dst, len(x)), prefix(scale, len(x))
	if repaysCall(len(x)) {
		addScaledAVX2(dst, a, x, scale)
		return
	}
	for i, v := range x {
		dst[i] += a * v * scale[i]
	}
}

// Divide copies a pivot row x to before, and multiplies it by the pivot's
// inverse. It adds to magnitudes the sizes of the products of old and new.
func Divide(x []float64, inverse float64, before, magnitudes []float64) {
	before, magnitudes = prefix(before, len(x)), prefix(magnitudes, len(x))
	if repaysCall(len(x)) {
		divideAVX2(x, inverse, before, magnitudes)
		return
	}
	for i, v := range x {
		before[i], x[i] = v, v*inverse
		magnitudes[i] += math.Abs(v * x[i])
	}
}

// Swap exchanges x with the start of y, which it must not overlap.
func Swap(x, y []float64) {
	y = prefix(y, len(x))
	if repaysCall(len(x)) {
		swapAVX2(x, y)
		return
	}
	for i, v := range x {
		x[i], y[i] = y[i], v
	}
}
