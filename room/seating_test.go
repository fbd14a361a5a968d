package room_test

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/roomoption"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

func TestOpenSeatsFillAndTheMatchStarts(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.create(room.Spec{GameID: "gomoku", Players: seats(1)})
		m.must(room.Ready, 0)
		assert.Equal(w, wsproto.CodeRoomNotMember, wsproto.CodeOf(m.try(room.Ready, 1)))
		w.pass(10 * time.Minute)

		m.must(room.Join, 1)
		m.must(room.Join, 1)
		assert.Equal(w, wsproto.CodeRoomFull, wsproto.CodeOf(m.try(room.Join, 2)))
		assert.Equal(w, 30*time.Second, time.Until(m.state().Deadline.Time), "the ready check runs from full seats")
		assert.Len(w, w.hub.RoomsOf(w.Context(), "bob"), 1)
		_, err := m.send(0, withID(`{}`, ""))
		assert.Equal(w, wsproto.CodeRoomNotActive, wsproto.CodeOf(err))

		m.must(room.Ready, 1)
		m.must(room.Ready, 1)
		assert.Equal(w, []string{"room_created", "player_ready", "player_joined", "player_ready", "match_started", "turn_started"}, m.types(0))
		assert.Equal(w, wsproto.Player{ID: "bob", Name: "bob", Seat: 1, Accepted: true, Ready: true, Side: wsproto.Side{Stone: "white"}},
			m.state().Players[1])
		assert.Equal(w, "ada", *m.state().NextTurnPlayerID)
	})
}

func TestEndingsBeforeTheStart(t *testing.T) {
	type step struct {
		verb room.Verb
		seat int
	}
	const challenge, queue, league = wsproto.SourceChallenge, wsproto.SourceQueue, wsproto.SourceLeague
	for name, test := range map[string]struct {
		source    wsproto.Source
		steps     []step
		after     time.Duration
		reason    string
		cancelled bool
		winners   []int
		deltas    []int
	}{
		"invitation ignored":      {challenge, []step{{room.Ready, 0}}, 30 * time.Second, "not_accepted", true, nil, nil},
		"invitation declined":     {challenge, []step{{room.Resign, 1}}, 0, "declined", true, nil, nil},
		"challenge withdrawn":     {challenge, []step{{room.Accept, 1}, {room.Resign, 0}}, 0, "withdrawn", true, nil, nil},
		"accepted but absent":     {challenge, []step{{room.Accept, 1}, {room.Ready, 0}}, 30 * time.Second, "no_show", false, []int{0}, []int{16, -16}},
		"maker absent":            {challenge, []step{{room.Ready, 1}}, 30 * time.Second, "no_show", false, []int{1}, []int{-16, 16}},
		"all accepted and absent": {challenge, []step{{room.Accept, 1}}, 30 * time.Second, "no_show", false, nil, []int{0, 0}},
		"queue, one absent":       {queue, []step{{room.Ready, 0}}, 30 * time.Second, "no_show", true, nil, []int{0, -15}},
		"queue, both absent":      {queue, nil, 30 * time.Second, "no_show", true, nil, nil},
		"queue, one walks out":    {queue, []step{{room.Ready, 0}, {room.Resign, 1}}, 0, "no_show", true, nil, []int{0, -15}},
		"league, one absent":      {league, []step{{room.Ready, 1}}, 30 * time.Second, "no_show", false, []int{1}, []int{-16, 16}},
		"league, one declines":    {league, []step{{room.Resign, 0}, {room.Ready, 0}, {room.Ready, 1}}, 0, "resignation", false, []int{1}, []int{-16, 16}},
		"league, both decline":    {league, []step{{room.Resign, 0}, {room.Resign, 1}}, 0, "resignation", false, nil, []int{0, 0}},
	} {
		t.Run(name, func(t *testing.T) {
			inWorld(t, func(w *world) {
				players := seats(2)
				players[1].Invited = test.source == challenge
				m := w.create(room.Spec{GameID: "tic_tac_toe", Players: players, Origin: room.Origin{Source: test.source}})
				for _, step := range test.steps {
					m.must(step.verb, step.seat)
				}
				if test.after > 0 {
					w.pass(test.after - time.Millisecond)
					require.Equal(w, wsproto.StatusWaiting, m.state().Status)
					w.pass(time.Millisecond)
				}
				result := m.result()
				assert.Equal(w, test.reason, result.Reason)
				assert.Equal(w, test.cancelled, result.Cancelled)
				assert.ElementsMatch(w, test.winners, result.WinnerSeats)
				assert.Equal(w, test.deltas, m.deltas())
				assert.Empty(w, result.Seed)
				assert.Empty(w, w.hub.RoomsOf(w.Context(), "ada"))
			})
		})
	}
}

func TestAWithdrawalThatCrossesTheStartResignsNothing(t *testing.T) {
	inWorld(t, func(w *world) {
		started, waiting := w.begin("chess", 2, ""), w.create(room.Spec{GameID: "chess", Players: seats(2)})
		assert.Equal(w, wsproto.CodeRoomNotActive, wsproto.CodeOf(started.try(room.Withdraw, 0)))
		assert.Equal(w, wsproto.StatusActive, started.state().Status)
		waiting.must(room.Withdraw, 0)
		assert.Equal(w, wsproto.ReasonWithdrawn, waiting.result().Reason)
	})
}

func TestOpenSeatsExpire(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.create(room.Spec{GameID: "chess", Players: seats(1)})
		w.pass(time.Hour)
		assert.Equal(w, wsproto.ReasonExpired, m.result().Reason)
		assert.Equal(w, wsproto.CodeMatchFinished, wsproto.CodeOf(m.try(room.Join, 1)))
	})
}

func scheduled(in time.Duration) json.RawMessage {
	return fmt.Appendf(nil, `{"scheduledAt":%q}`, time.Now().Add(in).Format(time.RFC3339))
}

func TestScheduledMatchStartsNoSooner(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.create(room.Spec{GameID: "tic_tac_toe", Players: seats(2), Options: scheduled(2 * time.Hour)})
		late := w.create(room.Spec{GameID: "tic_tac_toe", Players: seats(2), Options: scheduled(2 * time.Hour)})
		m.must(room.Ready, 0)
		m.must(room.Ready, 1)
		w.restart(time.Hour)
		w.pass(time.Hour - time.Millisecond)
		assert.Equal(w, []string{"room_created", "player_ready", "player_ready"}, m.types(0))
		w.pass(time.Millisecond)
		assert.Equal(w, wsproto.StatusActive, m.state().Status)
		assert.Equal(w, 30*time.Second, time.Until(late.state().Deadline.Time))
	})
}

func TestHouseSeatsAreReadyAndUnrated(t *testing.T) {
	inWorld(t, func(w *world) {
		house := room.Seat{PlayerID: "house:random", House: true}
		m := w.create(room.Spec{GameID: "doudizhu", Players: append(seats(1), house, house)})
		m.must(room.Ready, 0)
		assert.Equal(w, wsproto.StatusActive, m.state().Status)
		assert.False(w, m.state().Options.Rated)
	})
}

func TestCreateRefusals(t *testing.T) {
	inWorld(t, func(w *world) {
		w.limits.RoomsPerPlayer = 2
		w.restart(0)
		code := func(spec room.Spec) string {
			_, err := w.hub.Create(w.Context(), spec)
			return wsproto.CodeOf(err)
		}
		assert.Equal(w, wsproto.CodeGameNotFound, code(room.Spec{GameID: "go"}))
		assert.Equal(w, wsproto.CodePlayersInvalid, code(room.Spec{GameID: "chess", Players: seats(3)}))
		assert.Equal(w, wsproto.CodePlayersInvalid, code(room.Spec{GameID: "chess", Players: append(seats(1), seats(1)...)}))

		once := room.Spec{ID: "once", GameID: "chess", Players: seats(2)}
		m := w.create(once)
		assert.Equal(w, wsproto.CodeRoomExists, code(once))
		m.must(room.Resign, 0)
		assert.Equal(w, wsproto.CodeRoomExists, code(once), "also once it has finished")

		mine := room.Spec{GameID: "chess", Players: seats(1), Limited: true, Origin: room.Origin{CreatedBy: "ada"}}
		m, _ = w.create(mine), w.create(mine)
		assert.Equal(w, wsproto.CodeRoomLimit, code(mine))
		m.must(room.Resign, 0)
		assert.Empty(w, code(mine))
	})
}

func TestOptions(t *testing.T) {
	inWorld(t, func(w *world) {
		for _, test := range []struct{ game, options, message string }{
			{"rps", `[]`, "options must be a JSON object"},
			{"rps", `{"turnsec":5}`, `rps has no option "turnsec"; it has seats, turnSec`},
			{"rps", `{"turnSec":"5"}`, `option turnSec must be a number, not "5"`},
			{"rps", `{"turnSec":0.5}`, "option turnSec must be from 1 to 604800, not 0.5"},
			{"rps", `{"winScore":1.5}`, "option winScore must be a whole number"},
			{"rps", `{"winScore":true}`, "option winScore must be a number"},
			{"rps", `{"seats":3}`, "option seats must be from 2 to 2, not 3"},
			{"texas_holdem", `{"seats":2.5}`, "option seats must be a whole number"},
			{"rps", `{"rated":1}`, "option rated must be true or false"},
			{"rps", `{"illegalMove":"ignore"}`, `option illegalMove must be "reject" or "forfeit"`},
			{"rps", `{"scheduledAt":"noon"}`, "option scheduledAt must be an RFC 3339 time"},
			{"rps", `{"scheduledAt":"9999-01-01T00:00:00Z"}`, "within a year"},
			{"chess", `{"clock":{"initial":60}}`, "option clock must be like"},
			{"chess", `{"clock":{"initialSec":60,"incrementSec":-1}}`, "option clock.incrementSec must be from 0"},
			{"chess", `{"series":{}}`, "option series.games must be from 1"},
			{"chess", `{"series":{"games":2,"leadBy":2}}`, "option series must be like"},
			{"doudizhu", `{"series":{"games":2}}`, "option series needs two seats"},
		} {
			_, err := w.hub.Options(room.Spec{GameID: test.game, Options: json.RawMessage(test.options), Limited: true})
			assert.Equal(w, wsproto.CodeOptionInvalid, wsproto.CodeOf(err), test.options)
			assert.ErrorContains(w, err, test.message)
		}

		options, err := w.hub.Options(room.Spec{GameID: "even_odd", Options: json.RawMessage(`{"turnSec":0.25,"retries":1,"series":{"leadBy":2},"clock":null}`)})
		require.NoError(w, err)
		wire, err := json.Marshal(options)
		require.NoError(w, err)
		assert.JSONEq(w, `{"seats":2,"turnSec":0.25,"readySec":5,"illegalMove":"reject","rated":true,
			"series":{"leadBy":2,"maxGames":20},"retries":1,"retryDelaySec":2}`, string(wire))

		options, err = w.hub.Options(room.Spec{GameID: "texas_holdem", Players: seats(4)})
		require.NoError(w, err)
		assert.Equal(w, 4, options.Seats)
	})
}

func TestAGameMayNameAnOptionLikeALaterRoomOption(t *testing.T) {
	info := tallyGame("1", 1).Info()
	info.Options = []engine.Option{{Name: "opening", Max: 9}, {Name: "liveNotes", Max: 1}}
	game := engine.Define(info, func(*engine.Step, engine.Setup) *tally { return &tally{Step: 1} })
	inWorld(t, func(w *world) {
		m := w.begin("tally", 2, `{"opening":3}`)
		w.restart(0, game)
		assert.Equal(w, map[string]float64{"opening": 3, "liveNotes": 0}, m.state().Options.Game)
	}, game)
}

func TestEveryRoomOptionIsListedAndCannotBeTakenForAGames(t *testing.T) {
	var names []string
	for field := range reflect.TypeFor[wsproto.Options]().Fields() {
		name, flags, _ := strings.Cut(field.Tag.Get("json"), ",")
		if name == "-" {
			continue
		}
		names = append(names, name)
		if !roomoption.IsReserved(name) {
			assert.Contains(t, flags, "omit", "%s must be left out when it is not set", name)
			assert.Error(t, json.Unmarshal([]byte("1"), reflect.New(field.Type).Interface()), "%s must not be a number", name)
			assert.Error(t, json.Unmarshal([]byte(`"a"`), reflect.New(field.Type).Interface()), "%s must not be a string", name)
		}
	}
	assert.ElementsMatch(t, roomoption.Names(), names)
}

// hurried is a game whose one option is a time limit, though nothing in its description says so.
type hurried struct {
	*tally
	Limit time.Duration
}

func (s *hurried) Turn() engine.Turn { return engine.Turn{Seats: []int{1}, Time: s.Limit} }

func TestAPhaseThatIsTooShortCostsOnlyItsChooserARating(t *testing.T) {
	info := tallyGame("1", 1).Info()
	info.Options = []engine.Option{{Name: "pace", Default: 10, Max: 10}}
	game := engine.Define(info, func(_ *engine.Step, setup engine.Setup) *hurried {
		return &hurried{new(tally), setup.Options.Duration("pace")}
	})
	inWorld(t, func(w *world) {
		for _, c := range []struct {
			creator, options string
			rated            bool
		}{{"ada", `{"pace":0.001}`, false}, {"ada", `{"pace":1}`, true}, {"bob", `{"pace":0.001}`, true}} {
			m := w.create(room.Spec{
				GameID: "tally", Players: seats(2), Options: json.RawMessage(c.options), Limited: true, Origin: room.Origin{CreatedBy: c.creator},
			})
			m.must(room.Ready, 0)
			m.must(room.Ready, 1)
			w.pass(time.Second)
			assert.Equal(w, c.rated, m.deltas() != nil, "%v", c)
		}
	}, game)
}
