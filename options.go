package nlpx

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/internal/solvers"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// An Option steers a solve, and may serve many. Of two options that set the
// same thing, the later counts. The zero Option does nothing.
type Option struct {
	set func(*settings)
	err error
	// solver tells before compiling which solver set will choose. A custom one
	// needs no plugin, so it passes for the default.
	solver string
}

type settings struct {
	engine.Options
	solverName string
	choice     solvers.Choice
	program    *engine.Program
}

// prepareSolver starts the plugin that the options choose, if they do.
func prepareSolver(options []Option) {
	name := solvers.Default
	for _, o := range options {
		name = cmp.Or(o.solver, name)
	}
	solvers.Prepare(name, nil)
}

// gather applies the options, and finds the solvers.
func gather(program *engine.Program, options []Option) (settings, error) {
	s := settings{solverName: solvers.Default, program: program}
	s.Native = map[string]string{}
	s.Parameters = map[*graph.Parameter]*graph.Array{}
	s.Start = map[*graph.Variable]*graph.Array{}
	for _, o := range options {
		if o.err != nil {
			return s, o.err
		}
		if o.set != nil {
			o.set(&s)
		}
	}
	custom := map[string]solver.Solver{}
	if s.Solver != nil {
		custom[s.solverName] = s.Solver
	}
	var err error
	s.choice, err = solvers.Choose(s.solverName, custom)
	return s, err
}

// refuse returns the option whose fault an exported function has just found.
func refuse(cause, fix string) Option {
	return Option{err: &Diagnostic{Source: callSite(2), Cause: cause, Fix: fix}}
}

// WithSolver chooses a solver by name. The default, "builtin", runs in the
// process. Any other is a plugin, nlpx-solver-NAME, which is sought in
// NLPX_PLUGIN_PATH, beside the running program and on the PATH.
//
// Several names with commas between, as in "builtin,ipopt", are tried in turn
// until one finds an answer. Result.Solver says which.
func WithSolver(name string) Option {
	return Option{solver: name, set: func(s *settings) { s.Solver, s.solverName = nil, name }}
}

// WithCustomSolver solves with any implementation of the solver interface.
func WithCustomSolver(custom solver.Solver) Option {
	if custom == nil {
		return refuse("the solver is nil", "give a solver, or choose one by name with WithSolver")
	}
	return Option{solver: solvers.Default, set: func(s *settings) { s.Solver, s.solverName = custom, fmt.Sprintf("%T", custom) }}
}

// BuiltinSolver returns the default solver, to wrap in one of your own or to give a [solver.NLP] directly.
func BuiltinSolver() solver.Solver { return ipm.Solver{} }

// WithNative sets an option under the solver's own name, to the value as
// fmt.Sprint writes it. It overrides the tolerance and the limits. Of several
// solvers each receives it, unless the key names one, as in "ipopt.mu_strategy".
func WithNative(key string, value any) Option {
	text := fmt.Sprint(value)
	return Option{set: func(s *settings) { s.Native[key] = text }}
}

// WithTolerance sets the optimality error at which the solver stops. Zero is the solver's default.
func WithTolerance(tolerance float64) Option {
	if !(tolerance >= 0) || math.IsInf(tolerance, 1) {
		return refuse(fmt.Sprintf("the tolerance is %g", tolerance), "give a small positive number, such as 1e-8")
	}
	return Option{set: func(s *settings) { s.Tolerance = tolerance }}
}

// WithMaxIterations ends a run after n iterations, with the status [Limit]. Zero is the solver's default.
func WithMaxIterations(n int) Option {
	if n < 0 {
		return refuse(fmt.Sprintf("the iteration limit is %d", n), "give a positive number")
	}
	return Option{set: func(s *settings) { s.MaxIterations = n }}
}

// WithTimeLimit ends the solve, all its runs together, with the status [Limit]. Zero is no limit.
func WithTimeLimit(limit time.Duration) Option {
	if limit < 0 {
		return refuse(fmt.Sprintf("the time limit is %v", limit), "give a positive duration")
	}
	return Option{set: func(s *settings) { s.TimeLimit = limit }}
}

// WithLog sends the solver's progress to w as it happens. Nil, the default, is silent.
func WithLog(w io.Writer) Option {
	return Option{set: func(s *settings) { s.Log = w }}
}

// WithBestOf runs the solver from n random starts, and keeps the best answer.
// A variable is drawn from its [Sample] box, or, if it has neither that nor a
// start, from between its finite bounds. Zero is one run from the usual start.
func WithBestOf(n int) Option {
	if n < 0 {
		return refuse(fmt.Sprintf("the number of runs is %d", n), "give a positive number")
	}
	return Option{set: func(s *settings) { s.BestOf = n }}
}

// WithSeed seeds the starts of [WithBestOf]. The default is 0, so solves repeat.
func WithSeed(seed uint64) Option {
	return Option{set: func(s *settings) { s.Seed = seed }}
}

// WithJobs bounds how many runs of [WithBestOf] proceed at once. Zero, the default, is one for each processor.
func WithJobs(n int) Option {
	if n < 0 {
		return refuse(fmt.Sprintf("the number of jobs is %d", n), "give a positive number")
	}
	return Option{set: func(s *settings) { s.Jobs = n }}
}

// WithParam gives a parameter another value for this solve, broadcast to its
// shape. The rules are checked again if the new value could break them.
func WithParam(parameter Expr, value any) Option {
	p := parameter.get().Parameter()
	if p == nil {
		return refuse(fmt.Sprintf("%v is not a parameter", parameter), "give the whole of what Param returned")
	}
	array, err := numbers(value, "the value of "+p.Name, p.Value.Shape())
	return Option{set: func(s *settings) { s.Parameters[p] = array }, err: err}
}

// WithStart gives a variable another start for this solve, broadcast to its shape.
func WithStart(variable Expr, value any) Option {
	v := variable.get().Variable()
	if v == nil {
		return refuse(fmt.Sprintf("%v is not a variable", variable), "give the whole of what Var, VectorVar or MatrixVar returned")
	}
	array, err := numbers(value, "the start of "+v.Name, v.Shape)
	return Option{set: func(s *settings) { s.Start[v] = array }, err: err}
}

// numbers returns the constant that an exported function was given for something of that shape.
func numbers(value any, what string, shape graph.Shape) (*graph.Array, error) {
	n := operand(value)
	switch {
	case n.Err() != nil:
	case n.Literal() == nil:
		n = graph.Fault(what+" depends on a variable or a parameter", "give numbers; Result.Value turns an expression into them")
	case !stretches(n.Shape(), shape):
		n = graph.Fault(fmt.Sprintf("%s has the shape %v, which does not broadcast to %v", what, n.Shape(), shape),
			"give a scalar, or an array of that shape")
	default:
		return n.Literal(), nil
	}
	return nil, graph.WithSource(n, callSite(2)).Err()
}

func stretches(from, to graph.Shape) bool {
	if from.Rank() > to.Rank() {
		return false
	}
	lengths := to.Dims()[to.Rank()-from.Rank():]
	for axis, length := range from.Dims() {
		if length != 1 && length != lengths[axis] {
			return false
		}
	}
	return true
}

// WithStartFrom starts each variable where an earlier solve left it. That may
// be a solve of another problem with variables in common. Nil changes nothing.
//
// From a solve of the same problem, with any parameters, it also takes over the
// auxiliary variables, the multipliers and the barrier. A later [WithStart]
// moves one variable, as when a horizon shifts, and keeps the rest of that.
func WithStartFrom(earlier *Result) Option {
	if earlier == nil || earlier.outcome == nil {
		return Option{}
	}
	return Option{set: func(s *settings) {
		s.State = earlier.outcome.State
		if len(s.Start) == 0 {
			s.Start = make(map[*graph.Variable]*graph.Array, len(earlier.outcome.Variables))
		}
		for _, v := range earlier.outcome.Variables {
			if s.program.Has(v.Variable) {
				s.Start[v.Variable] = v.Value
			} else {
				s.State = nil // another problem, however alike
			}
		}
	}}
}
