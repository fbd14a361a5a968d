//go:build e2e

package leagues_test

import (
	"bytes"
	"context"
	"net/http"
	"os/exec"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestMain(m *testing.M) { parlortest.Main(m) }

// example runs the example player with nothing but the standard library in reach.
func example(t *testing.T, args ...string) *exec.Cmd {
	python, err := exec.LookPath("python3")
	require.NoError(t, err, "this test needs python3")
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	t.Cleanup(cancel)
	return exec.CommandContext(ctx, python, append([]string{"-I", "-S", "../../examples/league-player/league_player.py"}, args...)...)
}

func TestExamplePlayersFinishALeague(t *testing.T) {
	for _, gameID := range []string{"even_odd", "tic_tac_toe"} {
		t.Run(gameID, func(t *testing.T) {
			t.Parallel()
			server := parlortest.StartProcess(t, "--league", gameID+":4")
			var players []*exec.Cmd
			for _, name := range []string{"Ada", "Bob", "Cyd", "Dee"} {
				player := example(t, "--league", server.URL+"/mcp", "--name", name)
				player.Stdout, player.Stderr = new(bytes.Buffer), t.Output()
				require.NoError(t, player.Start())
				players = append(players, player)
			}
			for _, player := range players {
				require.NoError(t, player.Wait())
				assert.Regexp(t, `^registered as P0\d .*\n(R\dM\d: .*\n){3}league over: rank \d of 4`, player.Stdout)
			}
			public := server.Stranger()
			id := public.Get("/api/leagues").Want(http.StatusOK).Text("data.leagues.0.leagueId")
			assert.Equal(t, "[[3,0],[3,0],[3,0],[3,0]]",
				public.Get("/api/leagues/"+id).Want(http.StatusOK).Get("data.league.standings.#.[played,technicalLosses]").Raw)

			late, err := example(t, "--league", server.URL+"/mcp").CombinedOutput()
			require.Error(t, err)
			assert.Contains(t, string(late), "the league refused: the league has started")
		})
	}
}
