package compattest

import (
	"bufio"
	"io"
	"net/http"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

// runMatches plays, or resumes, the run of parlor match that is kept as a fixture.
func runMatches(t *testing.T, dir, count string) parlortest.JSON {
	return parlortest.JSON(command(t,
		"match", "tic_tac_toe", "ada=strong", "bob=random", "--seed", "7", "--openings", "random:1", "--json", "--out", dir, "-n", count))
}

func writeRunFolder(t *testing.T) {
	dir := t.TempDir()
	runMatches(t, dir, "4")
	saveZipped(t, format2.path("run.zip"), dir)
}

func TestARunFolderOfFormat2IsShownVerifiedAndResumed(t *testing.T) {
	dir := unzipped(t, format2.path("run.zip"))
	records := filepath.Join(dir, "records")
	results := string(load(t, filepath.Join(dir, "results.jsonl")))
	assert.Contains(t, command(t, "verify", records), "all 4 records")

	get := view(t, dir)
	assert.Equal(t, string(load(t, filepath.Join(dir, "standings.csv"))), get("/standings.csv"))
	files, err := filepath.Glob(filepath.Join(records, "*.json"))
	require.NoError(t, err)
	require.Len(t, files, 4)
	for _, file := range files {
		record := parlortest.JSON(load(t, file))
		shown := parlortest.JSON(get("/api/rooms/" + record.Text("roomId") + "/events"))
		assert.Equal(t, record.Int("events.#"), shown.Int("data.events.#"))
		get("/matches/" + record.Text("roomId"))
	}

	assert.Equal(t, 6, runMatches(t, dir, "6").Int("matches"))
	added, kept := strings.CutPrefix(string(load(t, filepath.Join(dir, "results.jsonl"))), results)
	assert.True(t, kept, "no match is played again")
	assert.Equal(t, 2, strings.Count(added, "\n"))
	assert.Contains(t, command(t, "verify", records), "all 6 records")
}

// view starts parlor view, and returns a function that reads a path from it.
func view(t *testing.T, dir string) func(path string) string {
	viewer := parlortest.Command(t, "view", dir)
	viewer.Stderr = t.Output()
	stdout, err := viewer.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, viewer.Start())
	t.Cleanup(func() {
		http.DefaultClient.CloseIdleConnections()
		_ = viewer.Process.Kill()
		_ = viewer.Wait() // it reports the signal
	})
	greeting, err := bufio.NewReader(stdout).ReadString('\n')
	require.NoError(t, err)
	address := regexp.MustCompile(`http://[\d.:]+`).FindString(greeting)
	return func(path string) string {
		call, err := http.NewRequestWithContext(t.Context(), http.MethodGet, address+path, nil)
		require.NoError(t, err)
		response, err := http.DefaultClient.Do(call)
		require.NoError(t, err)
		defer response.Body.Close()
		body, err := io.ReadAll(response.Body)
		require.NoError(t, err)
		require.Equal(t, http.StatusOK, response.StatusCode, "%s: %s", path, body)
		return string(body)
	}
}
