package binding

import (
	"testing"

	"github.com/nlpx-go/nlpx/internal/testenv"
	"github.com/nlpx-go/nlpx/pkg/solver/solvertest"
)

func TestContract(t *testing.T) { solvertest.Run(t, testenv.Ipopt(t)) }
