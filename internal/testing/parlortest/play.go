package parlortest

import (
	"encoding/json"
	"net/http"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
)

// Raw is the JSON at a path, ready to be sent again.
func (j JSON) Raw(path string) json.RawMessage { return json.RawMessage(j.Get(path).Raw) }

// IsEvent tells one of a room's events from the other frames.
func (j JSON) IsEvent() bool { return j.Get("payload").Exists() }

// Refused checks a native route's status and code, and that its message names the cause.
func (r Response) Refused(status int, code, cause string) JSON {
	r.t.Helper()
	assert.Equal(r.t, status, r.Status, "%s", r.Body)
	assert.Equal(r.t, "false", r.Body.Get("success").Raw, "%s", r.Body)
	assert.Equal(r.t, code, r.Body.Text("error.code"), "%s", r.Body)
	assert.Contains(r.t, r.Body.Text("error.message"), cause)
	return r.Body
}

// Refused checks that the next frame is an error whose message names the cause.
func (s *Socket) Refused(code, cause string) JSON {
	s.t.Helper()
	frame := s.Read()
	assert.Equal(s.t, "error "+code, frame.Text("type")+" "+frame.Text("code"), "%s", frame)
	assert.Contains(s.t, frame.Text("message"), cause)
	return frame
}

// Pending returns the frames that the server has queued so far. A ping marks their end.
func (s *Socket) Pending() []JSON {
	s.t.Helper()
	s.Send(Object{"type": "ping"})
	var frames []JSON
	for frame := s.Read(); frame.Text("type") != "pong"; frame = s.Read() {
		frames = append(frames, frame)
	}
	return frames
}

// Clog sends pings and reads no pong, until the connection's buffer is full and the
// server's next write blocks. It works only in a bubble.
func (s *Socket) Clog() {
	s.t.Helper()
	for range BufferedWrites + 1 {
		s.Send(Object{"type": "ping"})
		synctest.Wait()
	}
}

// Rest reads a stream to its end, and returns the data of its events.
func (s *Stream) Rest() (events []JSON) {
	s.t.Helper()
	for event, ok := s.Read(); ok; event, ok = s.Read() {
		if event.Data != "" {
			events = append(events, event.Data)
		}
	}
	return events
}

// Events returns the events among frames, without legalActions, which only a live
// event has, and replay, which only a stored one has. The result is then the same
// whether a viewer followed the room live or caught up.
func Events(frames []JSON) (events []Object) {
	for _, frame := range frames {
		var event Object
		if err := json.Unmarshal([]byte(frame), &event); err == nil && frame.IsEvent() {
			private, _ := event["private"].(Object)
			delete(private, "legalActions")
			delete(event, "replay")
			events = append(events, event)
		}
	}
	return events
}

// Pick returns the text at one path of each frame.
func Pick(frames []JSON, path string) (texts []string) {
	for _, frame := range frames {
		texts = append(texts, frame.Text(path))
	}
	return texts
}

// Room is a room and its players by seat, who use the native REST routes.
type Room struct {
	ID      string
	Players []*Client
	server  *Server
}

// Room returns a room that exists already, such as a league's.
func (s *Server) Room(id string, players ...*Client) Room { return Room{id, players, s} }

// NewRoom has the first player invite the others.
func NewRoom(gameID string, options Object, players ...*Client) Room {
	players[0].Server.t.Helper()
	var ids []string
	for _, player := range players {
		ids = append(ids, player.ID)
	}
	return Room{players[0].CreateRoom(gameID, options, ids...), players, players[0].Server}
}

// RoomOf is a room that exists already, with its players by seat.
func RoomOf(id string, players ...*Client) Room { return Room{id, players, players[0].Server} }

// Path is the room's route, followed by rest.
func (r Room) Path(rest string) string { return "/api/rooms/" + r.ID + rest }

// Frame returns a frame about the room. Any further arguments are the names and
// values of more fields, alternating.
func (r Room) Frame(frameType string, fields ...any) Object {
	frame := Object{"type": frameType, "roomId": r.ID}
	for pair := range slices.Chunk(fields, 2) {
		frame[pair[0].(string)] = pair[1]
	}
	return frame
}

// Start makes every seat ready.
func (r Room) Start() Room {
	r.server.t.Helper()
	for _, player := range r.Players {
		player.Post(r.Path("/ready"), nil).Want(http.StatusOK)
	}
	return r
}

// State is the room as a stranger sees it.
func (r Room) State() JSON {
	r.server.t.Helper()
	return JSON(r.server.Stranger().Get(r.Path("")).Want(http.StatusOK).Raw("data.room"))
}

// Act sends a seat's action.
func (r Room) Act(seat int, action any) Response {
	r.server.t.Helper()
	return r.Players[seat].Post(r.Path("/actions"), Object{"action": action})
}

// Play sends each position as an action, alternating between seats 0 and 1.
func (r Room) Play(positions ...any) Room {
	r.server.t.Helper()
	for i, position := range positions {
		r.Act(i%2, Object{"position": position}).Want(http.StatusOK)
	}
	return r
}

// Stored returns all of the room's events so far, as a viewer is shown them.
func (r Room) Stored(viewer *Client) (events []JSON) {
	viewer.Server.t.Helper()
	for since, more := "0", true; more; since = events[len(events)-1].Text("sequence") {
		page := viewer.Get(r.Path("/events?sinceSeq=" + since)).Want(http.StatusOK)
		for _, event := range page.Get("data.events").Array() {
			events = append(events, JSON(event.Raw))
		}
		require.NotEmpty(viewer.Server.t, events)
		more = page.Get("data.more").Bool()
	}
	return events
}

// Bubble runs a test with a server from [StartInBubble].
func Bubble(t *testing.T, config parlor.Config, test func(*testing.T, *Server)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) { test(t, StartInBubble(t, config)) })
}

// Advance moves a bubble's clock, and lets all that was due happen.
func Advance(d time.Duration) {
	<-time.After(d)
	synctest.Wait()
}
