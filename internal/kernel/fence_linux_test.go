package kernel

import (
	"os"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

// fence returns a function that moves a matrix to end where readable memory does.
func fence(t *testing.T) func(Matrix) Matrix {
	t.Helper()
	const floats = 1 << 17
	memory, err := unix.Mmap(-1, 0, 8*floats+os.Getpagesize(), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, unix.Munmap(memory)) })
	require.NoError(t, unix.Mprotect(memory[8*floats:], unix.PROT_NONE))
	room := unsafe.Slice((*float64)(unsafe.Pointer(&memory[0])), floats)
	return func(m Matrix) Matrix {
		m.Data = append(room[floats-len(m.Data):][:0], m.Data...)
		return m
	}
}

// A read past the end changes no result, so only a fault can reveal it.
func TestProductsReadNothingPastTheEnd(t *testing.T) {
	eachISA(t, func(t *testing.T) {
		rng := seeded()
		c, a, b := fence(t), fence(t), fence(t)
		var w Workspace
		for _, s := range awkwardShapes() {
			if s.m <= blockWidthB || s.n <= blockWidthB {
				checkProducts(t, &w, c(strided(rng, s.m, s.n, 0)), a(strided(rng, s.k, s.m, 0)), b(strided(rng, s.k, s.n, 0)))
			}
		}
	})
}

func TestVectorsReadNothingPastTheEnd(t *testing.T) {
	eachISA(t, func(t *testing.T) {
		rng := seeded()
		first, second := fence(t), fence(t)
		for n := 1; n < 40; n++ {
			a, x := first(strided(rng, group, n, 0)), second(strided(rng, 1, n, 0)).Data
			checkRows(t, a, x, integers(rng, group))
			y := rowsOf(a)[group-1]
			new(Workspace).AddGram(dense(rng, n, n), []float64{Dot(x, y)}, [][]float64{y})
			Axpy(x, 2, y)
			Scale(x, 2, y)
			require.True(t, AllFinite(x))
			for _, c := range elementaryCases() {
				c.vector(x, y)
			}
		}
	})
}
