package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"time"
)

// Rounds go on for a budget of CPU time. The peers have the same rule, in peers/measure.py and peers/asl.c.
const (
	usualBudget = 300 * time.Millisecond
	cuteBudget  = 20 * time.Millisecond
	// Calls shorter than this are timed several at once.
	shortestRound = time.Millisecond
)

// timed returns the median times of a call, and the peak memory after the first. An error ends the rounds.
func timed(step string, budget time.Duration, call func() error) measurement {
	m := measurement{key: key{Step: step}}
	var walls, cpus []float64
	for batch, end := 1, cpuTime()+budget; ; {
		var err error
		began, used := time.Now(), cpuTime()
		for k := 0; k < batch && err == nil; k++ {
			err = call()
		}
		wall, cpu := time.Since(began), cpuTime()-used
		walls, cpus = append(walls, wall.Seconds()/float64(batch)), append(cpus, cpu.Seconds()/float64(batch))
		if m.Peak == 0 {
			m.Peak = peakMemory(os.Getpid())
		}
		if err != nil {
			m.Status, m.Note = failed, err.Error()
		}
		if err != nil || cpuTime() >= end {
			m.Wall, m.CPU = median(walls), median(cpus)
			return m
		}
		if cpu < shortestRound {
			batch, walls, cpus = 2*batch, nil, nil
		}
	}
}

func median(x []float64) float64 {
	slices.Sort(x)
	return (x[(len(x)-1)/2] + x[len(x)/2]) / 2
}

// procField returns what follows a label on its line in a file of /proc, or nothing.
func procField(path, label string) string {
	content, _ := os.ReadFile(path) // a process that has ended has no fields
	_, rest, _ := strings.Cut(string(content), label)
	line, _, _ := strings.Cut(rest, "\n")
	return strings.Trim(line, ": \t")
}

// peakMemory returns the most bytes that a process has held. Unlike the figure
// of getrusage, it does not start at that of the parent.
func peakMemory(pid int) (bytes float64) {
	_, _ = fmt.Sscan(procField(fmt.Sprintf("/proc/%d/status", pid), "VmHWM"), &bytes)
	return 1024 * bytes
}

// cpuTimeOf returns the CPU time of another process, to a hundredth of a second.
func cpuTimeOf(pid int) time.Duration {
	const userField, tick = 11, 10 * time.Millisecond
	var user, system time.Duration
	if fields := strings.Fields(procField(fmt.Sprintf("/proc/%d/stat", pid), ")")); len(fields) > userField+1 {
		_, _ = fmt.Sscan(fields[userField]+" "+fields[userField+1], &user, &system)
	}
	return (user + system) * tick
}
