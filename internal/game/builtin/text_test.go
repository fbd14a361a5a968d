package builtin

import (
	"encoding/json"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
	"github.com/parlor/parlor/internal/game/text"
)

func gameNamed(t *testing.T, id string) engine.Game {
	registry, err := Registry()
	require.NoError(t, err)
	game, ok := registry.Game(id)
	require.True(t, ok)
	return game
}

func sceneAt(t *testing.T, table *enginetest.Table) engine.Scene {
	seat := table.Status().Turn.Seats[0]
	legal, err := table.Legal(seat)
	require.NoError(t, err)
	return engine.Scene{
		Viewer: engine.Viewer{Seat: seat}, View: []byte(table.See(engine.Spectator)), SeatView: []byte(table.See(seat)), Legal: legal,
	}
}

func TestEveryGameHasRulesATextViewAndANotation(t *testing.T) {
	registry, err := Registry()
	require.NoError(t, err)
	for _, game := range registry.Games() {
		info := game.Info()
		assert.Contains(t, info.Rules, "\n## Notation\n", info.ID)
		assert.NotNil(t, info.TextView, info.ID)
		assert.NotNil(t, info.Notation.Write, info.ID)
	}
}

// Each case maps what a player writes to the notation of the action that it means, or to
// the code of its rejection.
func TestNotationIsReadAsPeopleWriteIt(t *testing.T) {
	for _, test := range []struct {
		game, after string
		reads       map[string]string
	}{
		{"tic_tac_toe", "", map[string]string{"B2": "b2", "5": engine.CodeInvalid, "d1": engine.CodeOutOfRange, "centre": engine.CodeInvalid}},
		{"gomoku", "", map[string]string{"H 8": "h8", "o,15": "o15", "p1": engine.CodeOutOfRange, "7,7": engine.CodeInvalid}},
		{"reversi", "", map[string]string{"C4": "c4", "Pass": "pass", "a9": engine.CodeOutOfRange}},
		{"even_odd", "", map[string]string{"EVEN": "even", "either": engine.CodeInvalid}},
		{"rps", "", map[string]string{
			"ROCK": "rock", "throw Scissor": "scissors", "paper, predicting rock": "paper predict rock", "r (predict: s)": "rock predict scissors",
			"reveal Rock AbCdEfGhIjKlMnOp": "reveal rock AbCdEfGhIjKlMnOp", "lizard": engine.CodeInvalid,
		}},
		{"chess", "", map[string]string{
			"1. e4": "e4", "E4": "e4", "e2-e4": "e4", "e2 to e4": "e4", "nf3": "Nf3", "♘f3!?": "Nf3", "Ng1-f3": "Nf3", "G1F3": "Nf3", "B4": "b4", "B2B4": "b4",
			"e5": engine.CodeIllegal, "Nf6": engine.CodeIllegal, "O-O": engine.CodeIllegal, "resign": engine.CodeInvalid,
		}},
		{"chess", "e4 d5 Nf3 a6 Bb5+ axb5 Nc3 b4 d3 bxc3 a3 h6 Bd2 h5", map[string]string{
			"0-0": "O-O", "oo": "O-O", "bxc3": "bxc3", "Bxc3": "Bxc3", "Bc3": "Bxc3", "ed5": "exd5", "d5": engine.CodeIllegal, "e1g1": "O-O",
		}},
		{"chess", "e4 d5 a3 d4 c3 dxc3", map[string]string{"Bxc3": engine.CodeIllegal, "BXC3": engine.CodeIllegal}},
		{"chess", "Nf3 a6 d3 a5", map[string]string{"Nd2": engine.CodeInvalid, "Nbd2": "Nbd2", "N3d2": "Nfd2"}},
		{"chess", "a4 b5 axb5 h6 b6 h5 bxa7 h4", map[string]string{"axb8": "axb8=Q", "axb8N": "axb8=N", "a7b8r": "axb8=R", "axb8=q+": "axb8=Q"}},
		{"chinese_chess", "", map[string]string{
			"H3-E3": "h3e3", "Ch3e3": "h3e3", "C2=5": "h3e3", "炮二平五": "h3e3", "H8+7": "b1c3", "兵七进一": "c4c5", "C2+4": "h3h7",
			"R1=2": engine.CodeIllegal, "a0a1": engine.CodeOutOfRange, "cannon": engine.CodeInvalid,
		}},
		{"chinese_chess", "h3e3", map[string]string{"马８进７": "h10g8", "b10c8": "b10c8"}},
		{"chinese_chess", "h3h5 a7a6 h5b5 a6a5", map[string]string{"前炮平五": "b5e5", "C-=5": "b3e3", "C8=5": engine.CodeInvalid}},
		{"texas_holdem", "", map[string]string{
			"Raise to 60": "raise 60", "bet $1,000": "raise 1000", "All-in": "raise 1000", "call 5": "call", "I fold": "fold",
			"raise": engine.CodeInvalid, "raise by 20": engine.CodeInvalid, "raise 6.5": engine.CodeInvalid, "raise -60": engine.CodeInvalid,
		}},
		{"texas_holdem", "call check", map[string]string{"raise 40": "bet 40"}},
		{"doudizhu", "", map[string]string{"2": "bid 2", "Bid: 3": "bid 3", "PASS": "pass", "33333": engine.CodeCardNotOwned, "dunno": engine.CodeInvalid}},
		{"xianqi", "", map[string]string{"Buckle": "buckle", "reveal": engine.CodeIllegal, "3x R_SHI": engine.CodeCardNotOwned, "a horse": engine.CodeInvalid}},
	} {
		game := gameNamed(t, test.game)
		table := enginetest.Start(t, game, game.Info().MinSeats, enginetest.Config{})
		for _, move := range strings.Fields(test.after) {
			seat := table.Status().Turn.Seats[0]
			action, err := table.Read(seat, move)
			require.NoError(t, err, move)
			table.Play(seat, action)
		}
		scene := sceneAt(t, table)
		for written, want := range test.reads {
			action, err := table.Read(scene.Seat, written)
			if rejection, ok := errors.AsType[*engine.Rejection](err); ok {
				assert.Equal(t, want, rejection.Code, "%s: %s: %s", test.game, written, rejection.Message)
				continue
			}
			require.NoError(t, err)
			got, err := text.Write(game.Info(), scene, action)
			require.NoError(t, err)
			assert.Equal(t, want, got[0], "%s: %s", test.game, written)
		}
	}
}

// playAtRandom calls play with one legal move at each step of seeded matches.
func playAtRandom(t *testing.T, id string, matches uint64, play func(*enginetest.Table, int, text.Move)) {
	game := gameNamed(t, id)
	for seed := range matches {
		table, random := enginetest.Start(t, game, game.Info().MinSeats, enginetest.Config{Seed: seed}), rand.New(rand.NewPCG(seed, 0))
		for table.Status().Result == nil {
			scene := sceneAt(t, table)
			legal, err := text.Legal(game.Info(), scene)
			require.NoError(t, err)
			play(table, scene.Seat, legal[random.IntN(len(legal))])
		}
	}
}

func TestChessNotationAgreesWithTheSANOfTheMoveGenerator(t *testing.T) {
	playAtRandom(t, "chess", 4, func(table *enginetest.Table, seat int, move text.Move) {
		var fields struct{ SAN string }
		require.NoError(t, json.Unmarshal(table.Play(seat, move.Action).Events[0].Move.Fields, &fields))
		require.Equal(t, strings.TrimRight(fields.SAN, "+#"), move.Text)
	})
}

func TestCardsAreReadInOtherSpellings(t *testing.T) {
	for id, respell := range map[string]*strings.Replacer{
		"doudizhu": strings.NewReplacer("bid ", "bid", "T", "10", " ", ", ", "3", "3♠", "K", "hk", "BJ", "black joker"),
		"xianqi":   strings.NewReplacer("play ", "", "R_", "red ", "B_", "b", "SHI", "SHI(9),"),
	} {
		playAtRandom(t, id, 5, func(table *enginetest.Table, seat int, move text.Move) {
			written := strings.Replace(respell.Replace(move.Text), "bid3♠", "bid3", 1)
			action, err := table.Read(seat, written)
			require.NoError(t, err, written)
			require.JSONEq(t, string(move.Action), string(action), written)
			table.Play(seat, action)
		})
	}
}

// A seat's own history, and a replay, are written from the whole action that was sent.
func TestAFieldThatTheRulesIgnoreIsNotWritten(t *testing.T) {
	for _, c := range []struct{ game, sent, want string }{
		{"texas_holdem", `{"type":"call","amount":999}`, "call"},
		{"texas_holdem", `{"type":"fold","amount":0}`, "fold"},
		{"rps", `{"type":"reveal","move":"ROCK","salt":"0123456789abcdef","prediction":"PAPER"}`, "reveal rock 0123456789abcdef"},
	} {
		lines, err := text.Write(gameNamed(t, c.game).Info(), engine.Scene{}, json.RawMessage(c.sent))
		require.NoError(t, err)
		assert.Equal(t, c.want, lines[0])
	}
}
