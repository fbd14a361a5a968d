//go:build e2e

package sdk_test

import (
	"context"
	"log/slog"
	"maps"
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/internal/testing/relay"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

const (
	// turnSec is so long that no move is ever late.
	turnSec = 600
	// briskHeartbeat is for scenarios that wait for a ping. In the others none is ever missed.
	briskHeartbeat = 0.5
	// botMoves is how often the bot moves before it wins, when both take the first free cell.
	botMoves = 4
)

// stage is a server, a bot that reaches it through a relay, and a rival that reaches it
// directly. The rival moves only when the test lets it, so a fault strikes at a known point.
type stage struct {
	*testing.T
	script
	server *parlortest.Server
	relay  *relay.Relay
	bot    *parlortest.Client
	// sockets counts the bot's handshakes.
	sockets atomic.Int32

	drive driver
	// rivalTurns gets, for each turn of the rival, a function that lets it move.
	rivalTurns chan func()
	// done is closed once the bot has stopped, and seen and err are set.
	done chan struct{}
	seen report
	err  error
}

// forEachSDK runs a scenario with the Go SDK and with both packages.
func forEachSDK(t *testing.T, scenario func(*stage)) {
	drivers := maps.Clone(packageDrivers)
	drivers["go"] = driveGo
	forEach(t, drivers, scenario)
}

func forEach(t *testing.T, drivers map[string]driver, scenario func(*stage)) {
	t.Parallel()
	for name, drive := range drivers {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			scenario(newStage(t, drive))
		})
	}
}

func newStage(t *testing.T, drive driver) *stage {
	server := parlortest.StartProcess(t)
	s := &stage{
		T: t, server: server, relay: relay.New(t, server.URL), bot: server.Register("ada"),
		drive: drive, rivalTurns: make(chan func()), done: make(chan struct{}),
	}
	s.script = script{
		Server: s.relay.URL, Key: s.bot.Key, Heartbeat: patience.Seconds(), Rooms: 1,
		Options: map[string]any{"turnSec": turnSec, "readySec": turnSec},
	}
	s.inspect(func(*relay.Link, relay.Direction, []byte) {})

	rival := client.Client{Server: server.URL, Key: server.Register("rival").Key}
	session, err := rival.Connect(t.Context(), client.Bot{
		Choose: s.chooseForRival, Accept: func(wsproto.RoomState) bool { return true }, Logger: slog.New(slog.DiscardHandler),
	})
	require.NoError(t, err)
	t.Cleanup(session.Close)
	return s
}

func (s *stage) chooseForRival(ctx context.Context, turn client.Turn) (any, error) {
	allowed, allow := context.WithCancel(ctx)
	defer allow()
	select {
	case s.rivalTurns <- allow:
	case <-ctx.Done():
	}
	<-allowed.Done()
	return turn.LegalActions[0], nil
}

// inspect has the relay show its data to an inspector, and goes on counting sockets.
func (s *stage) inspect(inspector relay.Inspector) {
	count := relay.Whenever(relay.ToServer, "GET /ws", func(*relay.Link) { s.sockets.Add(1) })
	s.relay.Inspect(func(link *relay.Link, direction relay.Direction, data []byte) {
		count(link, direction, data)
		inspector(link, direction, data)
	})
}

func (s *stage) startBot() {
	play := s.drive(s.T, s.script)
	go func() {
		defer close(s.done)
		s.seen, s.err = play()
	}()
	s.Cleanup(func() { <-s.done })
}

// awaitRival waits for a turn of the rival, and returns the function that lets it move.
func (s *stage) awaitRival() (move func()) {
	s.Helper()
	return await(s, s.rivalTurns)
}

// await receives from a channel, and fails the test if the bot stops first.
func await[T any](s *stage, values <-chan T) (value T) {
	s.Helper()
	select {
	case value = <-values:
	case <-s.done:
		require.FailNow(s, "the bot stopped early", "%v %+v", s.err, s.seen)
	case <-time.After(patience):
		require.FailNow(s, "nothing happened")
	}
	return value
}

// finish lets the rival move freely until the bot stops, and returns what the bot saw.
func (s *stage) finish() report {
	s.Helper()
	for {
		select {
		case move := <-s.rivalTurns:
			move()
		case <-s.done:
			require.NoError(s, s.err)
			return s.seen
		}
	}
}

// finishWhole is finish for a scenario that must cost nothing. In each room the bot must
// have seen every event once and in order, have been asked once for each move and each
// rejection, and have won. It returns the calls of the choosing function.
func (s *stage) finishWhole() (turns []turnReport) {
	s.Helper()
	seen := s.finish()
	require.Empty(s, seen.Error, seen.Stderr)
	require.Len(s, seen.Rooms, s.Rooms)
	assert.NotRegexp(s, "Traceback|Warning|Error", seen.Stderr)
	rejections := 0
	if s.Illegal {
		rejections = 1
	}
	for roomID, room := range seen.Rooms {
		log := s.bot.Get("/api/rooms/" + roomID + "/events").Want(http.StatusOK)
		var sequences []int
		for _, sequence := range log.Get("data.events.#.sequence").Array() {
			sequences = append(sequences, int(sequence.Int()))
		}
		assert.Equal(s, sequences, room.Sequences)
		assert.Equal(s, "three_in_a_row", room.Reason)
		assert.Equal(s, "[0,1,2,3,4,5,6]", log.Get(`data.events.#(type=="action_applied")#.payload.action.position`).Raw)
		assert.Len(s, log.Get(`data.events.#(type=="action_rejected")#`).Array(), rejections)
		assert.Len(s, room.Turns, botMoves+rejections)
		turns = append(turns, room.Turns...)
	}
	return turns
}
