package main

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// A job is one run of a worker.
type job struct {
	command     []string
	environment []string // beside that of oneThread
	// steps are those that the worker reports, in order. The first that is missing is blamed for its end.
	steps   []string
	timeout time.Duration // of CPU time, for each step
	memory  float64       // in bytes
	// After a step that took longer than enough, if that is set, the others are dropped.
	enough time.Duration
}

// oneThread returns the environment of a worker, with no setting that would tune one tool.
func oneThread() []string {
	environment := slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return slices.ContainsFunc([]string{"OPENBLAS_", "GOGC=", "GOMEMLIMIT=", "pounce_options="},
			func(prefix string) bool { return strings.HasPrefix(entry, prefix) })
	})
	return append(environment, "GOMAXPROCS=1", "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "RAYON_NUM_THREADS=1")
}

// An outcome is what became of a job.
type outcome struct {
	measurements []measurement
	// text is the output other than measurements.
	text string
	// busy is the share of its life for which the worker had a processor.
	busy float64
}

// run returns an error only if the worker cannot start, or ctx ends.
func (j job) run(ctx context.Context) (outcome, error) {
	cmd := exec.CommandContext(ctx, j.command[0], j.command[1:]...)
	var complaints bytes.Buffer
	cmd.Env, cmd.Stderr, cmd.WaitDelay = append(oneThread(), j.environment...), &complaints, time.Second
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return outcome{}, err
	}
	began := time.Now()
	if err := cmd.Start(); err != nil {
		return outcome{}, fmt.Errorf("%w; bench/run installs the peers", err)
	}
	lines := make(chan string)
	go func() {
		defer close(lines)
		for in := bufio.NewScanner(stdout); in.Scan(); {
			lines <- in.Text()
		}
	}()
	o, end := j.watch(cmd.Process, lines)
	if err := cmd.Wait(); end.Status == "" {
		end.Status, end.Note = failed, cmp.Or(lastLine(complaints.String()), fmt.Sprint("the worker ended with ", err))
	}
	o.busy = min(1, (cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime()).Seconds()/time.Since(began).Seconds())
	if n := len(o.measurements); n < len(j.steps) && !j.hadEnough(o) {
		o.measurements = append(o.measurements, end.as(j.steps[n]))
	}
	return o, ctx.Err()
}

func (j job) hadEnough(o outcome) bool {
	return j.enough > 0 && slices.ContainsFunc(o.measurements, func(m measurement) bool { return m.CPU > j.enough.Seconds() })
}

// watch collects a worker's lines to their end. If it has to stop the worker, it says how far the step had come.
func (j job) watch(worker *os.Process, lines <-chan string) (o outcome, end measurement) {
	// A worker that waits uses no CPU time, and one on a busy machine little.
	const patience = 20
	ticker := time.NewTicker(50 * time.Millisecond)
	defer ticker.Stop()
	began, used := time.Now(), time.Duration(0)
	for {
		select {
		case line, open := <-lines:
			var m measurement
			if !open {
				return o, end
			} else if json.Unmarshal([]byte(line), &m) != nil {
				o.text += line + "\n"
				continue
			}
			began, used = time.Now(), cpuTimeOf(worker.Pid)
			if m.Step != readyStep && end.Status == "" {
				o.measurements = append(o.measurements, m)
			}
			if j.hadEnough(o) {
				_ = worker.Kill() // it may have just ended
			}
		case <-ticker.C:
			wall, cpu, peak := time.Since(began), cpuTimeOf(worker.Pid)-used, peakMemory(worker.Pid)
			if end.Status != "" || cpu < j.timeout && wall < patience*j.timeout && peak < j.memory {
				continue
			}
			end = measurement{Wall: wall.Seconds(), CPU: cpu.Seconds(), Peak: peak, Status: stopped, Note: "out of time"}
			if peak >= j.memory {
				end.Note = "out of memory"
			}
			_ = worker.Kill() // it may have just ended
		}
	}
}

func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return text[strings.LastIndexByte(text, '\n')+1:]
}
