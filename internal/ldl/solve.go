package ldl

// Solve replaces b with the solution of A·x = b, for the last matrix that was
// factored. If that was singular, it solves the equations that had pivots.
func (f *Factor) Solve(b []float64) {
	for k, i := range f.a.order {
		f.x[k] = b[i] * f.scale[k]
	}
	f.forward()
	f.backward()
	for k, i := range f.a.order {
		b[i] = f.x[k] * f.scale[k]
	}
}

// SolvePair is Solve for two right-hand sides.
func (f *Factor) SolvePair(b, c []float64) {
	f.Solve(b)
	f.Solve(c)
}

func (f *Factor) gather(rows []int32) []float64 {
	x := f.gathered[:len(rows)]
	for k, i := range rows {
		x[k] = f.x[i]
	}
	return x
}

// forward solves with L and D.
func (f *Factor) forward() {
	indices, lower, step := f.indices, f.lower, 0
	for _, front := range f.done {
		pivots, size := int(front.pivots), int(front.size)
		rows := indices[:size]
		x := f.gather(rows)
		for k := range pivots {
			if x[k] != 0 {
				axpy(x[k+1:], -x[k], lower[k*size+k+1:(k+1)*size])
			}
		}
		for k := 0; k < pivots; k++ {
			if d, b := f.diagonal[step+k:], f.beside[step+k]; b != 0 {
				x[k], x[k+1] = d[0]*x[k]+b*x[k+1], b*x[k]+d[1]*x[k+1]
				k++
			} else {
				x[k] *= d[0]
			}
		}
		for k, i := range rows {
			f.x[i] = x[k]
		}
		indices, lower, step = indices[size:], lower[pivots*size:], step+pivots
	}
}

// backward solves with Lᵀ.
func (f *Factor) backward() {
	firstIndex, firstValue := len(f.indices), len(f.lower)
	for d := len(f.done) - 1; d >= 0; d-- {
		pivots, size := int(f.done[d].pivots), int(f.done[d].size)
		firstIndex, firstValue = firstIndex-size, firstValue-pivots*size
		rows, lower := f.indices[firstIndex:][:size], f.lower[firstValue:]
		x := f.gather(rows)
		for k := pivots - 1; k >= 0; k-- {
			x[k] -= dot(x[k+1:], lower[k*size+k+1:(k+1)*size])
			f.x[rows[k]] = x[k]
		}
	}
}
