//go:build e2e

// Package arena_test runs the Python example against a server process.
package arena_test

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"net/http"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestMain(m *testing.M) { parlortest.Main(m) }

type object = parlortest.Object

// start runs a server whose easy bot opens with ROCK, so that nobody waits out a cooldown.
func start(t *testing.T, flags ...string) *parlortest.Server {
	return parlortest.StartProcess(t, append([]string{"--arena-house-seed=3", "--game-option=rps.intervalSec=0.05"}, flags...)...)
}

var matchLine = regexp.MustCompile(`(?m)^match (\w+)$`)

// startBot returns a function that waits for the bot to succeed, and gives its
// output and its match.
func startBot(t *testing.T, server *parlortest.Server, name, strategy string) (wait func() (string, parlortest.JSON)) {
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	t.Cleanup(cancel)
	var output bytes.Buffer
	// -I and -S leave only the standard library.
	bot := exec.CommandContext(ctx, "python3", "-I", "-S", "../../examples/arena-bot/arena_bot.py",
		"--server", server.URL, "--name", name, "--strategy", strategy)
	bot.Stdout, bot.Stderr = &output, &output
	require.NoError(t, bot.Start(), "this test needs python3")
	return func() (string, parlortest.JSON) {
		require.NoError(t, bot.Wait(), "%s", &output)
		id := matchLine.FindStringSubmatch(output.String())[1]
		return output.String(), server.Stranger().Get("/api/matches/" + id).Want(http.StatusOK)
	}
}

func TestTwoBotsPlayARankedMatchWithinTheLimits(t *testing.T) {
	server := start(t, "--limits=on", "--game-option=rps.maxRounds=40")
	random, rock := startBot(t, server, "Random", "random"), startBot(t, server, "Rock", "rock")
	output, match := random()
	_, same := rock()
	assert.Equal(t, match, same)

	winner := match.Text("match.winnerId")
	assert.Contains(t, output, "winner "+winner)
	assert.GreaterOrEqual(t, max(match.Int("match.scoreA"), match.Int("match.scoreB")), 4)
	assert.Equal(t, 16, match.Int("eloChanges."+winner))
	assert.Equal(t, "[1516,1484]", server.Stranger().Get("/api/rankings").Body.Get("rankings.#.rating").Raw)
	require.NotEmpty(t, match.Get("rounds").Array())
	for _, round := range match.Get("rounds").Array() {
		for _, side := range []string{"A", "B"} {
			assert.Equal(t, hashOf(round.Get("move"+side).Str, round.Get("salt"+side).Str), round.Get("commitHash"+side).Str)
			assert.WithinRange(t, round.Get("revealedAt"+side).Time(), round.Get("committedAt"+side).Time(), round.Get("resolvedAt").Time())
		}
	}
}

func hashOf(move, salt string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(move+":"+salt))) }

func TestTwoRocksDraw(t *testing.T) {
	server := start(t)
	first, second := startBot(t, server, "Flint", "rock"), startBot(t, server, "Slate", "rock")
	first()
	_, match := second()
	assert.JSONEq(t, `[null,12,{"agent-flint":0,"agent-slate":0}]`, match.Get("[match.winnerId,rounds.#,eloChanges]").Raw)
}

// rival is a WebSocket bot in seat 0, whose opponent comes from the queue.
type rival struct {
	*parlortest.Socket
	player *parlortest.Client
	roomID string
}

func meet(t *testing.T, server *parlortest.Server, strategy string) (*rival, func() (string, parlortest.JSON)) {
	r := &rival{player: server.Register("socket")}
	r.Socket = r.player.Dial()
	r.Send(object{"type": "queue", "gameId": "rps"})
	r.Until("queued")
	wait := startBot(t, server, "Python", strategy)
	r.roomID = r.Until("room_assigned").Text("roomId")
	r.Join(r.roomID)
	return r, wait
}

// play sends the action that it has for each phase, until the match ends.
func (r *rival) play(actions map[string]object) (result parlortest.JSON) {
	for {
		frame := r.Read()
		if frame.Text("type") == "match_result" {
			return frame
		}
		if action := actions[frame.Text("payload.phase")]; action != nil && frame.Text("type") == "turn_started" && frame.Text("payload.seat") == "0" {
			r.act(action)
		}
	}
}

func (r *rival) act(action object) {
	r.Send(object{"type": "play_action", "roomId": r.roomID, "action": action})
}

const salt = "0123456789abcdef"

var commitScissors = object{"type": "commit", "hash": hashOf("SCISSORS", salt)}

func TestBotPlaysAWebSocketBotAndBothAPIsAgree(t *testing.T) {
	r, wait := meet(t, start(t), "counter")
	result := r.play(map[string]object{"commit": {"type": "throw", "move": "PAPER"}})
	output, match := wait()
	for native, arena := range map[string]string{
		"state.rounds.#.[round,plays.0.move,plays.1.move,plays.0.points,plays.1.points]": "rounds.#.[round,moveA,moveB,pointsA,pointsB]",
		"winnerId":        "match.winnerId",
		"scores":          "match.[scoreA,scoreB]",
		"ratings.#.after": "match.[agentA.elo,agentB.elo]",
		"ratings.#.delta": "eloChanges.[agent-socket,agent-python]",
	} {
		assert.JSONEq(t, result.Get("payload."+native).Raw, match.Get(arena).Raw, arena)
	}
	assert.Contains(t, output, "winner agent-python, Elo +16")
}

func TestBotBeatsARivalWhoStalls(t *testing.T) {
	for fault, actions := range map[string]map[string]object{"commitTimeoutA": nil, "revealTimeoutA": {"commit": commitScissors}} {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			r, wait := meet(t, start(t, "--game-option=rps."+strings.TrimSuffix(fault, "TimeoutA")+"Sec=3"), "random")
			r.play(actions)
			_, match := wait()
			assert.JSONEq(t, `["agent-python",[true,true,true,true]]`, match.Get("[match.winnerId,rounds.#."+fault+"]").Raw)
		})
	}
}

func TestBotFinishesAfterSIGKILLBetweenCommitAndReveal(t *testing.T) {
	server := start(t, "--game-option=rps.winScore=1")
	r, wait := meet(t, server, "rock")
	r.Until("turn_started")
	r.act(commitScissors)
	require.Equal(t, "reveal", r.Until("turn_started").Text("payload.phase"))

	server.Kill()
	server.Restart()
	r.Socket = r.player.Dial()
	r.act(object{"type": "reveal", "move": "SCISSORS", "salt": salt})
	output, match := wait()
	assert.Contains(t, output, "reconnecting after event "+r.roomID+"-")
	assert.Equal(t, `[["SCISSORS"],["ROCK"],1484,1516]`, match.Get("[rounds.#.moveA,rounds.#.moveB,match.agentA.elo,match.agentB.elo]").Raw)
}
