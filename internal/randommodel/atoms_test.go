package randommodel

import (
	"math"
	"slices"
)

// A bend is the way in which an expression may curve: a convex one may be minimized.
// In a convex model straight means affine, and in any other, smooth.
type bend int

const (
	concave bend = iota - 1
	straight
	convex
)

type interval struct{ lo, hi float64 }

var (
	reals    = interval{math.Inf(-1), math.Inf(1)}
	positive = interval{0, math.Inf(1)}
	unit     = interval{-1, 1}
)

// window is the part of a domain where numbers are moderate.
func (d interval) window() interval {
	const margin = 0.25
	return interval{max(d.lo+margin, -2), min(d.hi-margin, max(d.lo+2.5, 2))}
}

// guard returns x, or NaN outside the domain.
func (d interval) guard(p *point, x float64) float64 {
	p.delicate = p.delicate || min(math.Abs(x-d.lo), math.Abs(x-d.hi)) < 1e-3
	if x < d.lo || x > d.hi {
		return math.NaN()
	}
	return x
}

// An atom is what the textbooks say of a function. It has one of each, pair and all.
type atom struct {
	name      string
	kinked    bool
	bend      bend
	slope     bend // 1 if it increases, -1 if it decreases
	domain    interval
	second    interval // the domain of a pair's second argument
	constants []any
	each      func(x float64) float64
	pair      func(x, y float64) float64
	all       func(x []float64) float64
}

func smooth(name string, b, slope bend, domain interval, f func(float64) float64, constants ...any) atom {
	return atom{name: name, bend: b, slope: slope, domain: domain, each: f, constants: constants}
}

func power(name string, p float64, b, slope bend, domain interval) atom {
	return smooth(name, b, slope, domain, func(x float64) float64 { return math.Pow(x, p) }, p)
}

func reduction(name string, b, slope bend, domain interval, f func([]float64) float64, constants ...any) atom {
	return atom{name: name, bend: b, slope: slope, domain: domain, all: f, constants: constants}
}

func binary(name string, b, slope bend, first, second interval, f func(x, y float64) float64) atom {
	return atom{name: name, bend: b, slope: slope, domain: first, second: second, pair: f}
}

func kinked(a atom) atom {
	a.kinked = true
	return a
}

func square(x float64) float64 { return x * x }

func pNorm(p float64) func([]float64) float64 {
	return func(x []float64) float64 {
		return math.Pow(total(mapped(x, func(v float64) float64 { return math.Pow(math.Abs(v), p) })), 1/p)
	}
}

func huber(m float64) atom {
	return kinked(smooth("huber", convex, 0, reals, func(x float64) float64 { return x*x - square(max(math.Abs(x)-m, 0)) }, m))
}

// extremes sums the k largest entries, or for a concave b the k smallest.
func extremes(name string, b bend, k float64) atom {
	return kinked(reduction(name, b, 1, reals, func(x []float64) float64 {
		sorted := slices.Sorted(slices.Values(x))
		if b == convex {
			slices.Reverse(sorted)
		}
		return total(tabulate(len(x), func(i int) float64 { return sorted[i] * min(max(k-float64(i), 0), 1) }))
	}, k))
}

func mean(x []float64) float64 { return total(x) / float64(len(x)) }

var table = []atom{
	smooth("acos", 0, -1, unit, math.Acos),
	smooth("acosh", concave, 1, interval{1, math.Inf(1)}, math.Acosh),
	smooth("asin", 0, 1, unit, math.Asin),
	smooth("asinh", 0, 1, reals, math.Asinh),
	smooth("atan", 0, 1, reals, math.Atan),
	smooth("atanh", 0, 1, unit, math.Atanh),
	smooth("cos", 0, 0, reals, math.Cos),
	smooth("cosh", convex, 0, reals, math.Cosh),
	smooth("entr", concave, 0, positive, func(x float64) float64 { return -x * math.Log(x) }),
	smooth("erf", 0, 1, reals, math.Erf),
	smooth("exp", convex, 1, reals, math.Exp),
	smooth("inv_pos", convex, -1, positive, func(x float64) float64 { return 1 / x }),
	smooth("log", concave, 1, positive, math.Log),
	smooth("log10", concave, 1, positive, math.Log10),
	smooth("log1p", concave, 1, interval{-1, math.Inf(1)}, math.Log1p),
	smooth("logistic", convex, 1, reals, func(x float64) float64 { return math.Log1p(math.Exp(x)) }),
	smooth("normcdf", 0, 1, reals, func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }),
	smooth("sigmoid", 0, 1, reals, func(x float64) float64 { return 1 / (1 + math.Exp(-x)) }),
	smooth("sin", 0, 0, reals, math.Sin),
	smooth("sinh", 0, 1, reals, math.Sinh),
	smooth("sqrt", concave, 1, positive, math.Sqrt),
	smooth("square", convex, 0, reals, square),
	smooth("tan", 0, 0, interval{-math.Pi / 2, math.Pi / 2}, math.Tan),
	smooth("tanh", 0, 1, reals, math.Tanh),
	power("power", 3, 0, 1, reals),
	power("power", 4, convex, 0, reals),
	power("power", 0.3, concave, 1, positive),
	power("power", -1.5, convex, -1, positive),
	power("power_pos", 2.5, convex, 0, positive),
	kinked(smooth("abs", convex, 0, reals, math.Abs)),
	kinked(smooth("pos", convex, 1, reals, func(x float64) float64 { return max(x, 0) })),
	kinked(smooth("neg", convex, -1, reals, func(x float64) float64 { return max(-x, 0) })),
	huber(0.4),
	huber(1),

	binary("atan2", 0, 0, positive, reals, math.Atan2),
	binary("divide", 0, 0, reals, positive, func(x, y float64) float64 { return x / y }),
	binary("divide", 0, 0, reals, interval{math.Inf(-1), 0}, func(x, y float64) float64 { return x / y }),
	binary("kl_div", convex, 0, positive, positive, func(x, y float64) float64 { return x*math.Log(x/y) - x + y }),
	binary("multiply", 0, 0, reals, reals, func(x, y float64) float64 { return x * y }),
	binary("power", 0, 0, positive, reals, math.Pow),
	binary("rel_entr", convex, 0, positive, positive, func(x, y float64) float64 { return x * math.Log(x/y) }),
	kinked(binary("maximum", convex, 1, reals, reals, math.Max)),
	kinked(binary("minimum", concave, 1, reals, reals, math.Min)),

	reduction("geo_mean", concave, 1, positive, func(x []float64) float64 { return math.Exp(mean(mapped(x, math.Log))) }),
	reduction("log_sum_exp", convex, 1, reals, func(x []float64) float64 { return math.Log(total(mapped(x, math.Exp))) }),
	reduction("prod", 0, 0, reals, func(x []float64) float64 {
		result := 1.0
		for _, v := range x {
			result *= v
		}
		return result
	}),
	reduction("sum_squares", convex, 0, reals, func(x []float64) float64 { return total(mapped(x, square)) }),
	kinked(reduction("max", convex, 1, reals, slices.Max)),
	kinked(reduction("min", concave, 1, reals, slices.Min)),
	kinked(reduction("norm", convex, 0, reals, pNorm(3), 3)),
	kinked(reduction("norm1", convex, 0, reals, pNorm(1))),
	kinked(reduction("norm2", convex, 0, reals, pNorm(2))),
	kinked(reduction("norm_inf", convex, 0, reals, func(x []float64) float64 { return slices.Max(mapped(x, math.Abs)) })),
	kinked(reduction("pnorm", convex, 0, reals, pNorm(1.5), 1.5)),
	extremes("sum_largest", convex, 1.5),
	extremes("sum_largest", convex, 2),
	extremes("sum_smallest", concave, 1.25),
}

// linearReductions keep any bend.
var linearReductions = []atom{reduction("sum", 0, 1, reals, total), reduction("mean", 0, 1, reals, mean)}
