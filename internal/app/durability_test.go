package app_test

import (
	"database/sql"
	"fmt"
	"net/http"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// openDatabase opens a running server's database, and returns a way to run SQL in it.
func openDatabase(t *testing.T, server *parlortest.Server) func(statement string) {
	db, err := sql.Open("sqlite", filepath.Join(server.Data, "parlor.db")+"?_pragma=busy_timeout(30000)")
	require.NoError(t, err)
	db.SetMaxOpenConns(1)
	t.Cleanup(func() { _ = db.Close() })
	return func(statement string) {
		_, err := db.Exec(statement)
		require.NoError(t, err)
	}
}

func TestSIGKILLInMidFlowLosesNothingThatWasSeen(t *testing.T) {
	t.Parallel()
	server := parlortest.StartProcess(t)
	ada := server.Register("ada")
	socket, rooms := ada.Dial(), make(map[string][]parlortest.JSON)
	for range 4 {
		socket.Join(ada.CreateRoom("puppet", object{"turnSec": 3600}, ada.ID, "house:random"))
	}
	answer := func(roomID string, turn int) {
		socket.Send(object{"type": "play_action", "roomId": roomID, "action": object{}, "turn": turn, "actionId": fmt.Sprint(turn)})
	}
	for len(socket.Seen) < 200 {
		frame := socket.Read()
		if frame.Get("private.legalActions.0").Exists() {
			answer(frame.Text("payload.roomId"), frame.Int("sequence"))
		}
	}
	server.Kill()
	socket.UntilClosed()
	server.Restart()

	seen, acks := socket.Seen, 0
	socket = ada.Dial()
	for _, frame := range seen {
		if id := frame.Text("payload.roomId"); id != "" {
			rooms[id] = append(rooms[id], frame)
		} else if frame.Text("type") == "ack" {
			acks++
			answer(frame.Text("roomId"), frame.Int("actionId"))
			assert.Equal(t, fmt.Sprintf("[%d,true]", frame.Int("sequence")), socket.Read().Get("[sequence,duplicate]").Raw)
		}
	}
	require.Greater(t, acks, 20)
	require.Len(t, rooms, 4)
	for id, events := range rooms {
		room := parlortest.Room{ID: id}
		socket.Seen = nil
		socket.Send(room.Frame("join_room", "sinceSeq", 0))
		socket.Until("clock_reset")
		assert.Equal(t, parlortest.Events(events), parlortest.Events(socket.Seen)[:len(events)])
		for !socket.Seen[0].Get("private.legalActions").Exists() && !socket.Read().Get("private.legalActions").Exists() {
			continue // the house is on turn, and must have woken too
		}
		socket.Send(room.Frame("play_action", "action", parlortest.Pull{End: "win"}))
		assert.Equal(t, ada.ID, socket.Until("match_result").Text("payload.winnerId"))
	}
}

func TestNobodyLosesOnTimeWhenTheServerIsDownForLongerThanTheTurn(t *testing.T) {
	t.Parallel()
	killed := parlortest.StartProcess(t)
	ada, bob := killed.Register("ada"), killed.Register("bob")
	options := object{"turnSec": 60, "readySec": 70}
	playing, waiting := parlortest.NewRoom("tic_tac_toe", options, ada, bob).Start().Play(0), parlortest.NewRoom("chess", options, ada, bob)
	killed.Kill()
	nextHour := time.Now().Add(time.Hour)

	synctest.Test(t, func(t *testing.T) {
		parlortest.Advance(time.Until(nextHour))
		server := parlortest.StartInBubble(t, parlor.Config{Data: killed.Data})
		ada.Server, bob.Server = server, server
		for room, allowed := range map[*parlortest.Room]time.Duration{&playing: time.Minute, &waiting: 70 * time.Second} {
			reset := server.Stranger().Stream(room.Path("/events")).Until("clock_reset").Data
			assert.WithinDuration(t, time.Now().Add(allowed), reset.Get("payload.deadline").Time(), time.Millisecond)
		}
		parlortest.Advance(59 * time.Second)
		bob.Post(waiting.Path("/ready"), nil).Want(http.StatusOK)
		for move, position := range []int{3, 1, 4, 2} {
			[]*parlortest.Client{bob, ada}[move%2].Post(playing.Path("/actions"), object{"position": position}).Want(http.StatusOK)
		}
		result := ada.Get(playing.Path("")).Body.Get("data.room.result.[reason,ratings.#.after]").Raw
		assert.Equal(t, `["three_in_a_row",[1516,1484]]`, result)
	})
}

func TestSIGTERMWithAStuckDiskClosesEverythingAndKeepsAckedMoves(t *testing.T) {
	t.Parallel()
	server := parlortest.StartProcess(t)
	room := parlortest.NewRoom("tic_tac_toe", object{"turnSec": 3600}, server.Register("ada"), server.Register("bob")).Start().Play(0)
	socket, stream := room.Players[1].Dial(), server.Stranger().Stream(room.Path("/events?sinceSeq=7"))
	socket.Send(room.Frame("join_room"))
	socket.Until("room_state")
	server.Stranger().DialPath("/ws/watch").Pending() // and then never answers the close frame

	exec := openDatabase(t, server)
	exec("BEGIN IMMEDIATE")
	socket.Send(room.Frame("play_action", "position", 4, "actionId", "a1"))
	assert.Empty(t, socket.Pending(), "the socket is served, and shown nothing that is not on disk")
	assert.Equal(t, 7, room.State().Int("sequence"))

	server.Stop() // it ends by itself, with status 0, while the disk is still stuck
	assert.Equal(t, 1012, socket.UntilClosed())
	assert.NotContains(t, parlortest.Pick(socket.Seen, "type"), "ack")
	assert.Empty(t, stream.Rest())

	exec("ROLLBACK")
	server.Restart()
	assert.Equal(t, `["X",null,null]`, room.State().Get("[board.0.0,board.1.1,result]").Raw)
	room.Players[1].Post(room.Path("/actions"), object{"position": 4, "actionId": "a1"}).Want(http.StatusOK)
}

func TestStoppingTakesUnderFiveSecondsWhateverClientsDo(t *testing.T) {
	t.Parallel()
	parlortest.Bubble(t, withPuppet, func(t *testing.T, server *parlortest.Server) {
		room := parlortest.NewRoom("puppet", object{"readySec": 9999}, server.Register("ada"), server.Register("bob"))
		server.Stranger().Stream(room.Path("/events?sinceSeq=1"))
		parlortest.Advance((parlortest.BufferedWrites + 1) * 15 * time.Second) // heartbeats fill its buffers
		server.Stranger().DialPath("/ws/watch").Clog()
		require.Contains(t, server.Admin().Get("/metrics").Body, "\nparlor_sockets 2\n")
		began := time.Now()
		server.Stop()
		assert.Less(t, time.Since(began), 2*time.Second, "which leaves time for the disk")
	})
}

func TestFailingDiskRefusesChangesUntilItRecovers(t *testing.T) {
	t.Parallel()
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada := server.Register("ada")
		room := parlortest.NewRoom("tic_tac_toe", nil, ada, server.Register("bob")).Start()
		socket := ada.Dial()
		socket.Send(room.Frame("join_room"))
		socket.Until("room_state")
		before, move := room.State(), room.Frame("play_action", "position", 4, "actionId", "a1", "turn", 5)

		exec := openDatabase(t, server)
		exec("CREATE TRIGGER full BEFORE INSERT ON log BEGIN SELECT RAISE(ROLLBACK, 'the disk is full'); END")
		socket.Send(move)
		assert.Equal(t, "a1", socket.Refused("STORAGE_UNAVAILABLE", "nothing was changed").Text("actionId"))
		room.Act(0, object{"position": 0}).Refused(http.StatusServiceUnavailable, "STORAGE_UNAVAILABLE", "try again")
		ada.Post("/api/rooms", object{"gameId": "chess"}).Refused(http.StatusServiceUnavailable, "STORAGE_UNAVAILABLE", "try again")
		ada.Get("/readyz").Want(http.StatusServiceUnavailable)
		ada.Get("/healthz").Want(http.StatusOK)
		parlortest.Advance(time.Minute)
		assert.Equal(t, before, room.State())

		exec("DROP TRIGGER full")
		assert.Equal(t, "clock_reset", socket.Read().Text("type"))
		socket.Send(move)
		assert.Equal(t, "[true,false]", socket.Until("ack").Get("[accepted,duplicate]").Raw)
		ada.Get("/readyz").Want(http.StatusOK)
	})
}

func TestMatchOfAGameThatIsGoneIsAbortedAndFinishedOnesStayReadable(t *testing.T) {
	t.Parallel()
	before := parlortest.Start(t, withPuppet)
	ada, bob := before.Register("ada"), before.Register("bob")
	live, finished := parlortest.NewRoom("puppet", nil, ada, bob).Start(), parlortest.NewRoom("puppet", nil, ada, bob).Start()
	finished.Act(0, parlortest.Pull{End: "win"}).Want(http.StatusOK)
	events := ada.Get(finished.Path("/events")).Body
	before.Stop()

	ada.Server = parlortest.Start(t, parlor.Config{Data: before.Data})
	assert.Equal(t, events, ada.Get(finished.Path("/events")).Body)
	assert.Equal(t, "aborted", ada.Get(live.Path("")).Body.Text("data.room.result.reason"))
}
