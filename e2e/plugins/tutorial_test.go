//go:build e2e

package plugins_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/shelltest"
)

func TestTheTutorialWorksAsWritten(t *testing.T) {
	term, stop := newTerminal(t), func() {}
	var printed, url string
	for _, fence := range fencesOf(t, "guides/go-game.md", "Steps") {
		switch {
		case fence.Language != "sh":
			require.NoError(t, os.WriteFile(filepath.Join(term.Dir, fence.Label), []byte(fence.Code), 0o600))
		case fence.Label == "serve":
			stop()
			url, stop = term.Serve(fence.Code)
		default:
			printed += term.Run("%s", fence.Code)
		}
	}
	t.Log(printed)
	assert.Regexp(t, `ok: dice_race \(Dice race\), version 1\+[0-9a-f]{16}\n.*renderer: true`, printed)
	assert.Regexp(t, `all \d+ events follow from the rules`, printed)

	// Both servers used one data folder: a bot has finished a match on each, and each
	// match, with its seed and its actions, gives the same events under the other build.
	history := get(t, url+"/api/history?gameId=dice_race")
	require.Equal(t, `["goal_reached","goal_reached"]`, history.Get("data.matches.#.result.reason").Raw, history)
	var versions []string
	for _, roomID := range history.Get("data.matches.#.roomId").Array() {
		record := url + "/api/rooms/" + roomID.String() + "/record"
		versions = append(versions, get(t, record).Text("version"))
		term.Run("parlor verify --plugins plugins %[1]s; go run ./server verify %[1]s", record)
	}
	assert.Regexp(t, `^1\+\w+ 1$`, strings.Join(versions, " "))

	term.Run("go vet ./...; golangci-lint run --config %q", filepath.Join(checkout, ".golangci.yml"))
	assert.Contains(t, term.Refused("parlor game check plugins/dice_race.wasm --option goal=0"), "option goal must be from 1 to 200")
	assert.Contains(t, term.Refused("go run ./server serve --data other --plugins plugins"), "(plugin plugins/dice_race.wasm): another game has that id")
	assert.Contains(t, term.Refused("parlor game new chess"), "a built-in game has the id chess")
	term.Run("GOOS=wasip1 GOARCH=wasm go build -o command.wasm ./plugin")
	assert.Contains(t, term.Refused("parlor game check command.wasm"), "build with -buildmode=c-shared")
}

func TestTicTacToeIsUnder80Lines(t *testing.T) {
	source, err := os.ReadFile(filepath.Join(checkout, "engine", "tictactoe", "tictactoe.go"))
	require.NoError(t, err)
	assert.Less(t, bytes.Count(source, []byte("\n")), 80)
}

func TestAGuestNeedsOnlyTheStandardLibrary(t *testing.T) {
	term := shelltest.New(t, checkout)
	modules := term.Run("GOOS=wasip1 GOARCH=wasm go list -deps -f '{{with .Module}}{{.Path}}{{end}}' ./engine/wasm/guest | sort -u")
	assert.Equal(t, "github.com/parlor/parlor\n", modules)
}
