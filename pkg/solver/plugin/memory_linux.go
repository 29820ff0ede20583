package plugin

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// mapFlags map all pages at once, which is cheaper than a fault for each.
const mapFlags = unix.MAP_SHARED | unix.MAP_POPULATE

// createMemory returns memory that cannot shrink, since a plugin that cut it
// short would crash the host at its next access.
func createMemory() (*os.File, error) {
	const name = "nlpx-oracles"
	fd, err := unix.MemfdCreate(name, unix.MFD_CLOEXEC|unix.MFD_ALLOW_SEALING)
	if err != nil {
		return nil, err
	}
	_, err = unix.FcntlInt(uintptr(fd), unix.F_ADD_SEALS, unix.F_SEAL_SHRINK)
	if err := errors.Join(err, unix.Fchmod(fd, 0o600)); err != nil {
		_ = unix.Close(fd)
		return nil, err
	}
	return os.NewFile(uintptr(fd), name), nil
}
