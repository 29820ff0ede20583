//go:build unix && !linux

package plugin

import (
	"os"

	"golang.org/x/sys/unix"
)

const mapFlags = unix.MAP_SHARED

// createMemory returns a file of mode 0600 that has already lost its name.
func createMemory() (*os.File, error) {
	f, err := os.CreateTemp("", "nlpx-oracles")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(f.Name()); err != nil {
		_ = f.Close()
		return nil, err
	}
	return f, nil
}
