package process

import (
	"bytes"
	"fmt"
	"os"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

const ioctlUnreadBytes = unix.TIOCINQ // Linux's other name for FIONREAD

// adoptOrphans makes the guard the parent of any descendant whose own parent ends,
// so that not even a daemon gets away.
func adoptOrphans() {
	_ = unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) // without it, the process group is still killed
}

// programAttributes also has the system kill the program if its guard is killed.
func programAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}

// descendantsAboutToBeLost returns none, because the guard adopts them.
func descendantsAboutToBeLost() []int { return nil }

func childrenByParent() map[int][]int {
	children := make(map[int][]int)
	entries, _ := os.ReadDir("/proc") // without /proc, none are found
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		// The file reads "pid (name) state parent …", and the name may hold anything.
		stat, _ := os.ReadFile("/proc/" + entry.Name() + "/stat")
		afterName := string(stat[bytes.LastIndexByte(stat, ')')+1:])
		var state string
		var parent int
		if _, err := fmt.Sscan(afterName, &state, &parent); err == nil {
			children[parent] = append(children[parent], pid)
		}
	}
	return children
}
