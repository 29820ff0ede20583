package advice

import (
	"math/rand/v2"

	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A probe is the smooth problem, linearized at a generic point: its Start.
type probe struct {
	*solver.NLP
	values, slopes []float64
	// first has where each row begins in the Jacobian, and then the end.
	first []int
	// conflict says that bounds contradict each other, so that the point cannot keep to all.
	conflict bool
}

// row returns the gradient of a row.
func (p *probe) row(i int) (columns []int32, slopes []float64) {
	return p.Jacobian.Cols[p.first[i]:p.first[i+1]], p.slopes[p.first[i]:p.first[i+1]]
}

// probe linearizes at a few random points near the start. What holds at all
// of them is no accident of one. It finds none if the rows are not finite there.
func (r *review) probe(program *engine.Program, start *canon.Run) (probes []probe) {
	const wanted, tries = 3, 8
	if len(start.Start) == 0 || len(r.places) == 0 {
		return nil
	}
	nlp := program.NLP(start)
	first := make([]int, len(nlp.RowLower)+1)
	for _, row := range nlp.Jacobian.Rows {
		first[row+1]++
	}
	for i := range nlp.RowLower {
		first[i+1] += first[i]
	}
	random := rand.New(rand.NewPCG(1, 2))
	for try := 0; try < tries && len(probes) < wanted; try++ {
		// Going through the unknowns puts each auxiliary at the value that it stands for.
		run := r.instance.StartIn(start.Units, start.Unknowns(near(nlp, random)))
		p := probe{
			NLP: program.NLP(run), first: first, conflict: run.Infeasible != "",
			values: make([]float64, len(nlp.RowLower)), slopes: make([]float64, nlp.Jacobian.Len()),
		}
		if p.Oracles.Constraints(p.values, p.Start) == nil && p.Oracles.Jacobian(p.slopes, p.Start) == nil {
			p.Oracles = nil // they hold much memory
			probes = append(probes, p)
		}
	}
	return probes
}

// near draws a point within the bounds, where each variable is within half its size of the start.
func near(nlp *solver.NLP, random *rand.Rand) []float64 {
	x := make([]float64, len(nlp.Start))
	for j, start := range nlp.Start {
		reach := max(start, -start) / 2
		if reach == 0 {
			reach = 0.5
		}
		lo, hi := max(start-reach, nlp.Lower[j]), min(start+reach, nlp.Upper[j])
		if x[j] = start; lo < hi {
			x[j] = lo + (hi-lo)*random.Float64()
		}
	}
	return x
}
