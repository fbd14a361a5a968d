//go:build unix

package bot

import (
	"os/exec"
	"syscall"
)

// includeChildren gives a command a process group of its own, so that cancelling
// it also ends what it started, and an interrupt at the terminal does not look
// like its crash.
func includeChildren(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
}
