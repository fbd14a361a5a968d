package rest_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// withLimits runs a test in a bubble, on a server where a player may have two rooms.
func withLimits(t *testing.T, test func(t *testing.T, ada, bob *parlortest.Client)) {
	t.Parallel()
	config := parlor.Config{Limits: "on", Max: parlor.LimitConfig{RoomsPerPlayer: 2}}
	parlortest.Bubble(t, config, func(t *testing.T, server *parlortest.Server) {
		test(t, server.Register("ada"), server.Register("bob"))
	})
}

// lastMatch returns the match that finished last.
func lastMatch(client *parlortest.Client) parlortest.JSON {
	return parlortest.JSON(client.Get("/api/history").Want(http.StatusOK).Raw("data.matches.0"))
}

func assertEnding(t *testing.T, client *parlortest.Client, reason string, rated bool) {
	t.Helper()
	match := lastMatch(client)
	assert.Equal(t, reason, match.Text("result.reason"))
	assert.Equal(t, rated, match.Get("result.ratings.0").Exists(), "whether ratings changed")
}

func TestAReadyCheckThatNobodyCanMeetCostsNoRating(t *testing.T) {
	withLimits(t, func(t *testing.T, ada, bob *parlortest.Client) {
		id := ada.CreateRoom("chess", object{"readySec": 0.001})
		ada.Post("/api/rooms/"+id+"/ready", nil).Want(http.StatusOK)
		bob.Post("/api/rooms/join", object{"roomId": id}).Want(http.StatusOK)
		parlortest.Advance(time.Second)
		assertEnding(t, ada, "no_show", false)
	})
}

func TestTimesThatAreTooShortMakeARoomUnrated(t *testing.T) {
	withLimits(t, func(t *testing.T, ada, _ *parlortest.Client) {
		for _, c := range []struct {
			game    string
			options object
			rated   bool
		}{
			{"chess", object{"readySec": 4.9}, false},
			{"chess", object{"readySec": 5, "turnSec": 1}, true},
			{"chess", object{"clock": object{"initialSec": 1}}, false},
			{"chess", object{"clock": object{"initialSec": 1}, "series": object{"games": 3}}, false},
			{"chess", object{"clock": object{"initialSec": 10, "incrementSec": 0.1}}, true},
			{"rps", object{"commitSec": 0.01}, false},
			{"rps", object{"revealSec": 0.9, "rated": true}, false},
			{"rps", object{"commitSec": 1, "intervalSec": 0.1}, true},
		} {
			path := "/api/rooms/" + ada.CreateRoom(c.game, c.options)
			answer := ada.Post(path+"/resign", nil).Want(http.StatusOK)
			assert.Equal(t, c.rated, answer.Get("data.room.options.rated").Bool(), "%v", c.options)
		}
	})
}

func TestAChallengerWhoCanReadTheOpponentsNotesGainsNoRating(t *testing.T) {
	withLimits(t, func(t *testing.T, ada, bob *parlortest.Client) {
		room := parlortest.NewRoom("tic_tac_toe", object{"liveNotes": true}, ada, bob)
		room.Start().Play(0, 3, 1, 4, 2)
		assertEnding(t, ada, "three_in_a_row", false)
	})
}

func TestAcceptingTooLateToGetReadyCostsNoRating(t *testing.T) {
	withLimits(t, func(t *testing.T, ada, bob *parlortest.Client) {
		for acceptAfter, rated := range map[time.Duration]bool{29900 * time.Millisecond: false, 20 * time.Second: true} {
			room := parlortest.NewRoom("chess", nil, ada, bob)
			ada.Post(room.Path("/ready"), nil).Want(http.StatusOK)
			parlortest.Advance(acceptAfter)
			bob.Post(room.Path("/accept"), nil).Want(http.StatusOK)
			parlortest.Advance(time.Minute)
			assertEnding(t, ada, "no_show", rated)
		}
	})
}

func TestAStartLongAfterGettingReadyCostsNoRating(t *testing.T) {
	withLimits(t, func(t *testing.T, ada, bob *parlortest.Client) {
		for wait, rated := range map[time.Duration]bool{10 * time.Minute: false, time.Minute: true} {
			options := object{"scheduledAt": time.Now().Add(wait).Format(time.RFC3339)}
			room := parlortest.NewRoom("tic_tac_toe", options, ada, bob).Start()
			parlortest.Advance(wait)
			room.Play(4)
			parlortest.Advance(time.Minute)
			assertEnding(t, ada, "timeout", rated)
		}
	})
}

func createLeague(organiser *parlortest.Client, options object) (path string) {
	created := organiser.Post("/api/leagues", object{"gameId": "tic_tac_toe", "maxPlayers": 2, "options": options})
	return "/api/leagues/" + created.Want(http.StatusCreated).Text("data.league.leagueId")
}

func TestALeagueWithTimesThatAreTooShortIsUnrated(t *testing.T) {
	withLimits(t, func(t *testing.T, ada, _ *parlortest.Client) {
		league := ada.Get(createLeague(ada, object{"readySec": 0.001})).Want(http.StatusOK)
		assert.Equal(t, "false", league.Get("data.league.options.rated").Raw)
	})
}

func TestAnOrganiserGainsNoRatingFromAnEntrantWhoIsAway(t *testing.T) {
	withLimits(t, func(t *testing.T, ada, bob *parlortest.Client) {
		path := createLeague(ada, object{})
		bob.Post(path+"/join", nil).Want(http.StatusOK)
		ada.Post(path+"/join", nil).Want(http.StatusOK)
		parlortest.Advance(time.Second)
		id := ada.Get("/api/rooms").Want(http.StatusOK).Text("data.rooms.0.roomId")
		ada.Post("/api/rooms/"+id+"/ready", nil).Want(http.StatusOK)
		parlortest.Advance(time.Minute)
		assertEnding(t, ada, "no_show", false)
		assert.Equal(t, 3, ada.Get(path).Want(http.StatusOK).Int("data.league.standings.0.points"))
	})
}

func TestRepeatingQueueMakesNoMoreRoomsThanTheLimit(t *testing.T) {
	withLimits(t, func(t *testing.T, ada, bob *parlortest.Client) {
		sockets := []*parlortest.Socket{ada.Dial(), bob.Dial()}
		for range 6 {
			for _, socket := range sockets {
				socket.Send(object{"type": "queue", "gameId": "chess"})
				socket.Until("queued")
			}
			parlortest.Advance(time.Second)
		}
		rooms := func() parlortest.JSON { return ada.Get("/api/rooms").Want(http.StatusOK) }
		assert.Equal(t, 2, rooms().Int("data.rooms.#"))

		second := rooms().Text("data.rooms.1.roomId")
		ada.Post("/api/rooms/"+rooms().Text("data.rooms.0.roomId")+"/resign", nil).Want(http.StatusOK)
		parlortest.Advance(time.Second)
		assert.Equal(t, 2, rooms().Int("data.rooms.#"), "the tickets waited for a room to end")
		assert.Equal(t, second, rooms().Text("data.rooms.0.roomId"))
	})
}

func TestEveryWayIntoARoomCountsTowardsTheLimit(t *testing.T) {
	withLimits(t, func(t *testing.T, ada, bob *parlortest.Client) {
		admin := ada.Server.Admin()
		invite := func(gameID string) string { return admin.CreateRoom(gameID, nil, bob.ID, ada.ID) }
		chess, reversi, rps, accepted := invite("chess"), invite("reversi"), invite("rps"), invite("chess")
		open, joined := admin.CreateRoom("chess", nil), admin.CreateRoom("chess", nil)
		for range 2 { // a repeat takes no second place
			bob.Post("/api/rooms/"+accepted+"/accept", nil).Want(http.StatusOK)
			bob.Post("/api/rooms/join", object{"roomId": joined}).Want(http.StatusOK)
		}

		for path, body := range map[string]object{
			"/api/rooms":                           {"gameId": "chess", "players": []string{bob.ID, "house:random"}},
			"/api/rooms/join":                      {"roomId": open},
			"/api/rooms/" + chess + "/accept":      nil,
			"/api/rooms/" + chess + "/ready":       nil,
			"/api/v1/games/" + reversi + "/accept": nil,
			"/api/v1/test/start":                   nil,
		} {
			assert.Equal(t, http.StatusTooManyRequests, bob.Post(path, body).Status, path)
		}
		for _, path := range []string{"/api/matches/" + rps + "/ready", "/api/agents/me/qualify"} {
			assert.Equal(t, http.StatusTooManyRequests, bob.With("X-Agent-Key", bob.Key).Post(path, nil).Status, path)
		}
		socket := bob.Dial()
		socket.Send(object{"type": "ready", "roomId": chess})
		parlortest.Advance(time.Second)
		assert.Contains(t, parlortest.Pick(socket.Pending(), "code"), "ROOM_LIMIT")

		ada.Server.Restart()
		bob.Post("/api/rooms/"+chess+"/accept", nil).Refused(http.StatusTooManyRequests, "ROOM_LIMIT", "2 rooms")
		bob.Post("/api/rooms/"+accepted+"/ready", nil).Want(http.StatusOK)
		bob.Post("/api/rooms/"+joined+"/resign", nil).Want(http.StatusOK)
		bob.Post("/api/rooms/join", object{"roomId": admin.CreateRoom("chess", nil, ada.ID, "house:random")}).Want(http.StatusConflict)
		bob.Post("/api/rooms/"+chess+"/accept", nil).Want(http.StatusOK)
	})
}

func TestAPlayerEntersNoMoreLeaguesThanItMayHaveRooms(t *testing.T) {
	withLimits(t, func(_ *testing.T, ada, bob *parlortest.Client) {
		first := createLeague(ada, object{})
		bob.Post(first+"/join", nil).Want(http.StatusOK)
		bob.Post(createLeague(ada, object{})+"/join", nil).Want(http.StatusOK)
		third := createLeague(ada, object{})
		bob.Post(third+"/join", nil).Refused(http.StatusTooManyRequests, "ROOM_LIMIT", "2 leagues")
		bob.Post(first+"/join", nil).Want(http.StatusOK)

		ada.Post(first+"/join", nil).Want(http.StatusOK)
		parlortest.Advance(time.Minute)
		bob.Post(third+"/join", nil).Want(http.StatusOK)
	})
}

func TestAClockThatIsTooShortForALongGameCostsNoRating(t *testing.T) {
	withLimits(t, func(t *testing.T, ada, bob *parlortest.Client) {
		// Both players fold every hand, until bob's ten seconds are nearly used up.
		for moveTime, rated := range map[time.Duration]bool{100 * time.Millisecond: false, time.Second: true} {
			room := parlortest.NewRoom("texas_holdem", object{"hands": 1000, "clock": object{"initialSec": 10}}, ada, bob).Start()
			for used := moveTime; used < 10*time.Second; used += moveTime {
				room.Act(0, "fold").Want(http.StatusOK)
				parlortest.Advance(moveTime)
				room.Act(1, "fold").Want(http.StatusOK)
			}
			parlortest.Advance(time.Minute) // both clocks run out, and the game folds for them
			assertEnding(t, ada, "hands_complete", rated)
		}
	})
}

func TestAnOrganiserReadsNoFaultOfAMatchThatIsUnderWay(t *testing.T) {
	withLimits(t, func(t *testing.T, ada, bob *parlortest.Client) {
		league := createLeague(ada, object{})
		bob.Post(league+"/join", nil).Want(http.StatusOK)
		ada.Post(league+"/join", nil).Want(http.StatusOK)
		parlortest.Advance(time.Second)
		room := parlortest.RoomOf(ada.Get("/api/rooms").Want(http.StatusOK).Text("data.rooms.0.roomId"), ada, bob).Start()
		bob.Post(room.Path("/fault"), object{"kind": "hang", "cause": "did not answer", "stderr": "holding As Ah"}).Want(http.StatusOK)
		readBy := func(viewer *parlortest.Client) string { return string(viewer.Get(league).Want(http.StatusOK)) }

		assert.NotContains(t, readBy(ada), "As Ah")
		assert.Contains(t, readBy(bob), "As Ah")
		assert.Contains(t, readBy(ada.Server.Admin()), "As Ah")
		ada.Post(room.Path("/resign"), nil).Want(http.StatusOK)
		parlortest.Advance(time.Second)
		assert.Contains(t, readBy(ada), "As Ah")
	})
}

func TestCheckingALeaguesOpeningsCountsTowardsTheLimitOnLeagues(t *testing.T) {
	t.Parallel()
	config := parlor.Config{Limits: "on"}
	config.MaxLeaguesPerHour = 1
	parlortest.Bubble(t, config, func(_ *testing.T, server *parlortest.Server) {
		ada := server.Register("ada")
		legal, illegal := []object{{"move": "e2e4"}}, []object{{"move": "e2e5"}}
		both := object{"gameId": "chess", "options": object{"opening": legal}, "openings": []object{{}}}
		ada.Post("/api/leagues", both).Refused(http.StatusBadRequest, "MESSAGE_MALFORMED", "option opening")
		badBook := object{"gameId": "chess", "openings": [][]object{legal, illegal}}
		ada.Post("/api/leagues", badBook).Refused(http.StatusBadRequest, "OPTION_INVALID", "opening 2 of 2")
		ada.Post("/api/leagues", badBook).Refused(http.StatusTooManyRequests, "RATE_LIMITED", "leagues an hour")
	})
}
