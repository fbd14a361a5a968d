package web_test

import (
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestAHouseBotIsFoundByTheNameThatPagesShow(t *testing.T) {
	visitor := parlortest.Start(t, parlor.Config{}).Stranger()
	body := string(visitor.Get("/matches?player=Strong+bot&opponent=random+BOT").Want(http.StatusOK))
	assert.Contains(t, body, `{"playerId":"house:strong","opponentId":"house:random","unknown":""}`)
	assert.Contains(t, string(visitor.Get("/matches?player=Weak+bot").Want(http.StatusOK)), `"unknown":"Weak bot"`)
}

// FuzzSearches checks that the text of a search is only ever text: in the page, and in the database.
func FuzzSearches(f *testing.F) {
	for _, text := range []string{"AD", "_", "%", "!", "agent-", "\x00\xff", "</script><b>", " a "} {
		f.Add(text)
	}
	server := parlortest.Start(f, parlor.Config{})
	names := []string{"Ada", "a_b", "axb", "Madam-7"}
	for _, name := range names {
		server.Register(name)
	}
	get := func(t *testing.T, path string) string {
		reply, err := http.Get(server.URL + path)
		require.NoError(t, err)
		defer reply.Body.Close()
		body, err := io.ReadAll(reply.Body)
		require.NoError(t, err)
		require.Equal(t, http.StatusOK, reply.StatusCode, "%s: %s", path, body)
		return string(body)
	}
	f.Fuzz(func(t *testing.T, text string) {
		text = text[:min(len(text), 64)]
		escaped := url.QueryEscape(text)
		plain, page := get(t, "/matches"), get(t, "/matches?player="+escaped+"&opponent="+escaped)
		assert.Equal(t, strings.Count(plain, "<"), strings.Count(page, "<"), "the text adds no tag")

		var answer struct {
			Data struct{ Players []struct{ Name string } }
		}
		require.NoError(t, json.Unmarshal([]byte(get(t, "/api/players?q="+escaped)), &answer))
		if strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
			return // other letters may fold to ASCII ones
		}
		var found []string
		for _, player := range answer.Data.Players {
			found = append(found, player.Name)
		}
		lacksText := func(name string) bool {
			return !strings.Contains(strings.ToLower(name), strings.ToLower(strings.TrimSpace(text)))
		}
		assert.ElementsMatch(t, slices.DeleteFunc(slices.Clone(names), lacksText), found)
	})
}
