//go:build unix

package script

import (
	"syscall"
	"time"
)

// processAttributes gives a worker its own process group. Ctrl-C then reaches only the
// server, which finishes the moves that are under way.
func processAttributes() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

// processorTime returns how long this process has run.
func processorTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // fails only for a bad argument
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
