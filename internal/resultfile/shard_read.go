package resultfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/data"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/shard"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// storedShard is what a merge reads of a shard's file.
type storedShard struct {
	Format     float64
	Status     solver.Status
	Solver     string
	Global     bool
	Iterations int
	Seconds    struct{ Read, Compile, Derivatives, Solver, Total float64 }
	State      json.RawMessage
	Shard      *struct {
		Index, Count, Total int
		Interrupted         bool
		Origin
		Merge *storedOutcome
	}
}

type storedOutcome struct {
	HasObjective bool `json:"has_objective"`
	Maximize     bool
	SameOptimum  float64 `json:"same_optimum"`
	Best         int
	Class        engine.Class
	Error        *storedError

	Message                   string
	Objective, Violation      exactNumber
	Certificate               *storedCertificate
	Runs                      []storedRun
	Diagnosis                 *storedDiagnosis
	Variables, Duals, Reports []storedArray
}

type storedRun struct {
	Run                  int
	Status               solver.Status
	Message              string
	Objective, Violation exactNumber
	Iterations           int
}

// A storedError is a solver's error, as far as it decides the message and the exit status.
type storedError struct {
	Message     string
	Unavailable bool
}

func (e *storedError) Error() string        { return e.Message }
func (e *storedError) Is(target error) bool { return e.Unavailable && target == solver.ErrUnavailable }

var (
	errNoShard      = errors.New("it is not a shard; give the JSON files that nlpx solve --best-of N --shard I/K wrote, or the outputs of nlpx sweep --shard")
	errDamagedShard = errors.New("it is damaged; make that shard again, and do not edit it")
)

// ReadShard reads the JSON result of a shard. Its Model has only what the writers of this package ask for.
func ReadShard(content []byte) (*Result, error) {
	if isWorkbook(content) {
		return nil, errNoShard
	}
	text, err := data.Decode("it", content)
	if err != nil {
		return nil, err
	}
	var file storedShard
	err = json.Unmarshal([]byte(text), &file)
	syntax, isMalformed := errors.AsType[*json.SyntaxError](err)
	switch trimmed := strings.TrimSpace(text); {
	case trimmed == "":
		return nil, errors.New("it is empty; make that shard again")
	case trimmed[0] != '{':
		return nil, errNoShard
	case isMalformed && json.Valid([]byte(text[:syntax.Offset-1])):
		return nil, errors.New("more text follows its result; keep each shard in a file of its own, without logs")
	case isMalformed:
		line := 1 + strings.Count(text[:syntax.Offset-1], "\n")
		return nil, fmt.Errorf("line %d is not JSON (%w); make that shard again", line, err)
	case file.Format > format:
		return nil, checkFormat(file.Format)
	case file.Shard == nil && file.Status != "":
		return nil, errors.New("it is a whole result, made without --shard or merged already; leave it out")
	case file.Shard == nil:
		return nil, errNoShard
	case err != nil || file.Shard.Merge == nil || file.Status == "" || len(file.Shard.Inputs) == 0:
		return nil, errDamagedShard
	}
	return file.result()
}

func (f *storedShard) result() (*Result, error) {
	duration := func(s float64) time.Duration { return time.Duration(math.Round(s * float64(time.Second))) }
	s, m := f.Shard, f.Shard.Merge
	part := &engine.Part{
		Shard: shard.Shard{Index: s.Index, Count: s.Count},
		Rules: engine.Rules{Total: s.Total, Maximize: m.Maximize, SameOptimum: m.SameOptimum},
		Best:  m.Best, Class: m.Class, Message: m.Message, Interrupted: s.Interrupted,
	}
	if m.Error != nil {
		part.Err = m.Error
	}
	o := &engine.Result{
		Status: f.Status, Message: m.Message, Diagnosis: m.Diagnosis.diagnosis(), Global: f.Global, Iterations: f.Iterations,
		Objective: float64(m.Objective), Violation: float64(m.Violation), Errors: m.Certificate.errors(), State: decodeState(f.State), Part: part,
		Derivatives: duration(f.Seconds.Derivatives), Solver: duration(f.Seconds.Solver),
	}
	for i, run := range m.Runs {
		if run.Run != part.Shard.Piece(i) {
			return nil, errDamagedShard
		}
		o.Runs = append(o.Runs, engine.Run{
			Status: run.Status, Message: run.Message, Iterations: run.Iterations,
			Objective: float64(run.Objective), Violation: float64(run.Violation),
		})
	}
	if !part.IsValid(len(o.Runs)) || o.State != nil && o.State.Fingerprint == "" || m.Variables == nil || m.Duals == nil || m.Reports == nil {
		return nil, errDamagedShard
	}
	return &Result{
		Model: m.restore(o), Outcome: o, SolverName: f.Solver, Origin: s.Origin,
		Read: duration(f.Seconds.Read), Compile: duration(f.Seconds.Compile), Total: duration(f.Seconds.Total),
	}, nil
}

// restore gives o its arrays, and returns a model that names them.
func (m *storedOutcome) restore(o *engine.Result) *graph.Model {
	model := &graph.Model{}
	if m.HasObjective {
		model.Objective = graph.Number(0)
	}
	for _, v := range m.Variables {
		o.Variables = append(o.Variables, engine.VariableValue{Variable: &graph.Variable{Name: v.name}, Value: v.value})
	}
	for _, dual := range m.Duals {
		c := graph.Constraint{Label: dual.name, Source: dual.source}
		backstage.SetLoop(&c, backstage.Loop{InLoop: dual.inLoop})
		model.Constraints = append(model.Constraints, c)
		o.Duals = append(o.Duals, dual.value)
	}
	for _, report := range m.Reports {
		backstage.AddReport(model, backstage.Report{Name: report.name, InLoop: report.inLoop})
		o.Reports = append(o.Reports, report.value)
	}
	return model
}
