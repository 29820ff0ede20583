// Package filelock keeps two runs from working on one file, without waiting.
package filelock

import "errors"

var errLocked = errors.New("another process has locked it")
