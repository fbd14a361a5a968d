package sim

import (
	"context"
	"encoding/json"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// liveRoom is a real room, and an env that follows it.
type liveRoom struct {
	caller
	hub      *room.Hub
	feed     *room.Feed
	followed int
}

var livePlayers = []room.Seat{{PlayerID: "ada", Name: "ada"}, {PlayerID: "bob", Name: "bob"}}

func newLiveRoom(t *testing.T, gameID, options string) *liveRoom {
	games, err := builtin.Registry(raceGame)
	require.NoError(t, err)
	r := &liveRoom{caller: newCaller(t), hub: room.NewHub(room.Config{Games: games})}
	t.Cleanup(func() { assert.NoError(t, r.hub.Close(context.Background())) })
	r.feed, err = r.hub.Create(t.Context(), room.Spec{GameID: gameID, Players: livePlayers, Options: json.RawMessage(options)})
	require.NoError(t, err)
	for seat := range livePlayers {
		r.command(seat, room.Ready, "")
	}
	r.must(`{"op":"start","gameId":%q,"options":%s,"players":["ada","bob"]}`, gameID, r.encode(r.feed.State().Options))
	return r
}

func (r *liveRoom) encode(value any) []byte {
	data, err := json.Marshal(value)
	require.NoError(r.t, err)
	return data
}

func (r *liveRoom) command(seat int, verb room.Verb, action string) {
	command := room.Command{Verb: verb, RoomID: r.feed.Header().ID, PlayerID: livePlayers[seat].PlayerID}
	command.Action = json.RawMessage(action)
	_, err := r.hub.Do(r.t.Context(), command)
	require.NoError(r.t, err)
}

// move plays one of the legal actions in the room.
func (r *liveRoom) move() {
	state := r.feed.State()
	legal := gjson.ParseBytes(r.feed.Snapshot(state.Seats[0]).Private.LegalActions).Array()
	r.command(state.Seats[0], room.Act, legal[state.Sequence%len(legal)].Raw)
}

// follow gives the env the room's new events.
func (r *liveRoom) follow() gjson.Result {
	state := r.feed.State()
	events, err := r.feed.Events(0, r.followed)
	require.NoError(r.t, err)
	r.followed = state.Sequence
	return r.send(`{"op":"follow","events":%s,"state":%s}`, r.encode(slices.Collect(events)), state.State)
}

// playAndFollow checks the env against the room after each of that many moves.
func (r *liveRoom) playAndFollow(moves int) {
	r.t.Helper()
	for range moves {
		state, position := r.feed.State(), r.follow()
		require.Equal(r.t, string(r.encode(state.Seats)), position.Get("seats").Raw, position.Raw)
		require.JSONEq(r.t, string(state.State), r.must(`{"op":"view"}`).Get("view").Raw)
		if state.Status == wsproto.StatusFinished {
			return
		}
		r.move()
	}
}

func TestAnEnvFollowsEveryGameWithoutSecrets(t *testing.T) {
	for _, game := range newCaller(t).hub.Games() {
		if info := game.Info(); !info.Secrets {
			t.Run(info.ID, func(t *testing.T) { newLiveRoom(t, info.ID, "").playAndFollow(70) })
		}
	}
}

func TestAnEnvFollowsASeriesThroughForfeitsAndTimeouts(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newLiveRoom(t, "tic_tac_toe", `{"series":{"games":4},"illegalMove":"forfeit","turnSec":5}`)
		r.playAndFollow(2)
		r.command(1, room.Act, `{"position":0}`) // out of turn, which costs nothing
		r.command(0, room.Act, `{"position":9}`)
		r.playAndFollow(2)
		<-time.After(6 * time.Second)
		r.playAndFollow(1)
		assert.Equal(t, "3", r.must(`{"op":"view"}`).Get("view.series.game").Raw)
		r.playAndFollow(20)
	})
}

func TestAnEnvFollowsARoomWithAChosenStart(t *testing.T) {
	newLiveRoom(t, "tic_tac_toe", `{"opening":[{"position":4},{"position":0}],"series":{"games":3}}`).playAndFollow(30)

	r := newLiveRoom(t, "chess", `{"fen":"4k3/8/8/8/8/8/4P3/4K3 w - - 0 1","opening":[{"move":"e2e4"}]}`)
	assert.Contains(t, r.must(`{"op":"view"}`).Raw, "4k3/8/8/8/4P3/8/8/4K3 b")
	r.playAndFollow(6)
}

func TestAMoveThatTheGameMakesForALateSeatIsFollowedOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newLiveRoom(t, "race", `{"turnSec":5}`)
		<-time.After(6 * time.Second)
		r.playAndFollow(3)
		assert.Equal(t, "3", r.must(`{"op":"view"}`).Get("view.moves").Raw)
	})
}

func TestFollowingIsRefusedWithItsReason(t *testing.T) {
	const step = `{"type":"action_applied","sequence":6,"payload":{"seat":1,"action":{"kind":"step"}}}`
	for _, test := range []struct{ start, follow, want string }{
		{`"gameId":"texas_holdem"`, `"events":[]`, "cannot simulate texas_holdem: it has secrets"},
		{`"gameId":"rps"`, `"events":[]`, "it has secrets"},
		{`"gameId":"race","options":{"dice":1}`, `"events":[]`, "it uses randomness"},
		{`"gameId":"race"`, `"events":[` + step + `]`, "event 6 does not fit.*events are missing"},
		{`"gameId":"race"`, `"state":{"places":[1,0],"moves":1,"dice":false}`, "do not lead to the live position"},
	} {
		c := newCaller(t)
		c.must(`{"op":"start",%s}`, test.start)
		refusal := c.send(`{"op":"follow",%s}`, test.follow).Get("error")
		assert.Equal(t, codeCannotSimulate, refusal.Get("code").Str)
		assert.Regexp(t, test.want, refusal.Get("message").Str)
		assert.Empty(t, c.envs)
	}
}
