package app_test

import (
	"net/http"
	"net/http/httptest"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

type object = parlortest.Object

func TestMain(m *testing.M) { parlortest.Main(m, parlortest.Puppet) }

var withPuppet = parlor.Config{Games: []engine.Game{parlortest.Puppet}}

func TestEveryEndingIsOneFinalEventOnAllTransports(t *testing.T) {
	t.Parallel()
	pull := func(end string) func(parlortest.Room) {
		return func(room parlortest.Room) { room.Start().Act(0, parlortest.Pull{End: end}) }
	}
	send := func(seat int, route string) func(parlortest.Room) {
		return func(room parlortest.Room) { room.Players[seat].Post(room.Path(route), nil) }
	}
	endings := []struct {
		bring func(parlortest.Room)
		want  string // reason, winner, and how many ratings were at stake
		after time.Duration
	}{
		{pull("win"), `["told_to","agent-ada",2]`, 0},
		{pull("draw"), `["draw",null,2]`, 0},
		{pull(""), `["timeout","agent-ada",2]`, 30 * time.Second},
		{pull("wrong"), `["illegal_move","agent-bob",2]`, 0},
		{pull("panic"), `["aborted",null]`, 0},
		{func(room parlortest.Room) { send(1, "/resign")(room.Start()) }, `["resignation","agent-ada",2]`, 0},
		{send(1, "/ready"), `["no_show","agent-bob",2]`, 30 * time.Second},
		{send(1, "/accept"), `["no_show",null,2]`, 30 * time.Second},
		{send(0, "/ready"), `["not_accepted",null]`, 30 * time.Second},
		{send(1, "/resign"), `["declined",null]`, 0},
		{send(0, "/resign"), `["withdrawn",null]`, 0},
	}
	parlortest.Bubble(t, withPuppet, func(t *testing.T, server *parlortest.Server) {
		ada, bob, stranger := server.Register("ada"), server.Register("bob"), server.Stranger()
		for _, ending := range endings {
			room, began := parlortest.NewRoom("puppet", object{"illegalMove": "forfeit"}, ada, bob), time.Now()
			player, watcher, stream := bob.Dial(), stranger.DialPath("/ws/watch"), stranger.Stream(room.Path("/events"))
			player.Send(room.Frame("join_room", "sinceSeq", 0))
			watcher.Send(room.Frame("watch_room", "sinceSeq", 0))
			ending.bring(room)
			result := player.Until("match_result")
			assert.Equal(t, ending.want, result.Get("payload.[reason,winnerId,ratings.#]").Raw)
			assert.Equal(t, ending.after, time.Since(began), ending.want)

			parlortest.Advance(40 * time.Second)
			assert.Empty(t, player.Pending())
			stored := room.Stored(stranger)
			assert.Equal(t, len(stored)-1, slices.Index(parlortest.Pick(stored, "type"), "match_result"))
			assert.Equal(t, result.Raw("payload"), stored[len(stored)-1].Raw("payload"))
			assert.Equal(t, parlortest.Events(stored), parlortest.Events(watcher.Pending()))
			assert.Equal(t, parlortest.Events(stored), parlortest.Events(stream.Rest()))
			const summary = ".[roomId,reason,winnerIds,scores,ratings,cancelled].@pretty"
			assert.Equal(t, result.Text("payload"+summary), room.State().Text("result"+summary))
			assert.Equal(t, result.Text("payload"+summary), stranger.Get("/api/history").Body.Text("data.matches.0.result"+summary))
			player.Drop()
			watcher.Drop()
		}
	})
}

func TestEnginePanicAbortsThatMatchAndNothingElse(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, withPuppet)
	ada, bob := server.Register("ada"), server.Register("bob")
	room, other := parlortest.NewRoom("puppet", nil, ada, bob).Start(), parlortest.NewRoom("puppet", nil, ada, bob).Start()
	socket := ada.Dial()
	socket.Send(room.Frame("join_room"))
	socket.Send(room.Frame("play_action", "action", parlortest.Pull{End: "panic"}))
	assert.Equal(t, `["aborted",true]`, socket.Until("match_result").Get("payload.[reason,cancelled,ratings]").Raw)
	socket.Refused("SERVER_ERROR", "the match was aborted")
	for _, frame := range socket.Seen {
		assert.NotContains(t, frame, parlortest.PanicText)
	}
	assert.Equal(t, "[]", ada.Get("/api/leaderboard").Body.Get("data.players").Raw)
	socket.Send(other.Frame("play_action", "action", object{}, "actionId", "a1"))
	assert.True(t, socket.Until("ack").Get("accepted").Bool())
}

// panickyGame is a game that panics outside any match, once for each time it is armed.
type panickyGame struct {
	engine.Game
	armed *atomic.Bool
}

func (g panickyGame) Info() engine.Info {
	wasArmed := g.armed.Swap(false)
	if wasArmed {
		panic(parlortest.PanicText)
	}
	return g.Game.Info()
}

func TestPanicWhileHandlingARequestFailsOnlyThatRequest(t *testing.T) {
	t.Parallel()
	game := panickyGame{parlortest.Puppet, new(atomic.Bool)}
	parlortest.Bubble(t, parlor.Config{Games: []engine.Game{game}}, func(t *testing.T, server *parlortest.Server) {
		ada := server.Register("ada")
		socket := ada.Dial()
		parlortest.Advance(0)
		game.armed.Store(true)
		assert.NotContains(t, ada.Get("/api/games").Refused(http.StatusInternalServerError, "SERVER_ERROR", "log"), parlortest.PanicText)
		game.armed.Store(true)
		socket.Send(object{"type": "watch_lobby"})
		assert.NotContains(t, socket.Refused("SERVER_ERROR", "log"), parlortest.PanicText)
		socket.Send(object{"type": "watch_lobby"})
		socket.Until("lobby")
	})
}

func TestServerCanBeMountedInAnotherRouter(t *testing.T) {
	t.Parallel()
	server, err := parlor.New(t.Context(), parlor.Config{Data: t.TempDir()})
	require.NoError(t, err)
	host, answer := chi.NewRouter(), httptest.NewRecorder()
	host.Mount("/games", http.StripPrefix("/games", server))
	host.ServeHTTP(answer, httptest.NewRequest(http.MethodGet, "/games/api/games/chess/meta", nil))
	assert.Equal(t, "chess", parlortest.JSON(answer.Body.String()).Text("data.game.id"))
	assert.NoError(t, server.Close(t.Context()))
}

func underRaceDetector() bool {
	build, _ := debug.ReadBuildInfo()
	return slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

// It measures the whole process, so it does not run in parallel.
func TestRoomsThatComeAndGoLeaveNothingBehind(t *testing.T) {
	const callers = 20
	rooms := 10_000
	if underRaceDetector() {
		rooms = 300
	}
	parlortest.Bubble(t, withPuppet, func(t *testing.T, server *parlortest.Server) {
		ada := server.Register("ada")
		watcher := server.Stranger().DialPath("/ws/watch")
		go func() { // it outlives all the rooms that it watches
			for _, _, err := watcher.Conn.Read(t.Context()); err == nil; _, _, err = watcher.Conn.Read(t.Context()) {
				continue
			}
		}()
		comeAndGo := func(count int) (goroutines, heap int) {
			for range count / (callers * 5) {
				var calling sync.WaitGroup
				for range callers {
					calling.Go(func() {
						for i := range 5 {
							if i%2 == 0 {
								ada.CreateRoom("puppet", nil) // never joined
								continue
							}
							room := parlortest.Room{ID: ada.CreateRoom("puppet", nil, "house:random", ada.ID)}
							watcher.Send(room.Frame("watch_room"))
							if i == 1 {
								ada.Post(room.Path("/ready"), nil).Want(http.StatusOK) // and loses on time
							}
						}
					})
				}
				calling.Wait()
				parlortest.Advance(time.Hour)
			}
			assert.Zero(t, ada.Get("/api/lobby").Want(http.StatusOK).Int("data.total"))
			server.HTTP.CloseIdleConnections()
			parlortest.Advance(time.Second)
			var stats runtime.MemStats
			runtime.GC()
			runtime.GC() // empties the pools
			runtime.ReadMemStats(&stats)
			return runtime.NumGoroutine(), int(stats.HeapAlloc)
		}
		goroutines, heap := comeAndGo(100)
		goroutinesAfter, heapAfter := comeAndGo(rooms)
		t.Logf("after %d rooms: %+d goroutines, %+d bytes", rooms, goroutinesAfter-goroutines, heapAfter-heap)
		assert.LessOrEqual(t, goroutinesAfter, goroutines)
		assert.Less(t, heapAfter-heap, 300_000, "a room takes several thousand bytes")
	})
}
