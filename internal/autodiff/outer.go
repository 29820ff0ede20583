package autodiff

// An outer is a term of the Hessian that adds each entry of its outer product
// to a place of its own. A symmetric one has no second side, and adds one triangle.
type outer struct {
	weight ref
	sides  [2]gradient
	// targets is where its places begin in Program.targets.
	targets int32
}

func (o *outer) isSymmetric() bool { return o.sides[1].n == 0 }

func (o *outer) size() int {
	n := int(o.sides[0].n)
	if o.isSymmetric() {
		return n * (n + 1) / 2
	}
	return n * int(o.sides[1].n)
}

// numbers returns the values of a gradient, which it gathers in scratch if they lie apart.
func (e *Evaluator) numbers(scratch []float64, g gradient) []float64 {
	if g.isWide() {
		return e.p.vectors[^g.refs].in(e.w)
	}
	return gather(scratch, e.w, e.p.refs[g.refs:][:g.n])
}

func (e *Evaluator) addOuters(dst []float64) {
	targets, left, right := e.p.targets, e.scratch[:len(e.scratch)/2], e.scratch[len(e.scratch)/2:]
	for i := range e.p.outers {
		o := &e.p.outers[i]
		weight, g := o.weight.in(e.w), e.numbers(left, o.sides[0])
		if o.isSymmetric() {
			for k, v := range g {
				scatter(dst, take(&targets, k+1), weight*v, g)
			}
			continue
		}
		h := e.numbers(right, o.sides[1])
		for _, v := range g {
			scatter(dst, take(&targets, len(h)), weight*v, h)
		}
	}
}

func scatter(dst []float64, targets []int32, factor float64, values []float64) {
	values = values[:len(targets)]
	for k, to := range targets {
		dst[to] += factor * values[k]
	}
}
