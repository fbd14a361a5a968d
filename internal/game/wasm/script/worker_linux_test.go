package script

import (
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// One copy is a single step of the Go runtime, during which the worker's own watchdog cannot run.
func TestOneHugeCopyIsStoppedLongBeforeItsEnd(t *testing.T) {
	const copyBytes = 1 << 30
	worker := workerFor(t, `new Uint8Array(2 ** 30).copyWithin(1, 0)`, 16<<20)
	child := worker.process
	reply, err := worker.Ask([]byte(startRequest), nil)
	if err != nil {
		reply = []byte(err.Error())
	}
	require.Contains(t, string(reply), "it used more than the limit of 16 MiB of memory")
	worker.Close()
	assert.Less(t, int(child.command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)<<10, copyBytes*3/4)
	requireAnswer(t, worker)
}
