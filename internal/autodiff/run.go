package autodiff

import (
	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/internal/kernel"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// gather copies numbers to the start of dst, and returns that part.
func gather(dst, w []float64, from []ref) []float64 {
	dst = dst[:len(from)]
	for i, r := range from {
		dst[i] = r.in(w)
	}
	return dst
}

func (e *Evaluator) run(s *stream) {
	for i := range s.segments {
		part := &s.segments[i]
		if execute(e.w, part.code); part.tally != nil {
			e.fill(e.w[part.out:][:part.n], part.tally)
		}
	}
	execute(e.w, s.tail)
}

func execute(w []float64, code []instruction) {
	for i := range code {
		in := &code[i]
		w[in.out.slot()] = w[in.c] + signs[in.out&negated]*w[in.a]*w[in.b]
	}
}

// run computes every batch. It consumes a copy of f as it goes.
func (f forward) run(w, scratch []float64) {
	for i := range f.batches {
		b := &f.batches[i]
		n := int(b.count)
		switch out := w[b.out:][:n*b.width()]; {
		case b.terms > 0:
			coefs := w[f.coefs:][:n*int(b.terms+1)]
			shortSums(out, w, coefs, take(&f.operands, n*int(b.terms)))
			f.coefs += slot(len(coefs))
		case b.op == flat.Linear:
			f.sums(out, w)
		case b.op == flat.Dense:
			kernel.DotRows(out, f.matrices[:n], load(scratch, w, take(&f.operands, len(f.matrices[0]))))
			f.matrices = f.matrices[n:]
		case b.op == flat.Product:
			args := take(&f.operands, 2*n)
			for k := range out {
				out[k] = w[args[2*k]] * w[args[2*k+1]]
			}
		case b.atom.Unary != nil:
			applyUnary(b.atom, out, w, scratch, take(&f.operands, n))
		default:
			binary, args := b.atom.Binary, take(&f.operands, 2*n)
			for k := range n {
				p := binary(w[args[2*k]], w[args[2*k+1]])
				out[k], out[n+k], out[2*n+k], out[3*n+k], out[4*n+k], out[5*n+k] = p.F, p.X, p.Y, p.XX, p.XY, p.YY
			}
		}
	}
}

func load(dst, w []float64, from []slot) []float64 {
	dst = dst[:len(from)]
	for k, s := range from {
		dst[k] = w[s]
	}
	return dst
}

// An atom's Batch takes from leastBatch to mostBatch arguments at a time.
const leastBatch, mostBatch = 4, 256

func applyUnary(atom *graph.Atom, out, w, scratch []float64, args []slot) {
	n := len(args)
	f, df, d2f := out[:n], out[n:][:n], out[2*n:][:n]
	if atom.Batch == nil || n < leastBatch {
		for k, arg := range args {
			f[k], df[k], d2f[k] = atom.Unary(w[arg])
		}
		return
	}
	for i := 0; i < n; i += mostBatch {
		end := min(n, i+mostBatch)
		atom.Batch(f[i:end], df[i:end], d2f[i:end], load(scratch, w, args[i:end]))
	}
}

// shortSums computes sums that all have one, two or three terms.
func shortSums(out, w, coefs []float64, args []slot) {
	switch len(args) {
	case len(out):
		for k, a := range args {
			c := coefs[2*k : 2*k+2 : 2*k+2]
			out[k] = c[0]*w[a] + c[1]
		}
	case 2 * len(out):
		for k := range out {
			c, a := coefs[3*k:3*k+3:3*k+3], args[2*k:2*k+2:2*k+2]
			out[k] = c[0]*w[a[0]] + c[1]*w[a[1]] + c[2]
		}
	default:
		for k := range out {
			c, a := coefs[4*k:4*k+4:4*k+4], args[3*k:3*k+3:3*k+3]
			out[k] = c[0]*w[a[0]] + c[1]*w[a[1]] + c[2]*w[a[2]] + c[3]
		}
	}
}

func (f *forward) sums(out, w []float64) {
	operands, coefs := f.operands, w[f.coefs:]
	for k, n := range take(&f.lengths, len(out)) {
		own, total := coefs[:n+1], 0.0
		for j, arg := range operands[:n] {
			total += own[j] * w[arg]
		}
		out[k] = total + own[n]
		operands, coefs = operands[n:], coefs[n+1:]
	}
	f.operands, f.coefs = operands, slot(len(w)-len(coefs))
}

// take cuts n elements off the front of a list.
func take[T any](list *[]T, n int) []T {
	front := (*list)[:n]
	*list = (*list)[n:]
	return front
}
