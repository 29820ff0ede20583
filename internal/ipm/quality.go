package ipm

import "github.com/nlpx-go/nlpx/internal/kernel"

// A quality is the function of Nocedal, Wächter and Waltz, section 4: the
// squared optimality error that the step base + μ·centring promises. A few passes
// over the bounds prepare it, after which a value costs next to nothing.
type quality struct {
	dualError, primalError, tau float64
	// The product of a gap and its multiplier after a step is a weighted sum of
	// nine terms. gram has the mean products of these, in its lower triangle.
	gram [terms][terms]float64
	// gaps and multipliers have those that may be the first to stop the step.
	gaps, multipliers []obstacle
	block             []float64
}

const terms = 9

// An obstacle is a positive number of which a full step adds the share fixed + μ·perMu.
type obstacle struct{ fixed, perMu float64 }

// prepare sets the function up for μ from lo to hi.
func (q *quality) prepare(m *method, base, centring *direction, lo, hi float64) {
	const longest = 128 // a block stays in the first cache
	length := min(longest, len(m.bounds))
	if q.block == nil {
		q.block = make([]float64, terms*length)
	}
	q.gram = [terms][terms]float64{}
	gaps, multipliers := sieve{q.gaps[:0], lo, hi, -q.tau}, sieve{q.multipliers[:0], lo, hi, -q.tau}
	for first := 0; first < len(m.bounds); first += length {
		bounds := m.bounds[first:min(first+length, len(m.bounds))]
		var rows [terms][]float64
		for i := range rows {
			rows[i] = q.block[i*length:][:len(bounds)]
		}
		for j, b := range bounds {
			k := first + j
			g, g1, g2 := m.at.gaps[k], b.sign*base.v[b.index], b.sign*centring.v[b.index]
			z, z1, z2 := m.at.z[k], base.z[k], centring.z[k]
			rows[0][j], rows[1][j], rows[2][j] = g*z, g*z1, g*z2
			rows[3][j], rows[4][j], rows[5][j] = g1*z, g1*z1, g1*z2
			rows[6][j], rows[7][j], rows[8][j] = g2*z, g2*z1, g2*z2
			if gaps.catches(g, g1, g2) {
				gaps.add(obstacle{g1 / g, g2 / g})
			}
			if multipliers.catches(z, z1, z2) {
				multipliers.add(obstacle{z1 / z, z2 / z})
			}
		}
		for i, row := range rows {
			for j, other := range rows[:i+1] {
				q.gram[i][j] += kernel.Dot(row, other) / float64(len(m.bounds))
			}
		}
	}
	q.gaps, q.multipliers = gaps.kept, multipliers.kept
}

// A sieve keeps the obstacles that may be the nearest for some μ from lo to hi.
type sieve struct {
	kept   []obstacle
	lo, hi float64
	// Whatever μ is, a share above level does not count, since it allows a full step or another is lower.
	level float64
}

func (s *sieve) catches(value, fixed, perMu float64) bool {
	return fixed+s.lo*perMu < s.level*value || fixed+s.hi*perMu < s.level*value
}

func (s *sieve) add(o obstacle) {
	s.kept = append(s.kept, o)
	s.level = smaller(s.level, larger(o.fixed+s.lo*o.perMu, o.fixed+s.hi*o.perMu))
}

// longest is eq. (15).
func (q *quality) longest(obstacles []obstacle, mu float64) float64 {
	loss := q.tau
	for _, o := range obstacles {
		loss = larger(loss, -o.fixed-mu*o.perMu)
	}
	return q.tau / loss
}

func (q *quality) at(mu float64) float64 {
	p, d := q.longest(q.gaps, mu), q.longest(q.multipliers, mu)
	weights := [terms]float64{1, d, d * mu, p, p * d, p * d * mu, p * mu, p * mu * d, p * mu * d * mu}
	products := 0.0
	for i, w := range weights {
		row := q.gram[i][i] * w / 2
		for j, other := range weights[:i] {
			row += q.gram[i][j] * other
		}
		products += 2 * w * row
	}
	return (1-d)*(1-d)*q.dualError + (1-p)*(1-p)*q.primalError + abs(products)
}

// goldenSection roughly minimizes f between lo and hi, ends included.
func goldenSection(f func(float64) float64, lo, hi float64) float64 {
	const rounds, ratio = 8, 0.381966
	if lo >= hi {
		return lo
	}
	a, b := lo, hi
	x, y := a+ratio*(b-a), b-ratio*(b-a)
	fx, fy := f(x), f(y)
	for range rounds {
		if fx > fy {
			a, x, fx = x, y, fy
			y = b - ratio*(b-a)
			fy = f(y)
		} else {
			b, y, fy = y, x, fx
			x = a + ratio*(b-a)
			fx = f(x)
		}
	}
	if fy < fx {
		x, fx = y, fy
	}
	switch {
	case a == lo && f(lo) < fx:
		return lo
	case b == hi && f(hi) < fx:
		return hi
	}
	return x
}
