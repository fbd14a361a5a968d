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
	*Runner
	t      *testing.T
	stderr string
}

func openScript(t *testing.T, kind, gameID, source string, changes ...func(*Config)) script {
	t.Helper()
	folder := t.TempDir()
	path := filepath.Join(folder, "my bot.sh")
	require.NoError(t, os.WriteFile(path, []byte(source), 0o600))
	stderr, err := os.Create(filepath.Join(folder, "stderr"))
	require.NoError(t, err)
	t.Cleanup(func() { _ = stderr.Close() })
	config := Config{
		Game: engine.Info{ID: gameID}, Stderr: stderr, Dir: folder, StartupTime: time.Hour,
		UCI: UCIConfig{MoveTime: 250 * time.Millisecond},
	}
	for _, change := range changes {
		change(&config)
	}
	b, err := Open(kind+":sh '"+path+"'", config)
	require.NoError(t, err)
	t.Cleanup(b.Close)
	return script{b, t, stderr.Name()}
}

// ready takes a seat and prepares it.
func (s script) ready(seat int) *Seat {
	s.t.Helper()
	taken := s.Sit(seat, nil)
	require.NoError(s.t, taken.Prepare(s.t.Context()))
	return taken
}

// said ends the bot, and returns its log.
func (s script) said() []string {
	s.Close()
	data, err := os.ReadFile(s.stderr)
	require.NoError(s.t, err)
	return strings.Split(strings.TrimSpace(string(data)), "\n")
}

func ask(t *testing.T, player *Seat, turn client.Turn, allowed time.Duration) (Move, *Fault) {
	ctx, cancel := context.WithTimeout(t.Context(), allowed)
	defer cancel()
	return player.Choose(ctx, turn)
}

// play gives the player all the time that it needs.
func play(t *testing.T, player *Seat, turn client.Turn) string {
	t.Helper()
	move, fault := ask(t, player, turn, time.Hour)
	require.Nil(t, fault)
	return string(move.Action)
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
		"strong":                   "strong has no strategy for doudizhu",
		"uci:stockfish":            "a UCI engine plays chess or chinese_chess, not doudizhu",
		"exec: ":                   "the bot's command is empty",
		"exec:no-such-program-zzz": "cannot be started",
		"exec:cat 'open":           "check its quotes",
	} {
		_, err := Open(name, Config{Game: engine.Info{ID: "doudizhu"}, Stderr: io.Discard})
		require.ErrorContains(t, err, want, name)
	}
}
