//go:build !linux

package main

import "time"

var started = time.Now()

// cpuTime is wall time where the benchmark only draws tables.
func cpuTime() time.Duration { return time.Since(started) }
