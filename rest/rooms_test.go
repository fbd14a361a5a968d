package rest_test

import (
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestGamesAreListedWithThisServersDefaults(t *testing.T) {
	t.Parallel()
	client := parlortest.Start(t, parlor.Config{GameOption: []string{"rps.intervalSec=0.1"}}).Stranger()
	games := client.Get("/api/games").Want(http.StatusOK)
	assert.Equal(t, 10, games.Int("data.games.#"))
	assert.Equal(t, "[2,6]", games.Get(`data.games.#(id=="texas_holdem").[minPlayers,maxPlayers]`).Raw)
	rps := client.Get("/api/games/rps/meta").Want(http.StatusOK)
	assert.Equal(t, games.Raw(`data.games.#(id=="rps")`), rps.Raw("data.game"))
	assert.Equal(t, "0.1", rps.Text(`data.game.options.#(name=="intervalSec").default`))
	assert.Empty(t, client.Do(http.MethodHead, "/api/games", nil).Want(http.StatusOK))
}

func TestOpenSeatsGoToWhoeverJoins(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	players := []*parlortest.Client{server.Register("ada"), server.Register("bob"), server.Register("cyd")}
	room := parlortest.Room{ID: players[0].CreateRoom("texas_holdem", object{"seats": 3})}
	for seat, player := range players {
		for range 2 {
			joined := player.Post("/api/rooms/join", object{"roomId": room.ID}).Want(http.StatusOK)
			assert.Equal(t, seat+1, joined.Int("data.room.players.#"))
		}
		assert.Equal(t, room.ID, player.Get("/api/rooms").Body.Text("data.rooms.0.roomId"))
		player.Post(room.Path("/ready"), nil).Want(http.StatusOK)
	}
	own, public := players[0].Get(room.Path("")).Want(http.StatusOK), server.Stranger().Get(room.Path("")).Want(http.StatusOK)
	assert.Equal(t, `["active",2,"fold"]`, own.Get("data.[room.status,private.state.hand.#,private.legalActions.0.type]").Raw)
	assert.Equal(t, own.Raw("data.room"), public.Raw("data.room"))
	assert.False(t, public.Get("data.private").Exists())
}

func TestAdminMakesARoomForOthersWhoAreThenInvited(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	ada, bob := server.Register("ada"), server.Register("bob")
	room := parlortest.Room{ID: server.Admin().CreateRoom("chess", nil, bob.ID, "ADA")}
	const seats = "data.room.players.#.[id,accepted,ready]"
	assert.Equal(t, `[["agent-bob",false,false],["agent-ada",true,false]]`, ada.Post(room.Path("/accept"), nil).Want(http.StatusOK).Get(seats).Raw)
	assert.Equal(t, `[["agent-bob",true,true],["agent-ada",true,false]]`, bob.Post(room.Path("/ready"), nil).Want(http.StatusOK).Get(seats).Raw)
}

func TestRejectedActionIsA4xxWithItsCodeAndSequence(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	room := parlortest.NewRoom("tic_tac_toe", nil, server.Register("ada"), server.Register("bob")).Start().Play(4)
	room.Act(0, object{"position": 0}).Refused(http.StatusConflict, "ACTION_NOT_PLAYER_TURN", "not your turn")
	for _, want := range []string{`[9,"a1",false]`, `[9,"a1",true]`} {
		refusal := room.Players[1].Post(room.Path("/actions"), object{"position": 4, "actionId": "a1"})
		details := refusal.Refused(http.StatusBadRequest, "ACTION_CELL_OCCUPIED", "taken").Get("error.details.[sequence,actionId,duplicate]")
		assert.Equal(t, want, details.Raw)
	}
	room.Players[1].Post(room.Path("/resign"), nil).Want(http.StatusOK)
	room.Act(1, object{"position": 0}).Refused(http.StatusConflict, "MATCH_ALREADY_FINISHED", "is over")
}

func TestEventsComeInPagesOfAThousand(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{Games: []engine.Game{parlortest.Puppet}})
	room := parlortest.NewRoom("puppet", nil, server.Register("ada"), server.Register("bob")).Start()
	room.Act(0, parlortest.Pull{Say: 994}).Want(http.StatusOK)
	for since, want := range map[string]string{"": "[1000,true,1]", "1": "[1000,false,2]", "1000": "[1,false,1001]", "1001": "[0,false]"} {
		page := server.Stranger().Get(room.Path("/events?sinceSeq=" + since)).Want(http.StatusOK)
		assert.Equal(t, want, page.Get("data.[events.#,more,events.0.sequence]").Raw)
	}
}

func TestStreamResumesBeatsAndEndsWithItsRoom(t *testing.T) {
	t.Parallel()
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada, browser := server.Register("ada"), server.Stranger().With("Accept", "text/event-stream")
		room := parlortest.NewRoom("tic_tac_toe", object{"turnSec": 40}, ada, server.Register("bob")).Start().Play(4)
		path := room.Path("/events?sinceSeq=1&token=" + ada.Token)
		browser.With("Last-Event-ID", "x").Get(path).Refused(http.StatusBadRequest, "MESSAGE_MALFORMED", "Last-Event-ID")
		browser.With("Last-Event-ID", "8").Get(path).Refused(http.StatusConflict, "SEQUENCE_AHEAD", "only reached 7")

		began := time.Now()
		browser.Do(http.MethodHead, path, nil).Want(http.StatusOK)
		stream := browser.With("Last-Event-ID", "6").Stream(path) // on the connection that HEAD used
		assert.Equal(t, "no", stream.Header.Get("X-Accel-Buffering"))
		assert.Contains(t, stream.Header.Get("Content-Type"), "text/event-stream")
		stored, _ := stream.Read()
		assert.Equal(t, parlortest.ServerEvent{ID: "7", Name: "turn_started", Data: room.Stored(ada)[6]}, stored)
		for _, after := range []time.Duration{15 * time.Second, 30 * time.Second} {
			beat, _ := stream.Read()
			assert.Equal(t, parlortest.ServerEvent{Comment: "heartbeat"}, beat)
			assert.Equal(t, after, time.Since(began))
		}
		room.Act(1, object{"position": 0}).Want(http.StatusOK)
		assert.Equal(t, 7, stream.Until("turn_started").Data.Int("private.legalActions.#"))
		assert.Equal(t, []string{"turn_timed_out", "match_result"}, parlortest.Pick(stream.Rest(), "type"))
		browser.With("Last-Event-ID", "11").Get(path).Want(http.StatusNoContent)
	})
}

func TestRecordOpensAtTheEndWithTheSeedThatWasPromised(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	ada, bob := server.Register("ada"), server.Register("bob")
	poker, rps := parlortest.NewRoom("texas_holdem", nil, ada, bob).Start(), parlortest.NewRoom("rps", nil, ada, bob).Start()
	promised := poker.State().Text("seedHash")
	ended := ada.Post(poker.Path("/resign"), nil).Want(http.StatusOK)
	record := server.Stranger().Get(poker.Path("/record")).Want(http.StatusOK)
	assert.Equal(t, ended.Text("data.room.result.seed"), record.Text("seed"))
	seed, err := hex.DecodeString(record.Text("seed"))
	require.NoError(t, err)
	hash := sha256.Sum256(seed)
	assert.Equal(t, promised, hex.EncodeToString(hash[:]))
	assert.Equal(t, `["create","ready","ready","resign"]`, record.Get("inputs.#.kind").Raw)

	assert.False(t, ada.Post(rps.Path("/resign"), nil).Want(http.StatusOK).Get("data.room.result.seed").Exists())
	ada.Get(rps.Path("/record")).Refused(http.StatusForbidden, "RECORD_CLOSED", "rps")
}

func TestListsArePublicPagedAndFiltered(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	ada, bob, cyd := server.Register("ada"), server.Register("bob"), server.Register("cyd")
	parlortest.NewRoom("tic_tac_toe", nil, ada, bob).Start().Play(0, 3, 1, 4, 2)
	parlortest.NewRoom("tic_tac_toe", object{"rated": false}, cyd, ada).Start().Play(0, 3, 1, 4, 2)
	bob.Post(parlortest.NewRoom("chess", nil, bob, cyd).Start().Path("/resign"), nil).Want(http.StatusOK)
	parlortest.NewRoom("reversi", nil, ada, bob).Start()
	parlortest.NewRoom("gomoku", nil, cyd, bob)

	const (
		rooms   = "data.[rooms.#.gameId,total,more]"
		winners = "data.[matches.#.result.winnerId,more]"
		ranks   = "data.[players.#.[rank,playerId,name,rating,wins,draws,losses],more]"
	)
	for _, list := range []struct{ route, pick, want string }{
		{"lobby", rooms, `[["reversi","gomoku"],2,false]`},
		{"lobby?limit=1", rooms, `[["reversi"],2,true]`},
		{"lobby?offset=9", rooms, `[[],2,false]`},
		{"lobby?gameId=gomoku", rooms, `[["gomoku"],1,false]`},
		{"lobby?playerId=agent-ada", rooms, `[["reversi"],1,false]`},
		{"history?limit=2", winners, `[["agent-cyd","agent-cyd"],true]`},
		{"history?limit=2&offset=2", winners, `[["agent-ada"],false]`},
		{"history?gameId=tic_tac_toe&playerId=agent-bob", winners, `[["agent-ada"],false]`},
		{"history?playerId='%20OR%20''='", winners, `[[],false]`},
		{"leaderboard?gameId=tic_tac_toe", ranks, `[[[1,"agent-ada","ada",1516,1,0,0],[2,"agent-bob","bob",1484,0,0,1]],false]`},
		{"leaderboard?gameId=chess&limit=1", ranks, `[[[1,"agent-cyd","cyd",1516,1,0,0]],true]`},
		{"leaderboard?gameId=chess&playerId=agent-bob", ranks, `[[[2,"agent-bob","bob",1484,0,0,1]],false]`},
		{"players/bob", "data.[player.ratings.#.gameId,matches.#.gameId]", `[["chess","tic_tac_toe"],["chess","tic_tac_toe"]]`},
		{"players/agent-bob?gameId=chess", "data.[player.ratings.#.rating,matches.#]", `[[1484],1]`},
	} {
		assert.Equal(t, list.want, server.Stranger().Get("/api/"+list.route).Want(http.StatusOK).Get(list.pick).Raw, list.route)
	}
}
