package shard

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
)

// FingerprintFiles identifies the contents of files, in their order. It does
// not depend on their paths, so shards from different machines can be compared.
func FingerprintFiles(paths ...string) (string, error) {
	all, known := sha256.New(), map[string][]byte{}
	for _, path := range paths {
		if known[path] == nil {
			sum, err := SumFile(path)
			if err != nil {
				return "", err
			}
			known[path] = sum
		}
		all.Write(known[path])
	}
	return hex.EncodeToString(all.Sum(nil)[:16]), nil
}

// ErrStream is the fault of a pipe or a device, which would seem empty or block once it has been read.
var ErrStream = errors.New("cannot be read twice, which its fingerprint needs; save it as a plain file")

// SumFile returns the hash of a file's contents.
func SumFile(path string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return nil, fmt.Errorf("%s %w", path, ErrStream)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	sum := sha256.New()
	_, err = io.Copy(sum, f)
	return sum.Sum(nil), err
}
