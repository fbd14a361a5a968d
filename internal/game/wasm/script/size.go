package script

import (
	"fmt"
	"os"
	"sync/atomic"
	"time"
)

const (
	sizeInterval = 50 * time.Millisecond
	// overheadBytes is ample for all of a worker but its heap: the executable, the runtime
	// and a stack of maxStackBytes.
	overheadBytes = 256 << 20
)

// watchSize kills the process if it grows far beyond a script's memory. The worker's own
// [watchdog] is more exact, but cannot run while the Go runtime copies one block of memory,
// which a script can make as large as it likes. The returned function ends the watch, and
// reports whether it killed the process.
func (p *process) watchSize(memoryBytes uint64) (stop func() (wasKilled bool)) {
	var killed atomic.Bool
	stopped := make(chan struct{})
	// Most calls end before the first look, and so start no goroutine.
	firstLook := time.AfterFunc(sizeInterval, func() {
		for p.residentBytes() <= 2*memoryBytes+overheadBytes {
			select {
			case <-stopped:
				return
			case <-time.After(sizeInterval):
			}
		}
		killed.Store(true)
		p.kill()
	})
	return func() bool {
		firstLook.Stop()
		close(stopped)
		return killed.Load()
	}
}

// residentBytes returns 0 if the system does not tell, as only Linux does.
func (p *process) residentBytes() uint64 {
	statm, _ := os.ReadFile(fmt.Sprintf("/proc/%d/statm", p.command.Process.Pid))
	var mappedPages, residentPages uint64
	_, _ = fmt.Sscan(string(statm), &mappedPages, &residentPages)
	return residentPages * uint64(os.Getpagesize())
}
