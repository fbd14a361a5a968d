package app_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

var crash = object{"kind": "crash", "cause": "crashed: ZeroDivisionError", "stderr": "  File \"bot.py\", line 3\nZeroDivisionError\n"}

// startLeagueOfTwo returns a league's id and its one room, whose players are by seat.
func startLeagueOfTwo(server *parlortest.Server, organiser *parlortest.Client) (string, parlortest.Room) {
	players := []*parlortest.Client{server.Register("ada"), server.Register("bob")}
	id := organiser.Post("/api/leagues", object{"gameId": "tic_tac_toe", "maxPlayers": 2}).Want(http.StatusCreated).Text("data.league.leagueId")
	socket := players[0].Dial()
	socket.Send(object{"type": "hello"})
	socket.Until("welcome")
	for _, player := range players {
		player.Post("/api/leagues/"+id+"/join", nil).Want(http.StatusOK)
	}
	room := server.Room(socket.Until("room_assigned").Text("roomId"), players...)
	if players[0].Get(room.Path("")).Body.Int("data.private.seat") == 1 {
		players[0], players[1] = players[1], players[0]
	}
	return id, room
}

func TestTheCauseOfAFaultReachesOnlyItsOwnerTheOrganiserAndTheAdmin(t *testing.T) {
	t.Parallel()
	for publicCause, fail := range map[string]func(parlortest.Room){
		"declined the match": func(room parlortest.Room) {
			socket := room.Players[0].Dial()
			socket.Send(room.Frame("resign", "fault", crash))
			socket.Until("fault_reported")
			room.Players[1].Post(room.Path("/ready"), nil).Want(http.StatusOK)
		},
		"resigned": func(room parlortest.Room) {
			room.Start().Players[0].Post(room.Path("/resign"), object{"fault": crash}).Want(http.StatusOK)
		},
		"did not move in time": func(room parlortest.Room) {
			room.Start()
			parlortest.Advance(time.Minute)
			room.Players[0].Post(room.Path("/fault"), crash).Want(http.StatusOK)
		},
	} {
		parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
			organiser := server.Register("teacher")
			id, room := startLeagueOfTwo(server, organiser)
			fail(room)
			parlortest.Advance(0)
			server.Restart()
			const forfeit = "data.league.rounds.0.matches.0.forfeits.0."
			for _, viewer := range []*parlortest.Client{room.Players[0], organiser, server.Admin()} {
				assert.Equal(t, crash["cause"], viewer.Get("/api/leagues/"+id).Body.Text(forfeit+"cause"))
				assert.Contains(t, viewer.Get(room.Path("")).Body.Text("data.faults.0.stderr"), "bot.py")
			}
			for _, viewer := range []*parlortest.Client{room.Players[1], server.Register("cyd"), server.Stranger()} {
				assert.Equal(t, publicCause, viewer.Get("/api/leagues/"+id).Body.Text(forfeit+"cause"))
				for _, path := range []string{"/api/leagues/" + id, room.Path(""), room.Path("/events"), room.Path("/record"), "/api/history"} {
					assert.NotContains(t, string(viewer.Get(path).Want(http.StatusOK)), "ZeroDivision")
				}
			}
		})
	}
}

func TestParlorLeaguePrintsReportedFaults(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	id, room := startLeagueOfTwo(server, server.Admin())
	room.Start().Players[1].Post(room.Path("/fault"), object{"kind": "illegal", "cause": "answered 42"}).Want(http.StatusOK)
	room.Players[0].Post(room.Path("/resign"), object{"fault": crash}).Want(http.StatusOK)
	output, _ := runParlor(t, "league", "show", id, "--server", server.URL, "--key-file", writeTemp(t, server.Admin().Key))
	assert.Regexp(t, `(?s)Technical losses.*crashed: ZeroDivisionError.*\| ZeroDivisionError\n.*Other faults.*answered 42`, output)
}

func TestAReportedFaultIsBoundedAndABadOneChangesNothing(t *testing.T) {
	t.Parallel()
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada := server.Register("ada")
		room := parlortest.NewRoom("tic_tac_toe", nil, ada, server.Register("bob")).Start()
		server.Register("cyd").Post(room.Path("/fault"), crash).Refused(http.StatusForbidden, "ROOM_NOT_MEMBER", "no seat")
		ada.Post(room.Path("/resign"), object{"fault": object{"kind": "crash"}}).Refused(http.StatusBadRequest, "MESSAGE_MALFORMED", "needs a cause")
		ada.Post(room.Path("/resign"), object{"fault": "crashed"}).Refused(http.StatusBadRequest, "MESSAGE_MALFORMED", "fault")
		socket := ada.Dial()
		socket.Send(room.Frame("resign", "fault", object{"kind": "It broke", "cause": "x"}))
		socket.Refused("MESSAGE_MALFORMED", "lower-case word")
		socket.Send(room.Frame("report_fault"))
		socket.Refused("MESSAGE_MALFORMED", "fault is required")
		assert.Equal(t, "active", room.State().Text("status"))

		ada.Post(room.Path("/fault"), crash).Want(http.StatusOK)
		long := strings.Repeat("太", 1000)
		ada.Post(room.Path("/fault"), object{"kind": "crash", "cause": "a\r\n\x00b" + long, "stderr": long + "\x1b[31mend\x1b[0m\n"}).Want(http.StatusOK)
		ada.Post(room.Path("/resign"), "a body of any kind").Want(http.StatusOK)
		faults := ada.Get(room.Path("")).Body.Get("data.faults").Array()
		if assert.Len(t, faults, 1) {
			assert.Equal(t, "a b"+strings.Repeat("太", 65), faults[0].Get("cause").Str)
			assert.Equal(t, strings.Repeat("太", 681)+"end", faults[0].Get("stderr").Str)
		}
	})
}
