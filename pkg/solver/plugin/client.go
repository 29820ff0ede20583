// Package plugin runs a solver in a process of its own, so that a crash or a
// licence check in its C library never touches the caller's process.
//
// A program calls [Find] or [Open] and uses the [Client] as a [solver.Solver].
// A plugin is an executable named nlpx-solver-NAME whose main calls [Serve].
// The two talk through hashicorp/go-plugin over gRPC. The oracles stay in the
// host, and their vectors pass through shared memory where the system has it.
package plugin

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"google.golang.org/grpc"

	"github.com/nlpx-go/nlpx/internal/grow"
	"github.com/nlpx-go/nlpx/internal/pluginpb"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// Info describes the solver behind a plugin.
type Info struct {
	_ grow.Struct

	// Name is the name by which users choose the solver.
	Name string
	// Version is the solver's own version.
	Version string
	// Library is the file that the solver was loaded from, if there is one.
	Library string
}

// A Client is a solver behind a plugin. It is safe for concurrent use: each
// solve gets a process to itself, which later solves reuse. A process ends
// after a few idle seconds, and with the program, so Close is optional.
type Client struct {
	_ grow.Struct

	name string
	pool *pool
}

var _ solver.Solver = (*Client)(nil)

// Open returns a client for the plugin executable at path. It starts no process.
func Open(path string) *Client {
	if abs, err := filepath.Abs(path); err == nil {
		path = abs
	}
	name, _ := pluginName(filepath.Base(path))
	return &Client{name: name, pool: newPool(path)}
}

// Pinned returns a new client for the same executable, which starts it only if
// its SHA-256 checksum is the one given, in hexadecimal. The file is checked
// before each start, and a mismatch is a [solver.ErrUnavailable].
//
// The environment variable NLPX_PLUGIN_SHA256 pins every client: if it is set,
// only plugins whose checksums it lists, separated by commas, are started.
func (c *Client) Pinned(sha256 string) *Client {
	pinned := Open(c.pool.path)
	pinned.pool.pins = append(slices.Clip(c.pool.pins), pin{sha256, "the program's pin"})
	return pinned
}

// Close ends the client's idle processes, and each busy one after its solve.
// The client still works afterwards, but no longer keeps processes for reuse.
func (c *Client) Close() { c.pool.close() }

// Describe loads the solver and says what it is. If it cannot be loaded, the
// error is a [solver.ErrUnavailable] that says what is missing.
func (c *Client) Describe(ctx context.Context) (Info, error) {
	info := Info{Name: c.name}
	proc, err := c.pool.acquire(ctx)
	if err != nil {
		return info, c.unavailable(err)
	}
	var d *pluginpb.Description
	describe := func() (err error) {
		d, err = proc.rpc.Describe(context.WithoutCancel(ctx), &pluginpb.DescribeRequest{}, grpc.MaxCallRecvMsgSize(maxText))
		return err
	}
	if err := proc.promptly(ctx, "did not describe itself", describe, proc.explain); err != nil {
		return info, c.unavailable(err)
	}
	c.pool.release(proc)
	if d.GetFault() != nil {
		return info, decodeFault(d.GetFault())
	}
	return Info{Name: d.GetName(), Version: d.GetVersion(), Library: d.GetLibrary()}, nil
}

// Solve implements [solver.Solver]. The oracles run on the calling goroutine.
//
// When ctx or the time limit ends, the solver stops at its current iterate.
// One that does not is killed a few seconds later, and the result then holds
// the last point at which it asked for derivatives. So it does after a crash,
// or a hang: ten minutes without an evaluation, unless NLPX_PLUGIN_TIMEOUT
// gives another duration. Those two are a [solver.ErrUnavailable].
func (c *Client) Solve(ctx context.Context, p *solver.NLP, opts solver.Options) (solver.Result, error) {
	began := time.Now()
	if err := validate(p, opts); err != nil {
		return solver.Result{Status: solver.Failed, Message: err.Error()}, err
	}
	s := &session{nlp: p}
	res, err := c.attempt(ctx, s, opts)
	res.Transport = s.transport(time.Since(began))
	if broken := (brokenError{}); errors.As(err, &broken) {
		err = c.unavailable(broken.error)
	}
	if err != nil {
		res.Status, res.Message = solver.Failed, err.Error()
	}
	return res, err
}

func (c *Client) attempt(ctx context.Context, s *session, opts solver.Options) (solver.Result, error) {
	proc, err := c.pool.acquire(ctx)
	if err != nil {
		if ctx.Err() != nil {
			return stopped(ctx, solver.Result{X: slices.Clone(s.nlp.Start)}), nil
		}
		return solver.Result{}, brokenError{err}
	}
	s.proc = proc
	defer func() { // deferred, so that a panic in an oracle leaves no process
		if s.reusable {
			c.pool.release(proc)
		} else {
			proc.kill()
			proc.end()
		}
	}()
	return s.run(ctx, opts)
}

// A brokenError is a failure of the plugin's process. Its text continues the
// sentence "the plugin ...".
type brokenError struct{ error }

func (c *Client) unavailable(err error) error {
	return fmt.Errorf("%w: the %s plugin (%s) %w", solver.ErrUnavailable, c.name, c.pool.path, err)
}
