//go:build e2e

// Package club_test runs the Python example against a server process.
package club_test

import (
	"bytes"
	"context"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestMain(m *testing.M) { parlortest.Main(m) }

// startBot returns a function that waits for the bot to succeed, and gives its output.
func startBot(t *testing.T, player *parlortest.Client, args ...string) (wait func() string) {
	t.Helper()
	python, err := exec.LookPath("python3")
	require.NoError(t, err, "this test needs python3")
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	t.Cleanup(cancel)
	// -I and -S hide every package but the standard library.
	bot := exec.CommandContext(ctx, python, append([]string{"-I", "-S", "-X", "utf8", "examples/reversi-bot/reversi_bot.py"}, args...)...)
	var output bytes.Buffer
	bot.Dir, bot.Env, bot.Stdout, bot.Stderr = "../..", append(os.Environ(), "OTHELLO_API_KEY="+player.Key), &output, &output
	require.NoError(t, bot.Start())
	return func() string {
		require.NoError(t, bot.Wait(), "%s", &output)
		return output.String()
	}
}

func TestBotPassesTheSandboxWithLimitsOn(t *testing.T) {
	server := parlortest.StartProcess(t, "--limits", "on", "--max-requests-per-sec", "10")
	taro := server.Register("太郎くん")
	output := startBot(t, taro, "--url", server.URL, "test")()
	assert.Contains(t, output, "playing as 太郎くん")
	assert.Contains(t, output, "test passed")
	assert.NotContains(t, output, "limit")
	assert.Equal(t, "passed", taro.Get("/api/v1/test/runs/latest").Want(http.StatusOK).Text("test.status"))
}

func TestSampleCommandPassesTheTestThatGaveIt(t *testing.T) {
	server := parlortest.StartProcess(t)
	ada := server.Register("ada")
	command := ada.Post("/api/v1/test/start", nil).Want(http.StatusOK).Text("test.ai_setup.sample_command")
	args, found := strings.CutPrefix(command, "OTHELLO_API_KEY=<key> python3 examples/reversi-bot/reversi_bot.py ")
	require.True(t, found, command)
	startBot(t, ada, append([]string{"--interval", "0.01"}, strings.Fields(args)...)...)()
	assert.Equal(t, "passed", ada.Get("/api/v1/test/runs/latest").Want(http.StatusOK).Text("test.status"))
}

func TestBotFinishesASeriesAgainstASocketThroughSIGKILL(t *testing.T) {
	server := parlortest.StartProcess(t, "--timezone", "Asia/Tokyo")
	taro, hanako := server.Register("太郎くん"), server.Register("花子さん")
	socket := hanako.Dial()
	socket.Send(parlortest.Object{"type": "hello"})
	socket.Until("welcome")
	wait := startBot(t, taro, "--url", server.URL, "--interval", "0.01", "book", "花子さん", "--policy", "forfeit", "--move-sec", "120")
	id := socket.Until("room_assigned").Text("roomId")
	socket.Join(id)

	for moves := 0; ; {
		frame := socket.Read()
		if frame.Text("type") == "match_result" {
			break
		}
		action := frame.Get("private.legalActions.0")
		if !action.Exists() {
			continue
		}
		moves++
		if moves == 10 {
			server.Kill()
			server.Restart()
			socket = hanako.Dial()
			socket.Send(parlortest.Object{"type": "join_room", "roomId": id})
			continue
		}
		socket.Send(parlortest.Object{"type": "play_action", "roomId": id, "action": action.Value()})
	}

	assert.Regexp(t, `(won|lost|no winner) \d+-\d+ \((match_won|normal)\)`, wait())
	rounds := server.Stranger().Get("/api/v1/games/" + id + "/history").Want(http.StatusOK).Get("history.rounds").Array()
	require.GreaterOrEqual(t, len(rounds), 2)
	for _, round := range rounds {
		assert.Equal(t, `["normal",true,null]`, round.Get("[end_reason,replay_consistent,illegal_move]").Raw)
	}
}
