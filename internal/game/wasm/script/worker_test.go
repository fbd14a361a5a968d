package script

import (
	"errors"
	"io"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func newTestWorker(t *testing.T) *Worker {
	t.Helper()
	return workerFor(t, `for (;;);`, 64<<20)
}

// workerFor returns a running worker, whose game starts a match with that code.
func workerFor(t *testing.T, start string, memoryBytes uint64) *Worker {
	t.Helper()
	worker := NewWorker(Program{
		Name: "loop.js", MemoryBytes: memoryBytes, CallTime: time.Hour, QuickTime: 25 * time.Millisecond, ReplyBytes: 1 << 20,
		Source: []byte(`defineGame({id: "loop", start() { ` + start + ` }, turn() {}, legal() {}, apply() {}, view() {}})`),
	}, nil)
	t.Cleanup(worker.Close)
	requireAnswer(t, worker)
	return worker
}

func requireAnswer(t *testing.T, worker *Worker) {
	t.Helper()
	reply, err := worker.Ask([]byte(`{"op":"info"}`), nil)
	require.NoError(t, err)
	require.Contains(t, string(reply), `"id":"loop"`)
}

const startRequest = `{"op":"start","seed":[],"setup":{"players":["a","b"]}}`

func TestAKilledProcessCostsNoCall(t *testing.T) {
	worker := newTestWorker(t)
	worker.process.kill()
	requireAnswer(t, worker)
}

func TestASlowCallCanBeStopped(t *testing.T) {
	worker, stop := newTestWorker(t), errors.New("stop")
	_, err := worker.Ask([]byte(startRequest), func() error { return stop })
	assert.ErrorIs(t, err, stop)
	requireAnswer(t, worker)
}

// However a server ends, the system closes its ends of the pipes.
func TestAProcessEndsWithItsServerEvenInALoop(t *testing.T) {
	for _, lastInput := range []string{"", startRequest + "\n"} {
		child := newTestWorker(t).process
		_, err := io.WriteString(child.input, lastInput)
		require.NoError(t, errors.Join(err, child.input.Close(), child.output.Close()))
		tooLate := time.AfterFunc(time.Minute, child.kill)
		_ = child.command.Wait()
		assert.True(t, tooLate.Stop(), "it had to be killed")
	}
}
