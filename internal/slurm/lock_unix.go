//go:build unix

package slurm

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// heldByAnother locks the file until it is closed, unless another process has.
// Some cluster file systems have no locks, which must not stop a run.
func heldByAnother(f *os.File) bool {
	return errors.Is(unix.Flock(int(f.Fd()), unix.LOCK_EX|unix.LOCK_NB), unix.EWOULDBLOCK)
}
