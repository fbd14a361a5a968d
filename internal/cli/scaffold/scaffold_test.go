package scaffold

import (
	"go/format"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheSourceIsFormatted(t *testing.T) {
	project := Project{Dir: filepath.Join(t.TempDir(), "My-Game_2"), Module: "example.com/mine"}
	require.NoError(t, project.writeTemplates())
	files, err := filepath.Glob(filepath.Join(project.Dir, "*", "*.go"))
	require.NoError(t, err)
	require.Len(t, files, 5)
	var all string
	for _, file := range files {
		source, err := os.ReadFile(file)
		require.NoError(t, err)
		formatted, err := format.Source(source)
		require.NoError(t, err)
		assert.Equal(t, string(formatted), string(source))
		all += string(source)
	}
	assert.Contains(t, all, `ID: "my_game_2", Name: "My Game 2"`)
	assert.FileExists(t, filepath.Join(project.Dir, ".gitignore"))
}

func TestARefusalNamesItsCauseAndLeavesNothing(t *testing.T) {
	t.Setenv("GOPROXY", "off")
	t.Chdir(t.TempDir())
	for want, project := range map[string]Project{
		`not "4 in a row"`:         {Dir: "4 in a row"},
		`not "五子棋"`:                {Dir: "五子棋"},
		"choose another --module":  {Dir: "mine", Module: `a"b`},
		`v1.0.0, not "elsewhere"`:  {Dir: "mine", Parlor: "elsewhere"},
		"cannot fetch Parlor v9.9": {Dir: "mine", Parlor: "v9.9.9"},
	} {
		assert.ErrorContains(t, project.Write(t.Context()), want)
		assert.NoDirExists(t, project.Dir)
	}
}

func TestAFolderThatExistsIsKept(t *testing.T) {
	project := Project{Dir: filepath.Join(t.TempDir(), "mine"), Parlor: "elsewhere"}
	require.NoError(t, os.Mkdir(project.Dir, 0o700))
	require.ErrorContains(t, project.Write(t.Context()), "--parlor must be")
	entries, err := os.ReadDir(project.Dir)
	require.NoError(t, err)
	assert.Empty(t, entries)

	work := filepath.Join(project.Dir, "README.md")
	require.NoError(t, os.WriteFile(work, nil, 0o600))
	assert.ErrorContains(t, project.Write(t.Context()), "is not empty")
	assert.FileExists(t, work)
}

func TestGitURLsAreToldFromFolders(t *testing.T) {
	for _, url := range []string{"https://example.com/parlor#v1", "git@example.com:me/parlor", "file:///src/parlor", "../parlor.git#main"} {
		assert.True(t, gitURL.MatchString(url), url)
	}
	for _, other := range []string{"../parlor", `C:\src\parlor`, "v1.0.0", "/home/me@work:2/parlor"} {
		assert.False(t, gitURL.MatchString(other), other)
	}
}
