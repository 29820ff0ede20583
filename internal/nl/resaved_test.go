package nl

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
)

func TestResavedTextReadsAsWritten(t *testing.T) {
	written := objective("v0").text()
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(written)
	require.NoError(t, err)
	for _, resaved := range [][]byte{wide, bytes.ReplaceAll(written, []byte("\n"), []byte("\r"))} {
		assert.Equal(t, written, asWritten(resaved))
		mustLoad(t, resaved)
	}
}
