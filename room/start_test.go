package room_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/pgn"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// moves lists the seat and the mark "opening" of every move.
func (m match) moves() (moves []string) {
	for _, event := range m.events(room.Spectator) {
		if event.Type == wsproto.TypeActionApplied {
			moves = append(moves, gjson.GetBytes(event.Payload, "[seat,opening]").Raw)
		}
	}
	return moves
}

// verified ends a match and returns its record, which must verify after a trip through JSON.
func (m match) verified() (record room.Record) {
	m.Helper()
	m.must(room.Resign, 0)
	original, err := m.feed().Record()
	require.NoError(m, err)
	text, err := json.MarshalIndent(original, "", " ")
	require.NoError(m, err)
	require.NoError(m, json.Unmarshal(text, &record))
	require.NoError(m, verifyChanged(m.T, record, func(*room.Record) {}))
	return record
}

func TestAnOpeningIsPlayedBeforeTheFirstTurnAndOffTheClocks(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, `{"opening":[ {"position": 4}, {"position":0}, {"position":8}],"clock":{"initialSec":9,"incrementSec":1}}`)
		assert.Equal(w, []string{"match_started", "action_applied", "action_applied", "action_applied", "turn_started"}, m.types(3))
		assert.Equal(w, []wsproto.Seconds{9, 9}, m.state().Clocks)
		w.restart(time.Second)
		assert.False(w, m.act(1, at(4)).Accepted)
		m.mark(1)
		assert.Equal(w, []string{"[0,true]", "[1,true]", "[0,true]", "[1]"}, m.moves())

		record := m.verified()
		assert.Empty(w, m.deltas(), "a chosen start is unrated")
		assert.Error(w, verifyChanged(w.T, record, func(r *room.Record) { r.Options.Opening = nil }))
	})
}

func TestEveryGameOfASeriesBeginsWithTheOpening(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, `{"opening":[{"position":0},{"position":3},{"position":1}],"series":{"games":2}}`)
		m.mark(4, 2)
		assert.Equal(w, []string{"[0,true]", "[1,true]", "[0,true]", "[1]", "[0]", "[1,true]", "[0,true]", "[1,true]"}, m.moves())
		m.verified()
	})
}

func TestAnOpeningPassesThroughSimultaneousTurnsAndPauses(t *testing.T) {
	inWorld(t, func(w *world) {
		const rock = `{"type":"throw","move":"ROCK"}`
		m := w.begin("rps", 2, `{"opening":[`+rock+`,`+rock+`,`+rock+`]}`)
		assert.Equal(w, []string{"[0,true]", "[1,true]", "[0,true]"}, m.moves())
		assert.Equal(w, []int{1}, m.state().Seats)
		w.restart(time.Second)
		assert.True(w, m.act(1, rock).Accepted)
	})
}

func TestABadOpeningIsRefusedWithItsIndexAndCause(t *testing.T) {
	inWorld(t, func(w *world) {
		for _, c := range []struct {
			opening, want string
			index         any
		}{
			{`[{"position":4},{"position":4}]`, "opening[1] is not legal for seat 1: ACTION_CELL_OCCUPIED", 1},
			{`[{"position":0},{"position":3},{"position":1},{"position":4},{"position":2},{"position":5}]`, "opening[4] ends the game", 4},
			{`[{"position":4},5]`, "opening[1] must be an action", nil},
			{`"e4"`, "must be a list of actions", nil},
			{`[{}` + strings.Repeat(`,{}`, 500) + `]`, "may have 500 actions", nil},
			{`[{"position":4,"pad":"` + strings.Repeat("x", 40_000) + `"}]`, "32768 bytes", nil},
		} {
			for _, more := range []string{"", `,"series":{"games":2}`} {
				_, err := w.hub.Create(w.Context(), room.Spec{GameID: "tic_tac_toe", Options: []byte(`{"opening":` + c.opening + more + `}`)})
				var refusal *wsproto.Error
				require.ErrorAs(w, err, &refusal)
				assert.Contains(w, refusal.Message, c.want)
				assert.Equal(w, []any{"OPTION_INVALID", "opening", c.index}, []any{refusal.Code, refusal.Details["option"], refusal.Details["index"]})
			}
		}
	})
}

// guess is a game in which the only legal action depends on the seed.
type guess struct{ Want string }

func (s *guess) Turn() engine.Turn { return engine.TurnOf(0) }
func (s *guess) View() any         { return s }
func (s *guess) Legal(int) []order { return []order{{s.Want}} }

func (s *guess) Apply(_ *engine.Step, _ int, a order) error {
	if a.Do != s.Want {
		return errors.New("wrong")
	}
	return nil
}

func TestAnOpeningThatSuitsOneDealNeedsThatSeed(t *testing.T) {
	game := engine.Define(tallyGame("1", 1).Info(), func(step *engine.Step, _ engine.Setup) *guess {
		return &guess{string(rune('a' + step.Rand().IntN(26)))}
	})
	inWorld(t, func(w *world) {
		want := gjson.GetBytes(w.begin("tally", 2, "").state().State, "Want").Str
		spec := room.Spec{GameID: "tally", Players: seats(2), Options: []byte(`{"opening":[{"do":"` + want + `"}]}`)}
		_, err := w.hub.Create(w.Context(), spec)
		assert.ErrorContains(w, err, "opening[0] is not legal")
		spec.Seed = &engine.Seed{7}
		w.create(spec)
	}, game)
}

func TestRoomsThatAreGivenOneSeedGetOneDealAndNoRating(t *testing.T) {
	inWorld(t, func(w *world) {
		hand := func(seed engine.Seed, players ...room.Seat) string {
			m := w.create(room.Spec{GameID: "texas_holdem", Players: players, Seed: &seed})
			m.must(room.Ready, 0)
			m.must(room.Ready, 1)
			assert.False(w, m.state().Options.Rated)
			return m.last(0, "turn_started").Get("private.state.hand").Raw
		}
		ada, bob := seats(2)[0], seats(2)[1]
		assert.Equal(w, hand(engine.Seed{1}, ada, bob), hand(engine.Seed{1}, bob, ada))
		assert.NotEqual(w, hand(engine.Seed{1}, ada, bob), hand(engine.Seed{2}, ada, bob))
	})
}

func TestAChessRoomStartsFromItsFENAndSaysSoInPGN(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("chess", 2, `{"fen":" 4k3/8/8/8/8/8/4P3/R3K3  b Q - 3 12\n","opening":[{"move":"e8d7"},{"move":"e1c1"}]}`)
		w.restart(time.Second)
		assert.False(w, m.state().Options.Rated)
		require.True(w, m.act(1, `{"move":"d7e6"}`).Accepted)
		require.True(w, m.act(0, `{"move":"e2e4"}`).Accepted)
		require.True(w, m.act(1, `{"move":"e6e5"}`).Accepted)
		text, err := pgn.Export(new(m.verified()))
		require.NoError(w, err)
		assert.Contains(w, text, `[SetUp "1"]
[FEN "4k3/8/8/8/8/8/4P3/R3K3 b Q - 3 12"]

12... Kd7 {book} 13. O-O-O+ {book} 13... Ke6 14. e4 Ke5 0-1`)

		plain := w.begin("chess", 2, `{"fen":"","opening":[]}`).state().Options
		assert.True(w, plain.Rated)
		assert.Nil(w, plain.GameText)
	})
}

func TestAGamesOptionMayBeTextAChoiceOrASwitch(t *testing.T) {
	info := tallyGame("1", 1).Info()
	info.Options = []engine.Option{{Name: "fast", Max: 1, Integer: true}}
	info.TextOptions = []engine.TextOption{{Name: "variant", Default: "plain", Choices: []string{"plain", "960"}}, {Name: "opening", Default: "hello"}}
	game := engine.Define(info, func(_ *engine.Step, setup engine.Setup) *guess {
		return &guess{setup.TextOptions["variant"] + "/" + setup.TextOptions["opening"]}
	})
	inWorld(t, func(w *world) {
		assert.JSONEq(w, `{"Want":"plain/hello"}`, string(w.begin("tally", 2, "").state().State))
		m := w.begin("tally", 2, `{"variant":960,"opening":"","fast":true}`)
		w.restart(0, game)
		assert.True(w, m.act(0, `{"do":"960/"}`).Accepted)
		assert.Equal(w, map[string]float64{"fast": 1}, m.state().Options.Game)
		assert.True(w, m.state().Options.Rated)

		for options, want := range map[string]string{
			`{"variant":"wild"}`: `option variant must be one of ["plain" "960"], not "wild"`,
			`{"opening":["a"]}`:  "option opening must be text",
			`{"opening":"a\nb"}`: "option opening must be one line",
			`{"variatn":"960"}`:  "fast, variant, opening",
		} {
			_, err := w.hub.Options(room.Spec{GameID: "tally", Options: []byte(options)})
			assert.ErrorContains(w, err, want)
		}
	}, game)
}
