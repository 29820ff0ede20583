package explain

import (
	"context"
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/kernel"
	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// huge is the size, in units, from which a variable is taken to be on its way out.
const huge = 1e6

// Ray looks for a path of feasible points along which the objective improves without end, and lists the entries that
// move along it. It tries the straight line in the direction that the solver has come, from the last point and from a
// feasible one. Then it tries a straight line in the logarithms, which follows y ≥ x², and leads into the pole of log(x).
func (f *Failure) Ray(ctx context.Context, feasible []float64) Diagnosis {
	if direction := f.direction(); kernel.Largest(direction) > 0 {
		straight := f.straightened(direction)
		for _, from := range [][]float64{f.X, feasible} {
			length := max(1, kernel.Largest(from)) / kernel.Largest(straight)
			if f.follow(ctx, func(j int, factor float64) float64 { return from[j] + (factor-1)*length*straight[j] }) {
				return f.list(f.needed(direction))
			}
		}
	}
	rates, fastest := f.logarithmicRates()
	// The last point may be outside, so the path begins well beyond it, and the slower entries also try lagging.
	for _, lag := range [...]float64{1, 1.1} {
		if fastest > 0 && f.follow(ctx, func(j int, factor float64) float64 {
			return f.X[j] * math.Pow(huge*factor, math.Copysign(math.Pow(math.Abs(rates[j])/fastest, lag), rates[j]))
		}) {
			for j, x := range f.X {
				rates[j] *= x
			}
			return f.list(f.needed(rates))
		}
	}
	return Diagnosis{}
}

// follow reports whether a path proves the model unbounded. It gives each entry at a factor that grows from 1.
// Each point must be feasible, and no gain smaller than an earlier one, which no objective that levels off keeps up.
// That must last until the numbers overflow, or until rounding blurs what was clear before.
func (f *Failure) follow(ctx context.Context, path func(j int, factor float64) float64) bool {
	const growth, horizon, settling, fading, nearOverflow, far, rounding = 4, 1e60, 1e-3, 0.05, 1e100, 1e9, 1e-14
	x := make([]float64, len(f.X))
	at := func(factor, noise float64) (cost, violation float64) {
		for j := range x {
			x[j] = path(j, factor) * (1 + noise*math.Sin(float64(1+j*j)))
		}
		return f.judge(x)
	}
	cost, violation := at(1, 0)
	for factor, gain := float64(growth), 0.0; violation == 0 && ctx.Err() == nil; factor *= growth {
		next, violation := at(factor, 0)
		blurred, blurredViolation := at(factor, rounding)
		blur := math.Abs(blurred - next)
		gain *= 1 - settling*min(1, math.Pow(huge/factor, fading)) // terms that die out may cost a few percent in all
		switch {
		case factor > horizon && (notFinite(next) || slices.ContainsFunc(x, isExtreme)):
			return true
		case notFinite(next):
			return cost < -nearOverflow
		case blur > math.Abs(cost-next)/10 || violation > 0 && math.Abs(blurredViolation-violation) > violation/2:
			return factor > growth*growth*growth && kernel.Largest(x) > far
		case violation > 0 || !(cost-next > max(0, gain-blur-rounding*math.Abs(next))):
			return false
		}
		// The first steps depend on where the path begins.
		if gain = max(gain, cost-next); factor < huge {
			gain = min(cost-next, f.Tolerance)
		}
		cost = next
	}
	return false
}

// isExtreme reports whether a number is about to overflow, or to lose digits by underflow.
func isExtreme(v float64) bool { return math.Abs(v) > 1e280 || v != 0 && math.Abs(v) < 1e-280 }

// Unknowns returns the model's unknowns at a point of the NLP.
func (f *Failure) Unknowns(x []float64) []float64 { return f.Run.Unknowns(f.Run.Units.Point(x)) }

// judge returns the objective of the model as written, in its unit and such that less is better, and the violation if the point is not feasible.
func (f *Failure) judge(x []float64) (cost, violation float64) {
	verdict := f.Run.Judge(f.Unknowns(x), f.Tolerance)
	if cost = verdict.Objective / f.Run.Units.Objective; f.Problem.Model.Written.Maximize {
		cost = -cost
	}
	if verdict.Fault != "" {
		violation = verdict.Relative
	}
	return cost, violation
}

// list names the entries that move, each towards its bound on that side.
func (f *Failure) list(direction []float64) (d Diagnosis) {
	var all []Runaway
	for j, step := range direction {
		if unknown := f.unknownOf(j); unknown >= 0 && step != 0 {
			v, k := f.Problem.Model.VariableOf(unknown)
			r := Runaway{v.Name, subscripts(v.Shape, v.Position(k)), 1, f.X[j] * f.Run.Units.Variables[j], f.Run.Upper[j]}
			if step < 0 {
				r.Direction, r.Limit = -1, f.Run.Lower[j]
			}
			all = append(all, r)
		}
	}
	d.Runaways, d.MoreRunaways = spread(all, maxListed, Runaway.statement)
	return d
}

// direction returns the way that the solver has come, in the entries that moved most and have no bound ahead.
func (f *Failure) direction() []float64 {
	moves, longest := make([]float64, len(f.X)), 0.0
	stayed := slices.Equal(f.X, f.NLP.Start) && f.NLP.Oracles.Gradient(moves, f.X) == nil
	for j, x := range f.X {
		move, slope := x-f.NLP.Start[j], moves[j]
		if moves[j] = 0; stayed { // as when the first line search ran away
			move = -slope
		} else if math.Abs(x) > huge && math.Abs(x) >= math.Abs(f.NLP.Start[j]) {
			move = x
		}
		if move > 0 && math.IsInf(f.NLP.Upper[j], 1) || move < 0 && math.IsInf(f.NLP.Lower[j], -1) {
			if moves[j] = move; f.unknownOf(j) >= 0 {
				longest = max(longest, math.Abs(move))
			}
		}
	}
	// What stays behind is near 1 and what runs away is near the longest, which need not be huge under exp.
	for j, move := range moves {
		if math.Abs(move) < min(math.Sqrt(longest), longest/10) {
			moves[j] = 0
		}
	}
	return moves
}

// logarithmicRates returns log|x| for each entry that is on its way to infinity, a negative rate for each
// that a pole of the objective draws to a bound at zero, and the largest in size.
func (f *Failure) logarithmicRates() (rates []float64, fastest float64) {
	rates, x, trials := make([]float64, len(f.X)), slices.Clone(f.X), 0
	costAt := func(j int, v float64) float64 {
		x[j] = v
		cost, _ := f.judge(x)
		x[j] = f.X[j]
		return cost
	}
	for j, v := range f.X {
		switch lower, upper := f.NLP.Lower[j], f.NLP.Upper[j]; {
		case v > kkt.Far && math.IsInf(upper, 1), v < -kkt.Far && math.IsInf(lower, -1):
			rates[j] = math.Log(math.Abs(v))
		case v != 0 && (lower == 0 || upper == 0) && f.unknownOf(j) >= 0 && trials < maxListed:
			if trials++; notFinite(costAt(j, 0)) && costAt(j, v/huge) < costAt(j, v) {
				rates[j] = min(-1, math.Log(math.Abs(v)))
			}
		}
	}
	return rates, kernel.Largest(rates)
}

// needed clears the entries that can go back to their start and change nothing. A barrier pushes those out too.
func (f *Failure) needed(direction []float64) []float64 {
	x, trials := slices.Clone(f.X), maxListed
	cost, _ := f.judge(x)
	for j, step := range direction {
		if step == 0 || trials == 0 || f.unknownOf(j) < 0 || f.X[j] == f.NLP.Start[j] {
			continue
		}
		trials--
		x[j] = f.NLP.Start[j]
		if back, violation := f.judge(x); violation == 0 && back == cost {
			direction[j] = 0
		} else {
			x[j] = f.X[j]
		}
	}
	return direction
}

// straightened projects a direction onto the null space of the rows of the Jacobian and the Hessian
// that it nearly keeps, by conjugate gradients: a point on y = 2x + 1 is not quite a direction along it.
func (f *Failure) straightened(direction []float64) []float64 {
	const iterations, rounding = 500, 1e-17
	p := f.NLP
	jacobian, hessian := make([]float64, p.Jacobian.Len()), make([]float64, p.Hessian.Len())
	// A row that is not finite is not kept.
	_, _ = p.Oracles.Jacobian(jacobian, f.X), p.Oracles.Hessian(hessian, f.X, 1, slices.Repeat([]float64{1}, len(p.RowLower)))
	shifted := func(rows []int32) []int32 {
		rows = slices.Clone(rows)
		for k := range rows {
			rows[k] += int32(len(p.RowLower))
		}
		return rows
	}
	mirrored := slices.Clone(hessian)
	for k, i := range p.Hessian.Rows {
		if i == p.Hessian.Cols[k] {
			mirrored[k] = 0
		}
	}
	a := solver.Pattern{
		Rows: slices.Concat(p.Jacobian.Rows, shifted(p.Hessian.Rows), shifted(p.Hessian.Cols)),
		Cols: slices.Concat(p.Jacobian.Cols, p.Hessian.Cols, p.Hessian.Rows),
	}
	values, count := slices.Concat(jacobian, hessian, mirrored), len(p.RowLower)+len(f.X)
	keepNearlyKept(a, values, direction, count)

	// Each step is a combination of the rows, so the result is the nearest direction that keeps them.
	d, step, slope, miss := slices.Clone(direction), make([]float64, len(f.X)), make([]float64, len(f.X)), make([]float64, count)
	times := func(v []float64) {
		clear(miss)
		for k, value := range values {
			miss[a.Rows[k]] += value * v[a.Cols[k]]
		}
	}
	previous := math.Inf(1)
	for range iterations {
		times(d)
		clear(slope)
		for k, value := range values {
			slope[a.Cols[k]] += value * miss[a.Rows[k]]
		}
		square := kernel.Dot(slope, slope)
		if !(kernel.Largest(miss) > 20*rounding*kernel.Largest(d)) {
			break
		}
		kernel.Scale(step, square/previous, step)
		kernel.Axpy(step, -1, slope)
		times(step)
		length := -kernel.Dot(slope, step) / kernel.Dot(miss, miss)
		if notFinite(length) {
			break
		}
		kernel.Axpy(d, length, step)
		previous = square
	}
	return d
}

// keepNearlyKept scales the rows that a direction nearly keeps, and zeroes the others and the columns in which it does not move.
func keepNearlyKept(a solver.Pattern, values, direction []float64, rows int) {
	const nearly = 1e-3
	change, size, norm := make([]float64, rows), make([]float64, rows), make([]float64, rows)
	for k, i := range a.Rows {
		if term := values[k] * direction[a.Cols[k]]; term != 0 {
			change[i], size[i], norm[i] = change[i]+term, max(size[i], math.Abs(term)), max(norm[i], math.Abs(values[k]))
		}
	}
	for k, i := range a.Rows {
		if values[k] /= norm[i]; direction[a.Cols[k]] == 0 || !(math.Abs(change[i]) < nearly*size[i]) {
			values[k] = 0
		}
	}
}
