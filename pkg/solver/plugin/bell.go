package plugin

import (
	"io"
	"os"
	"sync/atomic"
	"time"
)

// A bell lets one process wake another. The waiter first watches a word of
// shared memory, which needs no system call on either side, and then sleeps on
// a pipe. Each ring is waited for before the next.
type bell struct {
	state *atomic.Uint32
	pipe  *os.File // the end that this side of the bell needs
	// habits are needed only to wait.
	habits *habits
}

// The states of a bell.
const (
	quiet uint32 = iota
	rung
	sleeping
)

// The bytes in a bell's pipe.
const (
	wakeByte byte = iota
	hangUpByte
)

func (b *bell) ring() error {
	if b.state.Swap(rung) != sleeping {
		return nil
	}
	_, err := b.pipe.Write([]byte{wakeByte})
	return err
}

// wait returns nil after a ring, and io.EOF after a hangUpByte. Its argument
// is the latest request.
func (b *bell) wait(after oracleSet) error {
	began := time.Now()
	watched := b.habits.shouldWatch(after)
	heard := watched && b.watch(began)
	if !heard && b.state.CompareAndSwap(quiet, sleeping) {
		var got [1]byte
		if _, err := b.pipe.Read(got[:]); err != nil {
			return err
		}
		if got[0] == hangUpByte {
			return io.EOF
		}
	}
	b.state.Swap(quiet) // a swap, as reading the ringer's word orders its other writes before ours
	b.habits.learn(after, time.Since(began), watched, heard)
	return nil
}

// watch spins until the bell rings or the waiter's patience ends.
func (b *bell) watch(since time.Time) bool {
	for b.state.Load() != rung {
		if time.Since(since) > patience {
			return false
		}
	}
	return true
}
