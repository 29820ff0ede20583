package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"time"
)

var pounceOracles = regexp.MustCompile(`TotalFunctionEvaluations\.*: *([0-9.]+)s`)

// runPOUNCE solves a .nl file once, with POUNCE's own reader and oracles, whose time it takes off.
func (r *runner) runPOUNCE(path string, limit time.Duration) measurement {
	reportPath := filepath.Join(r.scratch, "pounce.json")
	_ = os.Remove(reportPath)                                                   // there is none at first
	if content, _ := os.ReadFile(path); bytes.HasPrefix(content, []byte("b")) { // POUNCE reports what it cannot read
		text := filepath.Join(r.scratch, "text.nl")
		_ = os.Remove(text)
		r.start(job{command: []string{aslProgram, "text", path, text}})
		path = text
	}
	// Left to choose, it may try a conic method first and leave that out of its time.
	o := r.start(job{timeout: 2*limit + time.Second, command: []string{
		pounceProgram, path, "--no-sol", "--no-options-file", "--json-output", reportPath, "solver_selection=nlp",
		"tol=1e-8", "print_level=0", "print_timing_statistics=yes", fmt.Sprint("max_cpu_time=", limit.Seconds()),
	}})
	var report struct {
		Solution struct {
			Status    string `json:"status_upstream"`
			Objective float64
		}
		Statistics struct {
			Iterations int     `json:"iteration_count"`
			Seconds    float64 `json:"total_wallclock_time_secs"`
		}
	}
	m := measurement{key: key{Step: solverStep}, Status: failed}
	if content, err := os.ReadFile(reportPath); errors.Join(err, json.Unmarshal(content, &report)) != nil {
		m.Note = "POUNCE wrote no report"
		return m
	}
	// The time in oracles comes in whole milliseconds, which can be more than a small solve takes.
	m.Wall, m.Iterations = report.Statistics.Seconds, report.Statistics.Iterations
	if inOracles := sumOf(pounceOracles, o.text); inOracles < m.Wall {
		m.Wall -= inOracles
	}
	m.CPU = o.busy * m.Wall
	switch status := report.Solution.Status; status {
	case "Solve_Succeeded", "Solved_To_Acceptable_Level", "Feasible_Point_Found":
		m.Status, m.Objective = "", report.Solution.Objective
	case "Maximum_CpuTime_Exceeded":
		m.Status = stopped
	default:
		m.Note = status
	}
	return m
}

// sumOf adds up the numbers that a pattern's group matches.
func sumOf(pattern *regexp.Regexp, text string) (sum float64) {
	for _, match := range pattern.FindAllStringSubmatch(text, -1) {
		var x float64
		_, _ = fmt.Sscan(match[1], &x) // the pattern admits only numbers
		sum += x
	}
	return sum
}
