package cli_test

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"time"

	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/pkg/cli"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

func gatedConfig() cli.Config { return cli.Config{Solvers: map[string]solver.Solver{"gate": gate{}}} }

// gate is the built-in solver once the file open exists, so a test decides how long a task runs.
// Until then a file names the waiting task and holds its number of processors.
type gate struct{}

func (gate) Solve(ctx context.Context, p *solver.NLP, opts solver.Options) (solver.Result, error) {
	mark := "waiting-" + os.Getenv("SLURM_ARRAY_TASK_ID") + "-" + os.Getenv("SLURM_ARRAY_JOB_ID")
	for marked := false; ctx.Err() == nil; time.Sleep(50 * time.Millisecond) {
		if _, err := os.Stat("open"); err == nil {
			break
		}
		if !marked {
			draft := fmt.Sprintf("draft-%d-%p", os.Getpid(), &marked)
			marked = os.WriteFile(draft, fmt.Append(nil, runtime.GOMAXPROCS(0)), 0o600) == nil && os.Rename(draft, mark) == nil
		}
	}
	return ipm.Solver{}.Solve(ctx, p, opts)
}
