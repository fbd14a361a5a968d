package gateway_test

import (
	"net/http"
	"strconv"
	"testing"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

type (
	object = parlortest.Object
	frame  = parlortest.JSON
	pull   = parlortest.Pull
)

func TestMain(m *testing.M) { parlortest.Main(m) }

var withPuppet = parlor.Config{Games: []engine.Game{parlortest.Puppet}}

// unhurried keeps deadlines out of a test that is not about them.
var unhurried = object{"turnSec": 3600, "readySec": 3600}

// pair returns a room for two new players, who are not ready yet.
func pair(server *parlortest.Server, gameID string) (room parlortest.Room, ada, bob *parlortest.Client) {
	ada, bob = server.Register("ada"), server.Register("bob")
	return parlortest.NewRoom(gameID, unhurried, ada, bob), ada, bob
}

// joined returns a player's socket that has had its snapshot.
func joined(player *parlortest.Client, room parlortest.Room) *parlortest.Socket {
	socket := player.Dial()
	socket.Send(room.Frame("join_room"))
	socket.Until("room_state")
	return socket
}

// watching returns a spectator's socket that has had its snapshot.
func watching(server *parlortest.Server, room parlortest.Room) *parlortest.Socket {
	socket := server.Stranger().DialPath("/ws/watch")
	socket.Send(room.Frame("watch_room"))
	socket.Until("room_state")
	return socket
}

func types(frames []frame) []string { return parlortest.Pick(frames, "type") }

func sequences(frames []frame) (numbers []int) {
	for _, f := range frames {
		if f.IsEvent() {
			numbers = append(numbers, f.Int("sequence"))
		}
	}
	return numbers
}

func span(first, last int) (numbers []int) {
	for n := first; n <= last; n++ {
		numbers = append(numbers, n)
	}
	return numbers
}

func metrics(server *parlortest.Server) string {
	return string(server.Admin().Get("/metrics").Want(http.StatusOK))
}

func openSockets(count int) string { return "\nparlor_sockets " + strconv.Itoa(count) + "\n" }
