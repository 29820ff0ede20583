//go:build !unix

package slurm

import "os"

// heldByAnother needs no lock where Slurm does not run.
func heldByAnother(*os.File) bool { return false }
