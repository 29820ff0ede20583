package flat

import (
	"math"
	"slices"
	"sort"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Leaves gives the numbers of the variables and parameters in an expression.
type Leaves interface {
	Variable(v *graph.Variable) ([]float64, error)
	Parameter(p *graph.Parameter) ([]float64, error)
}

// Evaluate returns the value of an expression. An argument at most slack
// outside a domain counts as on its edge; further out the entry is NaN.
func Evaluate(n *graph.Node, leaves Leaves, slack float64) (*graph.Array, error) {
	if err := n.Err(); err != nil {
		return nil, err
	}
	if a := n.Literal(); a != nil {
		return a, nil
	}
	e := &evaluator{leaves: leaves, slack: slack, runOf: map[any]ID{}, next: firstLeaf}
	positions, values := []int{}, []float64{}
	err := backstage.NewLowering(e).Entries(n.Shape(), nil, []*graph.Node{n}, func(position int, entry []ID) {
		positions, values = append(positions, position), append(values, e.value(entry[0]))
	})
	if err != nil {
		return nil, err
	}
	if e.err != nil {
		return nil, e.err
	}
	if len(positions) == n.Shape().Size() {
		positions = nil
	}
	return graph.NewArray(n.Shape(), positions, values), nil
}

// firstLeaf is where the scalars of leaves begin. They are not copied, so that
// one entry of a large variable costs little.
const firstLeaf ID = 1 << 30

// An evaluator is a [backstage.Emitter] whose scalars are numbers.
type evaluator struct {
	leaves  Leaves
	slack   float64
	numbers []float64
	runs    []run
	runOf   map[any]ID
	next    ID
	err     error
	in      Interpreter
	args    []float64
}

type run struct {
	first  ID
	values []float64
}

func (e *evaluator) value(id ID) float64 {
	if id < firstLeaf {
		return e.numbers[id]
	}
	r := e.runs[sort.Search(len(e.runs), func(i int) bool { return e.runs[i].first > id })-1]
	return r.values[id-r.first]
}

func (e *evaluator) leaf(key any, count int, get func() ([]float64, error)) ID {
	if first, ok := e.runOf[key]; ok {
		return first
	}
	values, err := get()
	if err != nil {
		e.err, values = err, slices.Repeat([]float64{math.NaN()}, count)
	}
	e.runs, e.runOf[key] = append(e.runs, run{e.next, values}), e.next
	e.next += ID(count)
	return e.runOf[key]
}

func (e *evaluator) Variable(v *graph.Variable) ID {
	return e.leaf(v, v.Count(), func() ([]float64, error) { return e.leaves.Variable(v) })
}

func (e *evaluator) Parameter(p *graph.Parameter) ID {
	return e.leaf(p, p.Value.Shape().Size(), func() ([]float64, error) { return e.leaves.Parameter(p) })
}

func (e *evaluator) Origin(*graph.Node) {}

func (e *evaluator) Number(v float64) ID {
	e.numbers = append(e.numbers, v)
	return ID(len(e.numbers) - 1)
}

func (e *evaluator) Literal(id ID) (float64, bool) { return e.value(id), true }

func (e *evaluator) Linear(offset float64, coefs []float64, terms ...ID) ID {
	for i, term := range terms {
		offset += coefs[i] * e.value(term)
	}
	return e.Number(offset)
}

func (e *evaluator) DenseRow(coefs []float64, terms []ID) ID { return e.Linear(0, coefs, terms...) }

func (e *evaluator) Product(a, b ID) ID { return e.Number(e.value(a) * e.value(b)) }

func (e *evaluator) Assume(value ID, _ []ID, _ func() graph.Curvature) ID { return value }

func (e *evaluator) Call(atom *graph.Atom, args ...ID) ID {
	e.args = e.args[:0]
	for _, arg := range args {
		e.args = append(e.args, e.value(arg))
	}
	if e.in.Pull(atom, e.args) > e.slack {
		return e.Number(math.NaN())
	}
	return e.Number(atom.Eval(e.args))
}
