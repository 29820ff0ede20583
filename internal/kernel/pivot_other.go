//go:build !amd64 || purego

package kernel

// The portable implementation never reaches these.

func swapAVX2(_, _ []float64)                                  { panic(noAssembly) }
func largestAVX2([]float64) float64                            { panic(noAssembly) }
func raiseAVX2(_ []float64, _ float64, _, _ []float64) float64 { panic(noAssembly) }
func addScaledAVX2(_ []float64, _ float64, _, _ []float64)     { panic(noAssembly) }
func divideAVX2(_ []float64, _ float64, _, _ []float64)        { panic(noAssembly) }

func clearTriangleAVX2(*float64, int)          { panic(noAssembly) }
func packTriangleAVX2(*float64, int, *float64) { panic(noAssembly) }

func eliminateAVX2(_ *float64, _ int, _, _ *float64, _, _ float64, _ *float64, _ *int32) int {
	panic(noAssembly)
}
