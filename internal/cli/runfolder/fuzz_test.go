package runfolder

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/cli/bot"
)

func FuzzRunFolder(f *testing.F) {
	const journal = `{"number":1,"set":1,"bots":[0,1],"winnerSeats":[0],"scores":[9,0],"faults":[{"seat":1,"kind":"crash"}],"fingerprint":"a"}
{"number":2,"set":1,"bots":[1,0],"forfeitedSeats":[1],"scores":[0,0],"fingerprint":"b"}
{"number":3,"se`
	f.Add(`{"format":2,"gameId":"chess","bots":["a","b","c"],"hasSecrets":true,"stages":[{"players":2,"cycles":1}]}`, journal)
	f.Add(`{"format":1,"gameId":"chess","bots":["a","b"],"sprt":{"elo0":0,"elo1":5}}`, journal)
	f.Add(`{"format":1,"gameId":"chess","bots":["a","b"],"sprt":{"elo0":0,"elo1":1e300}}`, journal)
	f.Add(`{"format":1,"gameId":"chess","bots":["a","b","c"]}`, `{"number":1,"bots":[0,0],"scores":[5,1]}`+"\n")
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, plan, journal string) {
		require.NoError(t, os.WriteFile(filepath.Join(dir, planFile), []byte(plan), 0o600))
		require.NoError(t, os.WriteFile(filepath.Join(dir, journalFile), []byte(journal), 0o600))
		tally, err := Read(dir)
		if err != nil {
			require.Regexp(t, `(run\.json|results\.jsonl: line \d+) is (damaged|from a newer)`, err.Error())
			return
		}
		report := tally.Report()
		_, err = json.Marshal(report)
		require.NoError(t, err)
		require.NotEmpty(t, report.String())
		require.NotEmpty(t, report.StandingsCSV())
		require.NotEmpty(t, tally.MatchesCSV())
	})
}

// FuzzModelsFile checks that a file is either named as damaged, or counts towards the budget
// and is the same after it has been saved again.
func FuzzModelsFile(f *testing.F) {
	f.Add(`{"m":{"turns":3,"promptTokens":90,"completionTokens":10,"fallbacks":1,"problems":{"HTTP 429":2}},"n":null}`)
	f.Add(`{"m":{"promptTokens":500,"completionTokens":-500}}`)
	f.Add(`{"m":{"promptTokens":9223372036854775807,"completionTokens":9223372036854775807}}`)
	f.Add(`{"m":{"turns":"3"`)
	folder := &Folder{dir: f.TempDir()}
	path := folder.path(usageFile)
	f.Fuzz(func(t *testing.T, text string) {
		require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
		usage, err := readUsage(path)
		if err != nil {
			require.ErrorContains(t, err, "models.json is damaged")
			return
		}
		ledger, hasSpent := &bot.Ledger{Budget: 1}, false
		ledger.Resume(usage)
		for _, u := range usage {
			hasSpent = hasSpent || u.PromptTokens != 0 || u.CompletionTokens != 0
		}
		require.Equal(t, hasSpent, ledger.IsSpent())

		require.NoError(t, folder.SaveUsage(usage))
		again, err := readUsage(path)
		require.NoError(t, err)
		require.Equal(t, usage, again)
	})
}
