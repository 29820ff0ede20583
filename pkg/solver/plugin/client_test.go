package plugin

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

func TestOraclesAnswerAsInTheHost(t *testing.T) {
	eachTransport(t, func(t *testing.T, c *Client) {
		for _, n := range []int{3, 2000, 1} { // one process, whose frame grows and shrinks
			res, err := c.Solve(t.Context(), problem(n), act("probe"))
			require.NoError(t, err)
			assert.Equal(t, fmt.Sprint(probe(problem(n))), res.Message)
		}
	})
}

func TestOneTripFetchesSeveralOracles(t *testing.T) {
	p := problem(2)
	var trips []oracleSet
	h := &hostOracles{frame: newPrivateFrame(p)}
	h.trip = func() error {
		trips = append(trips, h.frame.want)
		return nil
	}
	x, dst := p.Start, make([]float64, 2)
	_, err := h.Objective(x)
	require.NoError(t, errors.Join(err, h.Constraints(dst, x), h.Jacobian(dst, x), h.Gradient(dst, x), h.Constraints(dst, x)))
	assert.Equal(t, []oracleSet{values, firstDerivatives}, trips)
}

func TestLinearRowsAreNotFetchedWithTheGradient(t *testing.T) {
	p := problem(2)
	p.Linear = []bool{true, true}
	f := newPrivateFrame(p)
	var trips []oracleSet
	h := newHostOracles(p, f, func() error {
		trips = append(trips, f.want)
		return nil
	})
	x, dst := p.Start, make([]float64, 2)
	require.NoError(t, errors.Join(h.Gradient(dst, x), h.Jacobian(dst, x), h.Gradient(dst, x)))
	assert.Equal(t, []oracleSet{1 << gradient, 1 << jacobian}, trips)
}

func TestTransportLeavesOutTheOracles(t *testing.T) {
	eachTransport(t, func(t *testing.T, c *Client) {
		p := problem(2)
		var inOracles time.Duration
		p.Oracles = &markers{onGradient: func() error {
			began := time.Now()
			time.Sleep(10 * time.Millisecond)
			inOracles += time.Since(began)
			return nil
		}}
		began := time.Now()
		res, err := c.Solve(t.Context(), p, act("probe"))
		require.NoError(t, err)
		assert.Positive(t, res.Transport)
		assert.Less(t, res.Transport, time.Since(began)-inOracles)
	})
}

func TestTransportWhateverThePluginClaims(t *testing.T) {
	for claim, want := range map[time.Duration]time.Duration{60: 30, 95: 0, 0: 0, math.MinInt64: 0, math.MaxInt64: 0} {
		assert.Equal(t, want, (&session{inOracles: 10, inSolver: claim}).transport(100), claim)
	}
}

func TestProblemAndOptionsArriveIntact(t *testing.T) {
	eachTransport(t, func(t *testing.T, c *Client) {
		p, opts := problem(3), act("echo")
		p.Linear[1] = true
		opts.Tolerance, opts.MaxIterations, opts.TimeLimit = 1e-3, 17, time.Hour
		res, err := c.Solve(t.Context(), p, opts)
		require.NoError(t, err)
		p.Oracles = nil
		assert.Equal(t, fmt.Sprint(*p, opts), res.Message)
	})
}

func TestProblemBeyondTheDefaultMessageSize(t *testing.T) {
	eachTransport(t, func(t *testing.T, c *Client) {
		p := problem(600_000) // each vector is over gRPC's 4 MiB
		res, err := c.Solve(t.Context(), p, solver.Options{})
		require.NoError(t, err)
		assert.Equal(t, 1.2e6, res.X[len(p.Start)-1])
	})
}

func TestDescribe(t *testing.T) {
	info, err := openFake(t, "plugin").Describe(t.Context())
	require.NoError(t, err)
	assert.Equal(t, Info{Name: "fake", Version: "1.2", Library: "libfake"}, info)
}

func TestEachLogGetsAllOfItsSolveAndNoMore(t *testing.T) {
	c := openFake(t, "plugin")
	for _, flood := range []int{0, 5, 32<<10 - 5, 64<<10 - 5, 3 << 20, 0} {
		_, err := c.Solve(t.Context(), problem(1), act("print"))
		require.NoError(t, err)

		var log strings.Builder
		opts := act("print")
		opts.Log, opts.MaxIterations = &log, flood
		_, err = c.Solve(t.Context(), problem(1), opts)
		require.NoError(t, err)
		assert.True(t, log.String() == "out\nerr\n"+strings.Repeat("x", flood), "flood of %d, log of %d", flood, log.Len())
	}
}

func TestConcurrentSolvesGetAProcessEach(t *testing.T) {
	const solves = 4
	c := openFake(t, "plugin")
	var allRunning, done sync.WaitGroup
	allRunning.Add(solves)
	pids := make([]int, solves)
	for i := range solves {
		done.Go(func() {
			p := problem(i + 1)
			p.Oracles = &markers{onGradient: func() error {
				allRunning.Done()
				allRunning.Wait()
				return nil
			}}
			res, err := c.Solve(t.Context(), p, solver.Options{})
			assert.NoError(t, err)
			assert.Equal(t, scaled(2, p.Start), res.X)
			pids[i] = res.Iterations
		})
	}
	done.Wait()
	assert.Contains(t, pids, pidOf(t, c), "a later solve reuses one")
}

func TestStop(t *testing.T) {
	eachTransport(t, func(t *testing.T, c *Client) {
		before := pidOf(t, c)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		opts := act("wait")
		opts.Log = writerFunc(func(string) { cancel() })
		res, err := c.Solve(ctx, problem(2), opts)
		require.NoError(t, err)
		assert.Equal(t, solver.Interrupted, res.Status)
		assert.Equal(t, []float64{3, 6}, res.X)

		res, err = c.Solve(ctx, problem(2), opts)
		require.NoError(t, err)
		assert.Equal(t, solver.Interrupted, res.Status)
		assert.Equal(t, []float64{1, 2}, res.X, "cancelled before it began")

		opts.TimeLimit = time.Millisecond
		res, err = c.Solve(t.Context(), problem(2), opts)
		require.NoError(t, err)
		assert.Equal(t, solver.Limit, res.Status)
		assert.Equal(t, []float64{3, 6}, res.X)
		assert.Equal(t, before, pidOf(t, c))
	})
}

func TestSolverThatIgnoresStopIsKilled(t *testing.T) {
	eachTransport(t, func(t *testing.T, c *Client) {
		c.pool.grace = 10 * time.Millisecond
		before := pidOf(t, c)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		opts := act("hang")
		opts.Log = writerFunc(func(string) { cancel() })
		res, err := c.Solve(ctx, problem(2), opts)
		require.NoError(t, err)
		assert.Equal(t, solver.Interrupted, res.Status)
		assert.Contains(t, res.Message, "did not stop when asked")
		assert.Equal(t, []float64{2, 4}, res.X)
		assert.NotEqual(t, before, pidOf(t, c))
	})
}

func TestBrokenSolveKeepsTheIterateAndTheNextWorks(t *testing.T) {
	eachTransport(t, func(t *testing.T, c *Client) {
		for what, want := range map[string]string{
			"panic":       "crashed (exit status 2); its last output was:\n\tpanic: out of cheese",
			"exit":        "crashed (exit status 0); its last output was:\n\tgiving up",
			"short point": "sent a result that does not fit the problem",
			"no point":    "sent a solution without a point",
			"NaN point":   "sent a solution that is not finite",
			"odd request": "sent a request for functions that do not exist",
			"binary":      "crashed (exit status 1); its last output was:\n\t?[2J??end",
			"odd status":  `sent the unknown status "splendid"`,
		} {
			res, err := c.Solve(t.Context(), problem(2), act(what))
			require.ErrorIs(t, err, solver.ErrUnavailable, what)
			assert.True(t, strings.HasSuffix(err.Error(), want), err)
			assert.Equal(t, solver.Failed, res.Status)
			assert.Equal(t, []float64{2, 4}, res.X)
			pidOf(t, c)
		}
	})
}

func TestErrorsKeepTheirKind(t *testing.T) {
	eachTransport(t, func(t *testing.T, c *Client) {
		_, err := c.Solve(t.Context(), problem(1), act("refuse"))
		assert.ErrorIs(t, err, solver.ErrOption)
		assert.EqualError(t, err, "bad solver option: colour ?")

		p, broken := problem(1), errors.New("broken oracle")
		p.Oracles = &markers{onGradient: func() error { return broken }}
		_, err = c.Solve(t.Context(), p, solver.Options{})
		assert.ErrorIs(t, err, broken)
		assert.NotErrorIs(t, err, solver.ErrUnavailable)

		p.Oracles = &markers{onGradient: func() error { panic("bug") }}
		assert.PanicsWithValue(t, "bug", func() { _, _ = c.Solve(t.Context(), p, solver.Options{}) })
		pidOf(t, c)
	})
}

func TestUnusablePlugins(t *testing.T) {
	check := func(c *Client, want string) {
		_, described := c.Describe(t.Context())
		_, solved := c.Solve(t.Context(), problem(1), solver.Options{})
		for _, err := range []error{described, solved} {
			assert.ErrorIs(t, err, solver.ErrUnavailable)
			assert.ErrorContains(t, err, want)
		}
	}
	check(openFake(t, "unlicensed"), "no licence")
	check(openFake(t, "future"), "does not speak version 1 of the plugin protocol")
	check(openFake(t, "stranger"), "(exit status 7); its last output was:\n\tusage: something else")
	check(openFake(t, "babbler"), "could not be reached")
	check(openFake(t, "astray"), "offered an address other than its private socket")
	check(Open(filepath.Join(t.TempDir(), "absent")), "could not be started")
}

func TestDeadlineCoversTheStart(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	res, err := openFake(t, "mute").Solve(ctx, problem(1), solver.Options{})
	require.NoError(t, err)
	assert.Equal(t, solver.Limit, res.Status)
}

func TestBadInputNeverReachesThePlugin(t *testing.T) {
	c := Open("absent")
	for want, spoil := range map[string]func(*solver.NLP, *solver.Options){
		"no oracles":       func(p *solver.NLP, _ *solver.Options) { p.Oracles = nil },
		"2, 1 and 2":       func(p *solver.NLP, _ *solver.Options) { p.Lower = p.Lower[1:] },
		"2, 2 and 1":       func(p *solver.NLP, _ *solver.Options) { p.Linear = p.Linear[1:] },
		"Jacobian":         func(p *solver.NLP, _ *solver.Options) { p.Jacobian.Cols[0] = 2 },
		"lower triangle":   func(p *solver.NLP, _ *solver.Options) { p.Hessian.Cols = []int32{1, 1} },
		"bound is NaN":     func(p *solver.NLP, _ *solver.Options) { p.RowUpper[0] = math.NaN() },
		"tolerance is -1":  func(_ *solver.NLP, o *solver.Options) { o.Tolerance = -1 },
		"limit is -2":      func(_ *solver.NLP, o *solver.Options) { o.MaxIterations = -2 },
		"time limit is -1": func(_ *solver.NLP, o *solver.Options) { o.TimeLimit = -time.Second },
		"not plain text":   func(_ *solver.NLP, o *solver.Options) { *o = act("a\x00b") },
	} {
		p, opts := problem(2), solver.Options{}
		spoil(p, &opts)
		_, err := c.Solve(t.Context(), p, opts)
		assert.ErrorContains(t, err, want)
	}
}

// BenchmarkTrip times one request for values and its reply.
func BenchmarkTrip(b *testing.B) {
	for _, transport := range []string{"default", "stream"} {
		for _, n := range []int{10, 100_000} {
			b.Run(fmt.Sprintf("%s/%d", transport, n), func(b *testing.B) {
				b.Setenv(transportEnv, transport)
				c, p, opts := openFake(b, "plugin"), problem(n), act("trips")
				_, err := c.Describe(b.Context())
				require.NoError(b, err)
				opts.MaxIterations = b.N
				b.ResetTimer()
				_, err = c.Solve(b.Context(), p, opts)
				require.NoError(b, err)
			})
		}
	}
}
