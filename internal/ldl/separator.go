package ldl

import (
	"math"
	"math/rand/v2"
)

// A bisection puts each vertex on side 0, on side 1, or in the separator between them.
type bisection struct {
	graph   *weightedGraph
	side    []uint8
	weights [3]int32

	// gain is how much lighter the separator gets if a vertex leaves it.
	gain  []int32
	queue gainQueue
	moves []move
}

const separator = 2

// A move is a change of side that may be undone.
type move struct {
	vertex int32
	from   uint8
}

// cost weighs the separator against the balance, as Ashcraft and Liu do (SIMAX 19, 1998).
func (b *bisection) cost() float64 {
	const perImbalance, mostImbalance = 0.25, 6
	imbalance := float64(max(b.weights[0], b.weights[1])) / (float64(min(b.weights[0], b.weights[1])) + 0.01)
	if imbalance > mostImbalance {
		return math.MaxInt32 * imbalance
	}
	return float64(b.weights[separator]+1) * (1 + perImbalance*imbalance)
}

// growBest grows side 0 from several vertices, and returns the best bisection that it meets.
func (g *weightedGraph) growBest(random *rand.Rand) (best *bisection) {
	const tries = 6
	for range tries {
		b := &bisection{graph: g, side: make([]uint8, g.order())}
		for i, weight := range g.weight {
			b.side[i], b.weights[1] = 1, b.weights[1]+weight
		}
		b.put(random.Int32N(int32(g.order())), separator)
		b.advance(0, g.order())
		if b.refine(); best == nil || b.cost() < best.cost() {
			best = b
		}
	}
	return best
}

// refine pushes the separator to each side in turn, until neither helps.
func (b *bisection) refine() {
	const mostPasses, patience = 12, 200
	for pass, failures := 0, 0; pass < mostPasses && failures < 2; pass++ {
		before := b.cost()
		b.advance(uint8(pass%2), patience)
		if failures++; b.cost() < before {
			failures = 0
		}
	}
}

// advance moves vertices from the separator to one side, greedily even at a loss, and
// returns to the best state that it met (Fiduccia and Mattheyses, DAC 19, 1982).
func (b *bisection) advance(to uint8, patience int) {
	b.gain, b.queue, b.moves = resized(b.gain, len(b.side)), b.queue[:0], b.moves[:0]
	for i, side := range b.side {
		if side == separator {
			b.enqueue(int32(i), 1-to)
		}
	}
	best, kept := b.cost(), 0
	for fruitless, unreached := 0, int32(0); fruitless < patience && 6*b.weights[1-to] > b.weights[to]; {
		if len(b.queue) == 0 { // a whole component has gone over
			for b.side[unreached] != 1-to {
				unreached++
			}
			b.pull(unreached)
		}
		i := b.queue.pop()
		if b.side[i] != separator {
			continue
		}
		b.put(i, to)
		for _, j := range b.graph.of(i) {
			if b.side[j] == 1-to {
				b.pull(j)
			}
		}
		if fruitless++; b.cost() < best {
			best, kept, fruitless = b.cost(), len(b.moves), 0
		}
	}
	for k := len(b.moves) - 1; k >= kept; k-- {
		b.put(b.moves[k].vertex, b.moves[k].from)
	}
}

func (b *bisection) put(i int32, side uint8) {
	b.moves = append(b.moves, move{i, b.side[i]})
	b.weights[b.side[i]] -= b.graph.weight[i]
	b.weights[side] += b.graph.weight[i]
	b.side[i] = side
}

// pull takes a vertex into the separator. Gains only rise by that, so the stale entries in the queue come too late to matter.
func (b *bisection) pull(i int32) {
	from := b.side[i]
	b.put(i, separator)
	b.enqueue(i, from)
	for _, j := range b.graph.of(i) {
		if b.side[j] == separator {
			b.gain[j] += b.graph.weight[i]
			b.queue.push(j, b.gain[j])
		}
	}
}

// enqueue finds the gain of a vertex whose neighbours on one side would have to take its place.
func (b *bisection) enqueue(i int32, shrinking uint8) {
	gain := b.graph.weight[i]
	for _, j := range b.graph.of(i) {
		if b.side[j] == shrinking {
			gain -= b.graph.weight[j]
		}
	}
	b.gain[i] = gain
	b.queue.push(i, gain)
}

// A gainQueue is a binary heap of vertices, each with its gain in the upper half.
type gainQueue []int64

func (q *gainQueue) push(vertex, gain int32) {
	key, k := int64(gain)<<32|int64(vertex), len(*q)
	heap := append(*q, key)
	for ; k > 0 && heap[(k-1)/2] < key; k = (k - 1) / 2 {
		heap[k] = heap[(k-1)/2]
	}
	heap[k], *q = key, heap
}

func (q *gainQueue) pop() (vertex int32) {
	heap, n := *q, len(*q)-1
	top, key, k := heap[0], heap[n], 0
	for child := 1; child < n; k, child = child, 2*child+1 {
		if child+1 < n && heap[child+1] > heap[child] {
			child++
		}
		if heap[child] <= key {
			break
		}
		heap[k] = heap[child]
	}
	heap[k], *q = key, heap[:n]
	return int32(top)
}
