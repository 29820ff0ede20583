//go:build unix

package slurm

import "syscall"

// ownGroup keeps the terminal's Ctrl-C from a command: an sbatch that it cut short could deliver its job after the scancel.
func ownGroup() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }
