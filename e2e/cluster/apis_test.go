//go:build e2e

package cluster_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestPlayersOnTwoNodesAreMatchedAndWatchedFromTheThird(t *testing.T) {
	c := start(t)
	ada, bob := c.a.Register("ada"), c.b.Register("bob")
	socket := ada.Dial()
	socket.Send(object{"type": "queue", "gameId": "tic_tac_toe"})
	socket.Until("queued")
	ticket := bob.Post("/api/match/start", object{"gameId": "tic_tac_toe"}).Want(http.StatusOK)
	roomID := socket.Until("room_assigned").Text("roomId")
	assert.Equal(t, roomID, ticket.Text("data.ticket.roomId"))
	assert.Equal(t, ticket, via(c.c, bob).Post("/api/match/start", object{"gameId": "tic_tac_toe"}).Body)

	path := "/api/rooms/" + roomID
	watcher, stream := watch(c.c, roomID), c.c.Stranger().Stream(path+"/events")
	socket.Join(roomID)
	bob.Post(path+"/ready", nil).Want(http.StatusOK)
	nodes := []*parlortest.Server{c.a, c.b, c.c}
	for move, position := range []int{0, 3, 1, 4, 2} {
		assert.Equal(t, move%2 == 0, socket.Until("turn_started").Get("private.legalActions").Exists())
		if move%2 == 0 {
			socket.Send(object{"type": "play_action", "roomId": roomID, "position": position})
			continue
		}
		// Each node at once shows what another has shown, and knows what another has done.
		play := object{"action": object{"position": position}, "actionId": string(rune('a' + move))}
		assert.Len(t, via(nodes[move%3], bob).Get(path).Body.Get("data.private.legalActions").Array(), 9-move)
		for i, node := range nodes {
			assert.Equal(t, i > 0, via(node, bob).Post(path+"/actions", play).Want(http.StatusOK).Get("data.duplicate").Bool())
		}
	}
	assert.Equal(t, "[1516,1484]", socket.Until("match_result").Get("payload.ratings.#.after").Raw)
	watcher.Until("match_result")
	stored := parlortest.Events(parlortest.Room{ID: roomID}.Stored(c.b.Stranger()))
	assert.Equal(t, stored, parlortest.Events(watcher.Seen))
	assert.Equal(t, stored, parlortest.Events(stream.Rest()))
	for _, node := range nodes {
		assert.Equal(t, "[]", via(node, bob).Get("/api/rooms").Body.Get("data.rooms").Raw)
	}
}

func TestArenaBotsPlayThroughABalancer(t *testing.T) {
	c := start(t, "--arena-house-seed=3", "--game-option=rps.intervalSec=0.05")
	balancer := c.balancer()
	random := python(t, "", "arena-bot/arena_bot.py", "--server", balancer, "--name", "Random", "--strategy", "random")
	rock := python(t, "", "arena-bot/arena_bot.py", "--server", balancer, "--name", "Rock", "--strategy", "rock")
	var roomID string
	eventually(t, func() bool {
		roomID = c.c.Stranger().Get("/api/matches").Body.Text("matches.0.id")
		return roomID != ""
	})
	c.c.Stranger().Stream("/api/matches/" + roomID + "/events").Until("MATCH_FINISHED")
	assert.Contains(t, random(), "match "+roomID)
	assert.Contains(t, rock(), "match "+roomID)
	assert.Equal(t, "[1,1]", c.c.Stranger().Get("/api/rankings").Body.Get("rankings.#.matches").Raw)
}

func TestEachWebhookIsSentByOneNode(t *testing.T) {
	calls := make(chan string, 9)
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		calls <- parlortest.JSON(body).Text("event")
	}))
	defer receiver.Close()
	c := start(t)
	agent := c.a.Stranger().Post("/api/agents", object{"name": "hooked", "callbackUrl": receiver.URL}).Want(http.StatusCreated)
	hooked := &parlortest.Client{Server: c.c, ID: agent.Text("agentId"), Key: agent.Text("apiKey")}
	room := parlortest.NewRoom("rps", nil, c.b.Register("bob"), hooked)
	assert.Equal(t, "MATCH_ASSIGNED", <-calls)
	room.Start().Players[1].Post(room.Path("/resign"), nil).Want(http.StatusOK)
	assert.Equal(t, "MATCH_FINISHED", <-calls)
	for _, node := range []*parlortest.Server{c.a, c.b, c.c} {
		node.Stop()
	}
	assert.Empty(t, calls)
}

func TestAReversiBookingIsPlayedThroughABalancer(t *testing.T) {
	c := start(t)
	taro, hanako := c.a.Register("太郎くん"), c.b.Register("花子さん")
	socket := hanako.Dial()
	socket.Send(object{"type": "hello"})
	socket.Until("welcome")
	bot := python(t, "OTHELLO_API_KEY="+taro.Key, "reversi-bot/reversi_bot.py",
		"--url", c.balancer(), "--interval", "0.01", "book", "花子さん", "--policy", "forfeit", "--move-sec", "120")
	roomID := socket.Until("room_assigned").Text("roomId")
	watcher := watch(c.c, roomID)
	eventually(t, func() bool {
		presence := c.a.Stranger().Get("/api/rooms/" + roomID + "/presence").Body
		return presence.Get("data.[viewers,players.#.connected]").Raw == "[1,[true,true]]"
	})
	socket.Join(roomID)

	result := playOut(socket)
	bot()
	assert.Equal(t, result.Get("payload").Raw, watcher.Until("match_result").Get("payload").Raw)
	assert.NotContains(t, parlortest.Pick(watcher.Seen, "type"), "action_rejected")
}

func TestALeagueOutlivesTheNodeThatRunsIt(t *testing.T) {
	c := start(t, "--league", "tic_tac_toe:4")
	leagueID := c.c.Stranger().Get("/api/leagues").Body.Text("data.leagues.0.leagueId")
	var called []func() string
	for _, node := range []*parlortest.Server{c.b, c.c, c.b} {
		called = append(called, python(t, "", "league-player/league_player.py", "--league", node.URL+"/mcp"))
	}
	// This player holds each round up, so that the node dies in the middle of one.
	dee := c.c.Register("dee")
	socket := dee.Dial()
	socket.Send(object{"type": "hello"})
	socket.Until("welcome")
	dee.Post("/api/leagues/"+leagueID+"/join", nil).Want(http.StatusOK)
	for round := range 3 {
		var roomID string
		eventually(t, func() bool {
			roomID = dee.Get("/api/rooms").Body.Text("data.rooms.0.roomId")
			return roomID != ""
		})
		if round == 1 {
			c.a.Kill()
		}
		watcher := watch([]*parlortest.Server{c.a, c.b, c.b}[round], roomID)
		socket.Join(roomID)
		assert.Equal(t, playOut(socket).Get("payload").Raw, watcher.Until("match_result").Get("payload").Raw)
	}
	for _, player := range called {
		assert.Contains(t, player(), "league over")
	}

	league := c.b.Stranger().Get("/api/leagues/" + leagueID).Body
	assert.Equal(t, "finished", league.Text("data.league.status"))
	assert.Equal(t, "[[3,0],[3,0],[3,0],[3,0]]", league.Get("data.league.standings.#.[played,technicalLosses]").Raw)
	assert.Len(t, c.c.Stranger().Get("/api/history").Body.Get("data.matches").Array(), 6)
	assert.Contains(t, c.b.Log(), "league finished", "the next oldest node took the league over")
}
