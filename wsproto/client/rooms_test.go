package client_test

import (
	"context"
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

func TestOnlyWelcomeChallengesArePlayed(t *testing.T) {
	inBubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada, bob, eve, events := server.Register("ada"), server.Register("bob"), server.Register("eve"), newJournal(t)
		connect(t, bob, client.Bot{})
		connect(t, ada, client.Bot{
			OnEvent: events.note, Games: []string{"tic_tac_toe"},
			Accept: func(room wsproto.RoomState) bool { return room.CreatedBy == bob.ID },
		})
		welcome := bob.CreateRoom("tic_tac_toe", nil, bob.ID, ada.ID)
		unwelcome := eve.CreateRoom("tic_tac_toe", nil, eve.ID, ada.ID)
		otherGame := bob.CreateRoom("gomoku", nil, bob.ID, ada.ID)
		byDefault := eve.CreateRoom("tic_tac_toe", nil, eve.ID, bob.ID)
		synctest.Wait()

		assert.Equal(t, "three_in_a_row", roomOf(ada, welcome).Text("result.reason"))
		assert.Equal(t, "declined", roomOf(ada, unwelcome).Text("result.reason"))
		assert.Equal(t, "declined", roomOf(ada, byDefault).Text("result.reason"))
		assert.Equal(t, "waiting", roomOf(ada, otherGame).Text("status"))
		assert.Len(t, events.events, 1)
	})
}

func TestRoomsFromWhileItWasAwayArePickedUp(t *testing.T) {
	inBubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada, bob, events := server.Register("ada"), server.Register("bob"), newJournal(t)
		connect(t, bob, client.Bot{})
		waiting := ada.CreateRoom("tic_tac_toe", nil, ada.ID, "house:random")
		underWay := bob.CreateRoom("tic_tac_toe", nil, ada.ID, bob.ID)
		ada.Post("/api/rooms/"+underWay+"/ready", nil).Want(200)
		synctest.Wait()

		connect(t, ada, client.Bot{OnEvent: events.note})
		assert.ElementsMatch(t, []string{waiting, underWay}, []string{events.result().Text("roomId"), events.result().Text("roomId")})
		assert.Len(t, events.payloads(underWay, wsproto.TypeActionApplied), 7)
	})
}

func TestResultFromWhileItWasAwayIsDelivered(t *testing.T) {
	inBubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada, bob, events := server.Register("ada"), server.Register("bob"), newJournal(t)
		connect(t, ada, client.Bot{OnEvent: events.note})
		roomID := ada.CreateRoom("tic_tac_toe", nil, bob.ID, ada.ID)
		bob.Post("/api/rooms/"+roomID+"/ready", nil).Want(200)
		synctest.Wait()
		server.Restart()
		bob.Post("/api/rooms/"+roomID+"/resign", nil).Want(200) // no time has passed, so the bot is not back yet
		assert.Equal(t, ada.ID, events.result().Text("winnerId"))
	})
}

func TestQueueOutlastsARestart(t *testing.T) {
	inBubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada, bob := connect(t, server.Register("ada"), client.Bot{}), connect(t, server.Register("bob"), client.Bot{})
		results := make(chan wsproto.MatchResult, 4)
		queue := func(session *client.Session) {
			result, err := session.Queue(t.Context(), "tic_tac_toe")
			assert.NoError(t, err)
			results <- result
		}
		go queue(ada)
		go queue(ada)
		synctest.Wait()
		server.Restart()
		go queue(bob)
		go queue(bob)

		rooms := make(map[string]int)
		for range 4 {
			rooms[(<-results).RoomID]++
		}
		assert.Len(t, rooms, 2)
		synctest.Wait()
		assert.Zero(t, waitingFor(server, "tic_tac_toe"))
	})
}

func waitingFor(server *parlortest.Server, gameID string) int {
	return server.Stranger().Get("/api/lobby?gameId=" + gameID).Want(200).Int("data.queues.0.waiting")
}

func TestQueueTakesUpAMatchOfAnEarlierSession(t *testing.T) {
	inBubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada, bob := server.Register("ada"), server.Register("bob")
		ada.Post("/api/match/start", object{"gameId": "tic_tac_toe"}).Want(200)
		roomID := bob.Post("/api/match/start", object{"gameId": "tic_tac_toe"}).Want(200).Text("data.ticket.roomId")
		result, err := connect(t, ada, client.Bot{}).Queue(t.Context(), "tic_tac_toe")
		require.NoError(t, err)
		assert.Equal(t, roomID, result.RoomID)
		assert.Equal(t, []int{1}, result.ForfeitedSeats, "only bob stayed away")
	})
}

func TestQueueEndsWithItsContext(t *testing.T) {
	inBubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		session := connect(t, server.Register("ada"), client.Bot{})
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		go func() {
			_, err := session.Queue(ctx, "gomoku")
			assert.ErrorIs(t, err, context.DeadlineExceeded)
		}()
		pass(time.Second)
		assert.Equal(t, 1, waitingFor(server, "gomoku"))
		pass(time.Minute)
		assert.Zero(t, waitingFor(server, "gomoku"))
	})
}

func TestRefusalsKeepTheirCodes(t *testing.T) {
	inBubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		api := client.Client{Server: server.URL + "/", HTTP: server.HTTP, Key: "ak_live_wrong"}
		_, err := api.Connect(t.Context(), client.Bot{Choose: firstLegal})
		assert.Equal(t, wsproto.CodeAuthInvalid, wsproto.CodeOf(err))
		require.NoError(t, api.Register(t.Context(), "ada"))
		assert.Equal(t, wsproto.CodeNameTaken, wsproto.CodeOf(api.Register(t.Context(), "Ada")))

		session := connectAt(t, api, client.Bot{})
		_, err = session.Queue(t.Context(), "checkers")
		assert.Equal(t, wsproto.CodeGameNotFound, wsproto.CodeOf(err))
		_, err = session.Challenge(t.Context(), "gomoku", object{"turnSec": -1}, "ada", "house:random")
		assert.Equal(t, wsproto.CodeOptionInvalid, wsproto.CodeOf(err))

		server.Stop()
		_, err = api.Connect(t.Context(), client.Bot{Choose: firstLegal})
		assert.ErrorContains(t, err, "connection refused")
	})
}

func TestLimitsAreWaitedOut(t *testing.T) {
	config := parlor.Config{Limits: "on", Max: parlor.LimitConfig{SocketsPerPlayer: 1, FramesPerSec: 5}}
	inBubble(t, config, func(t *testing.T, server *parlortest.Server) {
		const rooms = 10
		ada, events := server.Register("ada"), newJournal(t)
		for range rooms {
			ada.CreateRoom("tic_tac_toe", nil, ada.ID, "house:random")
		}
		other := ada.Dial()
		other.Pending() // the server has counted it
		time.AfterFunc(5*time.Second, other.Drop)
		began := time.Now()
		connect(t, ada, client.Bot{OnEvent: events.note})
		assert.GreaterOrEqual(t, time.Since(began), 5*time.Second, "until then each socket was closed with 1013")
		for range rooms {
			assert.False(t, events.result().Get("forfeitedSeats").Exists())
		}
	})
}
