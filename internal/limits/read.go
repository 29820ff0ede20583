package limits

import (
	"bytes"
	"io"
	"io/fs"
)

// ReadAll reads r to its end, or returns a [*Refusal] of name past the limit [File].
// A file that is known to be too large is not read at all.
func ReadAll(r io.Reader, name string) ([]byte, error) {
	const advice = "keep only what the model uses"
	limited := io.LimitReader(r, int64(File.Max())+1)
	size := sizeOf(r)
	if refusal := File.Check(float64(size), name, advice); refusal != nil {
		return nil, refusal
	}
	var content []byte
	var err error
	if size == 0 {
		content, err = io.ReadAll(limited)
	} else {
		buffer := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
		_, err = buffer.ReadFrom(limited)
		content = buffer.Bytes()
	}
	if len(content) > File.Max() {
		return nil, File.Refuse(name, advice)
	}
	return content, err
}

// sizeOf returns 0 unless r is a regular file.
func sizeOf(r io.Reader) int64 {
	if f, ok := r.(fs.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size()
		}
	}
	return 0
}
