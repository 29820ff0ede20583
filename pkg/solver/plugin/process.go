package plugin

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"github.com/hashicorp/go-hclog"
	goplugin "github.com/hashicorp/go-plugin"
	"github.com/hashicorp/go-plugin/runner"
	"google.golang.org/grpc"

	"github.com/nlpx-go/nlpx/internal/pluginpb"
)

const (
	// exitTimeout is how long a process that is on its way out may take.
	exitTimeout = time.Second
	// transportEnv set to "stream" turns shared memory off.
	transportEnv = "NLPX_PLUGIN_TRANSPORT"
	// Windows has a loopback port in place of a socket in a private folder.
	needsTLS = runtime.GOOS == "windows"
)

var errPublicSocket = errors.New("offered an address other than its private socket")

// A process is a running plugin and the host's connections to it.
type process struct {
	*child
	client   *goplugin.Client
	rpc      pluginpb.SolverClient
	shared   *sharedFiles // nil if the oracles use the stream
	grace    time.Duration
	timeouts timeouts
}

func startProcess(ctx context.Context, path string, grace time.Duration) (*process, error) {
	limits, err := readTimeouts()
	if err != nil {
		return nil, err
	}
	p := &process{child: newChild(path), grace: grace, timeouts: limits}
	if os.Getenv(transportEnv) != "stream" {
		p.shared, _ = createSharedFiles() // without them, the stream does the job
	}
	if p.shared != nil {
		p.cmd.ExtraFiles = p.shared.inherited()
	}
	if err := p.promptly(ctx, "did not complete its handshake", p.connect, p.explainStart); err != nil {
		return nil, err
	}
	return p, nil
}

// promptly makes a call that should not take long, and that returns when the
// process dies. If the call fails, the process is ended.
func (p *process) promptly(ctx context.Context, lapse string, call func() error, explain func(error) error) error {
	limited, cancel := context.WithTimeout(ctx, p.timeouts.start)
	defer cancel()
	spare := context.AfterFunc(limited, p.kill)
	err := call()
	switch inTime := spare(); {
	case inTime && err == nil:
		return nil
	case inTime:
		err = explain(err)
	case ctx.Err() != nil:
		err = fmt.Errorf("gave no answer: %w", ctx.Err())
	default:
		err = hung(lapse, p.timeouts.start, p.output)
	}
	p.kill()
	p.end()
	return err
}

func (p *process) connect() error {
	// Once connected, nobody needs the socket's name. Removing it then leaves
	// nothing behind, however the two processes end.
	defer func() { _ = os.RemoveAll(p.socketDir) }()

	p.client = goplugin.NewClient(&goplugin.ClientConfig{
		HandshakeConfig:  handshake,
		Plugins:          goplugin.PluginSet{serviceName: service{}},
		AllowedProtocols: []goplugin.Protocol{goplugin.ProtocolGRPC},
		Logger:           hclog.NewNullLogger(),
		StartTimeout:     math.MaxInt64, // promptly keeps the time
		UnixSocketConfig: &goplugin.UnixSocketConfig{TempDir: socketParent()},
		AutoMTLS:         needsTLS,
		GRPCDialOptions: []grpc.DialOption{
			grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(maxText)), // go-plugin's own calls take 2 GB otherwise
			grpc.WithStaticConnWindowSize(window), grpc.WithStaticStreamWindowSize(window),
		},
		RunnerFunc: func(_ hclog.Logger, spec *exec.Cmd, dir string) (runner.Runner, error) {
			p.socketDir, p.cmd.Env = dir, spec.Env
			if !needsTLS { // a host that is itself some program's plugin has inherited one
				p.cmd.Env = append(p.cmd.Env, "PLUGIN_CLIENT_CERT=")
			}
			return p.child, nil
		},
	})
	conn, err := p.client.Client()
	if err != nil {
		return err
	}
	if err := conn.Ping(); err != nil {
		return err
	}
	rpc, err := conn.Dispense(serviceName)
	if err != nil {
		return err
	}
	p.rpc = rpc.(pluginpb.SolverClient)
	return nil
}

// socketParent returns a temporary folder short enough for a socket's address,
// which has room for about a hundred bytes.
func socketParent() string {
	const longest = 60
	if dir := os.TempDir(); len(dir) <= longest || runtime.GOOS == "windows" {
		return dir
	}
	return "/tmp"
}

// end stops the process and frees all that the host holds for it.
func (p *process) end() {
	p.shutDown()
	p.client.Kill()
	if p.shared != nil {
		p.shared.close()
	}
}

// explain turns the error of a call into what became of the process.
func (p *process) explain(err error) error {
	if p.exitsWithin(exitTimeout) {
		return fmt.Errorf("crashed (%s)%s", p.cmd.ProcessState, p.output.lastWords())
	}
	return fmt.Errorf("broke off: %w", err)
}

func (p *process) explainStart(err error) error {
	switch {
	case p.cmd.Process == nil:
		return fmt.Errorf("could not be started: %w", err)
	case errors.Is(err, errPublicSocket):
		return err
	case strings.Contains(strings.ToLower(err.Error()), "incompatible"):
		return fmt.Errorf("does not speak version %d of the plugin protocol; build it with the same nlpx as this program",
			protocolVersion)
	case p.exitsWithin(exitTimeout):
		return fmt.Errorf("did not answer as an nlpx plugin (%s)%s", p.cmd.ProcessState, p.output.lastWords())
	}
	return fmt.Errorf("could not be reached: %w", err)
}
