package filelock

import (
	"errors"
	"os"

	"golang.org/x/sys/windows"
)

// Claim locks a file until it is closed or the process dies, and fails only if
// another holds it. Windows keeps readers out of what is locked, so that is a byte far past the end.
func Claim(file *os.File) error {
	const flags = windows.LOCKFILE_EXCLUSIVE_LOCK | windows.LOCKFILE_FAIL_IMMEDIATELY
	err := windows.LockFileEx(windows.Handle(file.Fd()), flags, 0, 1, 0, &windows.Overlapped{OffsetHigh: 1 << 30})
	if errors.Is(err, windows.ERROR_LOCK_VIOLATION) {
		return errLocked
	}
	return nil
}
