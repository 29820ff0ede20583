package plugin

import (
	"runtime"
	"time"
)

// patience is how long a waiter may spin: a few times what it takes to fall
// asleep and be woken.
const patience = 250 * time.Microsecond

// habits foretell whether spinning will catch a ring. A solver repeats itself
// in each iteration, so a wait is about as long as the last one after the same
// request: short while the host evaluates, long while the solver factorizes.
type habits struct {
	slow [1 << oracleCount]bool // by request
	// rest counts the short waits that are still to be slept through, and
	// backOff is how many the last miss cost. On a busy machine the spinner may
	// hold the very core that the ringer needs, and then every spin misses.
	rest, backOff int
}

func (h *habits) shouldWatch(after oracleSet) bool {
	if h.slow[after] || runtime.NumCPU() == 1 {
		return false
	}
	if h.rest > 0 {
		h.rest--
		return false
	}
	return true
}

// learn records a wait: whether it began with a spin, and whether that heard the ring.
func (h *habits) learn(after oracleSet, took time.Duration, watched, heard bool) {
	const growth, longestRest = 4, 256
	h.slow[after] = took > patience
	switch {
	case heard:
		h.backOff /= 2
	case watched:
		h.rest = h.backOff
		h.backOff = min(max(1, growth*h.backOff), longestRest)
	}
}
