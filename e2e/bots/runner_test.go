//go:build e2e

package bots_test

import (
	"bufio"
	"encoding/json"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestNothingIsLeftHoweverABotEnds(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	for name, signals := range map[string][]os.Signal{
		"two interrupts": {os.Interrupt, os.Interrupt}, "SIGTERM": {syscall.SIGTERM}, "SIGHUP": {syscall.SIGHUP}, "SIGKILL": {os.Kill},
	} {
		t.Run(name, func(t *testing.T) {
			program := writeStudent(t, `import subprocess; child = subprocess.Popen(["sleep", "600"], start_new_session=True)`,
				`print("pids", os.getpid(), child.pid, file=sys.stderr); time.sleep(600)`)
			bot := parlorBot(t, server, "--game", "tic_tac_toe", "--against", "house:random", "--option", "turnSec=600", "--exec", program)
			printed, err := bot.StdoutPipe()
			require.NoError(t, err)
			bot.Stderr = bot.Stdout
			require.NoError(t, bot.Start())
			lines := bufio.NewScanner(printed)
			until := func(prefix string) (rest string) {
				for lines.Scan() {
					if rest, ok := strings.CutPrefix(lines.Text(), prefix); ok {
						return rest
					}
				}
				require.FailNow(t, "it ended without printing "+prefix)
				return ""
			}
			pids := strings.Fields(until("pids "))
			for i, signal := range signals {
				if i > 0 {
					until("finishing the matches under way")
				}
				require.NoError(t, bot.Process.Signal(signal))
			}
			if signals[0] == os.Interrupt || signals[0] == syscall.SIGTERM {
				until("unfinished matches: 1")
			}
			_ = bot.Wait() // it reports the signal
			for _, word := range pids {
				pid, err := strconv.Atoi(word)
				require.NoError(t, err)
				assert.Eventually(t, func() bool { return syscall.Kill(pid, 0) != nil }, time.Minute, 20*time.Millisecond)
			}
		})
	}
}

func TestProgramInHoldemSeesEveryEventAndTheResult(t *testing.T) {
	path := filepath.Join(t.TempDir(), "lines")
	program := writeStudent(t, "", `print(line, end="", file=open(sys.argv[1], "a"))
    if "legalActions" not in json.loads(line): continue`)
	server := parlortest.Start(t, parlor.Config{})
	output(t, parlorBot(t, server, "--game", "texas_holdem", "--against", "house:random", "--option", "seats=3", "--option", "hands=20",
		"--results", "--exec", "python3", program, path))

	data, err := os.ReadFile(path)
	require.NoError(t, err)
	var last struct {
		Type, Outcome string
		Events        []struct {
			Type     string
			Sequence int
		}
	}
	seen := 0
	for line := range strings.Lines(string(data)) {
		require.NoError(t, json.Unmarshal([]byte(line), &last))
		for _, event := range last.Events {
			seen++
			require.Equal(t, seen, event.Sequence)
		}
	}
	assert.Equal(t, "result", last.Type)
	assert.NotEmpty(t, last.Outcome)
	assert.Equal(t, "match_result", last.Events[len(last.Events)-1].Type)
}
