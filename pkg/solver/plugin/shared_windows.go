package plugin

import (
	"errors"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A Windows process inherits no numbered descriptors, so oracles use the stream.

func createSharedFiles() (*sharedFiles, error) { return nil, errors.ErrUnsupported }

func inheritSharedFiles() *sharedFiles { return &sharedFiles{} }

func (*sharedFiles) mapFrame(*solver.NLP) (*frame, error) { return nil, errors.ErrUnsupported }

func (*sharedFiles) unmap() {}
