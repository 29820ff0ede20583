package main

import (
	"fmt"
	"math"
)

// A quantity is what is compared of a measurement.
type quantity func(measurement) float64

func wallTime(m measurement) float64 { return m.Wall }
func usedTime(m measurement) float64 { return m.CPU }
func memory(m measurement) float64   { return m.Peak }

// A standing says what a comparison shows.
type standing int

const (
	absent    standing = iota // one side was not measured, or no peer has a result
	exact                     // both sides finished
	atMost                    // the best peer was stopped, so the true ratio is lower
	atLeast                   // nlpx was stopped, so the true ratio is higher
	undecided                 // both were stopped, or disagree where only one answer is right
	lost                      // nlpx failed
)

// A ratio is nlpx's figure over that of the best peer on one problem.
type ratio struct {
	problem  string
	standing standing
	value    float64
	// elsewhere says that the two ended at different local optima.
	elsewhere bool
}

func (r ratio) counts() bool {
	return r.standing == exact || r.standing == atMost || r.standing == atLeast
}

func (r ratio) String() string {
	if !r.counts() {
		return map[standing]string{absent: "", undecided: "undecided", lost: "failed"}[r.standing]
	}
	text := map[standing]string{atMost: "≤ ", atLeast: "≥ "}[r.standing] + rounded(r.value)
	if r.elsewhere {
		text += " †"
	}
	return text
}

func agree(a, b measurement) bool {
	return math.Abs(a.Objective-b.Objective) <= 1e-4*max(1, math.Abs(a.Objective), math.Abs(b.Objective))
}

// best returns the least of the measurements that did not fail. One that was stopped counts with what it had used.
func best(q quantity, candidates ...measurement) (least measurement) {
	for _, m := range candidates {
		if q(m) > 0 && m.Status != failed && (!least.present() || q(m) < q(least)) {
			least = m
		}
	}
	return least
}

func compare(q quantity, own measurement, peers ...measurement) ratio {
	peer := best(q, peers...)
	r := ratio{problem: own.Problem, value: q(own) / q(peer)}
	switch {
	case own.Status == failed:
		r.standing = lost
	case q(own) <= 0 || !peer.present(): // a zero would swamp any mean
	case own.finished() && peer.finished():
		r.standing, r.elsewhere = exact, !agree(own, peer)
		if r.elsewhere && own.Unique {
			r.standing = undecided
		}
	case own.finished():
		r.standing = atMost
	case peer.finished():
		r.standing = atLeast
	default:
		r.standing = undecided
	}
	return r
}

// mean returns the geometric mean of the ratios that count, and their number.
// It is marked as a bound if those among them all point one way.
func mean(ratios []ratio) (m ratio, n int) {
	seen, sum := map[standing]bool{}, 0.0
	for _, r := range ratios {
		if r.counts() {
			seen[r.standing], sum, n = true, sum+math.Log(r.value), n+1
		}
	}
	m.value = math.Exp(sum / float64(n))
	switch {
	case n == 0:
	case seen[atMost] == seen[atLeast]:
		m.standing = exact
	case seen[atMost]:
		m.standing = atMost
	default:
		m.standing = atLeast
	}
	return m, n
}

// rounded writes three significant digits, with no exponent.
func rounded(x float64) string {
	if x == 0 {
		return "0"
	}
	return fmt.Sprintf("%.*f", max(0, 2-int(math.Floor(math.Log10(math.Abs(x))))), x)
}

func duration(seconds float64) string {
	switch {
	case seconds < 1e-3:
		return rounded(1e6*seconds) + " µs"
	case seconds < 1:
		return rounded(1e3*seconds) + " ms"
	}
	return rounded(seconds) + " s"
}
