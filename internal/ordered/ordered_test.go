package ordered

import (
	"context"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestASlowInputHoldsUpABoundedNumberOfOthers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const jobs = 3
		drawn, next := 0, 0
		inputs := func(yield func(int) bool) {
			for yield(drawn) {
				drawn++
			}
		}
		var busy atomic.Int32
		work := func(_ context.Context, k int) int {
			assert.LessOrEqual(t, busy.Add(1), int32(jobs))
			defer busy.Add(-1)
			if time.Sleep(time.Duration(k % 7)); k%500 == 0 {
				time.Sleep(time.Hour)
			}
			return k
		}
		for k := range Map(t.Context(), inputs, jobs, work) {
			assert.Equal(t, next, k)
			assert.LessOrEqual(t, drawn-k, lead*jobs)
			if next++; next == 2000 {
				break
			}
		}
		assert.Zero(t, busy.Load())
	})
}

func TestWhatIsCutShortIsNotYielded(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	work := func(_ context.Context, k int) int {
		if k == 2 {
			cancel()
		}
		return k
	}
	assert.Equal(t, []int{0, 1}, slices.Collect(Map(ctx, slices.Values([]int{0, 1, 2, 3}), 1, work)))
}
