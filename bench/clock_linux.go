package main

import (
	"time"

	"golang.org/x/sys/unix"
)

// cpuTime returns the time that all threads of this process have run.
func cpuTime() time.Duration {
	var t unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_PROCESS_CPUTIME_ID, &t) // it fails only for an unknown clock
	return time.Duration(t.Nano())
}
