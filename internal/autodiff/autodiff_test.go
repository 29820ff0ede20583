package autodiff

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// randomDAG grows every kind of node on a pool in which anything may be shared.
func (s sketch) randomDAG(operations int) (objective flat.ID, rows []flat.ID) {
	pool := append(slices.Clone(s.Variables), s.NewParameter(), s.NewParameter(), s.Number(0.5))
	pick := func(n int) []flat.ID {
		picked := make([]flat.ID, n)
		for i := range picked {
			picked[i] = pool[max(s.random.IntN(len(pool)), s.random.IntN(len(pool)))]
		}
		return picked
	}
	for range operations {
		switch two := pick(2); s.random.IntN(9) {
		case 0, 1:
			pool = append(pool, s.mix(pick(1+s.random.IntN(5))...))
		case 2:
			pool = append(pool, s.Linear(0, []float64{1, -1}, two...))
		case 3:
			pool = append(pool, s.Product(two[0], two[1]))
		case 4:
			pool = append(pool, s.Call(wave, two...))
		case 5:
			terms := s.Variables
			if s.random.IntN(2) == 0 {
				terms = pick(6)
			}
			pool = append(pool, s.each(atoms.Tanh, s.matrix(1+s.random.IntN(6), terms))...)
		default:
			pool = append(pool, s.Call(bounded[s.random.IntN(len(bounded))], two[0]))
		}
	}
	return s.mix(pick(5)...), pick(s.random.IntN(5))
}

func TestRandomDAGsMatchFiniteDifferences(t *testing.T) {
	for seed := range uint64(400) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			s := newSketch(seed, 1+int(seed%23))
			objective, rows := s.randomDAG(int(seed % 61))
			s.check(t, objective, rows...)
		})
	}
}

// wideDAG mixes long sums and dense rows, on variables in any order and on each other, with a few narrow terms.
func (s sketch) wideDAG(steps int) (objective flat.ID, rows []flat.ID) {
	shuffled := slices.Clone(s.Variables)
	s.random.Shuffle(len(shuffled), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
	half := len(shuffled) / 2
	lists := [][]flat.ID{s.Variables, slices.Clone(s.Variables[:half]), s.Variables[half:], s.Variables[half/2:], shuffled[:half]}
	layer := s.matrix(7, lists[s.random.IntN(len(lists))])
	for range steps {
		list := lists[s.random.IntN(len(lists))]
		x, parameter, others := list[s.random.IntN(len(list))], s.NewParameter(), s.matrix(len(layer), list)
		kind, atom := s.random.IntN(8), bounded[s.random.IntN(len(bounded))]
		next := s.matrix(len(layer), layer)
		for i, node := range layer {
			switch kind {
			case 0:
				next[i] = s.mix(node, others[i])
			case 1:
				next[i] = s.mix(node, x)
			case 2:
				next[i] = s.mix(s.Product(node, list[i]), s.mix(list...))
			case 3:
				next[i] = s.Call(wave, node, others[i])
			case 4:
				next[i] = s.mix(s.Product(parameter, node), s.mix(s.each(atom, list)...))
			case 5, 6:
				next[i] = s.Call(atom, node)
			}
		}
		layer, rows = next, append(rows, layer[0], s.mix(layer[1], next[2], x))
	}
	return s.mix(s.each(atoms.Sin, layer)...), rows
}

func TestRandomWideDAGsMatchFiniteDifferences(t *testing.T) {
	for seed := range uint64(60) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			s := newSketch(seed, 2*leastVector-8+int(seed%16))
			objective, rows := s.wideDAG(1 + int(seed%5))
			s.check(t, objective, rows...)
		})
	}
}

func TestDenseLayersTakeNoCodeForEachEntry(t *testing.T) {
	const width = 40
	s := newSketch(10, width+1)
	inputs, bias := s.Variables[:width], s.Variables[width]
	hidden := s.matrix(width, inputs)
	for i, node := range hidden {
		hidden[i] = s.Call(atoms.Tanh, s.mix(node, bias))
	}
	p := s.check(t, s.Number(0), s.matrix(5, hidden)...)
	assert.Empty(t, p.jacobian.updates)
	assert.Empty(t, p.outers)
	assert.Less(t, p.first.size()+p.second.size()+p.bound.size(), 15*width)
}

func TestWeightedRegressionMovesItsCrossTermsInRuns(t *testing.T) {
	const samples, features = thinRows + 6, 30
	for _, weightsFirst := range []bool{false, true} {
		s := newSketch(11, samples+features)
		weights, coefficients := s.Variables[features:], s.Variables[:features]
		if weightsFirst {
			weights, coefficients = s.Variables[:samples], s.Variables[samples:]
		}
		losses := s.each(atoms.Sigmoid, s.matrix(samples, coefficients))
		for i, w := range weights {
			losses[i] = s.Product(w, losses[i])
		}
		p := s.check(t, s.mix(losses...))
		assert.Empty(t, p.outers)
		assert.Equal(t, samples*features+features*(features+1)/2, p.Hessian.Len())
		for _, b := range p.blocks {
			assert.LessOrEqual(t, len(b.moves), samples)
		}
	}
}

func TestRegressionIsOneMatrixProduct(t *testing.T) {
	const samples, features = 300, 20
	s := newSketch(1, features)
	p := s.check(t, s.mix(s.each(atoms.Square, s.each(atoms.Sigmoid, s.matrix(samples, s.Variables)))...))
	require.Len(t, p.blocks, 1)
	assert.Len(t, p.blocks[0].rows, samples)
	assert.Less(t, p.second.size(), 20*samples, "the code must not grow with the features")
}

func TestLeastSquaresFollowsItsWeightsAndParameters(t *testing.T) {
	s := newSketch(2, 10)
	scaled := append(slices.Clone(s.Variables[1:]), s.Product(s.NewParameter(), s.Variables[0]))
	squares := s.each(atoms.Square, s.matrix(30, scaled))
	p := s.check(t, s.mix(squares...))
	assert.True(t, p.blocks[0].constant)
	s.check(t, s.mix(squares[:20]...), s.mix(squares[10:]...))
}

func TestAnEvaluatorKeepsNoRoundingFromBeforeItWasBound(t *testing.T) {
	s := newSketch(2, 10)
	p, err := Compile(flat.NLP{DAG: s.DAG, Objective: s.mix(s.each(atoms.Square, s.matrix(30, s.Variables))...)})
	require.NoError(t, err)
	hessian := func(e *Evaluator, sigma float64) []float64 {
		e.Bind(nil)
		dst := make([]float64, p.Hessian.Len())
		require.NoError(t, e.Hessian(dst, make([]float64, 10), sigma, nil))
		return dst
	}
	used := p.NewEvaluator()
	hessian(used, 1)
	assert.Equal(t, hessian(p.NewEvaluator(), 0.3), hessian(used, 0.3))
}

func TestProductsOfOverlappingDenseRows(t *testing.T) {
	s := newSketch(3, 24)
	left, right := s.matrix(9, s.Variables[:16]), s.matrix(9, s.Variables[10:])
	var products []flat.ID
	for i := range left {
		products = append(products, s.Call(wave, left[i], right[i]), s.Product(right[i], s.Variables[i]))
	}
	p := s.check(t, s.mix(products...), products[0])
	assert.True(t, slices.ContainsFunc(p.blocks, func(b block) bool { return !b.symmetric }))
}

func TestLongRecurrenceIsOneBlock(t *testing.T) {
	s := newSketch(4, 60)
	state := s.Number(0)
	for _, control := range s.Variables {
		state = s.Call(atoms.Sin, s.Linear(0, []float64{1, 0.3}, state, control))
	}
	assert.Len(t, s.check(t, state).blocks, 1)
}

func TestLinearRowsCostNothingToDifferentiate(t *testing.T) {
	s := newSketch(5, 12)
	rows := append(s.matrix(3, s.Variables), s.mix(s.Variables[0], s.Product(s.NewParameter(), s.mix(s.Variables...))))
	p := s.check(t, s.Number(0), append(rows, s.Call(atoms.Sin, s.Variables[2]))...)
	assert.Equal(t, []bool{true, true, true, true, false}, p.Linear)
	assert.Zero(t, p.first.size())
	assert.Equal(t, solver.Pattern{Rows: []int32{2}, Cols: []int32{2}}, p.Hessian)
}

func TestLikeScalarsShareABatch(t *testing.T) {
	s := newSketch(6, 50)
	var rows []flat.ID
	for i, x := range s.Variables[1:] {
		rows = append(rows, s.Product(x, s.Call(atoms.Cos, s.mix(x, s.Variables[i]))))
	}
	p := s.check(t, s.Number(0), rows...)
	assert.Len(t, p.forward.batches, 3)
	assert.Equal(t, 2*49, p.Jacobian.Len())
	assert.Equal(t, 50+49, p.Hessian.Len())
}

func TestEvaluationAllocatesNothing(t *testing.T) {
	s := newSketch(7, 20)
	objective, rows := s.randomDAG(80)
	rows = append(rows, s.mix(s.each(atoms.Tanh, s.matrix(40, s.Variables))...))
	p := s.check(t, objective, rows...)
	e, x, y := p.NewEvaluator(), s.numbers(20), s.numbers(len(rows))
	e.Bind(make([]float64, len(s.Nodes)))
	dst := make([]float64, 20*20+len(rows)*20)
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		x[0] += 0.01
		_, err := e.Objective(x)
		for _, err := range [...]error{err, e.Gradient(dst, x), e.Constraints(dst, x), e.Jacobian(dst, x), e.Hessian(dst, x, 1, y)} {
			if err != nil {
				t.Error(err)
			}
		}
	}))
}

func TestAnUndefinedPointIsAnErrorAndLeavesNoTrace(t *testing.T) {
	s := newSketch(8, 1)
	p, err := Compile(flat.NLP{DAG: s.DAG, Objective: s.Call(atoms.Log, s.Variables[0])})
	require.NoError(t, err)
	e := p.NewEvaluator()
	e.Bind(nil)
	_, err = e.Objective([]float64{-1})
	require.ErrorIs(t, err, solver.ErrNotFinite)
	require.ErrorIs(t, e.Gradient(make([]float64, 1), []float64{0}), solver.ErrNotFinite)
	f, err := e.Objective([]float64{math.E})
	require.NoError(t, err)
	assert.InDelta(t, 1, f, 1e-15)
}

func TestAHugeHessianIsRefused(t *testing.T) {
	s := newSketch(9, 100_000)
	_, err := Compile(flat.NLP{DAG: s.DAG, Objective: s.Call(atoms.Sin, s.mix(s.Variables...))})
	assert.ErrorContains(t, err, "--limit derivatives=")
}
