package app_test

import (
	"encoding/json"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestEveryGameHasASectionWhoseExampleIsAccepted(t *testing.T) {
	t.Parallel()
	manual, err := os.ReadFile("../../docs/games.md")
	require.NoError(t, err)
	server := parlortest.Start(t, parlor.Config{})
	players := []*parlortest.Client{server.Register("ada"), server.Register("bob"), server.Register("cyd")}
	for _, game := range server.Stranger().Get("/api/games").Want(http.StatusOK).Get("data.games").Array() {
		id := game.Get("id").Str
		_, section, _ := strings.Cut(string(manual), "\n## "+id+"\n")
		section, _, _ = strings.Cut(section, "\n## ")
		for _, option := range game.Get("options.#.name").Array() {
			assert.Contains(t, section, "`"+option.Str+"`", id)
		}
		examples := regexp.MustCompile("(?s)```json action\n(.*?)```").FindAllStringSubmatch(section, -1)
		assert.NotEmpty(t, examples, id)
		for _, example := range examples {
			var room parlortest.Room
			for room.ID == "" || room.State().Text("result.reason") == "black_hand" { // xianqi can end at the deal
				room = parlortest.NewRoom(id, object{"readySec": 3600}, players[:game.Get("minPlayers").Int()]...).Start()
			}
			answer := room.Act(room.State().Int("seats.0"), json.RawMessage(example[1]))
			assert.True(t, answer.Body.Get("data.accepted").Bool(), "%s: %s", id, answer.Body)
		}
	}
}

func TestProtocolManualNamesExactlyTheLimitFlags(t *testing.T) {
	t.Parallel()
	manual, err := os.ReadFile("../../docs/protocol.md")
	require.NoError(t, err)
	help, _ := runParlor(t, "serve", "--help")
	flag := regexp.MustCompile(`--max-[a-z-]+`)
	assert.ElementsMatch(t, flag.FindAllString(help, -1), flag.FindAllString(string(manual), -1))
}
