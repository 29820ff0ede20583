package cli

import (
	"fmt"
	"time"

	"github.com/nlpx-go/nlpx/internal/sweep"
)

// watchSweep draws a bar if standard error is a terminal that neither a log nor the rows go to.
func (a *app) watchSweep(args *sweepArgs, tally *sweep.Tally) (draw, erase func()) {
	bar := &progressBar{terminal: a.Stderr}
	if args.verbose || !isTerminal(a.Stderr) || args.outPath == "" && isTerminal(a.Stdout) || tally.Done == tally.Total {
		return func() {}, bar.erase
	}
	began, before := time.Now(), tally.Done
	return func() {
		bar.show(tally.Done, tally.Total, func() string { return sweepNews(*tally, tally.Done-before, time.Since(began)) })
	}, bar.erase
}

// sweepNews reckons the time left from the pace of the rows that this run has solved.
func sweepNews(tally sweep.Tally, solved int, elapsed time.Duration) string {
	news := "rows"
	if tally.Unsolved() > 0 {
		news += fmt.Sprintf(", %d not solved", tally.Unsolved())
	}
	if solved > 0 && elapsed > time.Second {
		left := time.Duration(float64(elapsed) / float64(solved) * float64(tally.Total-tally.Done))
		news += fmt.Sprintf(", %v left", left.Round(time.Second))
	}
	return news
}
