package bot

import (
	"encoding/json"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

// engineScript repeats each command on standard error, and always chooses one move.
func engineScript(option, best string) string {
	return fmt.Sprintf(`while read -r line; do echo "$line" >&2; case $line in
		uci) echo 'option name %s'; echo uciok;; isready) echo readyok;;
		go*) echo 'info depth 1'; echo 'bestmove %s ponder a1a2';; esac; done`, option, best)
}

const (
	chessOption   = "UCI_Chess960 type check default false"
	variantOption = "UCI_Variant type combo default chess var chess var minixiangqi var xiangqi"
)

func positionAfter(plies int, legal ...string) client.Turn {
	turn := client.Turn{State: json.RawMessage(fmt.Sprintf(`{"fen":"FEN","moveCount":%d}`, plies))}
	for _, move := range legal {
		turn.LegalActions = append(turn.LegalActions, json.RawMessage(`{"move":"`+move+`"}`))
	}
	return turn
}

func observeMoves(player Player, moves ...string) {
	for _, move := range moves {
		player.Observe(event(wsproto.TypeActionApplied, `{"uci":"`+move+`"}`))
	}
}

func TestEngineGetsTheMovesAndTheClocks(t *testing.T) {
	s := mustOpenScript(t, "uci", "chess", engineScript(chessOption, "e7e5"))
	player, turn := s.Sit(0, nil), positionAfter(1, "a7a6", "e7e5")
	// Seat 0 has black, as in the second game of a series.
	observeMoves(player, "d2d4", "d7d5")
	player.Observe(event(wsproto.TypeGameEvent, `{"name":"game_started"}`))
	observeMoves(player, "e2e4")
	turn.Options.Clock, turn.Clocks = &wsproto.Clock{IncrementSec: 0.5}, []wsproto.Seconds{3600, 42}
	assert.Equal(t, `{"move":"e7e5"}`, play(t, player, turn))

	said := s.said()
	assert.Equal(t, []string{"uci", "isready", "ucinewgame", "isready", "position startpos moves e2e4"}, said[:5])
	assert.Regexp(t, `^go wtime 42000 btime 35\d{5} winc 500 binc 500$`, said[5])

	play(t, player, positionAfter(9, "e7e5"))
	assert.Equal(t, []string{"position fen FEN", "go movetime 250"}, s.said()[6:], "without all the moves, or clocks")
}

func TestXiangqiInBothDialects(t *testing.T) {
	for option, c := range map[string]struct{ best, second, position string }{
		variantOption:    {"h10g8", "setoption name UCI_Variant value xiangqi", "position startpos moves b3e3"},
		"Hash type spin": {"h9g7", "isready", "position startpos moves b2e2"},
	} {
		s := mustOpenScript(t, "uci", "chinese_chess", engineScript(option, c.best))
		player := s.Sit(1, nil)
		observeMoves(player, "b3e3")
		assert.Equal(t, `{"move":"h10g8"}`, play(t, player, positionAfter(1, "a10a9", "h10g8")))
		assert.Equal(t, c.second, s.said()[1])
		assert.Contains(t, s.said(), c.position)
	}
}

func TestUnfitEnginesAreNamed(t *testing.T) {
	_, err := openScript(t, "uci", "chinese_chess", engineScript(chessOption, "e2e4"))
	assert.ErrorContains(t, err, "does not play xiangqi")
	_, err = openScript(t, "uci", "chess", "exit 1")
	assert.ErrorContains(t, err, "crashed (exit status 1)")

	s, err := openScript(t, "uci", "chess", engineScript(chessOption, "(none)"))
	require.NoError(t, err)
	_, err = ask(t, s.Sit(0, nil), positionAfter(0, "e2e4"), time.Hour)
	assert.ErrorContains(t, err, `chose "(none)", which is not legal here`)
}
