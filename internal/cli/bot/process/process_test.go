//go:build linux

package process

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
)

const actAsCaller = "PROCESS_TEST_CALLER"

// family starts a child and a daemon, and prints the three process ids on one line.
const family = `sleep 600 & daemon=$(setsid sleep 600 >/dev/null & echo $!); echo $$ $! $daemon; `

func TestMain(m *testing.M) {
	if script := os.Getenv(actAsCaller); script != "" {
		p, _ := Start(Spec{Args: []string{"/bin/sh", "-c", script}, Env: os.Environ(), Farewell: "quit", Log: io.Discard})
		line, _ := p.Read(context.Background())
		fmt.Println(line.Text)
		<-p.Exited()
	}
	goleak.VerifyTestMain(m)
}

func startScript(t *testing.T, script string) (p *Process, firstLine string) {
	p, err := Start(Spec{Args: []string{"/bin/sh", "-c", script}, Env: os.Environ(), Log: io.Discard})
	require.NoError(t, err)
	t.Cleanup(p.Close)
	line, err := p.Read(t.Context())
	require.NoError(t, err)
	return p, line.Text
}

func survivors(t *testing.T, pids string) (alive []int) {
	require.Len(t, strings.Fields(pids), 3)
	for word := range strings.FieldsSeq(pids) {
		pid, _ := strconv.Atoi(word)
		if syscall.Kill(pid, 0) == nil {
			alive = append(alive, pid)
		}
	}
	return alive
}

func TestCloseEndsAFamilyThatIgnoresItsInput(t *testing.T) {
	t.Parallel()
	p, pids := startScript(t, family+"sleep 600")
	require.Len(t, survivors(t, pids), 3)
	p.Close()
	assert.Empty(t, survivors(t, pids))
}

func TestCrashLeavesNoChildren(t *testing.T) {
	t.Parallel()
	p, pids := startScript(t, family+"exit 3")
	_, err := p.Read(t.Context())
	assert.EqualError(t, err, "crashed (exit status 3)")
	assert.Empty(t, survivors(t, pids))
}

func TestKilledCallerStillSaysFarewellAndLeavesNothing(t *testing.T) {
	t.Parallel()
	heard := filepath.Join(t.TempDir(), "heard")
	caller := exec.Command("/proc/self/exe")
	caller.Env = append(os.Environ(), actAsCaller+"="+family+"cat >'"+heard+"'; sleep 600")
	stdout, err := caller.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, caller.Start())
	pids, err := bufio.NewReader(stdout).ReadString('\n')
	require.NoError(t, err)
	require.NoError(t, caller.Process.Kill())
	require.Error(t, caller.Wait())

	assert.Eventually(t, func() bool { return survivors(t, pids) == nil }, time.Minute, 20*time.Millisecond)
	farewell, err := os.ReadFile(heard)
	require.NoError(t, err)
	assert.Equal(t, "quit\n", string(farewell))
}

func TestSendToAProgramThatDoesNotReadIsBounded(t *testing.T) {
	p, _ := startScript(t, "echo up; sleep 600")
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	p.Send(ctx, strings.Repeat("x", 4<<20))
	_, err := p.Read(t.Context())
	assert.EqualError(t, err, "crashed (signal: killed)")
}

func TestALineLongerThanThePipeArrivesWholeAtAProgramThatReadsLate(t *testing.T) {
	p, _ := startScript(t, "echo up; sleep 0.05; head -n 2 | wc -c")
	p.Send(t.Context(), strings.Repeat("x", 1<<20), "y")
	line, err := p.Read(t.Context())
	require.NoError(t, err)
	assert.Equal(t, strconv.Itoa(1<<20+len("\ny\n")), line.Text)
}

func TestFileThatIsNoProgramCannotBeStarted(t *testing.T) {
	p, err := Start(Spec{Args: []string{"/dev/null"}, Log: io.Discard})
	require.NoError(t, err)
	defer p.Close()
	assert.EqualError(t, p.AwaitReading(t.Context()), "cannot be started: /dev/null: permission denied")
}
