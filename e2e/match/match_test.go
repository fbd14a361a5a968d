//go:build e2e && unix

// Package match_test runs parlor match as a process, with real engines and real signals.
package match_test

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestMain(m *testing.M) { parlortest.Main(m) }

func report(t *testing.T, args ...string) parlortest.JSON {
	var stderr strings.Builder
	command := parlortest.Command(t, append(args, "--json")...)
	command.Stderr = &stderr
	stdout, err := command.Output()
	require.NoError(t, err, stderr.String())
	return parlortest.JSON(stdout)
}

func read(t *testing.T, path ...string) string {
	data, err := os.ReadFile(filepath.Join(path...))
	require.NoError(t, err)
	return string(data)
}

func TestTwoSettingsOfStockfishAreToldApartAndTheirPGNLoads(t *testing.T) {
	out := t.TempDir()
	result := report(t, "match", "chess", "--bots", "testdata/stockfish.toml", "--openings", "testdata/openings.epd",
		"--sprt", "0,100", "--seed", "1", "--out", out)
	t.Log(result)
	assert.Equal(t, "H1", result.Text("sprt.verdict"))
	assert.Equal(t, result.Int("matches"), result.Int("distinctGames"))

	extractor, err := exec.LookPath("pgn-extract")
	if err != nil {
		extractor = "/usr/games/pgn-extract"
	}
	var complaints strings.Builder
	extract := exec.CommandContext(t.Context(), extractor, "-s", filepath.Join(out, "games.pgn"))
	extract.Stderr = &complaints
	games, err := extract.Output()
	require.NoError(t, err)
	assert.Empty(t, complaints.String())
	assert.Equal(t, result.Int("matches"), strings.Count(string(games), "[FEN "))
}

func TestARunThatIsStoppedAgainAndAgainEndsAsOneThatWasNot(t *testing.T) {
	// Each match gives a line on standard error, by which the test knows how far the run is.
	args := []string{"match", "tic_tac_toe", "random", "strong", "a=exec:false", "b=exec:false", "-n", "240", "--seed", "1", "--openings", "random:2"}
	out, journal := t.TempDir(), ""
	for _, signal := range []os.Signal{os.Interrupt, os.Kill, syscall.SIGTERM, os.Kill, os.Kill} {
		command := parlortest.Command(t, append(args, "--out", out, "--parallel", "3")...)
		stderr, err := command.StderrPipe()
		require.NoError(t, err)
		require.NoError(t, command.Start())
		lines := bufio.NewScanner(stderr)
		for count := 1; lines.Scan(); count++ {
			if count == 15 {
				require.NoError(t, command.Process.Signal(signal))
			}
		}
		require.Error(t, command.Wait())
		require.True(t, strings.HasPrefix(read(t, out, "results.jsonl"), journal), "a match that was kept has changed")
		journal = read(t, out, "results.jsonl")
	}
	require.NotEmpty(t, journal)
	require.Less(t, strings.Count(journal, "\n"), 240)

	// Both exit with status 1, for the faults.
	resumed, _ := parlortest.Command(t, append(args, "--json", "--out", out)...).Output()
	whole, _ := parlortest.Command(t, append(args, "--json")...).Output()
	const results = "[matches,distinctGames,bots,reasons]"
	assert.JSONEq(t, parlortest.JSON(whole).Get(results).Raw, parlortest.JSON(resumed).Get(results).Raw)
	assert.Equal(t, 240, strings.Count(read(t, out, "results.jsonl"), "\n"))
	verdicts, err := parlortest.Command(t, "verify", out).Output()
	require.NoError(t, err)
	assert.Contains(t, string(verdicts), "all 240 records")
}
