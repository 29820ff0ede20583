package shard

import (
	"crypto/sha256"
	"encoding/hex"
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
			sum, err := sumFile(path)
			if err != nil {
				return "", err
			}
			known[path] = sum
		}
		all.Write(known[path])
	}
	return hex.EncodeToString(all.Sum(nil)[:16]), nil
}

func sumFile(path string) ([]byte, error) {
	// A pipe that has been read once would seem empty, or block.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s cannot be read twice, which its fingerprint needs; save it as a plain file", path)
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
