package nl

import (
	"os"

	"github.com/nlpx-go/nlpx/internal/limits"
)

// checkInterval is the number of tokens between two looks at the memory.
const checkInterval = 1 << 13

// What reading takes at least, in bytes.
const (
	bytesPerVariable = 100
	bytesPerFunction = 200
	bytesPerTerm     = 250
	bytesPerToken    = 100
)

func readFile(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	return limits.ReadAll(f, "it")
}

// checkClaims refuses, before anything is allocated, a header whose counts are past a limit.
func (r *reader) checkClaims(variables, functions int) {
	r.obey(limits.Scalars.Check(float64(variables+functions), "the model that the header describes", "make the model smaller"))
	r.claimed = variables*bytesPerVariable + functions*bytesPerFunction
	r.checkMemory()
}

// checkMemory refuses a file as soon as it is known that its model will not fit.
func (r *reader) checkMemory() {
	needed := r.claimed + r.terms*bytesPerTerm + len(r.tokens)*bytesPerToken
	r.obey(limits.Memory.Check(float64(needed), "up to here, the model", "make the model smaller"))
}

func (r *reader) obey(refusal *limits.Refusal) {
	if refusal != nil {
		r.refuse(refusal.Fix, "%s", refusal.Cause)
	}
}
