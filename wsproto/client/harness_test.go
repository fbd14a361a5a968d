package client_test

import (
	"cmp"
	"context"
	"log/slog"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

type object = parlortest.Object

func TestMain(m *testing.M) { parlortest.Main(m) }

// inBubble runs a test with a server in a synctest bubble, where time passes only
// while every goroutine is blocked.
func inBubble(t *testing.T, config parlor.Config, test func(*testing.T, *parlortest.Server)) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) { test(t, parlortest.StartInBubble(t, config)) })
}

func pass(d time.Duration) {
	<-time.After(d)
	synctest.Wait()
}

func firstLegal(_ context.Context, turn client.Turn) (any, error) { return turn.LegalActions[0], nil }

func acceptAll(wsproto.RoomState) bool { return true }

// connect starts a session for a test's player. Choose defaults to firstLegal.
func connect(t *testing.T, player *parlortest.Client, bot client.Bot) *client.Session {
	t.Helper()
	return connectAt(t, client.Client{Server: player.Server.URL, Key: player.Key, HTTP: player.Server.HTTP}, bot)
}

func connectAt(t *testing.T, api client.Client, bot client.Bot) *client.Session {
	t.Helper()
	if bot.Choose == nil {
		bot.Choose = firstLegal
	}
	bot.Logger = cmp.Or(bot.Logger, slog.New(slog.NewTextHandler(t.Output(), nil)))
	session, err := api.Connect(t.Context(), bot)
	require.NoError(t, err)
	t.Cleanup(session.Close)
	return session
}

// journal keeps a bot's events, and fails the test if one is missed or repeated.
type journal struct {
	t       *testing.T
	results chan wsproto.Event

	mu     sync.Mutex
	events map[string][]wsproto.Event
}

func newJournal(t *testing.T) *journal {
	return &journal{t: t, results: make(chan wsproto.Event, 100), events: make(map[string][]wsproto.Event)}
}

func (j *journal) note(room client.Room, event wsproto.Event) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.events[room.RoomID] = append(j.events[room.RoomID], event)
	assert.Equal(j.t, len(j.events[room.RoomID]), event.Sequence, "in room %s", room.RoomID)
	if event.Type == wsproto.TypeMatchResult {
		j.results <- event
	}
}

// result waits for the next match to end.
func (j *journal) result() parlortest.JSON {
	j.t.Helper()
	select {
	case event := <-j.results:
		return parlortest.JSON(event.Payload)
	case <-time.After(3 * time.Minute):
		require.FailNow(j.t, "no match ended")
		return ""
	}
}

func (j *journal) payloads(roomID, eventType string) (payloads []parlortest.JSON) {
	j.mu.Lock()
	defer j.mu.Unlock()
	for _, event := range j.events[roomID] {
		if event.Type == eventType {
			payloads = append(payloads, parlortest.JSON(event.Payload))
		}
	}
	return payloads
}

func roomOf(player *parlortest.Client, roomID string) parlortest.JSON {
	return parlortest.JSON(player.Get("/api/rooms/" + roomID).Want(200).Get("data.room").Raw)
}
