package plugin

import "context"

// Prepare starts a process in the background, unless one is idle or on its way,
// so that it is ready when the problem is. It is optional, and reports no
// fault: the solve that needs the process does.
func (c *Client) Prepare() { c.pool.prepare() }

// A headStart is the start of a process that no solve has asked for yet.
type headStart struct {
	cancel context.CancelFunc
	done   chan struct{} // closed once the process is idle, or err is set
	err    error
}

func (p *pool) prepare() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed || len(p.idle) > 0 || p.early != nil {
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	h := &headStart{cancel: cancel, done: make(chan struct{})}
	p.early = h
	go func() {
		defer close(h.done)
		defer cancel()
		var proc *process
		if proc, h.err = p.start(ctx); h.err == nil {
			p.release(proc)
		}
		p.mu.Lock()
		defer p.mu.Unlock()
		if p.early == h {
			p.early = nil
		}
	}()
}

// awaitHeadStart sees a head start through, if there is one, and abandons it
// when ctx ends. Only one caller waits, as others need processes of their own.
func (p *pool) awaitHeadStart(ctx context.Context) error {
	p.mu.Lock()
	h := p.early
	p.early = nil
	p.mu.Unlock()
	if h == nil {
		return nil
	}
	defer context.AfterFunc(ctx, h.cancel)()
	<-h.done
	return h.err
}
