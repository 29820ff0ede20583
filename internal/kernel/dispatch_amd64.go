//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

func detect() isa {
	switch x86 := &cpu.X86; {
	case !x86.HasAVX2 || !x86.HasFMA:
		return portable
	case x86.HasAVX512F && x86.HasAVX512DQ && x86.HasAVX512VL:
		return avx512
	default:
		return avx2
	}
}

var tilings = [...]tiling{
	portable: portableTiling,
	avx2: {height: 6, width: 8, laneBits: 2, dealA: deal6AVX2, dealB: deal8AVX2, shapes: []tileShape{
		{6, []tileFunc{tile6x4AVX2, tile6x8AVX2}},
		{4, []tileFunc{tile4x4AVX2, tile4x8AVX2}},
		{2, []tileFunc{tile2x4AVX2, tile2x8AVX2}},
		{1, []tileFunc{tile1x4AVX2, tile1x8AVX2}},
	}},
	avx512: {height: 8, width: 24, laneBits: 3, dealA: deal8AVX512, dealB: deal24AVX512, shapes: []tileShape{
		{8, []tileFunc{tile8x8AVX512, tile8x16AVX512, tile8x24AVX512}},
		{4, []tileFunc{tile4x8AVX512, tile4x16AVX512, tile4x24AVX512}},
		{2, []tileFunc{tile2x8AVX512, tile2x16AVX512, tile2x24AVX512}},
		{1, []tileFunc{tile1x8AVX512, tile1x16AVX512, tile1x24AVX512}},
	}},
}

var elementaries = [...]elementary{
	avx2: {
		exp: expAVX2, expm1: expm1AVX2, log: logAVX2, log1p: log1pAVX2,
		sqrt: sqrtAVX2, reciprocal: reciprocalAVX2, sinCos: sinCosAVX2,
	},
	avx512: {
		exp: expAVX512, expm1: expm1AVX512, log: logAVX512, log1p: log1pAVX512,
		sqrt: sqrtAVX512, reciprocal: reciprocalAVX512, sinCos: sinCosAVX512,
	},
}

// The vector loops are called directly, not through a table, so that their
// arguments may stay on the stack.

func dotSIMD(x, y []float64) float64 {
	if active == avx512 {
		return dotAVX512(x, y)
	}
	return dotAVX2(x, y)
}

func axpySIMD(dst []float64, a float64, x []float64) {
	if active == avx512 {
		axpyAVX512(dst, a, x)
	} else {
		axpyAVX2(dst, a, x)
	}
}

func scaleSIMD(dst []float64, a float64, x []float64) {
	if active == avx512 {
		scaleAVX512(dst, a, x)
	} else {
		scaleAVX2(dst, a, x)
	}
}

func sumTimesZeroSIMD(x []float64) float64 {
	if active == avx512 {
		return sumTimesZeroAVX512(x)
	}
	return sumTimesZeroAVX2(x)
}

func dotGroupSIMD(dst *[group]float64, rows *[group][]float64, x []float64) {
	if active == avx512 {
		dotGroupAVX512(dst, rows, x)
	} else {
		dotGroupAVX2(dst, rows, x)
	}
}

func addGroupSIMD(dst []float64, weights *[group]float64, rows *[group][]float64) {
	if active == avx512 {
		addGroupAVX512(dst, weights, rows)
	} else {
		addGroupAVX2(dst, weights, rows)
	}
}
