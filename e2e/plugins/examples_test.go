//go:build e2e

package plugins_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTheExamples(t *testing.T) {
	for name, opponent := range map[string]string{"connect-four": "house:strong", "twenty-one-questions": "house:random"} {
		t.Run(name, func(t *testing.T) {
			term, out, id := newTerminal(t), t.TempDir(), strings.ReplaceAll(name, "-", "_")
			term.Run("cd %q; go vet ./...; golangci-lint run; go test ./...", filepath.Join(checkout, "examples", name))
			term.Run("go build -o %[1]q ./server; %[2]s -o %[1]q/plugins/game.wasm ./plugin; cd %[1]q", out, buildPlugin)
			assert.Contains(t, term.Run("parlor game check plugins/game.wasm -n 1"), "ok: "+id)

			url, _ := term.Serve("parlor serve --plugins plugins")
			term.Run("parlor bot --game %s --against %s --option 'series={\"games\":2}'", id, opponent)
			record := url + "/api/rooms/" + get(t, url+"/api/history").Text("data.matches.0.roomId") + "/record"
			assert.Len(t, get(t, record).Get(`events.#(payload.name=="game_finished")#`).Array(), 2)
			term.Run("./server verify %s", record)
		})
	}
}
