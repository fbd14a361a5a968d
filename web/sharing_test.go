package web_test

import (
	"html"
	"image/png"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

var openGraphTag = regexp.MustCompile(`<meta property="og:([a-z:_]+)" content="([^"]*)">`)

func TestLinksHavePreviewsWithPicturesOfTheirOwn(t *testing.T) {
	const publicURL = "https://games.example.com"
	server := parlortest.Start(t, parlor.Config{PublicURL: publicURL})
	ada, bob := server.Register("ada"), server.Register("ボブさん")
	over := parlortest.NewRoom("tic_tac_toe", nil, ada, bob).Start().Play(0, 3, 1, 4, 2).ID
	open := ada.CreateRoom("chess", nil)
	name := `"><b>` + strings.Repeat("W", 50)
	league := ada.Post("/api/leagues", parlortest.Object{"gameId": "gomoku", "name": name}).Want(http.StatusCreated).Text("data.league.leagueId")

	pictures := map[string]bool{}
	for path, want := range map[string]string{
		"/":                  "Parlor | Watch bots play each other live, replay any match, or take a seat yourself.",
		"/s/" + over:         "ada v ボブさん · Tic-tac-toe | Tic-tac-toe: ada v ボブさん. ada won.",
		"/join/" + open:      "Chess | Chess: ada. A seat is open.",
		"/games/rps":         "Rock, paper, scissors | Rules, rankings and live tables",
		"/players/ada":       "ada | Ratings, records and replays",
		"/leagues/" + league: name + " | Standings, fixtures and results",
	} {
		tags := map[string]string{}
		for _, tag := range openGraphTag.FindAllStringSubmatch(string(server.Stranger().Get(path).Want(http.StatusOK)), -1) {
			tags[tag[1]] = html.UnescapeString(tag[2])
		}
		assert.Equal(t, want, tags["title"]+" | "+tags["description"])
		assert.Equal(t, publicURL+path, tags["url"])

		imagePath, absolute := strings.CutPrefix(tags["image"], publicURL)
		require.True(t, absolute, tags["image"])
		picture := string(server.Stranger().Get(imagePath).Want(http.StatusOK))
		size, err := png.DecodeConfig(strings.NewReader(picture))
		require.NoError(t, err)
		assert.Equal(t, []int{1200, 630}, []int{size.Width, size.Height})
		assert.False(t, pictures[picture], "%s has the picture of another page", path)
		pictures[picture] = true
	}
	server.Stranger().Get("/preview.png?match=nope").Want(http.StatusNotFound)
}

func TestOnlyTheEmbeddedBoardMayBeFramed(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	id, visitor := server.Register("ada").CreateRoom("chess", nil), server.Stranger()
	policy := func(client *parlortest.Client, path string) string {
		return client.Get(path).Header.Get("Content-Security-Policy")
	}
	for _, path := range []string{"/", "/tv", "/play", "/players", "/matches", "/games/chess", "/join/" + id, "/live/" + id, "/play/" + id, "/embed", "/nope"} {
		assert.Contains(t, policy(visitor, path), "frame-ancestors 'none'", path)
	}
	for _, path := range []string{"/embed/" + id, "/embed/nope"} {
		assert.Contains(t, policy(visitor, path), "default-src 'none'", path)
		assert.NotContains(t, policy(visitor, path), "frame-ancestors", path)
	}

	const sandbox = "/static/games/sandbox.html"
	assert.NotContains(t, policy(visitor.With("Referer", server.URL+"/embed/"+id), sandbox), "frame-ancestors")
	assert.NotContains(t, policy(visitor.With("Sec-Fetch-Site", "same-origin"), sandbox), "frame-ancestors")
	assert.Contains(t, policy(visitor.With("Referer", server.URL+".example.com/"), sandbox), "frame-ancestors 'self'")
	assert.Contains(t, policy(visitor, sandbox), "frame-ancestors 'self'")
}

func TestEveryGameHasItsRulesAndAnExampleAction(t *testing.T) {
	visitor := parlortest.Start(t, parlor.Config{}).Stranger()
	games := visitor.Get("/api/games").Want(http.StatusOK).Get("data.games.#.id").Array()
	require.NotEmpty(t, games)
	for _, id := range games {
		body := string(visitor.Get("/games/" + id.Str).Want(http.StatusOK))
		assert.Contains(t, body, "<h2>Notation</h2>", id.Str)
		assert.Contains(t, body, `"example":{"action":{"`, id.Str)
		assert.Contains(t, body, `<code id="notation">`, id.Str)
	}
	assert.Contains(t, visitor.Get("/games/nope").Want(http.StatusNotFound), "There is no such game")
}
