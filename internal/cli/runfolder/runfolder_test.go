package runfolder

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/cli/matchreport"
	"github.com/parlor/parlor/internal/contest"
)

const (
	storedPlan  = `{"format":2,"gameId":"g","bots":["a","son of b"]}`
	storedMatch = `{"number":1,"set":1,"bots":[0,1],"scores":[0,0]}`
)

func folderOf(t *testing.T, files map[string]string) string {
	dir := t.TempDir()
	for name, content := range files {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	return dir
}

func TestFilesThatAnEditorHasSavedAreRead(t *testing.T) {
	const mark = "\ufeff"
	tally, err := Read(folderOf(t, map[string]string{
		planFile: mark + storedPlan, journalFile: mark + storedMatch + "\r\n\r\n", usageFile: mark + `{"a":{"turns":3}}`,
	}))
	require.NoError(t, err)
	assert.Equal(t, 1, tally.Count())
	assert.Equal(t, 3, tally.Models["a"].Turns)
}

func TestOnlyANewcomerMayBringNewSettings(t *testing.T) {
	folder, err := Open(folderOf(t, map[string]string{planFile: storedPlan, journalFile: storedMatch + "\n"}))
	require.NoError(t, err)
	defer folder.Close()
	plan := Plan{
		Terms:       matchreport.Terms{GameID: "g", Bots: []string{"a", "son of b", "b"}, Stages: []contest.Stage{{Players: 2, Cycles: 1}}},
		BotSettings: map[string]map[string]string{"son of b": {"the depth of son of b": "3"}, "b": {"the --llm flags": "retries 2"}},
	}
	require.ErrorContains(t, folder.Begin(plan, true), "the depth of son of b was not given")
	delete(plan.BotSettings, "son of b")
	require.NoError(t, folder.Begin(plan, true))
	saved, err := readPlan(folder.path(planFile))
	require.NoError(t, err)
	assert.Equal(t, map[string]string{"the --llm flags": "retries 2"}, saved.Settings)
}

func TestOfTwoRunsThatFindAFolderEmptyOnlyOneWritesToIt(t *testing.T) {
	dir, plan := filepath.Join(t.TempDir(), "new"), Plan{Terms: matchreport.Terms{GameID: "g", Bots: []string{"a", "b"}}}
	first, err := Open(dir)
	require.NoError(t, err)
	second, err := Open(dir)
	require.NoError(t, err)
	defer second.Close()

	require.NoError(t, first.Begin(plan, true))
	assert.ErrorContains(t, second.Begin(plan, true), "another parlor match is writing")
	_, err = Open(dir)
	assert.ErrorContains(t, err, "another parlor match is writing")
	require.NoError(t, first.Close())
	assert.ErrorContains(t, second.Begin(plan, true), "would be overwritten")
}
