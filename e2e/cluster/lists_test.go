//go:build e2e

package cluster_test

import (
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/internal/testing/relay"
)

// These tests are of what a node holds, and of what it answers about the rooms that it does not hold.

// startDeaf starts two nodes, of which the second loses every message to and from NATS.
func startDeaf(t *testing.T, flags ...string) (owner, deaf *parlortest.Server) {
	c := newCluster(t)
	owner = c.startRelayed(flags...).Server
	other := c.startRelayed(flags...)
	t.Cleanup(other.nats.Stall())
	return owner, other.Server
}

// gauge returns the value of a metric, or "" if there is none.
func gauge(t *testing.T, node *parlortest.Server, name string) string {
	response, err := node.HTTP.Get(node.URL + "/metrics")
	require.NoError(t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	return strings.TrimPrefix(regexp.MustCompile(`\n`+name+` \S+`).FindString(string(text)), "\n"+name+" ")
}

func TestANodeHoldsOnlyTheRoomsThatItsClientsUse(t *testing.T) {
	t.Parallel()
	owner, other := startPair(t)
	var heard atomic.Bool
	watched := owner.ticTacToe(ample).Start()
	other.nats.Inspect(relay.Whenever(relay.ToClient, "roomId", func(*relay.Link) { heard.Store(true) }))
	for i := range 10 {
		room := parlortest.NewRoom("tic_tac_toe", object{"turnSec": ample}, watched.Players...).Start()
		if i%2 == 0 {
			room.Play(0, 3, 1, 4, 2)
		}
	}
	assert.Equal(t, "6", gauge(t, other.Server, "parlor_rooms"))
	assert.Equal(t, "0", gauge(t, other.Server, "parlor_rooms_held"))
	require.False(t, heard.Load(), "NATS brought it news of those rooms")

	watcher := watch(other.Server, watched.ID)
	assert.Equal(t, 6, other.Stranger().Get("/api/lobby").Body.Int("data.rooms.#"))
	assert.Equal(t, "6", gauge(t, other.Server, "parlor_rooms_held"))
	eventually(t, func() bool { return gauge(t, other.Server, "parlor_rooms_held") == "1" })
	watched.Play(4)
	watcher.Until("action_applied")
	watcher.Drop()
	eventually(t, func() bool { return gauge(t, other.Server, "parlor_rooms_held") == "0" })
}

// stock makes rooms of every kind that lists tell apart. It returns their names by id.
func stock(server *parlortest.Server) map[string]string {
	ada, bob, cyd := server.Register("ada"), server.Register("bob"), server.Register("cyd")
	names := make(map[string]string)
	add := func(name, gameID string, options object, players ...*parlortest.Client) parlortest.Room {
		options["readySec"] = ample
		<-time.After(2 * time.Millisecond) // rooms of the same millisecond are in no set order
		room := parlortest.NewRoom(gameID, options, players...)
		names[room.ID] = name
		return room
	}
	in := func(d time.Duration) string { return time.Now().Add(d).UTC().Format(time.RFC3339) }
	add("soon", "reversi", object{"scheduledAt": in(time.Hour)}, ada, bob)
	add("chess", "chess", object{"turnSec": ample}, ada, bob).Start()
	add("later", "reversi", object{"scheduledAt": in(2 * time.Hour)}, bob, cyd)
	add("reversi", "reversi", object{"turnSec": ample}, cyd, ada).Start()
	add("open", "rps", object{}, ada)
	filled := add("filled", "rps", object{}, bob)
	cyd.Post("/api/rooms/join", object{"roomId": filled.ID}).Want(http.StatusOK)
	add("over", "tic_tac_toe", object{}, ada, bob).Start().Play(0, 3, 1, 4, 2)
	names[server.Stranger().With("x-agent-key", ada.Key).Post("/api/agents/me/qualify", nil).Want(http.StatusOK).Text("qualMatchId")] = "unlisted"
	return names
}

func assertListsStock(t *testing.T, server *parlortest.Server, names map[string]string) {
	t.Helper()
	for _, list := range []struct{ path, ids, want string }{
		{"/api/lobby", "data.rooms.#.roomId", "reversi chess filled open later soon"},
		{"/api/lobby?limit=3&offset=1", "data.rooms.#.roomId", "chess filled open"},
		{"/api/lobby?gameId=reversi", "data.rooms.#.roomId", "reversi later soon"},
		{"/api/lobby?playerId=agent-cyd", "data.rooms.#.roomId", "reversi filled later"},
		{"/api/tables", "data.[moving,idle].@flatten.#.roomId", "reversi chess"},
		{"/api/schedule", "data.live.#.roomId", "reversi chess"},
		{"/api/schedule", "data.scheduled.#.roomId", "open filled soon later"},
		{"/api/matches", "matches.#.id", "filled"},
		{"/api/v1/schedule", "[schedule.live,schedule.scheduled].@flatten.#.id", "reversi soon later"},
	} {
		var listed []string
		for _, id := range server.Stranger().Get(list.path).Want(http.StatusOK).Get(list.ids).Array() {
			listed = append(listed, names[id.Str])
		}
		assert.Equal(t, list.want, strings.Join(listed, " "), list.path)
	}
	assert.Equal(t, "[6,true]", server.Stranger().Get("/api/lobby?limit=5").Body.Get("data.[total,more]").Raw)
	assert.Equal(t, "[3,false]", server.Stranger().Get("/api/lobby?gameId=reversi").Body.Get("data.[total,more]").Raw)
	assert.Equal(t, "7", gauge(t, server, "parlor_rooms"))
}

func TestANodeThatHearsNothingListsTheClustersRoomsAsASingleServerDoes(t *testing.T) {
	t.Parallel()
	single := parlortest.StartProcess(t)
	assertListsStock(t, single, stock(single))
	owner, deaf := startDeaf(t)
	assertListsStock(t, deaf, stock(owner))
}

func TestRoomsFromADatabaseWithoutListingsAreListedAndResumed(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	old := parlortest.StartProcess(t, "--database", c.database)
	names := stock(old)
	old.Stop()
	conn, err := pgx.Connect(t.Context(), c.database)
	require.NoError(t, err)
	defer conn.Close(t.Context())
	_, err = conn.Exec(t.Context(), `
		DROP FUNCTION refuse_earlier_release CASCADE;
		DROP TABLE listings, sightings;
		DROP INDEX leases_by_node;
		ALTER TABLE lease_players DROP COLUMN seated, DROP COLUMN counted;
		DELETE FROM goose_postgres_version WHERE version_id >= 2`)
	require.NoError(t, err)

	first, second := c.startRelayed(), c.startRelayed()
	assertListsStock(t, second.Server, names)
	var counted int
	require.NoError(t, conn.QueryRow(t.Context(), `SELECT count(*) FROM lease_players WHERE counted AND player_id = 'agent-bob'`).Scan(&counted))
	assert.Equal(t, 3, counted, "all of his rooms but the invitation")
	for id, name := range names {
		if name == "chess" {
			watch(first.Server, id).Until("clock_reset")
		}
	}

	// Rooms that the start passed over are listed by a node that begins to lead.
	_, err = conn.Exec(t.Context(), `DELETE FROM listings`)
	require.NoError(t, err)
	first.Stop()
	eventually(t, func() bool { return gauge(t, second.Server, "parlor_rooms") == "7" })
}

func TestASocketIsToldOfItsPlayersNewSeatsAndNotOfOldOnes(t *testing.T) {
	for name, startNodes := range map[string]func(*testing.T) (owner, other *parlortest.Server){
		"with NATS": func(t *testing.T) (_, _ *parlortest.Server) {
			owner, other := startPair(t)
			return owner.Server, other.Server
		},
		"without": func(t *testing.T) (_, _ *parlortest.Server) { return startDeaf(t) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			owner, other := startNodes(t)
			ada, bob := owner.Register("ada"), owner.Register("bob")
			ada.CreateRoom("chess", nil, ada.ID, bob.ID)
			open := ada.CreateRoom("chess", nil)
			socket := via(other, bob).Dial()
			socket.Send(object{"type": "hello"})
			assert.Equal(t, 1, socket.Until("welcome").Int("rooms.#"))

			invited := ada.CreateRoom("chess", nil, ada.ID, bob.ID)
			assert.Equal(t, invited, socket.Until("room_assigned").Text("roomId"))
			bob.Post("/api/rooms/join", object{"roomId": open}).Want(http.StatusOK)
			assert.Equal(t, open, socket.Until("room_assigned").Text("roomId"))
			assert.Empty(t, socket.Pending())
		})
	}
}

func TestTheLimitOnAPlayersRoomsCountsThoseOfANodeThatIsNotHeard(t *testing.T) {
	t.Parallel()
	owner, deaf := startDeaf(t, "--limits=on", "--max-rooms-per-player=4", "--max-requests-per-sec=1000")
	ada, bob := owner.Register("ada"), owner.Register("bob")
	first := parlortest.NewRoom("chess", nil, ada)
	parlortest.NewRoom("chess", nil, bob, ada).Start()
	parlortest.NewRoom("chess", nil, bob, ada) // an invitation does not count

	var (
		made     atomic.Int32
		requests sync.WaitGroup
	)
	for range 8 {
		requests.Go(func() {
			response := via(deaf, ada).Post("/api/rooms", object{"gameId": "chess"})
			if response.Status == http.StatusCreated {
				made.Add(1)
			}
		})
	}
	requests.Wait()
	assert.LessOrEqual(t, made.Load(), int32(2))
	for ; made.Load() < 2; made.Add(1) { // a request that is being refused counts for a moment too
		via(deaf, ada).CreateRoom("chess", nil)
	}
	open := via(deaf, bob).CreateRoom("chess", nil)
	via(deaf, ada).Post("/api/rooms/join", object{"roomId": open}).Refused(http.StatusTooManyRequests, "ROOM_LIMIT", "4 rooms")
	ada.Post("/api/rooms", object{"gameId": "chess"}).Refused(http.StatusTooManyRequests, "ROOM_LIMIT", "4 rooms")
	via(deaf, bob).Post("/api/match/start", nil).Want(http.StatusOK)
	assert.Equal(t, "waiting", via(deaf, ada).Post("/api/match/start", nil).Want(http.StatusOK).Text("data.ticket.status"))

	ada.Post(first.Path("/resign"), nil).Want(http.StatusOK)
	eventually(t, func() bool {
		return via(deaf, ada).Post("/api/match/start", nil).Body.Text("data.ticket.status") == "matched"
	})
}

func TestTheCapOnMatchesCountsThoseOfANodeThatIsNotHeard(t *testing.T) {
	t.Parallel()
	owner, deaf := startDeaf(t, "--arena-max-matches=1")
	var players []*parlortest.Client
	ticket := func(i int) parlortest.JSON {
		return players[i].Post("/api/match/start", object{"gameId": "rps"}).Want(http.StatusOK)
	}
	for i, node := range []*parlortest.Server{owner, owner, deaf, deaf} {
		players = append(players, node.Register(fmt.Sprint("bot", i)))
		ticket(i)
	}
	assert.Equal(t, "waiting", ticket(3).Text("data.ticket.status"))
	players[0].Post("/api/rooms/"+ticket(0).Text("data.ticket.roomId")+"/resign", nil).Want(http.StatusOK)
	eventually(t, func() bool { return ticket(3).Text("data.ticket.status") == "matched" })
}

func TestPlayersAndViewersOnANodeThatIsNotHeardAreCounted(t *testing.T) {
	t.Parallel()
	owner, deaf := startDeaf(t)
	ada, bob := owner.Register("ada"), owner.Register("bob")
	room := parlortest.NewRoom("chess", object{"readySec": ample}, ada, bob)
	presence := func(path string) gjson.Result {
		return owner.Stranger().Get(room.Path("/presence")).Body.Get("data." + path)
	}
	socket, watcher := via(deaf, bob).Dial(), watch(deaf, room.ID)
	socket.Pending()
	connectedAt := time.Now()
	eventually(t, func() bool { return presence("viewers").Int() == 1 })
	eventually(t, func() bool { return presence("players.1.lastSeenAt").Time().Sub(connectedAt) > 2*time.Second })

	socket.Drop()
	watcher.Drop()
	eventually(t, func() bool { return presence("viewers").Int() == 0 })
	eventually(t, func() bool { return time.Since(presence("players.1.lastSeenAt").Time()) > 3*time.Second })
}
