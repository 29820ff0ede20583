package atomtest

import (
	"fmt"
	"math"
	"slices"
)

var orderNames = [...]string{"value", "first derivative", "second derivative"}

// derivatives returns the value of a Unary or Binary atom, its gradient and its Hessian.
func (t *trial) derivatives(p []float64) (f float64, g [2]float64, h [2][2]float64) {
	if t.atom.Unary != nil {
		f, g[0], h[0][0] = t.atom.Unary(p[0])
		return f, g, h
	}
	d := t.atom.Binary(p[0], p[1])
	return d.F, [2]float64{d.X, d.Y}, [2][2]float64{{d.XX, d.XY}, {d.XY, d.YY}}
}

// isRegular reports whether the atom must have derivatives at the trial's point. The axes of a
// Binary are left out, since a Domain cannot exclude the single point where they cross.
func (t *trial) isRegular() bool {
	differentiable := t.atom.Unary != nil || t.atom.Binary != nil && !slices.Contains(t.point, 0)
	return differentiable && t.isInside(t.point, edge) && finite(t.value(t.point))
}

func checkDerivatives(t *trial) error {
	if !t.isRegular() {
		return nil
	}
	_, g, h := t.derivatives(t.point)
	for i, x := range t.point {
		if t.constant[i] {
			continue
		}
		name := t.atom.Args[i].Name
		value := func(x float64) float64 { return t.value(moved(t.point, i, x)) }
		if want, ok := isSlope(g[i], value, x); !ok {
			return fmt.Errorf("the first derivative of %s by %s is given as %g, but finite differences give %g",
				t.show(t.point), name, g[i], want)
		}
		for j := range t.point {
			slope := func(x float64) float64 { _, g, _ := t.derivatives(moved(t.point, i, x)); return g[j] }
			if want, ok := isSlope(h[i][j], slope, x); !ok && !t.constant[j] {
				return fmt.Errorf("the second derivative of %s by %s and %s is given as %g, but finite differences give %g",
					t.show(t.point), name, t.atom.Args[j].Name, h[i][j], want)
			}
		}
	}
	return nil
}

// isSlope reports whether a central difference of f at x, with one of several
// steps, confirms claimed. If none does, it returns the nearest.
func isSlope(claimed float64, f func(float64) float64, x float64) (nearest float64, ok bool) {
	const tolerance, rounding = 1e-6, 1e-15
	for k, step := range []float64{1e-4, 1e-5, 1e-6, 1e-7, 1e-8} {
		below, above := f(x-step), f(x+step)
		if math.IsInf(below, 0) || math.IsInf(above, 0) {
			return 0, true // too near an overflow to tell
		}
		slope := (above - below) / (2 * step)
		noise := rounding * max(math.Abs(below), math.Abs(above), 1) / step
		if math.Abs(slope-claimed) <= tolerance*math.Abs(slope)+noise {
			return slope, true
		}
		if k == 0 || math.Abs(slope-claimed) < math.Abs(nearest-claimed) {
			nearest = slope
		}
	}
	return nearest, false
}

// checkContinuity looks along one scalar for a jump in the value or a derivative.
func checkContinuity(t *trial) error {
	i := t.IntN(len(t.point))
	if !t.isRegular() || t.constant[i] {
		return nil
	}
	x := t.point[i]
	d := t.domain(i, x)
	lo, hi := max(x-t.Float64(), d.Lo+edge), min(x+t.Float64(), d.Hi-edge)
	for order, name := range orderNames {
		at, jump := largestJump(lo, hi, func(x float64) float64 {
			f, g, h := t.derivatives(moved(t.point, i, x))
			return [...]float64{f, g[i], h[i][i]}[order]
		})
		if turn := order == 0 && math.Abs(jump-2*math.Pi) < 1e-6; jump > 0 && !turn {
			return fmt.Errorf("it claims to be smooth, but its %s jumps by %.3g at %s", name, jump, t.show(moved(t.point, i, at)))
		}
	}
	return nil
}

// largestJump narrows in on the place where f is furthest from straight, and
// returns how far f jumps there, or zero.
func largestJump(lo, hi float64, f func(float64) float64) (at, jump float64) {
	const width, least = 1e-11, 1e-4
	bend := func(a, b float64) float64 { return math.Abs(f(a) - 2*f((a+b)/2) + f(b)) }
	for hi-lo > width*max(1, math.Abs(lo)) {
		if middle := (lo + hi) / 2; bend(lo, middle) > bend(middle, hi) {
			hi = middle
		} else {
			lo = middle
		}
	}
	first, last := f(lo), f(hi)
	if jump = math.Abs(last - first); jump > least*max(math.Abs(first), math.Abs(last), 1) {
		return lo, jump
	}
	return lo, 0
}
