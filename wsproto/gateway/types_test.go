package gateway_test

import (
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/wsproto"
)

// reencode returns what is left of JSON after a round trip through a T.
func reencode[T any](t *testing.T, text []byte) string {
	var value T
	require.NoError(t, json.Unmarshal(text, &value))
	again, err := json.Marshal(value)
	require.NoError(t, err)
	return string(again)
}

// typeOf maps each type of frame to a round trip through its Go type. For an event,
// that is the type of its payload.
var typeOf = map[string]func(*testing.T, []byte) string{
	"room_state": reencode[wsproto.Snapshot], "ack": reencode[wsproto.Ack], "error": reencode[wsproto.ErrorFrame],
	"welcome": reencode[wsproto.Welcome], "room_assigned": reencode[wsproto.RoomAssigned], "pong": reencode[wsproto.Pong],
	"queued": reencode[wsproto.Queued], "unqueued": reencode[wsproto.Queued], "lobby": reencode[wsproto.Lobby],
	"fault_reported": reencode[wsproto.FaultReport],

	"room_created": reencode[wsproto.RoomCreated], "player_joined": reencode[wsproto.PlayerJoined],
	"player_accepted": reencode[wsproto.Actor], "player_ready": reencode[wsproto.Actor],
	"match_started": reencode[wsproto.MatchStarted], "turn_started": reencode[wsproto.TurnStarted],
	"action_applied": reencode[wsproto.ActionApplied], "action_rejected": reencode[wsproto.ActionRejected],
	"turn_timed_out": reencode[wsproto.TurnTimedOut], "clock_reset": reencode[wsproto.ClockReset],
	"game_event": reencode[wsproto.GameEvent], "match_result": reencode[wsproto.MatchResult],
}

func TestWireTypesHoldAllOfRealTraffic(t *testing.T) {
	parlortest.Bubble(t, withPuppet, func(t *testing.T, server *parlortest.Server) {
		ada, bob := server.Register("ada"), server.Register("bob")
		timed := parlortest.NewRoom("tic_tac_toe", object{"clock": object{"initialSec": 9.5}}, ada)
		bob.Post("/api/rooms/join", object{"roomId": timed.ID}).Want(http.StatusOK)
		timed.Players = append(timed.Players, bob)
		timed.Start().Play(4)
		server.Restart()

		socket := ada.Dial()
		for _, frameType := range []string{"hello", "queue", "unqueue", "watch_lobby", "nonsense"} {
			socket.Send(object{"type": frameType, "gameId": "chess"})
		}
		socket.Pending()
		secretive := parlortest.NewRoom("even_odd", object{"retries": 0, "turnSec": 5}, bob, ada)
		ada.Post(secretive.Path("/accept"), nil).Want(http.StatusOK)
		for _, room := range []parlortest.Room{timed, secretive} {
			socket.Send(room.Frame("join_room", "sinceSeq", 0))
			socket.Pending()
			room.Start()
			for _, choice := range []string{"<é\u2028>", "odd"} {
				socket.Send(room.Frame("play_action", "action", object{"choice": choice}, "actionId", choice))
				socket.Until("ack")
			}
		}
		parlortest.Advance(10 * time.Second)
		socket.Send(timed.Frame("join_room"))
		socket.Send(timed.Frame("report_fault", "fault", object{"kind": "timeout", "cause": "hung", "stderr": "..."}))
		socket.Pending()

		assert.Equal(t, slices.Sorted(maps.Keys(typeOf)), slices.Compact(slices.Sorted(slices.Values(types(socket.Seen)))))
		for _, f := range socket.Seen {
			text := []byte(f)
			if f.IsEvent() {
				assert.Equal(t, string(f), reencode[wsproto.Event](t, text), "the fast encoding is the plain one")
				if private := f.Raw("private"); len(private) > 0 {
					assert.JSONEq(t, string(private), reencode[wsproto.Private](t, private))
				}
				text = f.Raw("payload")
				if f.Text("type") == "game_event" {
					text = f.Raw("payload.{roomId,name}") // the rest is the game's own
				}
			}
			assert.JSONEq(t, string(text), typeOf[f.Text("type")](t, text))
		}
	})
}
