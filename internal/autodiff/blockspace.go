package autodiff

import (
	"math"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// panelRows is how many rows of a block are multiplied at a time.
const panelRows = 256

// A blockSpace is the room that an evaluator needs to multiply out blocks.
type blockSpace struct {
	panels  [2][]float64
	product []float64
	kept    []keptProduct // for each block
	kernel  kernel.Workspace
}

// A keptProduct saves a constant block from being multiplied out again while
// its weights only change by a common factor, as those of least squares do.
type keptProduct struct {
	weights, product []float64
	valid            bool
}

// sized returns *s with length n, and makes it anew if it is too short.
func sized[T any](s *[]T, n int) []T {
	if len(*s) < n {
		*s = make([]T, n)
	}
	return (*s)[:n]
}

func (s *blockSpace) forget() {
	for i := range s.kept {
		s.kept[i].valid = false
	}
}

// addBlock adds the block with this index to the Hessian dst.
func (e *Evaluator) addBlock(dst []float64, index int) {
	b, kept := &e.p.blocks[index], &e.blocks.kept[index]
	room := &e.blocks.product
	if b.constant {
		room = &kept.product
	}
	product := sized(room, len(b.cols[0])*len(b.cols[1]))
	factor, reusable := kept.factor(e.w, b)
	if !reusable {
		e.multiply(product, b)
		if factor = 1; b.constant {
			kept.keep(e.w, b)
		}
	}
	for _, m := range b.moves {
		m.apply(dst[m.to:][:m.n], factor, product[m.from:])
	}
}

func (m move) apply(to []float64, factor float64, from []float64) {
	switch {
	case m.step == 1 && m.sets:
		kernel.Scale(to, factor, from[:m.n])
	case m.step == 1:
		kernel.Axpy(to, factor, from[:m.n])
	default:
		if m.sets {
			clear(to)
		}
		for k := range to {
			to[k] += factor * from[k*int(m.step)]
		}
	}
}

func (k *keptProduct) keep(w []float64, b *block) {
	for r := range sized(&k.weights, len(b.rows)) {
		k.weights[r] = b.rows[r].weight.in(w)
	}
	k.valid = true
}

// factor returns the number by which the block's weights differ from the kept ones, if there is one.
func (k *keptProduct) factor(w []float64, b *block) (float64, bool) {
	if !k.valid {
		return 0, false
	}
	const rounding = 4e-16
	factor := b.rows[0].weight.in(w) / k.weights[0]
	for r, old := range k.weights {
		weight := b.rows[r].weight.in(w)
		if same := math.Abs(weight-factor*old) <= rounding*math.Abs(weight); !same {
			return 0, false
		}
	}
	return factor, true
}

func (e *Evaluator) multiply(product []float64, b *block) {
	m, n := len(b.cols[0]), len(b.cols[1])
	c := kernel.Matrix{Rows: m, Cols: n, Stride: n, Data: product}
	clear(product)
	for rows := b.rows; len(rows) > 0; {
		switch panel := take(&rows, min(len(rows), panelRows)); {
		case b.symmetric:
			e.addGram(c, panel)
		case b.thin:
			e.addThin(c, panel)
		default:
			e.addProduct(c, panel)
		}
	}
}

func (e *Evaluator) addThin(c kernel.Matrix, panel []blockRow) {
	for r := range panel {
		row := &panel[r]
		right, left := e.spread(sized(&e.blocks.panels[1], c.Cols), &row.sides[1]), &row.sides[0]
		for k, v := range e.numbers(e.scratch, left.gradient) {
			if left.places != nil {
				k = int(left.places[k])
			}
			kernel.Axpy(c.Data[k*c.Cols:], row.weight.in(e.w)*v, right)
		}
	}
}

func (e *Evaluator) addGram(c kernel.Matrix, panel []blockRow) {
	for r := range panel {
		s := &panel[r].sides[0]
		var room []float64
		if !s.isWide() || s.places != nil {
			room = sized(&e.blocks.panels[0], len(panel)*c.Cols)[r*c.Cols:][:c.Cols]
		}
		e.rows[r], e.weights[r] = e.spread(room, s), panel[r].weight.in(e.w)
	}
	e.blocks.kernel.AddGram(c, e.weights[:len(panel)], e.rows[:len(panel)])
}

func (e *Evaluator) addProduct(c kernel.Matrix, panel []blockRow) {
	m, n := c.Rows, c.Cols
	g := kernel.Matrix{Rows: len(panel), Cols: m, Stride: m, Data: sized(&e.blocks.panels[0], len(panel)*m)}
	h := kernel.Matrix{Rows: len(panel), Cols: n, Stride: n, Data: sized(&e.blocks.panels[1], len(panel)*n)}
	for r := range panel {
		row, left, right := &panel[r], g.Data[r*m:][:m], h.Data[r*n:][:n]
		kernel.Scale(left, row.weight.in(e.w), e.spread(left, &row.sides[0]))
		copy(right, e.spread(right, &row.sides[1]))
	}
	e.blocks.kernel.AddProduct(c, 1, g, h)
}

// spread returns a row of a block in full. It uses room unless the row lies ready.
func (e *Evaluator) spread(room []float64, s *blockSide) []float64 {
	if s.places == nil {
		return e.numbers(room, s.gradient)
	}
	clear(room)
	for k, v := range e.numbers(e.scratch, s.gradient) {
		room[s.places[k]] = v
	}
	return room
}
