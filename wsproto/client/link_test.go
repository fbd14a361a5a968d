package client_test

import (
	"context"
	"encoding/json"
	"math/rand/v2"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

const quickHeartbeat = 400 * time.Millisecond

// unhurried keeps a slow machine from deciding a match.
var unhurried = object{"turnSec": 3600, "readySec": 3600}

func TestLinkThatStallsWithoutClosingIsNoticed(t *testing.T) {
	for name, fault := range map[string]parlortest.LinkFault{
		"from the server": {Stall: true, After: 2500},
		"to the server":   {Stall: true, After: 700, Upstream: true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server := parlortest.Start(t, parlor.Config{})
			link := server.Flaky(func(connection int) parlortest.LinkFault {
				if connection > 0 {
					return parlortest.LinkFault{}
				}
				return fault
			})
			ada, events := server.Register("ada"), newJournal(t)
			connectAt(t, client.Client{Server: link.URL, Key: ada.Key}, client.Bot{OnEvent: events.note, Heartbeat: quickHeartbeat})
			ada.CreateRoom("tic_tac_toe", unhurried, ada.ID, "house:random")
			assert.False(t, events.result().Get("forfeitedSeats").Exists())
			assert.EqualValues(t, 1, link.Stalls.Load())
		})
	}
}

func TestFiftyRoomsFinishThroughCutsStallsAndAKilledServer(t *testing.T) {
	t.Parallel()
	const rooms = 50
	server := parlortest.StartProcess(t)
	random := rand.New(rand.NewPCG(4, 50))
	link := server.Flaky(func(connection int) parlortest.LinkFault {
		fault := parlortest.LinkFault{Stall: connection%4 == 1, Upstream: random.IntN(2) == 0, After: 2000 + random.Int64N(20_000)}
		if !fault.Upstream {
			fault.After *= 10
		}
		return fault
	})

	var (
		mu      sync.Mutex
		chosen  = make(map[client.Room][]string)
		moves   atomic.Int32
		halfway = make(chan struct{})
	)
	choose := func(_ context.Context, turn client.Turn) (any, error) {
		played := moves.Add(1)
		if played == 3*rooms {
			close(halfway)
		}
		mu.Lock()
		defer mu.Unlock()
		action := turn.LegalActions[len(chosen)%len(turn.LegalActions)]
		chosen[turn.Room] = append(chosen[turn.Room], string(action))
		return action, nil
	}
	players := []*parlortest.Client{server.Register("ada"), server.Register("bob")}
	var roomIDs []string
	for range rooms {
		roomIDs = append(roomIDs, players[0].CreateRoom("tic_tac_toe", unhurried, players[0].ID, players[1].ID))
	}
	journals := []*journal{newJournal(t), newJournal(t)}
	for i, player := range players {
		bot := client.Bot{Choose: choose, Accept: acceptAll, OnEvent: journals[i].note, Heartbeat: quickHeartbeat}
		connectAt(t, client.Client{Server: link.URL, Key: player.Key}, bot)
	}
	<-halfway
	server.Kill()
	server.Restart()
	for range rooms {
		for _, events := range journals {
			require.False(t, events.result().Get("forfeitedSeats").Exists())
		}
	}

	registry, err := builtin.Registry()
	require.NoError(t, err)
	resumed := 0
	for _, id := range roomIDs {
		var record room.Record
		require.NoError(t, json.Unmarshal([]byte(players[0].Get("/api/rooms/"+id+"/record").Want(200)), &record))
		assert.NoError(t, record.Verify(registry))
		for seat, events := range journals {
			var played []string
			for _, move := range events.payloads(id, wsproto.TypeActionApplied) {
				if move.Int("seat") == seat {
					played = append(played, move.Get("action").Raw)
				}
			}
			assert.Equal(t, chosen[client.Room{RoomID: id, GameID: "tic_tac_toe", Seat: seat}], played, "each choice is played once")
			assert.Len(t, events.events[id], len(record.Events))
			assert.Empty(t, events.payloads(id, wsproto.TypeActionRejected))
		}
		resumed += len(journals[0].payloads(id, wsproto.TypeClockReset))
	}
	t.Logf("%d moves, %d cuts, %d stalls, %d rooms resumed", moves.Load(), link.Cuts.Load(), link.Stalls.Load(), resumed)
	assert.Positive(t, resumed)
	assert.Positive(t, link.Cuts.Load())
	assert.Positive(t, link.Stalls.Load())
}

func TestChallengeWaitsForAServerThatIsDown(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	refused := make(chan struct{})
	noteRefusal := sync.OnceFunc(func() { close(refused) })
	transport := &http.Transport{DisableKeepAlives: true}
	watched := roundTripper(func(request *http.Request) (*http.Response, error) {
		response, err := transport.RoundTrip(request)
		if err != nil && request.Method == http.MethodPost {
			noteRefusal()
		}
		return response, err
	})
	session := connectAt(t, client.Client{Server: server.URL, Key: server.Register("ada").Key, HTTP: &http.Client{Transport: watched}}, client.Bot{})
	server.Stop()
	done := make(chan error)
	go func() {
		_, err := session.Challenge(t.Context(), "tic_tac_toe", unhurried, "ada", "house:random")
		done <- err
	}()
	<-refused
	server.Restart()
	assert.NoError(t, <-done)
}

type roundTripper func(*http.Request) (*http.Response, error)

func (f roundTripper) RoundTrip(request *http.Request) (*http.Response, error) { return f(request) }
