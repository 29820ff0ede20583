package cli

import (
	"fmt"
	"io"
	"io/fs"
	"strings"
	"time"

	"github.com/nlpx-go/nlpx/internal/engine"
)

// A progressBar redraws one line of a terminal. It needs no escape sequence, so any terminal will do.
type progressBar struct {
	terminal io.Writer
	width    int // of the line on show
	drawn    time.Time
}

// watch has a multistart draw a bar, if standard error is a terminal that no log goes to.
func (a *app) watch(options *engine.Options) (erase func()) {
	bar := &progressBar{terminal: a.Stderr}
	if options.Log == nil && isTerminal(a.Stderr) {
		options.Progress = bar.draw
	}
	return bar.erase
}

// isTerminal takes the null device for one too, which does no harm.
func isTerminal(w io.Writer) bool {
	file, ok := w.(interface{ Stat() (fs.FileInfo, error) })
	if !ok {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode()&fs.ModeCharDevice != 0
}

func (b *progressBar) draw(p engine.Progress) {
	b.show(p.Done, p.Total, func() string {
		if p.Best.Status.OK() {
			return fmt.Sprintf("runs, best %.8g", p.Best.Objective)
		}
		return "runs"
	})
}

// show puts the news after the counts, unless the line was drawn a moment ago.
func (b *progressBar) show(done, total int, news func() string) {
	const cells, pause = 24, 50 * time.Millisecond
	if 1 < done && done < total && time.Since(b.drawn) < pause {
		return
	}
	line := fmt.Sprintf("[%-*s] %d/%d %s", cells, strings.Repeat("=", cells*done/max(total, 1)), done, total, news())
	b.width, b.drawn = max(b.width, len(line)), time.Now()
	fmt.Fprintf(b.terminal, "\r%-*s", b.width, line)
}

func (b *progressBar) erase() {
	if b.width > 0 {
		fmt.Fprintf(b.terminal, "\r%*s\r", b.width+len("^C"), "")
	}
}
