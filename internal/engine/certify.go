package engine

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// acceptable is how many times the tolerance the errors of an acceptable answer may be, up to the loosest.
const acceptable, loosest = 10, 1e-3

// nativeTolerances are the solvers' own names, in lower case, for what Options.Tolerance sets.
var nativeTolerances = []string{"tol", "primal_tolerance", "dual_tolerance", "nlptol", "feastol", "opttol", "feastol_abs", "opttol_abs"}

// toleranceOf returns the largest error of a solved result. It leaves room above what the solver is asked for.
func toleranceOf(opts solver.Options) float64 {
	native := 0.0
	for name, value := range opts.Native {
		if v, err := strconv.ParseFloat(value, 64); err == nil && v > native && slices.Contains(nativeTolerances, strings.ToLower(name)) {
			native = v
		}
	}
	return max(canon.Tolerance, 10*cmp.Or(native, opts.Tolerance))
}

// certify measures the point of an attempt, on the problem in the units of its run.
// No solver's word alone makes a status solved or acceptable.
func (j *job) certify(ctx context.Context, a *attempt, nlp *solver.NLP) {
	jacobian := a.form.jacobians.Get().(*[]float64)
	defer a.form.jacobians.Put(jacobian)
	units, certifier := a.run.Units, kkt.NewCertifier(nlp, *jacobian)
	certifier.Newton = func(r solver.Result) float64 { return ipm.Decrement(ctx, nlp, r) }
	certifier.Vouched, certifier.Unit = j.isBuiltin() && a.Status == solver.Solved, sync.OnceValue(func() float64 {
		return min(a.shareAtOrigin(), a.run.Stake(a.unknowns)/units.Objective)
	})
	r, claimed := units.Scale(a.Result), a.Status.OK()
	// A solver that gave up may still have an answer, but not one that says infeasible or unbounded.
	eligible := claimed || (a.Status == solver.Failed || a.gaveUp) && hasMultipliers(nlp, r)
	if !hasMultipliers(nlp, r) {
		r.Y, r.ZLower, r.ZUpper = make([]float64, len(nlp.RowLower)), make([]float64, len(r.X)), make([]float64, len(r.X))
	}
	e, err := certifier.Measure(r, j.tolerance)
	// The point may be right although its multipliers are missing or wrong.
	if claimed && !j.isBuiltin() && (err != nil || e.Primal <= j.tolerance && !(e.Worst() <= j.tolerance)) {
		if other, ok := withOwnMultipliers(ctx, nlp, r, err != nil); ok {
			if again, errAgain := certifier.Measure(other, j.tolerance); errAgain == nil && (err != nil || !(e.Worst() <= again.Worst())) {
				r, e, err = other, again, nil
			}
		}
	}
	if err != nil {
		if claimed {
			a.Status, a.Message = solver.Failed, "the solver stopped where a function or derivative is not finite"
		}
		return
	}
	strayed := j.strayOf(a, nlp, certifier.ObjectiveSize)
	e.Primal, e.Gap = max(e.Primal, a.verdict.Relative), max(e.Gap, strayed)
	if a.errors = &e; eligible && e.Worst() <= acceptable*j.tolerance {
		own := units.Unscale(r)
		a.Y, a.ZLower, a.ZUpper = own.Y, own.ZLower, own.ZUpper
	}
	switch worst := e.Worst(); {
	case eligible && worst <= j.tolerance && a.verdict.Fault == "":
		a.Status, a.Message = solver.Solved, ""
		// An objective far below its unit makes an absolute tolerance a loose one, which one more round tightens.
		if j.isBuiltin() || e.Gap <= j.tolerance/100 || certifier.ObjectiveSize >= 1 {
			return
		}
	case eligible && worst <= max(j.tolerance, min(acceptable*j.tolerance, loosest)) && flat.IsFinite(a.verdict.Objective):
		a.Status, a.Message = solver.Acceptable, j.shortfall(e)
	case !claimed:
	case ctx.Err() != nil:
		a.Status, a.Message = stoppedBy(ctx), "the solve was stopped before its answer could be certified"
	case a.verdict.Fault != "":
		a.Status, a.Message = solver.Failed, "the solver stopped at a point that the model does not allow: "+a.verdict.Fault
	case strayed == worst && !j.problem.Model.IsSmooth():
		a.Status, a.Message = solver.Failed, "the solver stopped where the objective is flat in a nonsmooth atom: "+j.shortfall(e)+
			"; try a start nearer the answer, or a function of that atom that does not level off"
	default:
		a.Status, a.Message = solver.Failed, "the solver stopped at a point that is not shown to be optimal: "+j.shortfall(e)+
			"; try another start or solver, or give the variables nominal sizes"
	}
	if claimed || a.Iterations > 0 {
		a.onwards = j.onwardsFrom(a, certifier)
	}
}

// shareAtOrigin returns the model's objective at the origin as a share of its unit, or 1 if that is larger or zero. The
// certificate's floors are for an optimum of zero, and must not excuse an objective that merely has too large a unit.
func (a *attempt) shareAtOrigin() float64 {
	origin := a.run.Origin()
	f := a.run.Judge(origin, 0).Objective
	if !flat.IsFinite(f) {
		f = a.run.Judge(a.run.Aside(origin), 0).Objective
	}
	if share := math.Abs(f) / a.run.Units.Objective; share > 0 && share < 1 {
		return share
	}
	return 1
}

func hasMultipliers(p *solver.NLP, r solver.Result) bool {
	return len(r.Y) == len(p.RowLower) && len(r.ZLower) == len(p.Start) && len(r.ZUpper) == len(p.Start)
}

// withOwnMultipliers gives a result the multipliers that the built-in solver finds from its point.
// If the derivatives do not exist there, as on the edge of a domain, it takes the solver's point too, where that is as good as the same.
func withOwnMultipliers(ctx context.Context, p *solver.NLP, r solver.Result, onEdge bool) (solver.Result, bool) {
	const iterations = 30
	nlp := *p
	nlp.Start, nlp.Warm = r.X, &r
	own, err := ipm.Solver{}.Solve(ctx, &nlp, solver.Options{MaxIterations: iterations, Native: map[string]string{"retry": "no", "escape": "no"}})
	if !onEdge {
		own.X = r.X
	}
	for k, x := range own.X {
		if !(math.Abs(x-r.X[k]) <= canon.Tolerance*max(kkt.Floor, math.Abs(x))) {
			return r, false
		}
	}
	return own, err == nil && own.Status.OK()
}

// strayOf returns how far the smooth objective is from the model's, over its size. The two differ where an auxiliary
// is not what it stands for, as when that of abs(x) in tanh(abs(x)) has strayed to where tanh is flat.
func (j *job) strayOf(a *attempt, nlp *solver.NLP, size float64) float64 {
	smooth, _ := nlp.Oracles.Objective(a.run.Units.Scale(solver.Result{X: a.X}).X) // the certificate has seen it finite
	written := a.verdict.Objective / a.run.Units.Objective
	if j.problem.Model.Written.Maximize {
		written = -written
	}
	size = max(size, math.Abs(smooth))
	// The margin of a norm puts the smooth objective a little below the model's.
	return max((smooth-written)/size, (written-smooth)/max(size, math.Sqrt(float64(len(a.X)))))
}

// shortfall names the largest error.
func (j *job) shortfall(e kkt.Errors) string {
	name := "Newton decrement"
	switch worst := e.Worst(); {
	case e.Primal == worst:
		name = "primal error"
	case e.Dual == worst || math.IsNaN(worst):
		name = "dual error"
	case e.Gap == worst:
		name = "duality gap"
	}
	return fmt.Sprintf("the relative %s is %.2g, and solved needs %.2g", name, e.Worst(), j.tolerance)
}
