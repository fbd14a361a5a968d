//go:build !unix

package bot

import "os/exec"

// includeChildren does nothing where there are no process groups.
func includeChildren(*exec.Cmd) {}
