package ldl

// An adjacency is the graph of a symmetric matrix, without its diagonal.
type adjacency struct {
	starts     []int
	neighbours []int32
}

func (g adjacency) order() int { return len(g.starts) - 1 }

func (g adjacency) of(i int32) []int32 { return g.neighbours[g.starts[i]:g.starts[i+1]] }

// isDense reports whether a row has so many entries that an ordering should set it aside.
func (g adjacency) isDense(i int32) bool {
	degree := len(g.of(i))
	return degree > 16 && degree*degree > 100*g.order()
}

func newAdjacency(n int, p *pattern) adjacency {
	// Counting two places ahead leaves the starts in place once the lists are filled.
	starts := make([]int, n+2)
	for e := range p.all {
		if e.row != e.col {
			starts[e.row+2]++
			starts[e.col+2]++
		}
	}
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	neighbours := make([]int32, starts[n+1])
	for e := range p.all {
		if i, j := e.row, e.col; i != j {
			neighbours[starts[i+1]], neighbours[starts[j+1]] = j, i
			starts[i+1]++
			starts[j+1]++
		}
	}
	g := adjacency{starts[:n+1], neighbours}
	g.dropRepeats()
	return g
}

func (g *adjacency) dropRepeats() {
	seenBy, kept := filled(g.order(), none), 0
	for i := range int32(g.order()) {
		list := g.of(i)
		g.starts[i] = kept
		for _, j := range list {
			if seenBy[j] != i {
				seenBy[j], g.neighbours[kept] = i, j
				kept++
			}
		}
	}
	g.starts[g.order()], g.neighbours = kept, g.neighbours[:kept]
}

// none is the absent index.
const none int32 = -1

func filled(n int, v int32) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = v
	}
	return s
}

func inverse(permutation []int32) []int32 {
	result := make([]int32, len(permutation))
	for k, i := range permutation {
		result[i] = int32(k)
	}
	return result
}
