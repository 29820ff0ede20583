//go:build unix

package plugin

import (
	"fmt"
	"os"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

func createSharedFiles() (*sharedFiles, error) {
	s := &sharedFiles{}
	var err error
	if s.memory, err = createMemory(); err == nil {
		s.hostRead, s.hostWrite, err = os.Pipe()
	}
	if err == nil {
		s.pluginRead, s.pluginWrite, err = os.Pipe()
	}
	if err != nil {
		s.close()
		return nil, err
	}
	// Fd makes reads block. The kernel then wakes the reader itself, which is
	// quicker than going through Go's poller.
	s.hostRead.Fd()
	return s, nil
}

// inheritSharedFiles returns the plugin's side of sharedFiles.inherited.
func inheritSharedFiles() *sharedFiles {
	inherit := func(fd int, name string) *os.File {
		unix.CloseOnExec(fd)
		return os.NewFile(uintptr(fd), name)
	}
	return &sharedFiles{
		memory:     inherit(3, "shared memory"),
		hostWrite:  inherit(4, "host's bell"),
		pluginRead: inherit(5, "plugin's bell"),
	}
}

// mapFrame returns p's frame, for which the memory must be large enough. It
// lasts until the next call.
func (s *sharedFiles) mapFrame(p *solver.NLP) (*frame, error) {
	words := frameWords(p)
	if len(s.mapped) < 8*words {
		s.unmap()
		var err error
		if s.mapped, err = unix.Mmap(int(s.memory.Fd()), 0, 8*words, unix.PROT_READ|unix.PROT_WRITE, mapFlags); err != nil {
			return nil, fmt.Errorf("mapping shared memory: %w", err)
		}
	}
	return newFrame(p, unsafe.Slice((*float64)(unsafe.Pointer(&s.mapped[0])), words)), nil
}

func (s *sharedFiles) unmap() {
	if s.mapped != nil {
		_ = unix.Munmap(s.mapped)
		s.mapped = nil
	}
}
