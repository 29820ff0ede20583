package limits

import (
	"math"
	"os"
	"strconv"
	"strings"
	"syscall"
)

// addressCap returns the bytes that ulimit -v allows, or 0 if there is no such cap.
func addressCap() int {
	var addresses syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &addresses) != nil || addresses.Cur > math.MaxInt {
		return 0
	}
	return int(addresses.Cur)
}

// withinCaps lowers a number of bytes to what the system's caps on this process leave room for.
func withinCaps(bytes int) int {
	if addresses := addressCap(); addresses > 0 {
		// The runtime reserves over a gigabyte of addresses that it never uses.
		bytes = min(bytes, addresses/8*3)
	}
	for _, path := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		content, _ := os.ReadFile(path) // no file, no cap
		if capped, err := strconv.Atoi(strings.TrimSpace(string(content))); err == nil {
			bytes = min(bytes, capped/2)
		}
	}
	const round = 1e6
	return max(bytes/round, 1) * round
}
