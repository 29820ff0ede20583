//go:build !amd64 || purego

package kernel

func detect() isa { return portable }

var tilings = [...]tiling{portable: portableTiling}

var elementaries [1]elementary

// The portable implementation never reaches these.

const noAssembly = "kernel: no assembly for this platform"

func dotSIMD(_, _ []float64) float64          { panic(noAssembly) }
func axpySIMD([]float64, float64, []float64)  { panic(noAssembly) }
func scaleSIMD([]float64, float64, []float64) { panic(noAssembly) }
func sumTimesZeroSIMD([]float64) float64      { panic(noAssembly) }

func dotGroupSIMD(*[group]float64, *[group][]float64, []float64) { panic(noAssembly) }
func addGroupSIMD([]float64, *[group]float64, *[group][]float64) { panic(noAssembly) }
