package ldl

import (
	"context"
	"math/rand/v2"
	"slices"
)

// dissect cuts a graph into parts by nested separators (George, SINUM 10, 1973). It returns a stage for each
// row: 0 within the parts, and for a separator more than for those that it separates. It gives up when ctx ends.
func dissect(ctx context.Context, g adjacency) []int32 {
	const parts, smallestPart = 64, 100
	d := dissection{ctx: ctx, random: rand.New(rand.NewPCG(1, 2)), whole: g, stage: make([]int32, g.order()), local: filled(g.order(), none)}
	var rows []int32
	for i := range int32(g.order()) {
		if len(g.of(i)) > 0 && !g.isDense(i) {
			rows = append(rows, i)
		}
	}
	d.largestPart = max(smallestPart, len(rows)/parts)
	d.split(rows)
	return d.stage
}

type dissection struct {
	ctx          context.Context
	random       *rand.Rand
	whole        adjacency
	largestPart  int
	stage, local []int32
}

// split dissects some rows, and returns the stage of their separator.
func (d *dissection) split(rows []int32) int32 {
	if len(rows) <= d.largestPart || d.ctx.Err() != nil {
		return 0
	}
	var parts [3][]int32
	for k, side := range d.subgraph(rows).bisect(d.random).side {
		parts[side] = append(parts[side], rows[k])
	}
	if len(parts[0]) == 0 || len(parts[1]) == 0 {
		return 0
	}
	stage := 1 + max(d.split(parts[0]), d.split(parts[1]))
	for _, i := range parts[separator] {
		d.stage[i] = stage
	}
	return stage
}

func (d *dissection) subgraph(rows []int32) *weightedGraph {
	edges := 0
	for k, i := range rows {
		d.local[i], edges = int32(k), edges+len(d.whole.of(i))
	}
	g := &weightedGraph{adjacency: adjacency{make([]int, 1, len(rows)+1), make([]int32, 0, edges)}, weight: filled(len(rows), 1)}
	for _, i := range rows {
		for _, j := range d.whole.of(i) {
			if d.local[j] != none {
				g.neighbours = append(g.neighbours, d.local[j])
			}
		}
		g.starts = append(g.starts, len(g.neighbours))
	}
	for _, i := range rows {
		d.local[i] = none
	}
	g.strength = filled(len(g.neighbours), 1)
	return g
}

// A weightedGraph has vertices and edges that each stand for several.
type weightedGraph struct {
	adjacency
	weight   []int32 // by vertex
	strength []int32 // by edge
}

// bisect finds a small separator on ever coarser graphs, and refines it on the
// way back (Hendrickson and Rothberg, SISC 20, 1998).
func (g *weightedGraph) bisect(random *rand.Rand) *bisection {
	const coarsest = 100
	if g.order() <= coarsest {
		return g.growBest(random)
	}
	coarse, image := g.contract(g.match(random))
	if 10*coarse.order() > 9*g.order() {
		return g.growBest(random)
	}
	b := coarse.bisect(random)
	side := make([]uint8, g.order())
	for i := range side {
		side[i] = b.side[image[i]]
	}
	b.graph, b.side = g, side
	b.refine()
	return b
}

// match pairs vertices along heavy edges (Karypis and Kumar, SISC 20, 1998). One that is left over is its own mate.
func (g *weightedGraph) match(random *rand.Rand) []int32 {
	mate := filled(g.order(), none)
	for _, i := range random.Perm(g.order()) {
		if mate[i] != none {
			continue
		}
		best, heaviest := int32(i), float32(0)
		for k := g.starts[i]; k < g.starts[i+1]; k++ {
			// Dividing by the weight keeps the coarse vertices alike in size.
			if j := g.neighbours[k]; mate[j] == none && float32(g.strength[k]) > heaviest*float32(g.weight[j]) {
				best, heaviest = j, float32(g.strength[k])/float32(g.weight[j])
			}
		}
		mate[i], mate[best] = best, int32(i)
	}
	return mate
}

// contract merges mates, and returns the coarse vertex of each fine one too.
func (g *weightedGraph) contract(mate []int32) (*weightedGraph, []int32) {
	image, count := make([]int32, g.order()), int32(0)
	for i, j := range mate {
		if int(j) >= i {
			image[i], image[j] = count, count
			count++
		}
	}
	starts, weight := make([]int, 1, count+1), make([]int32, count)
	neighbours, strength := make([]int32, 0, len(g.neighbours)), make([]int32, 0, len(g.neighbours))
	at := slices.Repeat([]int{-1}, int(count)) // of the latest edge to each coarse vertex
	for i, j := range mate {
		if int(j) < i {
			continue
		}
		own, start := image[i], len(neighbours)
		for _, member := range slices.Compact([]int32{int32(i), j}) {
			weight[own] += g.weight[member]
			for k := g.starts[member]; k < g.starts[member+1]; k++ {
				if other := image[g.neighbours[k]]; at[other] >= start {
					strength[at[other]] += g.strength[k]
				} else if other != own {
					at[other], neighbours, strength = len(neighbours), append(neighbours, other), append(strength, g.strength[k])
				}
			}
		}
		starts = append(starts, len(neighbours))
	}
	return &weightedGraph{adjacency{starts, neighbours}, weight, strength}, image
}
