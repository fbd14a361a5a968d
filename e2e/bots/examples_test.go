//go:build e2e

package bots_test

import (
	"bufio"
	"context"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

const execBot = "examples/exec-bot/my_bot.py"

func TestThreeCommandsFinishAMatch(t *testing.T) {
	need(t, "make")
	need(t, "python3")
	manual := readFile(t, "docs/guides/python-bot.md")
	require.Contains(t, manual, "`make run`")
	commands := strings.Split("make run\n"+regexp.MustCompile("(?s)```sh\n(.*?)\n```").FindStringSubmatch(manual)[1], "\n")
	require.Len(t, commands, 3)

	checkout := linkedCheckout(t)
	env := append(os.Environ(), "PARLOR_LISTEN=127.0.0.1:0", "PARLOR_KEY_DIR="+t.TempDir())
	shell := func(line string) *exec.Cmd {
		shell := command(t, "sh", "-c", line)
		shell.Dir, shell.Env, shell.Stderr = checkout, env, t.Output()
		return shell
	}
	serve := shell(commands[0])
	serve.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	serve.Cancel = func() error { return syscall.Kill(-serve.Process.Pid, syscall.SIGKILL) }
	stdout, err := serve.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, serve.Start())
	t.Cleanup(func() { _ = serve.Wait() })

	var advertised []string
	for lines := bufio.NewScanner(stdout); advertised == nil && lines.Scan(); {
		advertised = regexp.MustCompile(`parlor bot --server (\S+) .*`).FindStringSubmatch(lines.Text())
	}
	require.NotNil(t, advertised, "the server did not start")
	const finished = `(?m)^(won|drew|lost) against house:random \((three_in_a_row|draw)\)`
	assert.Regexp(t, finished, output(t, shell("bin/"+advertised[0])))

	env = append(env, "PARLOR_SERVER="+advertised[1])
	output(t, shell(commands[1]))
	assert.Regexp(t, finished, output(t, shell("bin/"+commands[2])))
}

// linkedCheckout returns a temporary folder of symbolic links to the project's
// files, so that a test can build and write there without changing the checkout.
func linkedCheckout(t *testing.T) string {
	source, err := filepath.Abs(root)
	require.NoError(t, err)
	entries, err := os.ReadDir(source)
	require.NoError(t, err)
	checkout := t.TempDir()
	for _, entry := range entries {
		if name := entry.Name(); !slices.Contains([]string{".git", "bin", "parlor-data", "my_bot.py"}, name) {
			require.NoError(t, os.Symlink(filepath.Join(source, name), filepath.Join(checkout, name)))
		}
	}
	return checkout
}

func TestExecExamplePlaysGamesOfEachKind(t *testing.T) {
	bot := "exec:" + need(t, "python3") + " " + filepath.Join(root, execBot)
	for _, game := range []string{"tic_tac_toe", "rps", "texas_holdem"} {
		match := parlortest.Command(t, "match", game, bot, "random", "-n", "4", "--json", "--option", "illegalMove=forfeit")
		report := parlortest.JSON(output(t, match))
		assert.Equal(t, 4, report.Int("matches"))
		assert.NotRegexp(t, "timeout|illegal_move", report.Get("reasons").Raw)
	}
}

func TestPythonThatDoesNotFlushIsToldSo(t *testing.T) {
	script := filepath.Join(t.TempDir(), "bot.py")
	require.NoError(t, os.WriteFile(script, []byte(strings.Replace(readFile(t, execBot), ", flush=True", "", 1)), 0o600))
	bot := parlorBot(t, parlortest.Start(t, parlor.Config{}), "--game", "tic_tac_toe", "--against", "house:random",
		"--option", "turnSec=5", "--exec", "PYTHONUNBUFFERED= "+need(t, "python3")+" "+script)
	said, err := bot.CombinedOutput()
	require.Error(t, err)
	assert.Regexp(t, "(?s)has not answered yet.*buffers its output", string(said))
}

func TestGoExample(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	example := func() *exec.Cmd { return command(t, "go", "run", root+"/examples/go-bot", "-server", server.URL) }
	first := output(t, example())
	assert.Regexp(t, `match over \((three_in_a_row|draw)\)`, first)

	again := example()
	again.Env = append(os.Environ(), regexp.MustCompile(`PARLOR_KEY=\S+`).FindString(first))
	assert.Regexp(t, `^match over`, output(t, again))
}

// pythonWithWebsockets returns a Python that has the websockets package. It also
// tries /usr/bin/python3, which another Python on the PATH may hide.
func pythonWithWebsockets(t *testing.T) string {
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if err := command(t, python, "-c", "import websockets").Run(); err == nil {
			return python
		}
	}
	require.FailNow(t, "this test needs python3 with the websockets package (python3-websockets)")
	return ""
}

func TestRawSocketExamples(t *testing.T) {
	for name, program := range map[string]func(*testing.T) (string, string){
		"python": func(t *testing.T) (string, string) { return pythonWithWebsockets(t), "websocket-python/socket_bot.py" },
		"node":   func(t *testing.T) (string, string) { return need(t, "node"), "websocket-node/bot.mjs" },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			interpreter, script := program(t)
			example := func(server string) *exec.Cmd {
				return command(t, interpreter, filepath.Join(root, "examples", script), server, "reversi")
			}
			server := parlortest.StartProcess(t, "--game-option", "reversi.turnSec=300", "--game-option", "reversi.readySec=300")
			playThroughFaults(t, server, example)

			refused := example(server.URL)
			refused.Env = append(os.Environ(), "PARLOR_KEY=ak_live_wrong")
			said, err := refused.CombinedOutput()
			assert.EqualError(t, err, "exit status 1")
			assert.Contains(t, string(said), "key")
		})
	}
}

// playThroughFaults has an example finish a match although its link is cut again
// and again, stalls once, and its server is killed.
func playThroughFaults(t *testing.T, server *parlortest.Server, example func(server string) *exec.Cmd) {
	var link *parlortest.FlakyLink
	link = server.Flaky(func(int) parlortest.LinkFault {
		return parlortest.LinkFault{After: 12_000, Stall: link.Stalls.Load() == 0}
	})
	wait := start(t, example(link.URL))

	halfway, rejections := make(chan struct{}), 0
	opponent := client.Client{Server: server.URL, Key: server.Register("opponent").Key}
	session, err := opponent.Connect(t.Context(), client.Bot{
		Logger: slog.New(slog.DiscardHandler),
		Choose: func(_ context.Context, turn client.Turn) (any, error) { return turn.LegalActions[0], nil },
		OnEvent: func(_ client.Room, event wsproto.Event) {
			if event.Type == wsproto.TypeActionRejected {
				rejections++
			}
			if event.Sequence == 20 {
				close(halfway)
			}
		},
	})
	require.NoError(t, err)
	defer session.Close()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	var result wsproto.MatchResult
	go func() {
		defer cancel()
		result, err = session.Queue(ctx, "reversi")
	}()
	select {
	case <-halfway:
	case <-ctx.Done():
	}
	server.Kill()
	server.Restart()

	said := wait()
	<-ctx.Done()
	require.NoError(t, err)
	assert.Contains(t, said, "match over ("+result.Reason+")")
	assert.Empty(t, result.ForfeitedSeats)
	assert.Zero(t, rejections)
	assert.Positive(t, link.Cuts.Load())
	assert.Positive(t, link.Stalls.Load())
}
