package kernel

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const precision = 320

func exact(v float64) *big.Float { return new(big.Float).SetPrec(precision).SetFloat64(v) }

// exactExpm1 sums the series at x/2ⁿ, and doubles the argument n times.
func exactExpm1(x *big.Float) *big.Float {
	halvings := max(0, x.MantExp(nil)+8)
	small := exact(0).SetMantExp(x, -halvings)
	sum, term := exact(0), exact(1)
	for i := 1.0; i < 20; i++ {
		sum.Add(sum, term.Quo(term.Mul(term, small), exact(i)))
	}
	for range halvings {
		sum.Mul(sum, term.Add(sum, exact(2)))
	}
	return sum
}

func exactExp(x float64) *big.Float {
	e := exactExpm1(exact(math.Abs(x)))
	if e.Add(e, exact(1)); x < 0 {
		return e.Quo(exact(1), e)
	}
	return e
}

// exactLog takes a Newton step from a guess, which doubles its digits.
func exactLog(x *big.Float, guess float64) *big.Float {
	step := exactExp(-guess)
	return step.Add(step.Sub(step.Mul(step, x), exact(1)), exact(guess))
}

// exactSinCos is like exactExpm1, and so needs no value of π.
func exactSinCos(x float64) (sin, cos *big.Float) {
	halvings := max(0, exact(x).MantExp(nil)+8)
	small := exact(math.Ldexp(x, -halvings))
	sin, cos = exact(0), exact(1)
	term := exact(1)
	for i := 1.0; i < 20; i += 2 {
		sin.Add(sin, term.Quo(term.Mul(term, small), exact(i)))
		cos.Add(cos, term.Quo(term.Mul(term, small), exact(-i-1)))
	}
	for range halvings {
		term.Mul(sin, sin)
		sin.Mul(sin.Mul(sin, cos), exact(2))
		cos.Sub(cos.Mul(cos, cos), term)
	}
	return sin, cos
}

type elementaryCase struct {
	vector func(dst, x []float64)
	scalar func(float64) float64
	exact  func(float64) *big.Float
	draw   func(*rand.Rand) float64
	ulps   float64
}

// sized draws a number of either sign whose size is spread between two powers of two.
func sized(rng *rand.Rand, lo, hi float64) float64 {
	return math.Copysign(math.Exp2(lo+(hi-lo)*rng.Float64()), rng.NormFloat64())
}

func drawExponent(rng *rand.Rand) float64 {
	return [...]float64{sized(rng, -60, 0), sized(rng, -3, 1), sized(rng, 0, 9.46)}[rng.IntN(3)]
}

func drawPositive(rng *rand.Rand) float64 {
	return [...]float64{1 + sized(rng, -52, -1), math.Abs(sized(rng, -2, 2)), math.Abs(sized(rng, -1022, 1023))}[rng.IntN(3)]
}

func drawAngle(rng *rand.Rand) float64 {
	nearZero := math.Round(sized(rng, 0, 28)) * (math.Pi / 2)
	return [...]float64{sized(rng, -60, 0), sized(rng, -2, 4), sized(rng, 0, 29), nearZero}[rng.IntN(4)]
}

func elementaryCases() map[string]elementaryCase {
	spare := make([]float64, 4096)
	return map[string]elementaryCase{
		"Exp":   {Exp, math.Exp, exactExp, drawExponent, 1},
		"Expm1": {Expm1, math.Expm1, func(x float64) *big.Float { return exactExpm1(exact(x)) }, drawExponent, 1.6},
		"Log":   {Log, math.Log, func(x float64) *big.Float { return exactLog(exact(x), math.Log(x)) }, drawPositive, 1},
		"Log1p": {
			Log1p, math.Log1p, func(x float64) *big.Float { return exactLog(exact(0).Add(exact(1), exact(x)), math.Log1p(x)) },
			func(rng *rand.Rand) float64 {
				return [...]float64{sized(rng, -70, 0), sized(rng, -3, 0), drawPositive(rng)}[rng.IntN(3)]
			}, 1,
		},
		"Sqrt": {Sqrt, math.Sqrt, func(x float64) *big.Float { return exact(0).Sqrt(exact(x)) }, drawPositive, 0.5},
		"Reciprocal": {
			Reciprocal, func(x float64) float64 { return 1 / x },
			func(x float64) *big.Float { return exact(0).Quo(exact(1), exact(x)) }, drawAngle, 0.5,
		},
		"Sin": {
			func(dst, x []float64) { SinCos(dst, spare, x) }, func(x float64) float64 { s, _ := math.Sincos(x); return s },
			func(x float64) *big.Float { s, _ := exactSinCos(x); return s }, drawAngle, 1,
		},
		"Cos": {
			func(dst, x []float64) { SinCos(spare, dst, x) }, func(x float64) float64 { _, c := math.Sincos(x); return c },
			func(x float64) *big.Float { _, c := exactSinCos(x); return c }, drawAngle, 1,
		},
	}
}

func (c elementaryCase) arguments(n int) []float64 {
	rng, x := seeded(), make([]float64, n)
	for i := range x {
		x[i] = c.draw(rng)
	}
	return x
}

func (c elementaryCase) of(x ...float64) []float64 {
	dst := make([]float64, len(x))
	c.vector(dst, x)
	return dst
}

func ulpsApart(got float64, want *big.Float) float64 {
	gap := exact(0).Sub(exact(got), want)
	ulps, _ := gap.SetMantExp(gap, 53-want.MantExp(nil)).Float64()
	return math.Abs(ulps)
}

func TestElementaryFunctionsAreAccurate(t *testing.T) {
	for name, c := range elementaryCases() {
		x := c.arguments(4001)
		want := make([]*big.Float, len(x))
		for i, v := range x {
			want[i] = c.exact(v)
		}
		eachISA(t, func(t *testing.T) {
			worst := 0.0
			for i, got := range c.of(x...) {
				if active == portable {
					require.Equal(t, math.Float64bits(c.scalar(x[i])), math.Float64bits(got), "%s(%v)", name, x[i])
				} else {
					worst = max(worst, ulpsApart(got, want[i]))
					require.LessOrEqual(t, worst, c.ulps, "%s(%v)", name, x[i])
				}
			}
			t.Logf("%s is within %.2f ulps", name, worst)
		})
	}
}

func specialArguments() []float64 {
	x := []float64{0, math.SmallestNonzeroFloat64, 0x1p-1023, 0x1p-1022, 1e-200, 1, 708, 709.5, 710, 740, 746, 1e9, 1e300}
	x = append(x, math.MaxFloat64, math.Inf(1), math.NaN())
	for _, v := range x {
		x = append(x, -v)
	}
	return x
}

func TestSpecialArgumentsBehaveAsInMath(t *testing.T) {
	eachISA(t, func(t *testing.T) {
		x := specialArguments()
		for name, c := range elementaryCases() {
			for i, got := range c.of(x...) {
				switch want := c.scalar(x[i]); {
				case math.IsNaN(want):
					assert.True(t, math.IsNaN(got), "%s(%v) = %v", name, x[i], got)
				case math.IsInf(want, 0) || math.Abs(want) < 1e-100 && x[i] != -708 || want == 1:
					assert.Equal(t, math.Float64bits(want), math.Float64bits(got), "%s(%v) = %v", name, x[i], got)
				default:
					assert.InEpsilon(t, want, got, 1e-15, "%s(%v)", name, x[i])
				}
			}
		}
	})
}

func TestElementaryResultsIgnorePlaceAndNeighbours(t *testing.T) {
	eachISA(t, func(t *testing.T) {
		rng := seeded()
		for name, c := range elementaryCases() {
			x := append(c.arguments(200), specialArguments()...)
			for n := range 40 {
				rng.Shuffle(len(x), func(i, j int) { x[i], x[j] = x[j], x[i] })
				dst := slices.Repeat([]float64{7}, n+8)
				c.vector(dst, x[:n])
				for i, v := range x[:n] {
					require.Equal(t, math.Float64bits(c.of(v)[0]), math.Float64bits(dst[i]), "%s(%v) at %d of %d", name, v, i, n)
				}
				require.Equal(t, slices.Repeat([]float64{7}, 8), dst[n:], name)
			}
			assert.Panics(t, func() { c.vector(make([]float64, 3, 4), x[:4]) }, name)
		}
	})
}

func BenchmarkElementary(b *testing.B) {
	x, dst := reals(seeded(), 1000), make([]float64, 1000)
	for i, v := range x {
		x[i] = 3 * math.Abs(v)
	}
	for name, c := range elementaryCases() {
		b.Run(name, func(b *testing.B) {
			eachISA(b, func(b *testing.B) {
				for b.Loop() {
					c.vector(dst, x)
				}
			})
		})
	}
}
