package ldl

import (
	"context"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// A worker factors one part of the tree, and keeps that part of L and D.
type worker struct {
	*task
	tally
	pairs []pair
	lower lower

	front       front
	stack       stack
	scales      []float64 // of the front's rows
	fetched     []float64 // the values of the single entries in fetchedSpan
	fetchedSpan span
	strips      []strip
	workspaces  []*kernel.Workspace
	pairRows    [2]kernel.TriangleRow
}

// A tally counts pivots, and the cost of the fronts that they were found in.
type tally struct {
	inertia Inertia
	spent   float64
}

func (t *tally) add(other tally) {
	t.inertia.Positive += other.inertia.Positive
	t.inertia.Negative += other.inertia.Negative
	t.inertia.Zero += other.inertia.Zero
	t.spent += other.spent
}

// isLost reports whether so many pivots are negative that the rest of the factorization is of no use.
func (w *worker) isLost() bool { return w.inertia.Negative > w.mostNegative }

// factorParts factors the branches, side by side if there are cores for that, and then the
// trunk. A branch sees only its own pivots, so the result is the same either way.
func (f *Factor) factorParts(ctx context.Context, values []float64) (total tally, err error) {
	count := len(f.a.parts)
	for len(f.workers) < count {
		f.workers = append(f.workers, f.newWorker())
	}
	f.workers = f.workers[:count]
	branches, trunk := f.workers[:count-1], f.workers[count-1]
	var errs []error // of the branches that have run
	if len(branches) > 0 && cores() > 1 {
		errs = runTogether(ctx, branches, values)
	}
	for k, w := range branches {
		if errs != nil {
			err = errs[k]
		} else {
			err = w.run(ctx, k, tally{}, nil, values)
		}
		if total.add(w.tally); err != nil || total.inertia.Negative > f.mostNegative {
			return total, err
		}
	}
	err = trunk.run(ctx, count-1, total, branches, values)
	return trunk.tally, err
}

func runTogether(ctx context.Context, branches []*worker, values []float64) []error {
	errs := make([]error, len(branches))
	sideBySide(len(branches), func(k int) { errs[k] = branches[k].run(ctx, k, tally{}, nil, values) })
	return errs
}

// run factors the fronts of a part, until it is lost. The trunk takes in what the branches left.
func (w *worker) run(ctx context.Context, part int, start tally, branches []*worker, values []float64) error {
	plan := &w.a.parts[part]
	w.tally, w.pairs, w.fetchedSpan = start, w.pairs[:0], span{}
	w.lower.reset(plan)
	w.stack.reset(plan.stacked)
	for step, k := range plan.steps {
		if step%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		front := &w.a.fronts[k]
		if int(front.part) != part {
			w.stack.takeNext(&branches[front.part].stack, len(front.below))
			continue
		}
		if err := w.assemble(front, values); err != nil {
			return err
		}
		if err := w.eliminate(ctx); err != nil || w.isLost() {
			return err
		}
		w.spent += frontCost(len(w.front.labels)-w.front.left, w.front.left)
		w.passOn(int(k))
	}
	return nil
}
