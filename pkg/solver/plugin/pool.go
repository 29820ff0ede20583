package plugin

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"
)

// A pool keeps the idle processes of one plugin.
type pool struct {
	path string
	pins []pin
	// maxIdle is how long a process waits for another solve, and grace how
	// long it may take to obey a request to stop.
	maxIdle, grace time.Duration

	mu     sync.Mutex
	idle   []*idler
	early  *headStart // nil unless one is under way
	closed bool
}

type idler struct {
	proc   *process
	expiry *time.Timer
}

func newPool(path string) *pool {
	return &pool{path: path, maxIdle: 5 * time.Second, grace: 3 * time.Second}
}

// acquire returns a live process, which the caller releases or ends.
func (p *pool) acquire(ctx context.Context) (*process, error) {
	if err := ctx.Err(); err != nil {
		return nil, fmt.Errorf("was not started: %w", err)
	}
	if err := p.awaitHeadStart(ctx); err != nil {
		return nil, err
	}
	for proc := p.take(); proc != nil; proc = p.take() {
		if proc.alive() {
			return proc, nil
		}
		proc.end()
	}
	return p.start(ctx)
}

func (p *pool) start(ctx context.Context) (*process, error) {
	if err := verify(p.path, p.pins); err != nil {
		return nil, err
	}
	return startProcess(ctx, p.path, p.grace)
}

// take returns the process used last, so that any surplus expires.
func (p *pool) take() *process {
	p.mu.Lock()
	defer p.mu.Unlock()
	last := len(p.idle) - 1
	if last < 0 {
		return nil
	}
	it := p.idle[last]
	p.idle = slices.Delete(p.idle, last, last+1)
	it.expiry.Stop()
	return it.proc
}

func (p *pool) release(proc *process) {
	p.mu.Lock()
	if p.closed {
		p.mu.Unlock()
		proc.end()
		return
	}
	it := &idler{proc: proc}
	it.expiry = time.AfterFunc(p.maxIdle, func() { p.expire(it) })
	p.idle = append(p.idle, it)
	p.mu.Unlock()
}

func (p *pool) expire(it *idler) {
	p.mu.Lock()
	i := slices.Index(p.idle, it)
	if i >= 0 {
		p.idle = slices.Delete(p.idle, i, i+1)
	}
	p.mu.Unlock()
	if i >= 0 {
		it.proc.end()
	}
}

func (p *pool) close() {
	p.mu.Lock()
	p.closed = true
	p.mu.Unlock()
	ended, end := context.WithCancel(context.Background())
	end()
	_ = p.awaitHeadStart(ended) // nobody wants that process, or its fault
	for proc := p.take(); proc != nil; proc = p.take() {
		proc.end()
	}
}
