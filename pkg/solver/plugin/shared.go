package plugin

import (
	"os"
	"time"
)

// sharedFiles are what a plugin inherits for fast oracle calls: the memory
// that holds the frame, and a pipe for each bell. None has a name, so no other
// user can open them and they vanish with the two processes.
type sharedFiles struct {
	memory                  *os.File
	hostRead, hostWrite     *os.File
	pluginRead, pluginWrite *os.File

	// mapped lasts from solve to solve, as each page of a new mapping costs a fault.
	mapped []byte
	// habits are those of the bell that this process waits for.
	habits habits
}

// inherited returns the files that become a plugin's descriptors 3, 4 and 5.
func (s *sharedFiles) inherited() []*os.File {
	return []*os.File{s.memory, s.hostWrite, s.pluginRead}
}

// reserve makes the memory at least size bytes long. It never shrinks.
func (s *sharedFiles) reserve(size int64) error {
	info, err := s.memory.Stat()
	if err != nil || info.Size() >= size {
		return err
	}
	return s.memory.Truncate(size)
}

// pickUp undoes hangUp, for the next solve.
func (s *sharedFiles) pickUp() { _ = s.pluginWrite.SetWriteDeadline(time.Time{}) }

// hangUp ends the host's wait for its bell, and for room in the pipe of a plugin that does not read it.
func (s *sharedFiles) hangUp() {
	_ = s.pluginWrite.SetWriteDeadline(time.Unix(1, 0))
	_, _ = s.hostWrite.Write([]byte{hangUpByte}) // cannot fail, as the host holds both ends
}

func (s *sharedFiles) close() {
	s.unmap()
	for _, f := range []*os.File{s.memory, s.hostRead, s.hostWrite, s.pluginRead, s.pluginWrite} {
		_ = f.Close() // nil after a failed set-up, which Close allows
	}
}
