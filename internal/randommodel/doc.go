// Package randommodel holds only tests. They generate models, each with a plain
// evaluator of its own, and check what a solver receives and returns against it.
//
// NLPX_RANDOM_MODELS sets the number of models. Each is a subtest that is named
// by its seed, so -run 'TestSmoothProblem/^17$' repeats one.
package randommodel
