//go:build e2e

package plugins_test

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

type object = parlortest.Object

// pair is two players of a server.
type pair struct{ first, second *parlortest.Client }

func newPair(server *parlortest.Server) pair {
	return pair{server.Register("first"), server.Register("second")}
}

func (p pair) start(gameID string) parlortest.Room {
	return parlortest.NewRoom(gameID, object{"turnSec": 3600}, p.first, p.second).Start()
}

func resultOf(room parlortest.Room, viewer *parlortest.Client) parlortest.JSON {
	return viewer.Stream(room.Path("/events")).Until("match_result").Data
}

func serveHostile(t testing.TB, flags ...string) (*parlortest.Server, pair) {
	t.Setenv("GOMAXPROCS", "1")
	plugins := t.TempDir()
	buildHostile(t, plugins, "edition=first")
	server := parlortest.StartProcess(t, append(flags, "--plugins", plugins)...)
	return server, newPair(server)
}

func TestAHostilePluginAbortsOnlyItsOwnMatch(t *testing.T) {
	server, players := serveHostile(t)
	bystander := players.start("hostile")
	assert.JSONEq(t, `{"edition":"first","hasFiles":false,"variables":0,"year":2022}`,
		string(players.first.Get(bystander.Path("")).Want(http.StatusOK).Raw("data.room.state")))

	turn, wantInLog := 0, make(map[string]string)
	for misdeed, logged := range map[string]string{
		"loop":     "ran for more than the limit of 1s",
		"sleep":    "ran for more than the limit of 1s",
		"panic":    "out of cheese",
		"exit":     "exit_code(0)",
		"allocate": "out of memory",
		"recurse":  "wasm stack trace",
		"flood":    "and the limit is 524288",
		"misseat":  "[7] is not a set of seats",
		"garble":   "not UTF-8",
	} {
		room := players.start("hostile")
		refusal := room.Act(0, object{"do": misdeed}).Refused(http.StatusInternalServerError, "SERVER_ERROR", "aborted")
		result := resultOf(room, players.second)
		assert.Equal(t, "aborted", result.Text("payload.reason"), misdeed)
		assert.False(t, result.Get("payload.ratings").Exists())
		assert.NotContains(t, refusal+result, logged)

		bystander.Act(turn%2, object{"do": "pass"}).Want(http.StatusOK)
		turn++
		wantInLog[room.ID] = logged
	}
	bystander.Act(turn%2, object{"do": "win"}).Want(http.StatusOK)
	assert.Len(t, resultOf(bystander, players.first).Get("payload.ratings").Array(), 2)
	server.Stop()
	for roomID, cause := range wantInLog {
		assert.Regexp(t, roomID+`.*hostile\.wasm: .*`+regexp.QuoteMeta(cause), server.Log())
	}
}

// loop sets that many matches looping, and returns them.
func (p pair) loop(matches int) (rooms []parlortest.Room) {
	for range matches {
		rooms = append(rooms, p.start("hostile"))
	}
	socket := p.first.Dial()
	for _, room := range rooms {
		socket.Send(room.Frame("play_action", "action", object{"do": "loop"}))
	}
	socket.Send(object{"type": "ping"})
	socket.Until("pong")
	return rooms
}

// The limit is out of reach, so all of this happens while all of them loop, on one core.
func TestOtherRoomsPlayOnWhileManyLoop(t *testing.T) {
	server, players := serveHostile(t, "--plugin-call-time", "10m")
	loopers := players.loop(30)
	for range 10 {
		players.start("tic_tac_toe").Play(0, 3, 1, 4, 2)
		room := players.start("hostile")
		room.Act(0, object{"do": "pass"}).Want(http.StatusOK)
		room.Act(1, object{"do": "win"}).Want(http.StatusOK)
	}
	assert.Len(t, players.first.Get("/api/rooms").Want(http.StatusOK).Get("data.rooms").Array(), len(loopers))

	// Stopping does not wait for them, and their matches lose nothing.
	server.Restart()
	loopers[0].Act(0, object{"do": "win"}).Want(http.StatusOK)
}

// BenchmarkMoveBesideLoops times a move in another game, on a server with one core.
func BenchmarkMoveBesideLoops(b *testing.B) {
	for _, loops := range []int{0, 30} {
		b.Run(fmt.Sprint(loops), func(b *testing.B) {
			_, players := serveHostile(b, "--plugin-call-time", "10m")
			players.loop(loops)
			players.start("hostile") // it queues behind their first calls
			room, position := players.start("gomoku"), 0
			for b.Loop() {
				if position == 8 {
					b.StopTimer()
					room, position = players.start("gomoku"), 0
					b.StartTimer()
				}
				room.Act(position%2, object{"position": object{"x": position, "y": 0}}).Want(http.StatusOK)
				position++
			}
		})
	}
}

func TestALiveMatchKeepsItsRulesAndAFinishedOneItsEvents(t *testing.T) {
	plugins := t.TempDir()
	file := buildHostile(t, plugins, "edition=first")
	server := parlortest.StartProcess(t, "--plugins", plugins)
	players := newPair(server)
	win := func(room parlortest.Room, seat int) string {
		room.Act(seat, object{"do": "win"}).Want(http.StatusOK)
		return resultOf(room, players.first).Text("payload.reason")
	}
	older := players.start("hostile")
	older.Act(0, object{"do": "pass"}).Want(http.StatusOK)

	buildHostile(t, plugins, "edition=second")
	server.Kill()
	server.Restart()
	newer := players.start("hostile")
	assert.Equal(t, "first_edition", win(older, 1))
	events := older.Stored(players.first)

	require.NoError(t, os.Remove(file))
	server.Restart()
	players.first.Get("/api/games/hostile/meta").Want(http.StatusNotFound)
	assert.Equal(t, "second_edition", win(newer, 0))
	assert.Equal(t, events, older.Stored(players.first))
	for _, path := range []string{older.Path(""), older.Path("/record"), "/matches/" + older.ID, "/games/hostile/renderer.js"} {
		server.Stranger().Get(path).Want(http.StatusOK)
	}
}

func TestACopyIsKeptUntilItsLastMatchEnds(t *testing.T) {
	config := parlor.Config{PluginConfig: parlor.PluginConfig{Plugins: t.TempDir()}}
	buildHostile(t, config.Plugins, "edition=first")
	second := buildHostile(t, t.TempDir(), "edition=second")
	parlortest.Bubble(t, config, func(t *testing.T, server *parlortest.Server) {
		copiesInAWhile := func() []string {
			parlortest.Advance(time.Minute)
			copies, err := filepath.Glob(filepath.Join(server.Data, "plugin-copies", "*"))
			require.NoError(t, err)
			return copies
		}
		room, first := newPair(server).start("hostile"), copiesInAWhile()
		require.NoError(t, os.Rename(second, filepath.Join(config.Plugins, "hostile.wasm")))
		server.Restart()
		assert.Len(t, copiesInAWhile(), 2)
		room.Act(0, object{"do": "win"}).Want(http.StatusOK)
		left := copiesInAWhile()
		assert.Len(t, left, 1)
		assert.NotEqual(t, first, left)
	})
}

func TestAFileThatCannotBeUsedIsNamed(t *testing.T) {
	term := newTerminal(t)
	buildHostile(t, filepath.Join(term.Dir, "taken"), "id=gomoku")
	buildHostile(t, filepath.Join(term.Dir, "twice"), "edition=first")
	term.Run("cp twice/hostile.wasm twice/other.wasm; mkdir cut; head -c 2000000 twice/hostile.wasm >cut/half.wasm")
	for command, message := range map[string]string{
		"serve --plugins taken":         `game "gomoku" (plugin taken/hostile.wasm): another game has that id`,
		"game check taken/hostile.wasm": `game "gomoku" (plugin taken/hostile.wasm): another game has that id`,
		"serve --plugins twice":         `(plugin twice/other.wasm): another game (plugin twice/hostile.wasm) has that id`,
		"serve --plugins cut":           "plugin cut/half.wasm: not a usable WebAssembly module: it is cut short",
		"game check cut/half.wasm":      "plugin cut/half.wasm: not a usable WebAssembly module: it is cut short",
		"game check twice/other.wasm":   "twice/other.wasm fails: hostile, 2 seats",
		"game check missing.wasm":       "plugin missing.wasm: no such file",
		"serve --plugins missing":       "cannot read the plugins folder missing",
	} {
		assert.Contains(t, term.Refused("parlor %s", command), message)
	}
}
