package bot

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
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
		go*) echo 'info depth 9 multipv 1 score cp -31 nodes 5 pv e7e5 g1f3'; echo 'info depth 9 multipv 2 score cp -90 pv a7a6'; echo 'info string score cp 7'; echo 'bestmove %s ponder a1a2';; esac; done`, option, best)
}

const (
	chessOption   = "UCI_Chess960 type check default false"
	variantOption = "UCI_Variant type combo default chess var chess var minixiangqi var xiangqi"
)

func positionAfter(plies int, legal ...string) client.Turn {
	turn := client.Turn{State: json.RawMessage(fmt.Sprintf(`{"fen":"FEN %c -","moveCount":%d}`, "wb"[plies%2], plies))}
	for _, move := range legal {
		turn.LegalActions = append(turn.LegalActions, json.RawMessage(`{"move":"`+move+`"}`))
	}
	return turn
}

func observeMoves(t *testing.T, player *Seat, moves ...string) {
	for _, move := range moves {
		require.Nil(t, player.Observe(event(wsproto.TypeActionApplied, `{"uci":"`+move+`"}`)))
	}
}

func TestEngineGetsTheMovesAndTheClocks(t *testing.T) {
	s := openScript(t, "uci", "chess", engineScript(chessOption, "e7e5"))
	player, turn := s.ready(0), positionAfter(1, "a7a6", "e7e5")
	// Seat 0 has black, as in the second game of a series.
	observeMoves(t, player, "d2d4", "d7d5")
	require.Nil(t, player.Observe(event(wsproto.TypeGameEvent, `{"name":"game_started"}`)))
	observeMoves(t, player, "e2e4")
	turn.Options.Clock, turn.Clocks = &wsproto.Clock{IncrementSec: 0.5}, []wsproto.Seconds{3600, 42}
	move, fault := ask(t, player, turn, time.Hour)
	require.Nil(t, fault)
	assert.Equal(t, Move{Action: []byte(`{"move":"e7e5"}`), Note: "-0.31, depth 9: e7e5 g1f3", Eval: new(-0.31)}, move)
	play(t, player, positionAfter(9, "e7e5"))

	said := s.said()
	assert.Equal(t, []string{"uci", "isready", "ucinewgame", "isready", "position startpos moves e2e4"}, said[:5])
	assert.Regexp(t, `^go wtime 42000 btime 35\d{5} winc 500 binc 500$`, said[5])
	assert.Equal(t, []string{"position fen FEN b -", "go movetime 250", "quit"}, said[6:], "without all the moves, or clocks")
}

func TestEngineGetsTheMovesFromTheRoomsOwnStart(t *testing.T) {
	s := openScript(t, "uci", "chess", engineScript(chessOption, "e7e5"))
	player, turn := s.ready(0), positionAfter(5, "e7e5")
	turn.Options.GameText = map[string]string{"fen": "START b - - 0 2"}
	observeMoves(t, player, "a7a6", "a2a3")
	play(t, player, turn)
	assert.Contains(t, s.said(), "position fen START b - - 0 2 moves a7a6 a2a3")
}

func TestEngineBeginsEachGameBeforeItsSeatIsReady(t *testing.T) {
	s := openScript(t, "uci", "chess", engineScript(chessOption, "e2e4"), func(c *Config) {
		c.UCI = UCIConfig{Options: []string{"uci_chess960 = false", "Clear Hash=", "Path=a=b c"}, Nodes: 500, Depth: 3}
	})
	first := s.ready(0)
	play(t, first, positionAfter(0))
	first.Leave()
	s.ready(0)
	said := s.said()
	assert.Regexp(t, `(?s)lists no option "Clear Hash".*lists no option "Path"`, strings.Join(said, "\n"))
	said = slices.DeleteFunc(said, func(line string) bool { return strings.Contains(line, "lists no option") })
	assert.Equal(t, []string{
		"uci", "setoption name uci_chess960 value false", "setoption name Clear Hash", "setoption name Path value a=b c", "isready",
		"ucinewgame", "isready", "position fen FEN w -", "go depth 3 nodes 500", "ucinewgame", "isready", "quit",
	}, said)
}

func TestEngineHasOneThreadUnlessItIsGivenMore(t *testing.T) {
	s := openScript(t, "uci", "chess", engineScript("Threads type spin default 8 min 1 max 8", "e2e4"), func(c *Config) {
		c.UCI.Options = []string{"Threads=4"}
	})
	s.ready(0)
	assert.Equal(t, []string{"setoption name Threads value 1", "setoption name Threads value 4"}, s.said()[1:3])
}

func TestXiangqiInBothDialects(t *testing.T) {
	for option, c := range map[string]struct{ best, second, position string }{
		variantOption:    {"h10g8", "setoption name UCI_Variant value xiangqi", "position startpos moves b3e3"},
		"Hash type spin": {"h9g7", "isready", "position startpos moves b2e2"},
	} {
		s := openScript(t, "uci", "chinese_chess", engineScript(option, c.best))
		player := s.ready(1)
		observeMoves(t, player, "b3e3")
		assert.Equal(t, `{"move":"h10g8"}`, play(t, player, positionAfter(1, "a10a9", "h10g8")))
		assert.Equal(t, c.second, s.said()[1])
		assert.Contains(t, s.said(), c.position)
	}
}

func TestUnfitEnginesAreNamed(t *testing.T) {
	assert.ErrorContains(t, openScript(t, "uci", "chinese_chess", engineScript(chessOption, "e2e4")).Warm(t.Context()), "does not play xiangqi")
	assert.ErrorContains(t, openScript(t, "uci", "chess", "exit 1").Warm(t.Context()), "crashed (exit status 1)")
	impatient := func(c *Config) { c.StartupTime = 50 * time.Millisecond }
	assert.ErrorContains(t, openScript(t, "uci", "chess", "cat >/dev/null", impatient).Warm(t.Context()), "did not answer uci")
}

func TestEngineThatHasNoMoveLeavesTheVerdictToTheRoom(t *testing.T) {
	for _, best := range []string{"0000", "(none)"} {
		player := openScript(t, "uci", "chess", engineScript(chessOption, best)).ready(0)
		assert.Equal(t, `{"move":"`+best+`"}`, play(t, player, positionAfter(0, "e2e4")))
	}
}

func TestMateIsFromTheMoversSide(t *testing.T) {
	for score, want := range map[string]float64{"mate 3": 100, "mate -2": -100, "mate 0": -100, "cp 12 lowerbound": 0.12} {
		var thought analysis
		thought.read("info score " + score)
		assert.Equal(t, &want, thought.eval(), score)
	}
}

func TestTheNoteHasTheLastWordOnTheBestLineHoweverItIsSpaced(t *testing.T) {
	var thought analysis
	for _, step := range [][2]string{
		{"info depth 1 currmove e2e4", ""},
		{"info\tseldepth 9  depth\t2 score  cp 0 pv  e2e4\te7e5", "+0.00, depth 2: e2e4 e7e5"},
		{"info score cp -5 upperbound", "-0.05, depth 2: e2e4 e7e5"},
		{"info depth 3 score cp many pv a2a3", "-0.05, depth 2: e2e4 e7e5"},
		{"debug depth 3 score cp 1 pv a2a3", "-0.05, depth 2: e2e4 e7e5"},
		{"info depth 4 multipv 1 score mate -2 pv f2f3 string pv a2a3", "mate -2, depth 4: f2f3"},
	} {
		thought.read(step[0])
		assert.Equal(t, step[1], thought.String(), step[0])
	}
}
