//go:build e2e

package plugins_test

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var codeBlock = regexp.MustCompile("(?ms)^```(\\w+) ?(\\S*)\n(.*?)^```$")

func TestTheTutorialWorksAsWritten(t *testing.T) {
	page, err := os.ReadFile(filepath.Join(checkout, "docs", "engines.md"))
	require.NoError(t, err)
	_, tutorial, _ := strings.Cut(string(page), "\n## Tutorial\n")
	tutorial, _, _ = strings.Cut(tutorial, "\n## ")

	term, stop := newTerminal(t), func() {}
	var printed, url string
	for _, block := range codeBlock.FindAllStringSubmatch(tutorial, -1) {
		language, label, code := block[1], block[2], block[3]
		switch {
		case language != "sh":
			require.NoError(t, os.WriteFile(filepath.Join(term.dir, label), []byte(code), 0o600))
		case label == "serve":
			stop()
			url, stop = term.serve(code)
		default:
			printed += term.run("%s", code)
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
		term.run("parlor verify --plugins plugins %[1]s; go run ./server verify %[1]s", record)
	}
	assert.Regexp(t, `^1\+\w+ 1$`, strings.Join(versions, " "))

	term.run("go vet ./...; golangci-lint run --config %q", filepath.Join(checkout, ".golangci.yml"))
	assert.Contains(t, term.refused("parlor game check plugins/dice_race.wasm --option goal=0"), "option goal must be from 1 to 200")
	assert.Contains(t, term.refused("go run ./server serve --data other --plugins plugins"), "(plugin plugins/dice_race.wasm): another game has that id")
	assert.Contains(t, term.refused("parlor game new chess"), "a built-in game has the id chess")
	term.run("GOOS=wasip1 GOARCH=wasm go build -o command.wasm ./plugin")
	assert.Contains(t, term.refused("parlor game check command.wasm"), "build with -buildmode=c-shared")
}

func TestTicTacToeIsUnder80Lines(t *testing.T) {
	source, err := os.ReadFile(filepath.Join(checkout, "engine", "tictactoe", "tictactoe.go"))
	require.NoError(t, err)
	assert.Less(t, bytes.Count(source, []byte("\n")), 80)
}

func TestAGuestNeedsOnlyTheStandardLibrary(t *testing.T) {
	term := &terminal{t, checkout, os.Environ()}
	modules := term.run("GOOS=wasip1 GOARCH=wasm go list -deps -f '{{with .Module}}{{.Path}}{{end}}' ./engine/wasm/guest | sort -u")
	assert.Equal(t, "github.com/parlor/parlor\n", modules)
}
