//go:build e2e

package failures_test

import (
	"fmt"
	"net/http"
	"regexp"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// incidental matches what any two matches differ in: ids, hashes, times and ports.
var incidental = regexp.MustCompile(`\b([0-9a-f]{32}){1,2}\b|\d{4}-\d\d-\d\dT[\d:.]+Z|"(now|thinkingSec)":[\d.]+|127\.0\.0\.1:\d+`)

// sights returns all that each seat, and last a spectator, can learn of a match in
// which seat 0 has chosen.
func sights(t *testing.T, gameID string, choice object) (texts []string) {
	server := parlortest.StartProcess(t)
	room := pair(server, gameID, nil)
	viewers := append(slices.Clone(room.Players), server.Stranger())
	sockets := []*parlortest.Socket{joined(viewers[0], room), joined(viewers[1], room), watching(server, room, 1)}
	room.Start().Act(0, choice).Want(http.StatusOK)
	room.Act(0, choice).Want(http.StatusConflict)
	refusal := room.Act(1, object{"type": "none"}).Want(http.StatusBadRequest)
	for i, viewer := range viewers {
		sockets[i].Send(room.Frame("request_state", "sinceSeq", 0))
		seen := []any{refusal, sockets[i].Pending()}
		stream := viewer.Stream(room.Path("/events"))
		for range room.State().Int("sequence") {
			event, _ := stream.Read()
			seen = append(seen, event)
		}
		for _, path := range []string{room.Path(""), room.Path("/events"), "/api/lobby", "/api/matches/" + room.ID, "/live/" + room.ID} {
			seen = append(seen, viewer.With("X-Agent-Key", viewer.Key).Get(path).Body)
		}
		texts = append(texts, incidental.ReplaceAllString(fmt.Sprint(seen), ""))
	}
	return texts
}

func TestOnlyItsOwnerCanTellOnePendingChoiceFromAnother(t *testing.T) {
	for gameID, choices := range map[string][2]object{
		"even_odd": {{"choice": "even"}, {"choice": "odd"}},
		"rps":      {{"type": "throw", "move": "ROCK", "prediction": "PAPER"}, {"type": "throw", "move": "SCISSORS"}},
	} {
		one, other := sights(t, gameID, choices[0]), sights(t, gameID, choices[1])
		assert.NotEqual(t, one[0], other[0], gameID)
		assert.Equal(t, one[1:], other[1:], gameID)
	}
}

func TestNobodyLosesOnTimeToADowntimeLongerThanTheTurn(t *testing.T) {
	server := parlortest.StartProcess(t)
	room := pair(server, "tic_tac_toe", object{"turnSec": 5}).Start()
	deadline := room.State().Get("deadline").Time()
	server.Kill()
	await(t, "the turn runs out", func() bool { return time.Now().After(deadline) })
	server.Restart()
	assert.Equal(t, "clock_reset", watching(server, room, 5).Read().Text("type"))
	assert.Equal(t, "three_in_a_row", room.Play(0, 3, 1, 4, 2).State().Text("result.reason"))
}

func TestEachEndingIsOneFinalEventThatAllTransportsAgreeOn(t *testing.T) {
	server := parlortest.StartProcess(t)
	ada, bob, stranger := server.Register("ada"), server.Register("bob"), server.Stranger()
	pulling := func(end string) func(parlortest.Room) {
		return func(room parlortest.Room) { room.Start().Act(0, pull{End: end}) }
	}
	for reason, bring := range map[string]func(parlortest.Room){
		"told_to":     pulling("win"),
		"draw":        pulling("draw"),
		"aborted":     pulling("panic"),
		"timeout":     pulling(""),
		"resignation": func(room parlortest.Room) { bob.Post(room.Start().Path("/resign"), nil) },
		"no_show":     func(room parlortest.Room) { bob.Post(room.Path("/ready"), nil) },
	} {
		room := parlortest.NewRoom("puppet", object{"turnSec": 3, "readySec": 3}, ada, bob)
		sockets, stream := []*parlortest.Socket{joined(ada, room), joined(bob, room), watching(server, room, 0)}, stranger.Stream(room.Path("/events"))
		bring(room)
		streamed := stream.Rest()
		result := streamed[len(streamed)-1]
		assert.Equal(t, reason, result.Text("payload.reason"))
		assert.Equal(t, reason != "aborted", result.Get("payload.ratings").Exists(), reason)
		assert.Equal(t, len(streamed)-1, slices.Index(parlortest.Pick(streamed, "type"), "match_result"), reason)
		assert.Equal(t, parlortest.Events(streamed), parlortest.Events(room.Stored(stranger)), reason)
		for _, socket := range sockets {
			assert.Equal(t, result.Raw("payload"), socket.Until("match_result").Raw("payload"))
			assert.Empty(t, socket.Pending(), reason)
		}
	}
}

// The server is in this process, whose heap can be collected before it is measured.
func TestTenThousandRoomsLeaveNoGoroutineTimerOrHeapBehind(t *testing.T) {
	const callers = 20
	server := parlortest.Start(t, parlor.Config{Games: []engine.Game{parlortest.Puppet}, Max: parlor.LimitConfig{OpenSeats: time.Millisecond}})
	ada := server.Register("ada")
	comeAndGo := func(rooms int) {
		var calling sync.WaitGroup
		for range callers {
			calling.Go(func() {
				socket := ada.Dial()
				defer socket.Drop()
				for range rooms / callers / 2 {
					ada.CreateRoom("puppet", nil) // never joined
					// It ends long before its deadline, so a timer left running would keep it.
					room := parlortest.Room{ID: ada.CreateRoom("puppet", unhurried, ada.ID, "house:random")}
					socket.Join(room.ID)
					socket.Send(room.Frame("resign"))
					socket.Until("match_result")
					socket.Seen = nil
				}
			})
		}
		calling.Wait()
		await(t, "all rooms end", func() bool { return ada.Get("/api/lobby").Body.Int("data.total") == 0 })
	}
	measure := func() (goroutines, heap int) {
		server.HTTP.CloseIdleConnections()
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // empties the pools
		runtime.ReadMemStats(&stats)
		return runtime.NumGoroutine(), int(stats.HeapAlloc)
	}
	comeAndGo(1000)
	goroutines, heap := measure()
	comeAndGo(10_000)
	assert.EventuallyWithT(t, func(t *assert.CollectT) {
		goroutinesAfter, heapAfter := measure()
		assert.LessOrEqual(t, goroutinesAfter, goroutines+2, "this check has two of its own")
		assert.Less(t, heapAfter-heap, 2<<20, "a room takes several thousand bytes")
	}, 20*time.Second, 100*time.Millisecond)
}
