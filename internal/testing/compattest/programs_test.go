//go:build e2e && unix

package compattest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestTheGoProgramsOfFormat1StillBuildAndPlay(t *testing.T) {
	dir := unzipped(t, format1.path("programs/examples.zip"))
	checkout, err := filepath.Abs("../../..")
	require.NoError(t, err)
	// In a workspace the programs get this checkout, and its versions of every dependency.
	version := string(goVersion.Find(load(t, filepath.Join(checkout, "go.mod"))))
	workspace := fmt.Sprintf("%s\nuse %q\n", version, checkout)
	for _, name := range []string{"connect-four", "twenty-one-questions", "go-bot"} {
		save(t, filepath.Join(dir, name, "go.mod"), fmt.Appendf(nil, "module example.com/%s\n%s\n", name, version))
		workspace += "use ./" + name + "\n"
	}
	save(t, filepath.Join(dir, "go.work"), []byte(workspace))
	execute := func(program string, args ...string) string {
		process := exec.CommandContext(t.Context(), program, args...)
		process.Dir, process.Env = dir, append(os.Environ(), "GOPROXY=off", "GOTOOLCHAIN=local")
		output, err := process.CombinedOutput()
		require.NoError(t, err, "%s", output)
		return string(output)
	}
	execute("go", "test", "./connect-four/...", "./twenty-one-questions/...")
	execute("go", "build", "-o", "bin/", "./connect-four/server", "./go-bot")

	t.Setenv("PARLORTEST_BINARY", filepath.Join(dir, "bin", "server"))
	server := parlortest.StartProcess(t)
	assert.Contains(t, execute(filepath.Join(dir, "bin", "go-bot"), "-server", server.URL), "match over")
	assert.Contains(t, playConnectFour(t, server), `"connect_four"`)
}

var goVersion = regexp.MustCompile(`(?m)^go \S+`)

func TestAPluginThatFormat1BuiltStillPlays(t *testing.T) {
	plugins, records := unzipped(t, format1.path("programs/plugin.zip")), t.TempDir()
	server := parlortest.StartProcess(t, "--plugins", plugins)
	server.Stranger().Get("/games/connect_four/renderer.js").Want(200)
	save(t, filepath.Join(records, "match.json"), []byte(playConnectFour(t, server)))
	command(t, "verify", filepath.Join(records, "match.json"), "--plugins", plugins)
}

// playConnectFour plays against the game's own strategy, and returns the match's record.
func playConnectFour(t *testing.T, server *parlortest.Server) parlortest.JSON {
	command(t, "bot", "--server", server.URL, "--key", server.Register("ada").Key, "--game", "connect_four", "--against", "house:strong")
	match := server.Stranger().Get("/api/history?gameId=connect_four").Want(200)
	require.Equal(t, 1, match.Int("data.matches.#"))
	assert.False(t, match.Get("data.matches.0.result.cancelled").Bool() || match.Get("data.matches.0.result.forfeitedSeats").Exists(), match)
	return server.Stranger().Get("/api/rooms/" + match.Text("data.matches.0.roomId") + "/record").Want(200)
}
