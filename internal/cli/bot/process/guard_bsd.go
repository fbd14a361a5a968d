//go:build unix && !linux

package process

import (
	"fmt"
	"os/exec"
	"strings"
	"syscall"
)

const ioctlUnreadBytes = 0x4004667f // FIONREAD, on macOS and the BSDs

// adoptOrphans does nothing, because macOS gives every orphan to its first process.
func adoptOrphans() {}

func programAttributes() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

// descendantsAboutToBeLost lists the descendants while the program still links them
// to the guard.
func descendantsAboutToBeLost() []int { return descendants() }

func childrenByParent() map[int][]int {
	// The error says nothing, since reapChildren may collect the status of ps first.
	table, _ := exec.Command("/bin/ps", "-A", "-o", "pid=", "-o", "ppid=").Output()
	children := make(map[int][]int)
	for row := range strings.Lines(string(table)) {
		var pid, parent int
		if _, err := fmt.Sscan(row, &pid, &parent); err == nil {
			children[parent] = append(children[parent], pid)
		}
	}
	return children
}
