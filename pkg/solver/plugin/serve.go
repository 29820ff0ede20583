package plugin

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/signal"
	"path/filepath"
	"sync"
	"syscall"
	"time"

	"github.com/hashicorp/go-hclog"
	goplugin "github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"github.com/nlpx-go/nlpx/internal/pluginpb"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// Serve is the whole of a plugin's main function. It returns, or exits the
// process, when the host has finished with the plugin or has died.
//
// It calls load when the solver is first needed. An error from load should say
// what is missing and how to get it; the host sees a [solver.ErrUnavailable].
//
// The solver gets one problem at a time, whose sizes and patterns are checked.
// When its context ends, it should return [solver.Interrupted] with its
// current point. All that the process writes to its standard output and error,
// from Go or C, goes to the host's Options.Log; C's buffers must be flushed
// before Solve returns. Processes that the solver starts are killed with the plugin.
func Serve(load func() (solver.Solver, Info, error)) {
	if os.Getenv(handshake.MagicCookieKey) != handshake.MagicCookieValue {
		fmt.Fprintf(os.Stderr, "%s is a solver plugin, which nlpx starts by itself. Try \"nlpx solvers\".\n",
			filepath.Base(os.Args[0]))
		os.Exit(2)
	}
	exitWithHost()
	s := &server{load: load, stdout: os.Stdout, stderr: os.Stderr, shared: sync.OnceValue(inheritSharedFiles)}
	goplugin.Serve(&goplugin.ServeConfig{
		HandshakeConfig: handshake,
		Plugins:         goplugin.PluginSet{serviceName: service{server: s}},
		Logger:          hclog.New(&hclog.LoggerOptions{Level: hclog.Error, DisableTime: true}),
		GRPCServer: func(opts []grpc.ServerOption) *grpc.Server {
			return grpc.NewServer(append(opts, grpc.MaxRecvMsgSize(math.MaxInt32),
				grpc.StaticConnWindowSize(window), grpc.StaticStreamWindowSize(window))...)
		},
	})
}

// exitWithHost arranges to leave when the host drops the lifeline, or on
// SIGTERM, which the host's death may also bring.
func exitWithHost() {
	// Printing to a dead host must not end the process before it has tidied up.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	terminated := make(chan os.Signal, 1)
	signal.Notify(terminated, syscall.SIGTERM)
	go func() {
		<-terminated
		leave()
	}()
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		leave()
	}()
}

// leave exits, and takes along the socket and the solver's own processes.
func leave() {
	// A host that died before it connected has not removed the socket.
	if dir := os.Getenv(goplugin.EnvUnixSocketDir); dir != "" {
		entries, _ := os.ReadDir(dir)
		for _, e := range entries {
			if e.Type()&os.ModeSocket != 0 {
				_ = os.Remove(filepath.Join(dir, e.Name()))
			}
		}
		_ = os.Remove(dir)
	}
	killGroup(os.Getpid())
	os.Exit(0)
}

// server is the plugin's side of the protocol.
type server struct {
	pluginpb.UnimplementedSolverServer
	load           func() (solver.Solver, Info, error)
	stdout, stderr *os.File
	shared         func() *sharedFiles

	mu     sync.Mutex // held for the whole of a call
	solver solver.Solver
	info   Info
}

func (s *server) ensureLoaded() error {
	if s.solver != nil {
		return nil
	}
	// go-plugin has swapped these for streams that are out of step with C's output.
	os.Stdout, os.Stderr = s.stdout, s.stderr
	loaded, info, err := s.load()
	switch {
	case err == nil:
		s.solver, s.info = loaded, info
	case !errors.Is(err, solver.ErrUnavailable):
		err = fmt.Errorf("%w: %w", solver.ErrUnavailable, err)
	}
	return err
}

func (s *server) Describe(context.Context, *pluginpb.DescribeRequest) (*pluginpb.Description, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	err := s.ensureLoaded()
	return &pluginpb.Description{
		Name: validText(s.info.Name), Version: validText(s.info.Version), Library: validText(s.info.Library),
		Fault: encodeFault(err),
	}, nil
}

func (s *server) Solve(stream pluginpb.Solver_SolveServer) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	first, err := stream.Recv()
	if err != nil {
		return err
	}
	res, took, err := s.solve(stream, first.GetProblem())
	outcome := encodeOutcome(res, err)
	outcome.SolverNanos = int64(took)
	if _, err := io.WriteString(s.stdout, endOfLog); err != nil {
		return err
	}
	return stream.Send(&pluginpb.PluginMessage{Body: &pluginpb.PluginMessage_Outcome{Outcome: outcome}})
}

// solve also returns the time that the solver would have taken in the host's own process, without its oracles.
func (s *server) solve(stream pluginpb.Solver_SolveServer, problem *pluginpb.Problem) (solver.Result, time.Duration, error) {
	began := time.Now()
	err := s.ensureLoaded()
	loading := time.Since(began)
	if err != nil {
		return solver.Result{}, loading, err
	}
	p, opts := decodeProblem(problem)
	if problem.GetOptions().GetLog() {
		opts.Log = s.stdout
	}
	ctx, stop := context.WithCancel(stream.Context())
	defer stop()
	replies := make(chan *pluginpb.Reply, 1)
	go listen(stream, replies, stop)

	var oracles *hostOracles
	if problem.GetSharedMemory() {
		f, err := s.shared().mapFrame(p)
		if err != nil {
			return solver.Result{}, loading, fmt.Errorf("%w; set %s=stream to do without", err, transportEnv)
		}
		f.loadPattern(jacobian, p.Jacobian)
		f.loadPattern(hessian, p.Hessian)
		oracles = newHostOracles(p, f, sharedTrip(f, s.shared()))
	} else {
		f := newPrivateFrame(p)
		oracles = newHostOracles(p, f, streamTrip(f, stream, replies))
	}
	p.Oracles, began = oracles, time.Now()
	res, err := s.solver.Solve(ctx, p, opts)
	return res, loading + time.Since(began) - oracles.spent, err
}

// listen sorts the host's messages until the stream ends.
func listen(stream pluginpb.Solver_SolveServer, replies chan<- *pluginpb.Reply, stop func()) {
	defer close(replies)
	for {
		m, err := stream.Recv()
		switch {
		case err != nil:
			return
		case m.GetReply() != nil:
			replies <- m.GetReply()
		case m.GetStop() != nil:
			stop()
		}
	}
}

func sharedTrip(f *frame, files *sharedFiles) func() error {
	requests := bell{state: &f.hostBell, pipe: files.hostWrite}
	replies := bell{state: &f.pluginBell, pipe: files.pluginRead, habits: &files.habits}
	return func() error {
		if err := requests.ring(); err != nil {
			return err
		}
		return replies.wait(f.want)
	}
}

func streamTrip(f *frame, stream pluginpb.Solver_SolveServer, replies <-chan *pluginpb.Reply) func() error {
	return func() error {
		request := &pluginpb.PluginMessage_Request{Request: f.encodeRequest()}
		if err := stream.Send(&pluginpb.PluginMessage{Body: request}); err != nil {
			return err
		}
		reply, ok := <-replies
		if !ok {
			return errors.New("the host has ended the solve")
		}
		f.decodeReply(reply)
		return nil
	}
}
