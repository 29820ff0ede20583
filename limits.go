package nlpx

import "github.com/nlpx-go/nlpx/internal/limits"

// SetLimits changes limits on the size of models for the whole program, as in
// "entries=1e9,scalars=1e8". It overrides the environment variable NLPX_LIMITS,
// which has the same form. docs/limits.md lists the limits.
func SetLimits(settings string) error { return limits.Set(settings) }
