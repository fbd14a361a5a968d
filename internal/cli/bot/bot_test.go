package bot

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// script is a bot written for sh. Its standard error goes to a file.
type script struct {
	Bot
	t      *testing.T
	stderr string
}

func openScript(t *testing.T, kind, gameID, source string) (script, error) {
	t.Helper()
	folder := t.TempDir()
	path := filepath.Join(folder, "my bot.sh")
	require.NoError(t, os.WriteFile(path, []byte(source), 0o600))
	stderr, err := os.Create(filepath.Join(folder, "stderr"))
	require.NoError(t, err)
	t.Cleanup(func() { _ = stderr.Close() })
	b, err := Open(t.Context(), kind+":sh '"+path+"'", Config{Game: engine.Info{ID: gameID}, Stderr: stderr, MoveTime: 250 * time.Millisecond})
	if err == nil {
		t.Cleanup(b.Close)
	}
	return script{b, t, stderr.Name()}, err
}

func mustOpenScript(t *testing.T, kind, gameID, source string) script {
	t.Helper()
	s, err := openScript(t, kind, gameID, source)
	require.NoError(t, err)
	return s
}

func (s script) said() []string {
	data, err := os.ReadFile(s.stderr)
	require.NoError(s.t, err)
	return strings.Split(strings.TrimSpace(string(data)), "\n")
}

func ask(t *testing.T, player Player, turn client.Turn, allowed time.Duration) (string, error) {
	ctx, cancel := context.WithTimeout(t.Context(), allowed)
	defer cancel()
	action, err := player.Choose(ctx, turn)
	return string(action), err
}

// play gives the player all the time that it needs.
func play(t *testing.T, player Player, turn client.Turn) string {
	t.Helper()
	action, err := ask(t, player, turn, time.Hour)
	require.NoError(t, err)
	return action
}

func offering(actions ...string) (turn client.Turn) {
	for _, action := range actions {
		turn.LegalActions = append(turn.LegalActions, json.RawMessage(action))
	}
	return turn
}

func event(eventType, payload string) wsproto.Event {
	return wsproto.Event{Type: eventType, Payload: json.RawMessage(payload)}
}

func TestOpenSaysWhatIsWrong(t *testing.T) {
	for name, want := range map[string]string{
		"clever":                   `there is no bot "clever"`,
		"strong":                   "there is no strong strategy for doudizhu",
		"uci:stockfish":            "a UCI engine plays chess or chinese_chess, not doudizhu",
		"exec: ":                   "the bot's command is empty",
		"exec:no-such-program-zzz": "cannot be started",
		"exec:cat | cat":           "is not run by a shell",
		"exec:cat 'open":           "check its quotes",
	} {
		_, err := Open(t.Context(), name, Config{Game: engine.Info{ID: "doudizhu"}, Stderr: io.Discard})
		require.ErrorContains(t, err, want, name)
	}
}
