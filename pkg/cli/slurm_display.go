package cli

import (
	"fmt"
	"time"

	"github.com/nlpx-go/nlpx/internal/slurm"
)

// A clusterDisplay shows the state of the shards: on a terminal in one line that it redraws, and else in a
// line now and then. A bar beside the counts would not fit in 80 columns.
type clusterDisplay struct {
	app    *app
	bar    progressBar
	pieces int
	unit   string
	logged string
}

func (a *app) newClusterDisplay(pieces int, unit string) *clusterDisplay {
	return &clusterDisplay{app: a, bar: progressBar{terminal: a.Stderr}, pieces: pieces, unit: unit}
}

func (d *clusterDisplay) show(p slurm.Progress) {
	const pause = 10 * time.Second
	line := fmt.Sprintf("%d/%d %s; shards: %d done, %d running, %d waiting", p.Pieces, d.pieces, d.unit, p.Complete, p.Running, p.Waiting)
	if p.Reason != "" {
		line += fmt.Sprintf(" (%.30s)", p.Reason)
	}
	switch {
	case isTerminal(d.bar.terminal):
		d.bar.width = max(d.bar.width, len(line))
		fmt.Fprintf(d.bar.terminal, "\r%-*s", d.bar.width, line)
	case line != d.logged && time.Since(d.bar.drawn) >= pause:
		d.logged, d.bar.drawn = line, time.Now()
		d.logf("%s", line)
	}
}

func (d *clusterDisplay) erase() {
	d.bar.erase()
	d.bar.width = 0
}

func (d *clusterDisplay) logf(format string, args ...any) {
	d.erase()
	d.app.logf("nlpx: "+format, args...)
}
