package cli_test

import (
	"encoding/json"
	"io"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
)

// view starts parlor view, and returns the address that it prints.
func view(t *testing.T, source string) string {
	tool := startTool(t, nil, "view", source)
	t.Cleanup(tool.interrupt)
	tool.until("http://")
	return regexp.MustCompile(`http://\S+`).FindString(tool.stdout)
}

func fetch(t *testing.T, url string, status int, change ...func(*http.Request)) string {
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil)
	require.NoError(t, err)
	request.Close = true
	for _, apply := range change {
		apply(request)
	}
	response, err := http.DefaultClient.Do(request)
	require.NoError(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	require.Equal(t, status, response.StatusCode, "%s: %s", url, body)
	return string(body)
}

func subjectOf(page string) gjson.Result {
	_, rest, _ := strings.Cut(page, `id="subject">`)
	return gjson.Parse(rest)
}

func TestViewShowsARunAndEveryReplay(t *testing.T) {
	t.Parallel()
	for game, recordStatus := range map[string]int{"texas_holdem": http.StatusOK, "rps": http.StatusForbidden} {
		out := t.TempDir()
		runTool(t, "match", game, "</script>=random", "b=random", "-n", "2", "--out", out).ok()
		site := strings.TrimSuffix(view(t, out), "/")
		run := subjectOf(fetch(t, site+"/", http.StatusOK))
		assert.Equal(t, "</script>", run.Get("report.bots.0.name").Str)
		assert.EqualValues(t, 1, subjectOf(fetch(t, site+"/players/bot-2", http.StatusOK)).Get("bot").Int())
		assert.Equal(t, readFile(t, out, "standings.csv"), fetch(t, site+"/standings.csv", http.StatusOK))

		id := run.Get("matches.1.roomId").Str
		assert.Contains(t, fetch(t, site+"/matches/"+id, http.StatusOK), "/static/pages/replay.js")
		assert.Contains(t, fetch(t, site+"/api/rooms/"+id+"/events?token=a.b.c", http.StatusOK), "match_result")
		record := fetch(t, site+"/api/rooms/"+id+"/record", recordStatus)
		if recordStatus == http.StatusOK {
			const match = "[roomId,options,players,seed,inputs,events]"
			assert.JSONEq(t, gjson.Get(readFile(t, out, "records", game+"-0002.json"), match).Raw, gjson.Get(record, match).Raw)
		}
		for _, path := range []string{"/players/bot-3", "/matches/absent", "/lobby", "/api/history"} {
			fetch(t, site+path, http.StatusNotFound)
		}
		fetch(t, site+"/", http.StatusForbidden, func(r *http.Request) { r.Host = "other.example" })
	}
}

func TestViewShowsRecordsWithoutTheirRun(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	runTool(t, "match", "tic_tac_toe", "strong", "random", "-n", "1", "--records", folder).ok()
	assert.Equal(t, `["strong","random"]`, subjectOf(fetch(t, view(t, folder), http.StatusOK)).Get("report.bots.#.name").Raw)

	// A tool that formats JSON may also sort its fields.
	file := onlyRecordIn(t, folder)
	var record map[string]any
	require.NoError(t, json.Unmarshal([]byte(readFile(t, file)), &record))
	rewrite := func() {
		formatted, err := json.MarshalIndent(record, "", "  ")
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(file, formatted, 0o600))
	}
	rewrite()
	assert.True(t, subjectOf(fetch(t, view(t, file), http.StatusOK)).Get("state.board").IsArray())

	runTool(t, "view", file, "--listen", "0.0.0.0:0").fails(1, "must be a loopback address")
	runTool(t, "view", t.TempDir()).fails(1, "holds no open record")
	record["events"] = record["events"].([]any)[:3]
	rewrite()
	runTool(t, "view", file).fails(1, "does not fit the events")
}
