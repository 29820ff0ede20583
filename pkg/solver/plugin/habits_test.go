package plugin

import (
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

// countSpins plays iterations with the given waits, and returns how many spins heard the ring and how many missed it.
func countSpins(t *testing.T, iterations int, waits map[oracleSet]time.Duration, busy bool) (hits, misses int) {
	if runtime.NumCPU() == 1 {
		t.Skip("one processor never spins")
	}
	var h habits
	for range iterations {
		for _, request := range []oracleSet{values, firstDerivatives, 1 << hessian} {
			took, watched := waits[request], h.shouldWatch(request)
			heard := watched && !busy && took < patience
			if heard {
				hits++
			} else if watched {
				misses++
				took = max(took, 2*patience)
			}
			h.learn(request, took, watched, heard)
		}
	}
	return hits, misses
}

func TestOnlyShortWaitsAreWatched(t *testing.T) {
	hits, misses := countSpins(t, 100, map[oracleSet]time.Duration{1 << hessian: time.Second}, false)
	assert.Equal(t, [2]int{200, 1}, [2]int{hits, misses})
}

func TestBusyMachineSeldomSpins(t *testing.T) {
	_, misses := countSpins(t, 1000, nil, true)
	assert.Less(t, misses, 30)
}
