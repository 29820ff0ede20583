package plugin

import (
	"context"
	"io"
	"math"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/nlpx-go/nlpx/internal/pluginpb"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// The steps of a puppet's script. Each is a byte, and its operands follow.
const (
	sendBytes   = iota // length, bytes: any message
	sendRequest        // want, x, y
	sendOutcome        // status, iterations, x, y, z, z, fault
	printBytes         // length, bytes
	printLong          // kilobytes
	printEnd
	ringHost    // want, x
	storeBells  // the host's word, the plugin's word
	writeToPipe // length, bytes
	ignoreWakes // hundreds of requests, whose replies stay in the pipe
	cancelSolve
	stepCount
)

// pipeSize is small, so that a script soon fills the pipe that wakes the plugin.
const pipeSize = 4096

// A puppet is a plugin in the host's own process, which does what a script says.
type puppet struct {
	pluginpb.SolverClient // only Solve is called
	grpc.ClientStream

	script   []byte
	wakes    int
	proc     *process
	frame    *frame // nil without shared memory
	stdout   *io.PipeWriter
	messages chan []byte
	started  func()
	cancel   func()
	life     context.Context
}

// solveWithPuppet runs one session. After its script the puppet exits, or else lingers until it is killed.
func solveWithPuppet(t *testing.T, script []byte, shared, linger bool, silence time.Duration, log io.Writer) (solver.Result, error) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	life, kill := context.WithCancel(t.Context())
	started := make(chan struct{})
	r, w := io.Pipe()
	p := &puppet{
		script: script, stdout: w, messages: make(chan []byte, len(script)),
		started: sync.OnceFunc(func() { close(started) }), cancel: cancel, life: life,
	}
	p.proc = &process{child: newChild("puppet"), rpc: p, grace: 20 * time.Millisecond, timeouts: timeouts{silence: silence}}
	p.proc.kill = kill
	s := &session{proc: p.proc, nlp: problem(2)}
	if shared {
		p.share(t, s.nlp)
	}
	_ = p.proc.output.handshake.Close()
	go p.proc.output.pump(io.MultiReader(strings.NewReader("1|1|unix|socket|grpc|\n"), r))
	go func() {
		<-started
		for len(p.script) > 0 && life.Err() == nil {
			p.step()
		}
		if linger {
			<-life.Done()
		}
		_ = w.Close()
		<-p.proc.output.drained
		close(p.proc.exited)
		close(p.messages)
	}()

	var res solver.Result
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		res, err = s.run(ctx, solver.Options{Log: log})
		kill()
		<-p.proc.exited
	}()
	select {
	case <-done:
	case <-time.After(8 * time.Second):
		stacks := make([]byte, 1<<16)
		t.Fatalf("the host hangs:\n%s", stacks[:runtime.Stack(stacks, true)])
	}
	return res, err
}

func (p *puppet) share(t *testing.T, nlp *solver.NLP) {
	files, err := createSharedFiles()
	require.NoError(t, err)
	t.Cleanup(files.close)
	require.NoError(t, files.reserve(8*int64(frameWords(nlp))))
	f, err := files.mapFrame(nlp)
	require.NoError(t, err)
	_, err = unix.FcntlInt(files.pluginRead.Fd(), unix.F_SETPIPE_SZ, pipeSize)
	require.NoError(t, err)
	p.proc.shared, p.frame = files, f
}

func (p *puppet) Solve(context.Context, ...grpc.CallOption) (pluginpb.Solver_SolveClient, error) {
	return p, nil
}

func (p *puppet) Send(*pluginpb.HostMessage) error {
	p.started()
	return nil
}

func (p *puppet) Recv() (*pluginpb.PluginMessage, error) {
	data, ok := <-p.messages
	if !ok {
		return nil, io.EOF
	}
	m := &pluginpb.PluginMessage{}
	err := proto.Unmarshal(data, m)
	if err != nil {
		p.proc.kill() // or the host would wait a second to see whether it exits
	}
	return m, err
}

func (p *puppet) step() {
	switch step := p.next() % stepCount; step {
	case sendBytes:
		p.messages <- p.bytes()
	case sendRequest:
		p.send(&pluginpb.PluginMessage{Body: &pluginpb.PluginMessage_Request{
			Request: &pluginpb.Request{Want: uint32(p.next()), X: p.vector(), Y: p.vector()},
		}})
	case sendOutcome:
		p.send(&pluginpb.PluginMessage{Body: &pluginpb.PluginMessage_Outcome{Outcome: p.outcome()}})
	case printBytes:
		_, _ = p.stdout.Write(p.bytes())
	case printLong:
		_, _ = p.stdout.Write(make([]byte, p.next()<<10))
	case printEnd:
		_, _ = io.WriteString(p.stdout, endOfLog)
	case cancelSolve:
		p.cancel()
	default:
		if p.frame != nil {
			p.sharedStep(step)
		}
	}
}

func (p *puppet) sharedStep(step int) {
	switch step {
	case ringHost:
		p.frame.want = oracleSet(p.next())
		copy(p.frame.x, p.vector())
		p.ring()
	case storeBells:
		p.frame.hostBell.Store(uint32(p.next()))
		p.frame.pluginBell.Store(uint32(p.next()))
	case writeToPipe:
		_, _ = p.proc.shared.hostWrite.Write(p.bytes())
	case ignoreWakes:
		p.frame.want = values
		for n := 100 * p.next(); n > 0 && p.wakes < pipeSize+100 && p.ring(); n-- {
			p.wakes++
		}
	}
}

// ring claims to sleep without doing so, and reports whether the host soon replies.
func (p *puppet) ring() bool {
	p.frame.pluginBell.Store(sleeping)
	_ = (&bell{state: &p.frame.hostBell, pipe: p.proc.shared.hostWrite}).ring()
	for start := time.Now(); p.frame.pluginBell.Load() != rung; runtime.Gosched() {
		if p.life.Err() != nil || time.Since(start) > 100*time.Millisecond {
			p.script = p.script[:min(len(p.script), 16)] // a long script must not take long
			return false
		}
	}
	return true
}

func (p *puppet) send(m *pluginpb.PluginMessage) {
	data, _ := proto.Marshal(m) // its text is valid
	p.messages <- data
}

func (p *puppet) outcome() *pluginpb.Outcome {
	statuses := []solver.Status{solver.Solved, solver.Acceptable, solver.Limit, solver.Interrupted, "", solver.Status(make([]byte, 1<<16))}
	m := &pluginpb.Outcome{
		Status: string(statuses[p.next()%len(statuses)]), Iterations: int64(int8(p.next())),
		X: p.vector(), Y: p.vector(), ZLower: p.vector(), ZUpper: p.vector(),
	}
	if kind := int8(p.next()); kind != 0 {
		m.Fault = &pluginpb.Fault{Kind: pluginpb.Fault_Kind(kind), Text: validText(string(p.bytes()))}
	}
	return m
}

// next takes a byte from the script, which is followed by zeros.
func (p *puppet) next() int {
	if len(p.script) == 0 {
		return 0
	}
	b := p.script[0]
	p.script = p.script[1:]
	return int(b)
}

func (p *puppet) bytes() []byte {
	n := p.next()
	n = min(n, len(p.script))
	taken := p.script[:n]
	p.script = p.script[n:]
	return taken
}

func (p *puppet) vector() []float64 {
	numbers := []float64{0, 1, -1, math.MaxFloat64, math.Inf(1), math.NaN()}
	v := make([]float64, p.next()%5)
	for i := range v {
		v[i] = numbers[p.next()%len(numbers)]
	}
	return v
}
