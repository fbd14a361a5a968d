//go:build e2e

package cluster_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/daemontest"
	"github.com/parlor/parlor/internal/parlortest"
)

func TestADataFolderMovesToPostgresAndPlaysOn(t *testing.T) {
	old := parlortest.StartProcess(t)
	ada, bob := old.Register("ada"), old.Register("太郎くん")
	finished := parlortest.NewRoom("tic_tac_toe", nil, ada, bob).Start().Play(0, 3, 1, 4, 2)
	live := parlortest.NewRoom("tic_tac_toe", nil, ada, bob).Start().Play(0, 3, 1, 4)
	ada.Post("/api/leagues", object{"gameId": "chess", "name": "Cup"}).Want(http.StatusCreated)
	paths := []string{"/api/history", "/api/leaderboard", "/api/leagues", finished.Path("/record")}
	var before []parlortest.JSON
	for _, path := range paths {
		before = append(before, ada.Get(path).Want(http.StatusOK))
	}

	database := daemontest.Postgres(t).NewDatabase(t)
	migrate := func() (string, error) {
		output, err := parlortest.Command(t, "migrate", "--data", old.Data, "--database", database).CombinedOutput()
		return string(output), err
	}
	output, err := migrate()
	require.Error(t, err)
	assert.Contains(t, output, "another parlor process is using it")
	old.Stop()
	output, err = migrate()
	require.NoError(t, err, output)
	assert.Contains(t, output, "Copied 2 players, 1 finished matches and 1 live ones")
	output, err = migrate()
	require.Error(t, err)
	assert.Contains(t, output, "already holds players")

	server := parlortest.StartProcess(t, "--database", database)
	assert.Equal(t, old.Admin().Key, server.Admin().Key)
	ada = via(server, ada)
	ada.Key = ada.Token
	for i, path := range paths {
		assert.Equal(t, before[i], ada.Get(path).Want(http.StatusOK), path)
	}
	server.Kill()
	server.Restart()
	ada.Post(live.Path("/actions"), object{"position": 2}).Want(http.StatusOK)
	assert.Equal(t, "[1531,1469]", ada.Get("/api/leaderboard").Body.Get("data.players.#.rating").Raw)
	server.Register("cyd")
	ada.Post("/api/leagues", object{"gameId": "chess"}).Want(http.StatusCreated)

	second, err := parlortest.Command(t, "serve", "--listen", "127.0.0.1:0", "--data", t.TempDir(), "--database", database).CombinedOutput()
	require.Error(t, err)
	assert.Contains(t, string(second), "give every node --nats")
}

// BenchmarkMove times a move from a socket to the opponent's, with both on the
// room's owner and with both on another node.
func BenchmarkMove(b *testing.B) {
	c := start(b)
	ada, bob := c.a.Register("ada"), c.a.Register("bob")
	for name, node := range map[string]*parlortest.Server{"owner": c.a, "other node": c.b} {
		sockets := []*parlortest.Socket{via(node, ada).Dial(), via(node, bob).Dial()}
		b.Run(name, func(b *testing.B) {
			var room parlortest.Room
			for move := 0; b.Loop(); move = (move + 1) % 8 {
				if move == 0 {
					b.StopTimer()
					room = parlortest.NewRoom("tic_tac_toe", object{"turnSec": 3600}, ada, bob).Start()
					for _, socket := range sockets {
						socket.Send(room.Frame("join_room"))
						socket.Until("room_state")
					}
					b.StartTimer()
				}
				sockets[move%2].Send(room.Frame("play_action", "position", []int{0, 1, 2, 4, 3, 5, 7, 6}[move]))
				sockets[1-move%2].Until("turn_started")
				sockets[move%2].Until("turn_started")
			}
		})
	}
}
