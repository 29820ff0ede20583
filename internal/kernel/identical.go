package kernel

import (
	"bytes"
	"unsafe"
)

// Identical reports whether x and y hold the same bits.
func Identical(x, y []float64) bool { return bytes.Equal(bytesOf(x), bytesOf(y)) }

func bytesOf(x []float64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(x))), len(x)*int(unsafe.Sizeof(x[0])))
}
