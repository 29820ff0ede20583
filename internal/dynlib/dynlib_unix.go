//go:build unix

package dynlib

import (
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"

	"github.com/ebitengine/purego"
	"golang.org/x/sys/unix"
)

// open keeps to one thread, as does lookUp, since C keeps the reason for a failure in the thread that had it.
func open(name string) (uintptr, error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	return purego.Dlopen(name, purego.RTLD_NOW|purego.RTLD_LOCAL)
}

func lookUp(handle uintptr, symbol string) (uintptr, error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	return purego.Dlsym(handle, symbol)
}

// isAbsent reports whether err from loading name means that there is no such file.
func isAbsent(name string, err error) bool {
	if filepath.IsAbs(name) {
		_, err := os.Stat(name)
		return err != nil
	}
	return strings.Contains(err.Error(), name+": cannot open") || strings.Contains(err.Error(), name+": No such file")
}

// dlInfo is C's Dl_info.
type dlInfo struct {
	file *byte
	_    [3]uintptr
}

type cLibrary struct {
	fflush func(stream uintptr) int32
	dladdr func(addr uintptr, info *dlInfo) int32
}

var libc = sync.OnceValue(func() (c cLibrary) {
	purego.RegisterLibFunc(&c.fflush, purego.RTLD_DEFAULT, "fflush")
	purego.RegisterLibFunc(&c.dladdr, purego.RTLD_DEFAULT, "dladdr")
	return c
})

func fileOf(addr uintptr) string {
	var info dlInfo
	if libc().dladdr(addr, &info) == 0 {
		return ""
	}
	path, _ := filepath.EvalSymlinks(unix.BytePtrToString(info.file))
	return path
}

// Flush writes out what C code has printed. C holds it back when the output is a pipe.
func Flush() { libc().fflush(0) }

// Capture runs f and returns what it writes to descriptor 1, in place of
// printing it. If the descriptor cannot be diverted, f prints as usual.
func Capture(f func()) string {
	restore, text, err := divertOutput()
	f()
	if err != nil {
		return ""
	}
	restore()
	return <-text
}

func divertOutput() (restore func(), text <-chan string, err error) {
	Flush()
	r, w, err := os.Pipe()
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = w.Close() }()
	read := make(chan string, 1)
	go func() {
		data, _ := io.ReadAll(r)
		_ = r.Close()
		read <- string(data)
	}()
	saved, err := unix.Dup(unix.Stdout)
	if err != nil {
		return nil, nil, err
	}
	restore = func() {
		Flush()
		_ = unix.Dup2(saved, unix.Stdout)
		_ = unix.Close(saved)
	}
	if err := unix.Dup2(int(w.Fd()), unix.Stdout); err != nil {
		restore()
		return nil, nil, err
	}
	return restore, read, nil
}
