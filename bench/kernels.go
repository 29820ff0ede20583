package main

import (
	"math"
	"slices"
	"strconv"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

func (r *runner) measureKernels() {
	orders := map[string][]string{"small": {"64"}, "usual": {"256", "512"}, "large": {"1024", "2048"}}
	for _, operation := range []string{"product", "gram"} {
		for _, size := range r.sizes {
			for _, n := range orders[size] {
				k, j := key{Part: kernelsPart, Problem: operation + "/" + n}, job{steps: []string{kernelStep}}
				k.Tool, j.command = self, r.worker("kernel", operation, n)
				r.measure(k, j)
				k.Tool, j.command = openBLAS, []string{python, "bench/peers/run_openblas.py", operation, n}
				r.measure(k, j)
			}
		}
	}
}

// kernel times C += AᵀB, or C += AᵀDA on a triangle, for square matrices.
func (w worker) kernel(arguments []string) error {
	n, err := strconv.Atoi(arguments[1])
	if err != nil {
		return err
	}
	matrix := func() kernel.Matrix { return kernel.Matrix{Rows: n, Cols: n, Stride: n, Data: make([]float64, n*n)} }
	a, b, c, weights := matrix(), matrix(), matrix(), make([]float64, n)
	for k := range a.Data {
		a.Data[k], b.Data[k] = math.Sincos(float64(k))
	}
	for k := range weights {
		weights[k] = 2 + a.Data[k]
	}
	var space kernel.Workspace
	rows := slices.Collect(slices.Chunk(a.Data, n))
	call := func() error {
		if arguments[0] == "gram" {
			space.AddGram(c, weights, rows)
		} else {
			space.AddProduct(c, 1, a, b)
		}
		return nil
	}
	_ = call()
	norm := math.Sqrt(kernel.Dot(c.Data, c.Data))
	w.ready()
	m := timed(kernelStep, usualBudget, call)
	m.Objective, m.Unique, m.Variables = norm, true, n
	w.emit(m)
	return nil
}
