package scale

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
)

// near asks that a size be near that of a number.
func (f *Fit) near(s Size, v float64) { f.Near(s, About, v, 1) }

// fitRows returns the binary logarithms of the units of x, and then of the rows, in ax = b.
func fitRows(a []vec, b vec) (logs vec) {
	f := NewFit(0, 0)
	var sizes []Size
	for range a[0] {
		sizes = append(sizes, f.Unknown())
	}
	for i, row := range a {
		sum := f.Unknown()
		for j, c := range row {
			f.Term(sizes[j].By(c), sum, AtMost, 1)
		}
		f.Term(Of(b[i]), sum, AtMost, 1)
		sizes = append(sizes, sum)
	}
	f.Solve()
	for _, s := range sizes {
		logs = append(logs, math.Log2(f.Unit(s)))
	}
	return logs
}

// natural returns rows whose numbers are all within a factor of spread of 1.
func natural(random *rand.Rand, m, n int, spread float64) (a []vec, b vec) {
	number := func() float64 { return math.Pow(spread, 2*random.Float64()-1) * float64(2*random.IntN(2)-1) }
	for range m {
		row := make(vec, n)
		for j := range row {
			row[j] = number()
		}
		a, b = append(a, row), append(b, number())
	}
	return a, b
}

func TestAChangeOfUnitsShiftsTheFitExactly(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 1))
		m, n := 1+random.IntN(5), 1+random.IntN(5)
		a, b := natural(random, m, n, 30)
		want, shifts := fitRows(a, b), make([]int, n+m)
		for k := range shifts {
			shifts[k] = random.IntN(61) - 30
			want[k] += float64(shifts[k])
		}
		for i, row := range a {
			for j := range row {
				row[j] = math.Ldexp(row[j], shifts[n+i]-shifts[j])
			}
			b[i] = math.Ldexp(b[i], shifts[n+i])
		}
		assert.Equal(t, want, fitRows(a, b), "seed %d", seed)
	}
}

// Least squares would move the units by about 2¹⁰.
func TestAFitShrugsOffAnOutlier(t *testing.T) {
	for _, outlier := range []float64{1e20, 1e-20} {
		f := NewFit(0, 0)
		x := f.Unknown()
		for _, v := range []float64{6, 8, 8, 9, 10, outlier} {
			f.near(x, v)
		}
		f.Solve()
		assert.InDelta(t, 3, math.Log2(f.Unit(x)), 1, "a number of %g", outlier)
	}
	for seed := range uint64(50) {
		a, b := natural(rand.New(rand.NewPCG(seed, 2)), 5, 4, 2)
		want := fitRows(a, b)
		a[2][1] = 1e-17
		assert.InDeltaSlice(t, want, fitRows(a, b), 1, "a coefficient of the size of rounding, seed %d", seed)
	}
}

func TestSizesMultiply(t *testing.T) {
	f := NewFit(0, 0)
	x, y, z := f.Unknown(), f.Unknown(), f.Unknown()
	f.near(f.Product(x, x), 0x1p20)
	f.near(f.Product(x, y.Pow(-1)), 0x1p14)
	f.near(f.Product(f.Product(x, y), z.By(8)), 1)
	f.Solve()
	assert.Equal(t, vec{0x1p10, 0x1p-4, 0x1p-9}, vec{f.Unit(x), f.Unit(y), f.Unit(z)})
}

func TestAGivenSizeStaysAndAGuessMoves(t *testing.T) {
	f := NewFit(0, 0)
	given, guessed := f.Unknown(), f.Unknown()
	f.Guess(given, 1024, true)
	f.Guess(guessed, 1024, false)
	f.near(given, 2)
	f.near(guessed, 2)
	f.Solve()
	assert.Equal(t, vec{1024, 2}, vec{f.Unit(given), f.Unit(guessed)})
}

func TestZeroAndInfinitySayNothing(t *testing.T) {
	f := NewFit(0, 0)
	x := f.Unknown()
	for _, v := range []float64{0, math.Inf(1), math.Inf(-1), math.NaN()} {
		assert.True(t, f.Product(x, Of(v)).Pow(-2).IsNone(), "%g", v)
		f.near(x, v)
	}
	f.Solve()
	assert.Equal(t, vec{1, 1}, vec{f.Unit(x), f.Unit(None)})
}
