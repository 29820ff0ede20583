package explain

import (
	"context"
	"math"
	"slices"
)

// huge is the size from which a variable is taken to be on its way out.
const huge = 1e6

// steady is the share of its last gain that the objective must gain again with each step towards infinity.
const steady = 0.999

// Far reports whether a point has an entry that may be running away.
func Far(x []float64) bool { return !(largest(x) <= huge) }

// Runaways lists the entries that a diverging solver took far in a direction without a bound.
func (f *Failure) Runaways() Diagnosis { return f.list(f.needed(f.direction())) }

// list names the entries that move, each towards its bound on that side.
func (f *Failure) list(direction []float64) (d Diagnosis) {
	var all []Runaway
	for j, step := range direction {
		if unknown := f.unknownOf(j); unknown >= 0 && step != 0 {
			v, k := f.Problem.Model.VariableOf(unknown)
			r := Runaway{v.Name, subscripts(v.Shape, v.Position(k)), 1, f.X[j], f.Run.Upper[j]}
			if step < 0 {
				r.Direction, r.Limit = -1, f.Run.Lower[j]
			}
			all = append(all, r)
		}
	}
	d.Runaways, d.MoreRunaways = spread(all, maxListed, Runaway.statement)
	return d
}

// direction returns the way that the solver has come, in the entries that have
// become huge. Without any it takes those that moved most, as exp(x) needs no huge x.
func (f *Failure) direction() []float64 {
	moves, far := make([]float64, len(f.X)), false
	for j, x := range f.X {
		move := x - f.Run.Start[j]
		if math.Abs(x) > huge && math.Abs(x) >= math.Abs(f.Run.Start[j]) {
			move = x
		}
		if move > 0 && math.IsInf(f.Run.Upper[j], 1) || move < 0 && math.IsInf(f.Run.Lower[j], -1) {
			moves[j], far = move, far || math.Abs(move) > huge && f.unknownOf(j) >= 0
		}
	}
	least := huge
	if !far {
		least = 0
		for j, move := range moves {
			if f.unknownOf(j) >= 0 {
				least = max(least, math.Abs(move)/10)
			}
		}
	}
	for j, move := range moves {
		if math.Abs(move) < least {
			moves[j] = 0
		}
	}
	return moves
}

// judge returns the objective at a point, such that less is better, and whether the point is feasible.
func (f *Failure) judge(x []float64) (cost float64, feasible bool) {
	verdict := f.Instance.Judge(f.Run.Unknowns(x), f.Tolerance)
	if f.Problem.Model.Written.Maximize {
		return -verdict.Objective, verdict.Fault == ""
	}
	return verdict.Objective, verdict.Fault == ""
}

// needed clears the entries that can go back to their start and change nothing. A barrier pushes those out too.
func (f *Failure) needed(direction []float64) []float64 {
	x, trials := slices.Clone(f.X), maxListed
	cost, _ := f.judge(x)
	for j, step := range direction {
		if step == 0 || trials == 0 || f.unknownOf(j) < 0 {
			continue
		}
		trials--
		x[j] = f.Run.Start[j]
		if back, feasible := f.judge(x); feasible && back == cost {
			direction[j] = 0
		} else {
			x[j] = f.X[j]
		}
	}
	return direction
}

// Escapes reports whether the model is unbounded although the solver stopped,
// as it does where the slope of log(x) falls below its tolerance.
//
// It follows a ray from the last point, doubling the distance, to the horizon
// or until the objective overflows. Each point must be feasible, and each gain
// about as large as the one before, which no objective that levels off keeps up.
func (f *Failure) Escapes(ctx context.Context) bool {
	const horizon, nearOverflow = 1e60, 1e150
	direction := f.direction()
	length := largest(direction)
	cost, feasible := f.judge(f.X)
	if !feasible || length == 0 {
		return false
	}
	x := make([]float64, len(f.X))
	at := func(distance float64) (float64, bool) {
		for j, step := range direction {
			x[j] = f.X[j] + distance*step
		}
		return f.judge(x)
	}
	if next, _ := at(1); next >= cost {
		return false
	}
	f.straighten(direction)
	gain := f.Tolerance
	for distance := 1.0; distance*length < horizon || distance < huge; distance = 2*distance + 1 {
		next, feasible := at(distance)
		if notFinite(next) {
			return cost < -nearOverflow
		}
		if !feasible || cost-next < steady*gain || ctx.Err() != nil {
			return false
		}
		cost, gain = next, cost-next
	}
	return true
}

// straighten makes a direction keep the linear rows that it nearly keeps, by
// Kaczmarz's projections: a point on y = 2x + 1 is not quite a direction along it.
func (f *Failure) straighten(direction []float64) {
	const sweeps, nearly, rounding = 200, 1e-3, 1e-15
	first, jacobian := rowStarts(f.NLP), make([]float64, f.NLP.Jacobian.Len())
	_ = f.NLP.Oracles.Jacobian(jacobian, f.X) // only linear rows are read
	for sweep, moved := 0, true; sweep < sweeps && moved; sweep++ {
		moved = false
		for i, linear := range f.NLP.Linear {
			columns, coefs := f.NLP.Jacobian.Cols[first[i]:first[i+1]], jacobian[first[i]:first[i+1]]
			var change, size, norm float64
			for k, j := range columns {
				if term := coefs[k] * direction[j]; term != 0 {
					change, size, norm = change+term, max(size, math.Abs(term)), norm+coefs[k]*coefs[k]
				}
			}
			if !linear || math.Abs(change) <= rounding*size || math.Abs(change) > nearly*size {
				continue
			}
			moved = true
			for k, j := range columns {
				if direction[j] != 0 {
					direction[j] -= change * coefs[k] / norm
				}
			}
		}
	}
}
