package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"runtime"
	"strings"
	"time"

	"github.com/nlpx-go/nlpx/internal/data"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/internal/ordered"
	"github.com/nlpx-go/nlpx/internal/resultfile"
	"github.com/nlpx-go/nlpx/internal/shard"
	"github.com/nlpx-go/nlpx/internal/solvers"
	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// Config describes a sweep.
type Config struct {
	// Model and Scenarios are paths, and so is Start, which may be empty.
	Model, Scenarios, Start string
	Atoms                   atoms.Registry
	Set                     []lang.Setting
	// Labels name columns that set nothing.
	Labels []string
	// Solver has names as [solvers.Choose] takes them, and Solvers the custom ones.
	Solver  string
	Solvers map[string]solver.Solver
	// Options steer the solve of each row. Jobs bounds the runs of all rows together, and Shard divides the rows.
	Options engine.Options
	// JSON asks for JSON Lines and not CSV.
	JSON bool
	// Elsewhere says that other machines will solve the rows, so the solver need not work here.
	Elsewhere bool
}

// A Sweep is ready to run.
type Sweep struct {
	// Notes are for the user to read before it does.
	Notes []string
	// Forecast names the rows that are bound to fail, and is empty if there are none.
	Forecast string

	config  Config
	source  []byte // of the model
	start   []byte
	records *data.Records
	columns []column
	// base serves every row, unless a column sets a constant. It gives CSV its columns either way.
	base   *model
	choice solvers.Choice
	stamp  stamp
	form   form
	table  *table // nil for JSON Lines
	// stream is the fault of a data file that the fingerprint could not take in.
	stream error
}

// New compiles the model, reads through the scenarios and loads the solver. It
// returns any fault that is not confined to a row.
func New(ctx context.Context, config Config) (s *Sweep, err error) {
	solvers.Prepare(config.Solver, config.Solvers)
	s = &Sweep{config: config}
	if s.source, err = data.ReadFile(config.Model); err != nil {
		return nil, err
	}
	if config.Start != "" {
		if s.start, err = data.ReadFile(config.Start); err != nil {
			return nil, fmt.Errorf("--start: %w", data.WithPathAdvice(err, data.CheckGivenPath))
		}
	}
	if s.records, err = data.OpenRecords(config.Scenarios); err != nil {
		return nil, fmt.Errorf("--scenarios: %w", data.WithPathAdvice(err, data.CheckGivenPath))
	}
	if err := s.prepare(ctx); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// Close releases the scenario file.
func (s *Sweep) Close() { s.records.Close() }

// Len returns the number of scenarios, in all shards together.
func (s *Sweep) Len() int { return s.records.Len() }

// Fingerprint identifies all that the results depend on. It is the same for every shard.
func (s *Sweep) Fingerprint() string { return s.stamp.fingerprint }

func (s *Sweep) prepare(ctx context.Context) (err error) {
	if err := s.plan(); err != nil {
		return err
	}
	if s.choice, err = solvers.Choose(s.config.Solver, s.config.Solvers); err != nil {
		return err
	}
	err = s.choice.Ready(ctx, s.config.Options.Native)
	if excused := s.config.Elsewhere && errors.Is(err, solver.ErrUnavailable); err != nil && !excused {
		return err
	}
	found, err := s.survey()
	if err != nil {
		return err
	}
	s.stamp, s.stream = stamp{fingerprint: found.fingerprint, rows: s.Len()}, found.stream
	if part := s.config.Options.Shard; part.Count > 1 {
		if s.stream != nil {
			return fmt.Errorf("--shard: %w", s.stream)
		}
		s.stamp.shard = part
	}
	if found.firstFault != nil {
		cause, _, _ := strings.Cut(found.firstFault.Error(), "\n")
		s.Forecast = fmt.Sprintf("these scenarios will fail: %v\n\tthe first: %s", found.doomed, cause)
	}
	if !s.config.JSON {
		if s.table, err = newTable(s.columns, s.base, s.reloads()); err != nil {
			return err
		}
		s.form, _ = formOf([]byte(s.table.header(found.beyondASCII)))
	}
	return nil
}

// An Output receives the lines of a sweep.
type Output struct {
	// Tally counts the rows that it has.
	Tally Tally

	w         io.Writer
	path      string // of a file that can be resumed
	hasHeader bool
	close     func() error
}

// Stream returns an output that writes each line to w, in one call.
func (s *Sweep) Stream(w io.Writer) *Output {
	return &Output{Tally: Tally{Total: s.stamp.size()}, w: w, close: func() error { return nil }}
}

func (o *Output) write(line []byte) error {
	_, err := o.w.Write(line)
	if err != nil && o.path != "" {
		return cannotWrite("make room, and run the same command to go on", o.path, err)
	}
	return err
}

// Close saves and unlocks a file.
func (o *Output) Close() error { return o.close() }

// A scenario is a row with its number, and the way to its compiled model.
type scenario struct {
	number int
	data.Record
	model func() (*model, error)
}

// An outcome is a row's line, or else the fault that ends the sweep.
type outcome struct {
	number int
	status solver.Status
	line   []byte
	fatal  error
}

// Run solves the rows that out lacks, and calls progress after each. If ctx
// ends first it returns no error, and leaves out the rows that were cut short.
func (s *Sweep) Run(ctx context.Context, out *Output, progress func()) error {
	if s.form.isCSV() && !out.hasHeader {
		if err := out.write([]byte(s.form.header + "\n")); err != nil {
			return err
		}
	}
	left := out.Tally.Total - out.Tally.Done
	if left == 0 {
		return nil
	}
	options := s.config.Options
	jobs := cmp.Or(options.Jobs, runtime.GOMAXPROCS(0))
	if options.Log != nil {
		jobs = 1 // or the logs would interleave
	}
	options.Jobs, options.Shard = max(1, jobs/left), shard.Shard{} // a row makes all its runs
	var readErr error
	rows := s.scenarios(s.stamp.shard.Piece(out.Tally.Done), &readErr)
	for o := range ordered.Map(ctx, rows, jobs, func(ctx context.Context, row scenario) outcome { return s.process(ctx, row, options) }) {
		if o.fatal != nil {
			return o.fatal
		}
		if err := out.write(o.line); err != nil {
			return err
		}
		out.Tally.add(o.number, o.status)
		progress()
	}
	return readErr
}

// scenarios yields the rows of the shard from the first on, and leaves a fault of the file in err.
func (s *Sweep) scenarios(first int, err *error) iter.Seq[scenario] {
	return func(yield func(scenario) bool) {
		modelOf := s.models()
		*err = s.records.Each(func(k int, r data.Record) bool {
			return k < first || !s.stamp.shard.Has(k) || yield(scenario{k, r, modelOf(r)})
		})
	}
}

func (s *Sweep) process(ctx context.Context, row scenario, options engine.Options) outcome {
	if options.Log != nil {
		fmt.Fprintf(options.Log, "scenario %d\n", row.number)
	}
	began := time.Now()
	result := &resultfile.Result{SolverName: s.config.Solver}
	m, err := s.solve(ctx, row, options, result)
	if fatal := s.endsSweep(ctx, err); fatal != nil {
		return outcome{fatal: fatal}
	}
	if result.Outcome == nil {
		result.Outcome = &engine.Result{Status: solver.Failed, Message: err.Error(), Objective: math.NaN(), Violation: math.NaN()}
	}
	if errors.Is(err, solver.ErrUnavailable) || result.Outcome.Status == solver.Interrupted {
		awaitSignal(ctx)
	}
	result.Total = time.Since(began)
	var body []byte
	if s.table != nil {
		body = s.table.body(row.Record, m, result)
	} else {
		body = jsonBody(s.columns, row.Record, result)
	}
	return outcome{number: row.number, status: result.Outcome.Status, line: s.form.line(s.stamp, row.number, body)}
}

// solve fills in as much of result as it comes to. The model is nil if it could not be compiled.
func (s *Sweep) solve(ctx context.Context, row scenario, options engine.Options, result *resultfile.Result) (m *model, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the solve panicked: %v", cause)
		}
	}()
	if err := row.Err(); err != nil {
		return nil, err
	}
	if m, err = row.model(); err != nil {
		return nil, err
	}
	if result.Model = m.Model; m != s.base {
		result.Read, result.Compile = m.readTime, m.compileTime
	}
	if options.Parameters, err = s.parameters(row.Record, m); err != nil {
		return m, err
	}
	options.Start, options.State = m.start, m.state
	var name string
	result.Outcome, name, err = s.choice.Solve(ctx, m.program, options)
	result.SolverName = cmp.Or(name, result.SolverName)
	return m, err
}

// endsSweep returns the fault behind err if no later row could escape it.
func (s *Sweep) endsSweep(ctx context.Context, err error) error {
	switch {
	case errors.Is(err, solver.ErrOption):
		return err
	case errors.Is(err, solver.ErrUnavailable): // a crash, unless the solver or its licence is gone
		return s.choice.Ready(ctx, nil)
	case errors.Is(err, solver.ErrUnsupported) && !s.reloads():
		return err
	}
	return nil
}

// awaitSignal keeps a row from being recorded as a crash when a scheduler ends
// all processes of a job, and its signal reaches the plugin before this program.
func awaitSignal(ctx context.Context) {
	select {
	case <-ctx.Done():
	case <-time.After(50 * time.Millisecond):
	}
}
