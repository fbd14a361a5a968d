package gateway_test

import (
	"encoding/json"
	"math/rand/v2"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// copiesOfTheView is what each game repeats of its position in an action_applied.
var copiesOfTheView = map[string][]string{
	"gomoku": {"board", "moves"}, "chess": {"fen"}, "chinese_chess": {"fen"}, "doudizhu": {"handCounts"},
}

// decodeEvents decodes the frames that are events.
func decodeEvents(t *testing.T, frames []frame) (events []object) {
	for _, f := range frames {
		if f.IsEvent() {
			var event object
			require.NoError(t, json.Unmarshal([]byte(f), &event))
			events = append(events, event)
		}
	}
	require.NotEmpty(t, events)
	return events
}

func lessViews(events []object, gameID string) []object {
	for _, event := range events {
		payload := event["payload"].(object)
		private, _ := event["private"].(object)
		delete(payload, "state")
		delete(payload, "finalState")
		delete(private, "state")
		for _, name := range copiesOfTheView[gameID] {
			delete(payload, name)
		}
	}
	return events
}

// playAndResign makes up to ten random moves, and then ends the match.
func playAndResign(room parlortest.Room) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 10 {
		state := room.State()
		if state.Get("seats.#").Int() == 0 {
			break
		}
		seat := state.Int("seats.0")
		legal := room.Players[seat].Get(room.Path("")).Want(http.StatusOK).Get("data.private.legalActions").Array()
		room.Act(seat, json.RawMessage(legal[random.IntN(len(legal))].Raw)).Want(http.StatusOK)
	}
	for _, player := range room.Players {
		player.Post(room.Path("/resign"), nil) // refused once the match is over
	}
}

func TestEventsWithoutViewsAreTheFullOnesLessTheViews(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	players := []*parlortest.Client{server.Register("ada"), server.Register("bob"), server.Register("eve")}
	ada, stranger := players[0], server.Stranger()
	check := func(gameID string, options object, seats int) {
		room := parlortest.NewRoom(gameID, options, players[:seats]...)
		follow := func(viewer *parlortest.Client, path, request string) *parlortest.Socket {
			socket := viewer.DialPath(path)
			socket.Send(room.Frame(request, "sinceSeq", 0))
			socket.Until("room_created")
			return socket
		}
		// Each pair is a full socket and one without views.
		followAll := func() [][2]*parlortest.Socket {
			return [][2]*parlortest.Socket{
				{follow(ada, "/ws", "join_room"), follow(ada, "/ws?views=false", "join_room")},
				{follow(stranger, "/ws/watch", "watch_room"), follow(stranger, "/ws/watch?views=false", "watch_room")},
			}
		}
		live := followAll()
		stream := ada.Stream(room.Path("/events?views=false&legal=false"))
		playAndResign(room.Start())

		for _, pair := range append(live, followAll()...) {
			full, lean := pair[0], pair[1]
			assert.True(t, full.Until("match_result").Get("payload.state").Exists(), gameID)
			lean.Until("match_result")
			assert.Equal(t, full.Seen[0], lean.Seen[0], "the snapshot of %s keeps its views", gameID)
			assert.Equal(t, lessViews(decodeEvents(t, full.Seen), gameID), decodeEvents(t, lean.Seen), gameID)
			full.Drop()
			lean.Drop()
		}
		want := lessViews(decodeEvents(t, room.Stored(ada)), gameID)
		page := ada.Get(room.Path("/events?views=false")).Want(http.StatusOK)
		assert.JSONEq(t, string(mustEncode(t, want)), page.Get("data.events").Raw, gameID)
		streamed := decodeEvents(t, stream.Rest())
		for _, event := range streamed {
			event["replay"] = true
		}
		assert.Equal(t, want, streamed, gameID)
	}

	games, err := builtin.Registry()
	require.NoError(t, err)
	for _, game := range games.Games() {
		check(game.Info().ID, unhurried, game.Info().MinSeats)
	}
	check("tic_tac_toe", object{"series": object{"games": 3}}, 2)
}

func mustEncode(t *testing.T, value any) []byte {
	data, err := json.Marshal(value)
	require.NoError(t, err)
	return data
}

func TestAPlayerWithoutViewsGetsTheirCardsFromASnapshot(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	ada := server.Register("ada")
	room := parlortest.NewRoom("doudizhu", unhurried, ada, server.Register("bob"), server.Register("eve"))
	socket := ada.DialPath("/ws?views=false")
	socket.Send(room.Frame("join_room"))
	socket.Until("room_state")
	room.Start()
	turn := socket.Until("turn_started")
	assert.False(t, turn.Get("private.state").Exists())
	socket.Send(room.Frame("join_room"))
	assert.Equal(t, 17, socket.Until("room_state").Int("private.state.hand.#"))
}

func TestOnlyTheWordFalseLeavesViewsOutOnAnyTransport(t *testing.T) {
	parlortest.Bubble(t, withPuppet, func(t *testing.T, server *parlortest.Server) {
		room, ada, _ := pair(server, "tic_tac_toe")
		socket := ada.DialPath("/ws?views=0&legal=0")
		socket.Send(room.Frame("join_room"))
		socket.Until("room_state")
		room.Start()
		assert.True(t, socket.Until("turn_started").Get("payload.state").Exists())
		assert.Equal(t, ada.Get(room.Path("/events")).Want(http.StatusOK), ada.Get(room.Path("/events?views=0&legal=0")).Want(http.StatusOK))
	})
}
