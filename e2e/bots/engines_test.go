//go:build e2e

package bots_test

import (
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

var engines = map[string]string{"chess": "stockfish", "chinese_chess": "fairy-stockfish"}

func TestEnginesBeatRandomOnAServerWithNoRejectedMove(t *testing.T) {
	for game, engine := range engines {
		t.Run(engine, func(t *testing.T) {
			server := parlortest.Start(t, parlor.Config{})
			said := output(t, parlorBot(t, server, "--game", game, "--uci", need(t, engine), "--against", "house:random", "--clock", "10+0.2", "-n", "2"))
			assert.Contains(t, said, "2 won, 0 drawn, 0 lost")

			pages := regexp.MustCompile(`http\S+/live/(\w+)`).FindAllStringSubmatch(said, -1)
			require.Len(t, pages, 2)
			for _, page := range pages {
				record := server.Stranger().Get("/api/rooms/" + page[1] + "/record").Want(200)
				assert.Empty(t, record.Get(`events.#(type=="action_rejected")#`).Array())
				assert.Contains(t, output(t, parlortest.Command(t, "verify", page[0])), "ok: "+game)
			}
		})
	}
}

func TestEnginesBeatRandomWithNoServer(t *testing.T) {
	for game, engine := range engines {
		t.Run(engine, func(t *testing.T) {
			match := parlortest.Command(t, "match", game, "uci:"+need(t, engine), "random", "-n", "2", "--json", "--move-time", "50ms", "--option", "illegalMove=forfeit")
			assert.Equal(t, 2, parlortest.JSON(output(t, match)).Int("bots.0.wins"))
		})
	}
}

func TestFiveEnginesKeepToAShortClock(t *testing.T) {
	for program, flags := range map[string]string{"stockfish": "", "ethereal-chess": "", "glaurung": "", "toga2": "", "gnuchess": " --uci"} {
		t.Run(program, func(t *testing.T) {
			match := parlortest.Command(t, "match", "chess", "uci:"+need(t, program)+flags, "random", "-n", "2", "--clock", "2+0.1", "--json")
			match.Dir = t.TempDir() // some engines write logs
			report := parlortest.JSON(output(t, match))
			assert.Equal(t, 2, report.Int("matches"))
			assert.NotRegexp(t, "timeout|resignation", report.Get("reasons").Raw)
		})
	}
}

func TestEnginesFollowAFenAndAnOpening(t *testing.T) {
	for game, c := range map[string]struct{ fen, opening string }{
		"chess":         {"6k1/5ppp/8/8/8/8/8/R3K3 b - - 0 30", `[{"move":"g8h8"}]`},
		"chinese_chess": {"4k4/9/9/9/9/9/9/9/8R/R2K5 w - - 0 1", `[{"move":"a1a2"}]`},
	} {
		engine := "uci:" + need(t, engines[game])
		match := parlortest.Command(t, "match", game, engine, engine, "-n", "2", "--json", "--depth", "10", "--uci-option", "Hash=1",
			"--option", "fen="+c.fen, "--option", "opening="+c.opening, "--option", "illegalMove=forfeit")
		assert.NotRegexp(t, "illegal_move|draw|repetition", parlortest.JSON(output(t, match)).Get("reasons").Raw, game)
	}
}
