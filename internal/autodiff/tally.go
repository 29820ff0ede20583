package autodiff

import "github.com/nlpx-go/nlpx/internal/kernel"

// A vector is the numbers of a wide gradient, side by side: its literals, or else the slots from first on.
type vector struct {
	literals []float64
	first    ref
	n        int32
	pattern  uint64 // a hash of its columns
	ascends  bool   // its columns are in order
}

func (v *vector) in(w []float64) []float64 {
	if v.literals != nil {
		return v.literals
	}
	return w[v.first.slot():][:v.n]
}

// A tally is code that fills an array with sums of products.
type tally struct {
	runs    []run
	updates []update
}

// A run adds weight times a vector to the entries from to on.
type run struct {
	to, vector int32
	weight     ref
}

// An update adds a·b to one entry.
type update struct {
	to int32
	a  ref
	b  slot
}

func newUpdate(to int32, a, b ref) update { return update{to, a ^ b&negated, b.slot()} }

// stageOf returns when all the numbers of t are known.
func (p *Program) stageOf(t *tally) stage {
	when := whenBound
	for _, r := range t.runs {
		when |= r.weight.stage() | p.vectors[r.vector].first.stage()
	}
	for _, u := range t.updates {
		when |= u.a.stage() | p.pages[u.b/pageSize].stage
	}
	return when
}

func (e *Evaluator) fill(dst []float64, t *tally) {
	clear(dst)
	e.addTally(dst, t)
}

func (e *Evaluator) addTally(dst []float64, t *tally) {
	w, vectors := e.w, e.p.vectors
	for runs := t.runs; len(runs) > 0; {
		// Runs to the same place take one pass over it.
		to, n, count := runs[0].to, vectors[runs[0].vector].n, 0
		for _, r := range runs[:min(len(runs), len(e.rows))] {
			if r.to != to || vectors[r.vector].n != n {
				break
			}
			e.rows[count], e.weights[count] = vectors[r.vector].in(w), r.weight.in(w)
			count++
		}
		kernel.AddRows(dst[to:][:n], e.weights[:count], e.rows[:count])
		runs = runs[count:]
	}
	for _, u := range t.updates {
		dst[u.to] += u.a.in(w) * w[u.b]
	}
}
