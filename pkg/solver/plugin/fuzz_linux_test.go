package plugin

import (
	"bytes"
	"io"
	"runtime/metrics"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/kernel"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// solvedScript ends a solve in good order, at (1, 1).
var solvedScript = []byte{printEnd, sendOutcome, 0, 7, 2, 1, 1, 0, 0, 0, 0}

// FuzzHost checks that whatever a plugin does, the host soon returns an error
// or a result that callers can rely on, and allocates little on the way.
func FuzzHost(f *testing.F) {
	for _, script := range [][]byte{
		solvedScript,
		slices.Concat([]byte{sendRequest, 31, 2, 1, 1, 2, 1, 2}, solvedScript),
		slices.Concat([]byte{ringHost, 12, 2, 1, 5, storeBells, 9, 9, writeToPipe, 2, 0, 1}, solvedScript),
		{printBytes, 3, 'a', 0x1b, '\n', printLong, 70, cancelSolve, sendBytes, 4, 0x12, 2, 0x18, 1},
		{ignoreWakes, 50},                    // fills the pipe that wakes the plugin
		{printEnd, sendOutcome, 5},           // a status of 64 kB
		{printEnd, sendOutcome, 2, 255},      // -1 iterations
		{sendOutcome, 2, 0, 0, 0, 0, 0, 200}, // a fault of no known kind, with no text
	} {
		f.Add(script, false, byte(0))
		f.Add(script, true, byte(0))
	}
	f.Fuzz(func(t *testing.T, script []byte, shared bool, ending byte) {
		script = script[:min(len(script), 256)]
		linger, silence := false, time.Hour
		if ending == 1 { // rare, as it takes the watchdog's time
			linger, silence = true, 20*time.Millisecond
		}
		before := allocated()
		res, err := solveWithPuppet(t, script, shared, linger, silence, io.Discard)
		require.Less(t, allocated()-before, uint64(64<<20))
		require.True(t, fitsProblem(res, problem(2)), "%+v", res)
		require.GreaterOrEqual(t, res.Iterations, 0)
		if err != nil {
			require.NotEmpty(t, err.Error())
			require.Less(t, len(err.Error()), 2000)
			return
		}
		require.Contains(t, []solver.Status{
			solver.Solved, solver.Acceptable, solver.Infeasible, solver.Unbounded, solver.Limit, solver.Interrupted, solver.Failed,
		}, res.Status)
		if res.Status.OK() {
			require.Len(t, res.X, 2)
			require.True(t, kernel.AllFinite(res.X))
		}
	})
}

func allocated() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// FuzzOutput checks that the log gets all text, whatever its lines, and an error a short and printable part.
func FuzzOutput(f *testing.F) {
	f.Add([]byte("panic: \x1b[2J\xff\nmore"), uint16(1))
	f.Add([]byte("no line end "), uint16(9000))
	f.Fuzz(func(t *testing.T, chunk []byte, times uint16) {
		text := bytes.Repeat(chunk, min(int(times), 1<<17/(len(chunk)+1)))
		var log bytes.Buffer
		o := newOutput()
		o.logTo(&log)
		require.NoError(t, o.handshake.Close())
		o.pump(iotest.HalfReader(strings.NewReader("1|1|unix|socket|grpc|\n" + string(text) + endOfLog)))
		require.Len(t, o.logEnded, 1)
		require.True(t, bytes.Equal(bytes.ReplaceAll(text, []byte(endOfLog), nil), log.Bytes()))
		require.Less(t, len(o.lastWords()), 1000)
		require.NotRegexp(t, `[\x00-\x08\x0b-\x1f]`, o.lastWords())
	})
}

func TestPuppetIsHeard(t *testing.T) {
	for shared, request := range map[bool][]byte{false: {sendRequest, 12, 2, 1, 0, 0}, true: {ringHost, 12, 2, 1, 0}} {
		var log strings.Builder
		res, err := solveWithPuppet(t, slices.Concat(request, []byte{printBytes, 2, 'h', 'i'}), shared, false, time.Hour, &log)
		require.ErrorContains(t, err, "crashed")
		assert.Equal(t, []float64{1, 0}, res.X)
		assert.Equal(t, "hi", log.String())
	}
}

func TestLastMessageEndsTheSolveWithoutTheWatchdog(t *testing.T) {
	res, err := solveWithPuppet(t, solvedScript[1:], true, true, time.Hour, nil)
	require.NoError(t, err, "an outcome whose log never ends")
	assert.Equal(t, solver.Result{Status: solver.Solved, Iterations: 7, X: []float64{1, 1}}, res)

	_, err = solveWithPuppet(t, []byte{sendRequest, 1, 2, 1, 1, 0}, true, true, time.Hour, nil)
	require.ErrorContains(t, err, "sent a message other than its outcome")
}
