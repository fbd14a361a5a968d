//go:build e2e

package cluster_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/daemontest"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestADataFolderMovesToPostgresAndPlaysOn(t *testing.T) {
	old := parlortest.StartProcess(t)
	ada, bob := old.Register("ada"), old.Register("太郎くん")
	old.Admin().Post("/api/admin/seasons", object{"name": "Spring"}).Want(http.StatusCreated)
	finished := parlortest.NewRoom("tic_tac_toe", nil, ada, bob).Start().Play(0, 3, 1, 4, 2)
	live := parlortest.NewRoom("tic_tac_toe", nil, ada, bob).Start().Play(0, 3, 1, 4)
	ada.Post("/api/leagues", object{"gameId": "chess", "name": "Cup"}).Want(http.StatusCreated)
	paths := []string{
		"/api/history", "/api/leaderboard", "/api/leagues", finished.Path("/record"),
		"/api/leaderboard?period=season", "/api/players/ada/achievements",
	}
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
		// A record links to its replay, on whichever server handed it out.
		want := strings.ReplaceAll(string(before[i]), old.URL, server.URL)
		assert.Equal(t, want, string(ada.Get(path).Want(http.StatusOK)), path)
	}
	server.Kill()
	server.Restart()
	ada.Post(live.Path("/actions"), object{"position": 2}).Want(http.StatusOK)
	assert.Equal(t, "[1531,1469]", ada.Get("/api/leaderboard").Body.Get("data.players.#.rating").Raw)
	assert.Equal(t, 2, ada.Get("/api/players/ada/achievements").Body.Int("data.streaks.wins.best"))
	server.Admin().Post("/api/admin/seasons", object{"name": "Summer"}).Want(http.StatusCreated)
	server.Register("cyd")
	ada.Post("/api/leagues", object{"gameId": "chess"}).Want(http.StatusCreated)

	second, err := parlortest.Command(t, "serve", "--listen", "127.0.0.1:0", "--data", t.TempDir(), "--database", database).CombinedOutput()
	require.Error(t, err)
	assert.Contains(t, string(second), "give every node --nats")
}
