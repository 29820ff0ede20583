package plugin

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

func TestSolveUsesThePreparedProcess(t *testing.T) {
	c := openFake(t, "plugin")
	c.Prepare()
	c.Prepare()
	pid := pidOf(t, c)
	c.Prepare()
	assert.Equal(t, pid, pidOf(t, c))
	c.pool.mu.Lock()
	defer c.pool.mu.Unlock()
	assert.Len(t, c.pool.idle, 1)
}

func TestPrepareObeysThePin(t *testing.T) {
	c := openFake(t, "plugin").Pinned(strings.Repeat("0", 64))
	defer c.Close()
	c.Prepare()
	_, err := c.Solve(t.Context(), problem(2), solver.Options{})
	require.ErrorIs(t, err, solver.ErrUnavailable)
	assert.ErrorContains(t, err, "the program's pin")
}

func TestHeadStartThatHangs(t *testing.T) {
	c := openFake(t, "mute")
	c.Prepare()
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	res, err := c.Solve(ctx, problem(2), solver.Options{})
	require.NoError(t, err)
	assert.Equal(t, solver.Limit, res.Status)

	c.Prepare()
	c.pool.mu.Lock()
	h := c.pool.early
	c.pool.mu.Unlock()
	c.Close()
	assert.ErrorIs(t, h.err, context.Canceled)
}
