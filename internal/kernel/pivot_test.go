package kernel

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestPivotLoops(t *testing.T) {
	eachISA(t, func(t *testing.T) {
		rng := seeded()
		for n := range 80 {
			// One more entry than is used shows a write past the end.
			x, scale, start := integers(rng, n+1), integers(rng, n+1), integers(rng, n+1)
			raised, added, divided, before, sums := slices.Clone(start), slices.Clone(start), slices.Clone(x), slices.Clone(x), slices.Clone(start)
			var largest, largestScaled float64
			for i, v := range x[:n] {
				size := math.Abs(v * scale[i] / 65536)
				largest, largestScaled = max(largest, math.Abs(v)), max(largestScaled, size)
				raised[i], added[i], divided[i], sums[i] = max(raised[i], size), added[i]+2*v*scale[i], -v/2, sums[i]+v*v/2
			}
			require.Equal(t, largest, Largest(x[:n]))
			got := slices.Clone(start)
			require.Equal(t, largestScaled, Raise(got, 0x1p-16, x[:n], scale))
			require.Equal(t, raised, got)
			got = slices.Clone(start)
			AddScaled(got, 2, x[:n], scale)
			require.Equal(t, added, got)
			got[n] = x[n]
			Divide(x[:n], -0.5, got, start)
			require.Equal(t, [][]float64{divided, before, sums}, [][]float64{x, got, start})
			Swap(x[:n], start)
			require.Equal(t, [][]float64{append(sums[:n:n], divided[n]), append(divided[:n:n], sums[n])}, [][]float64{x, start})
		}
	})
}

func packed(t *Triangle, n int) []float64 {
	dst := make([]float64, n*(n+1)/2, n*(n+1)/2+Overrun)
	t.Pack(dst, n)
	return dst
}

func TestTriangleClearsAddsAndPacks(t *testing.T) {
	eachISA(t, func(t *testing.T) {
		rng, triangle := seeded(), new(Triangle)
		for n := range TriangleOrder + 1 {
			var places []uint16
			values, want, next := integers(rng, n*n), []float64{}, 0
			for i := range uint16(n) {
				if rng.IntN(3) > 0 {
					places = append(places, i)
				}
				for j := range i + 1 {
					if want = append(want, 0); slices.Contains(places, i) && slices.Contains(places, j) {
						want[len(want)-1] = 2 * values[next]
						next++
					}
				}
			}
			triangle.Clear(n)
			triangle.AddPacked(places, values)
			triangle.AddPacked(places, values)
			require.Equal(t, want, packed(triangle, n), "order %d", n)
		}
	})
}

func TestTriangleEliminates(t *testing.T) {
	eachISA(t, func(t *testing.T) {
		rng := seeded()
		for trial := range 2 * TriangleOrder {
			n, triangle := trial/2, new(Triangle)
			copy(triangle.Entries[:], integers(rng, len(triangle.Entries)))
			l, w := triangle.Row(n), (*TriangleRow)(integers(rng, TriangleStride))
			if trial%2 == 0 {
				w = l
			}
			l[n], w[n] = math.NaN(), math.Inf(1) // what lies past the end must not matter
			for i := range n {
				triangle.Labels[i], l[i], w[i] = int32(100+i), l[i]*float64(rng.IntN(2)), w[i]*float64(rng.IntN(3))
			}
			want, wantValues, wantLabels := *triangle, []float64{}, []int32{}
			for i := range n {
				if l[i] != 0 {
					wantValues, wantLabels = append(wantValues, 2*l[i]), append(wantLabels, int32(100+i))
				}
				want.Magnitudes[i] = math.Abs(2 * l[i] * w[i])
				for j := range i + 1 {
					want.Row(i)[j] -= 2 * w[i] * l[j]
				}
			}
			values, labels, limit := new([TriangleOrder]float64), new([TriangleOrder]int32), Largest(w[:n])
			if limit > 0 {
				require.Equal(t, -1, triangle.Eliminate(n, l, w, 2, limit-1, values, labels))
			}
			count := triangle.Eliminate(n, l, w, 2, limit, values, labels)
			require.Equal(t, wantValues, values[:count])
			require.Equal(t, wantLabels, labels[:count])
			require.Equal(t, packed(&want, n), packed(triangle, n))
			require.Equal(t, want.Magnitudes, triangle.Magnitudes)
		}
	})
}
