package plugin

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"google.golang.org/grpc"

	"github.com/nlpx-go/nlpx/internal/kernel"
	"github.com/nlpx-go/nlpx/internal/pluginpb"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A session is the host's side of one solve.
type session struct {
	proc *process
	nlp  *solver.NLP

	stream pluginpb.Solver_SolveClient
	sendMu sync.Mutex
	// iterate is the last point at which the solver got derivatives. Trial
	// points get only values, so it stands in for the result of a lost solve.
	iterate []float64
	// reusable is set once the process has ended the solve in good order.
	reusable bool

	// inOracles and inSolver are the times that are not transport. The latter is
	// the plugin's word, and zero if it gave none.
	inOracles, inSolver time.Duration

	evaluating activity
	// hung and deaf say why the host has killed the plugin: for its silence,
	// or for ignoring a request to stop.
	hung, deaf atomic.Bool
}

func (s *session) run(ctx context.Context, opts solver.Options) (solver.Result, error) {
	if opts.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, opts.TimeLimit)
		defer cancel()
	}
	s.proc.output.logTo(opts.Log)
	defer s.proc.output.logTo(nil)

	res, err := s.converse(ctx, opts)
	if res.X == nil {
		res.X = s.iterate
	}
	lost := errors.As(err, &brokenError{})
	if lost && s.hung.Load() {
		err = brokenError{hung("asked for no evaluation", s.proc.timeouts.silence, s.proc.output)}
	}
	if ctx.Err() == nil || !lost && res.Status != solver.Interrupted {
		return res, err
	}
	if res.X == nil {
		res.X = slices.Clone(s.nlp.Start)
	}
	res = stopped(ctx, res)
	if lost && s.deaf.Load() {
		res.Message += "; the plugin did not stop when asked, and was killed"
	}
	return res, nil
}

// stopped gives res the status of a solve that ctx has ended.
func stopped(ctx context.Context, res solver.Result) solver.Result {
	res.Status, res.Message = solver.Interrupted, "the solve was interrupted"
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		res.Status, res.Message = solver.Limit, "the time limit was reached"
	}
	return res
}

// converse sends the problem and serves the plugin until it has an outcome.
func (s *session) converse(ctx context.Context, opts solver.Options) (solver.Result, error) {
	// The stream outlives ctx, to bring back the current point.
	streamCtx, closeStream := context.WithCancel(context.WithoutCancel(ctx))
	defer closeStream()
	begun := make(chan struct{})
	var watcher sync.WaitGroup
	watcher.Go(func() { s.stopOnCancel(ctx, begun, streamCtx.Done()) })
	watcher.Go(func() {
		if staysSilent(s.proc.timeouts.silence, &s.evaluating, &s.proc.output.logging, streamCtx.Done()) {
			s.hung.Store(true)
			s.proc.kill()
		}
	})

	outcome, err := s.exchange(streamCtx, opts, begun)
	if err != nil {
		return solver.Result{}, err
	}
	s.inSolver = time.Duration(outcome.GetSolverNanos())
	inStep := s.awaitEndOfLog()
	closeStream()
	watcher.Wait()
	res, err := decodeOutcome(outcome, s.nlp)
	if err == nil && res.Status.OK() && !kernel.AllFinite(res.X) {
		return solver.Result{}, nonsense("a solution that is not finite")
	}
	s.reusable = inStep && !s.hung.Load() && !s.deaf.Load() && !errors.As(err, &brokenError{})
	return res, err
}

// awaitEndOfLog reports whether the log has ended. It gives up on one that has
// gone quiet instead, as when a library has redirected the plugin's output.
func (s *session) awaitEndOfLog() bool {
	out := s.proc.output
	ticker := time.NewTicker(s.proc.grace)
	defer ticker.Stop()
	for {
		writes := out.logging.edges.Load()
		select {
		case <-out.logEnded:
			return true
		case <-s.proc.exited:
			return false
		case <-ticker.C:
		}
		if writes%2 == 0 && writes == out.logging.edges.Load() {
			return false
		}
	}
}

// stopOnCancel asks the plugin to stop when ctx ends, and kills it if the
// solve is not done in time.
func (s *session) stopOnCancel(ctx context.Context, begun, done <-chan struct{}) {
	select {
	case <-done:
		return
	case <-ctx.Done():
	}
	killer := time.AfterFunc(s.proc.grace, func() {
		s.deaf.Store(true)
		s.proc.kill()
	})
	select {
	case <-done:
	case <-begun:
		s.send(&pluginpb.HostMessage{Body: &pluginpb.HostMessage_Stop{Stop: &pluginpb.Stop{}}})
		<-done
	}
	if !killer.Stop() {
		s.deaf.Store(true) // the timer's function may not have got that far
	}
}

// exchange closes begun once the problem is on its way.
func (s *session) exchange(ctx context.Context, opts solver.Options, begun chan<- struct{}) (*pluginpb.Outcome, error) {
	var err error
	largest := min(maxText+8*(3*len(s.nlp.Start)+len(s.nlp.RowLower)), math.MaxInt32)
	if s.stream, err = s.proc.rpc.Solve(ctx, grpc.MaxCallRecvMsgSize(largest)); err != nil {
		return nil, brokenError{s.proc.explain(err)}
	}
	shared := s.sharedFrame()
	problem := encodeProblem(s.nlp, opts, shared)
	s.send(&pluginpb.HostMessage{Body: &pluginpb.HostMessage_Problem{Problem: problem}})
	close(begun)
	if shared != nil {
		return s.serveShared(shared)
	}
	return s.serveStream()
}

// sharedFrame returns a frame in shared memory, or nil if none is to be had.
func (s *session) sharedFrame() *frame {
	files := s.proc.shared
	if files == nil || files.reserve(8*int64(frameWords(s.nlp))) != nil {
		return nil
	}
	f, err := files.mapFrame(s.nlp)
	if err != nil {
		return nil
	}
	f.hostBell.Store(quiet)
	f.pluginBell.Store(quiet)
	return f
}

// send drops its error, as gRPC reports the cause to the next receive.
func (s *session) send(m *pluginpb.HostMessage) {
	s.sendMu.Lock()
	defer s.sendMu.Unlock()
	_ = s.stream.Send(m)
}

func (s *session) receive() (*pluginpb.PluginMessage, error) {
	m, err := s.stream.Recv()
	if err != nil {
		return nil, brokenError{s.proc.explain(err)}
	}
	return m, nil
}

func (s *session) serveStream() (*pluginpb.Outcome, error) {
	f := newPrivateFrame(s.nlp)
	for {
		m, err := s.receive()
		if err != nil || m.GetOutcome() != nil {
			return m.GetOutcome(), err
		}
		if !f.decodeRequest(m.GetRequest()) {
			return nil, nonsense("a request that does not fit the problem")
		}
		if err := s.answer(f, f.want); err != nil {
			return nil, err
		}
		s.send(&pluginpb.HostMessage{Body: &pluginpb.HostMessage_Reply{Reply: f.encodeReply()}})
	}
}

func (s *session) serveShared(f *frame) (*pluginpb.Outcome, error) {
	files := s.proc.shared
	// The stream's only message is the outcome, and a crash breaks it, so it
	// alone decides when the solve is over.
	var last *pluginpb.PluginMessage
	var lastErr error
	var receiver sync.WaitGroup
	files.pickUp()
	receiver.Go(func() {
		last, lastErr = s.receive()
		files.hangUp()
	})
	requests := bell{state: &f.hostBell, pipe: files.hostRead, habits: &files.habits}
	replies := bell{state: &f.pluginBell, pipe: files.pluginWrite}
	var answered oracleSet
	for {
		err := requests.wait(answered)
		if errors.Is(err, io.EOF) {
			receiver.Wait()
			if lastErr == nil && last.GetOutcome() == nil {
				return nil, nonsense("a message other than its outcome")
			}
			return last.GetOutcome(), lastErr
		}
		if err == nil {
			answered = f.want // read once, as the plugin can change it at any time
			err = s.answer(f, answered)
		}
		if err != nil {
			return nil, err
		}
		// The deadline is that of a hang-up, which a later wait reports.
		if err := replies.ring(); err != nil && !errors.Is(err, os.ErrDeadlineExceeded) {
			return nil, err
		}
	}
}

// answer evaluates a request at the point in f. Any error but ErrNotFinite ends the solve.
func (s *session) answer(f *frame, want oracleSet) error {
	s.evaluating.begin()
	defer s.evaluating.end()
	if want == 0 || want >= 1<<oracleCount {
		return nonsense("a request for functions that do not exist")
	}
	began, notFinite := time.Now(), oracleSet(0)
	for o := range oracleCount {
		if !want.has(o) {
			continue
		}
		switch err := f.evaluate(o, s.nlp.Oracles); {
		case errors.Is(err, solver.ErrNotFinite):
			notFinite |= 1 << o
		case err != nil:
			return fmt.Errorf("evaluating the problem: %w", err)
		}
	}
	s.inOracles += time.Since(began)
	f.notFinite = notFinite
	if want.has(gradient) && notFinite == 0 && kernel.AllFinite(f.x) {
		s.iterate = append(s.iterate[:0], f.x...)
	}
	return nil
}

// transport returns what is left of a solve's time after the solver and the
// oracles, or zero if the solver's share is not known.
func (s *session) transport(total time.Duration) time.Duration {
	if s.inSolver <= 0 {
		return 0
	}
	return max(0, total-s.inOracles-min(s.inSolver, total))
}

func nonsense(what string) error { return brokenError{errors.New("sent " + what)} }
