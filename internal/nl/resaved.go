package nl

import (
	"bytes"

	"github.com/nlpx-go/nlpx/internal/data"
)

// asWritten undoes what a shell or an editor does to a text file: UTF-16, or carriage returns for line feeds.
func asWritten(content []byte) []byte {
	starts := func(mark string) bool { return bytes.HasPrefix(content, []byte(mark)) }
	if starts("\xff\xfeg\x00") || starts("\xfe\xff\x00g") || starts("g") && bytes.IndexByte(content, '\n') < 0 {
		if text, err := data.Decode("", content); err == nil {
			return []byte(text)
		}
	}
	return content
}
