package web_test

import (
	"html"
	"net/http"
	"net/url"
	"regexp"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestMain(m *testing.M) { parlortest.Main(m) }

var ownFile = regexp.MustCompile(`(?:src|href)="(/static/[^"]+)"`)

func TestEveryPageHasItsScriptAndFiles(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	ada, visitor := server.Register("アダム"), server.Stranger()
	waiting, over := ada.CreateRoom("gomoku", nil), ada.CreateRoom("gomoku", nil)
	ada.Post("/api/rooms/"+over+"/resign", nil).Want(http.StatusOK)
	league := ada.Post("/api/leagues", parlortest.Object{"gameId": "gomoku"}).Want(http.StatusCreated).Text("data.league.leagueId")

	files := map[string]bool{"/favicon.ico": true}
	for path, script := range map[string]string{
		"/": "home", "/lobby": "lobby", "/rankings": "rankings", "/ranking": "rankings", "/schedule": "schedule",
		"/agents": "agents", "/test": "test", "/play": "play", "/leagues": "leagues", "/leagues/" + league: "league",
		"/live/" + waiting: "live", "/live/" + over: "live", "/play/" + waiting: "seat",
		"/matches/" + over: "replay", "/s/" + over: "replay", "/matches/" + waiting: "live",
		"/players/" + url.PathEscape("アダム"): "player", "/players/house%3Arandom": "player",
	} {
		response := visitor.Get(path)
		body := string(response.Want(http.StatusOK))
		assert.Contains(t, body, `src="/static/pages/`+script+`.js"`, path)
		assert.Contains(t, response.Header.Get("Content-Security-Policy"), "default-src 'none'; script-src 'self';", path)
		for _, match := range ownFile.FindAllStringSubmatch(body, -1) {
			files[match[1]] = true
		}
	}
	for file := range files {
		visitor.Get(file).Want(http.StatusOK)
	}
}

func TestUnknownPathsAnswerPeopleWithAPageAndProgramsWithJSON(t *testing.T) {
	visitor := parlortest.Start(t, parlor.Config{}).Stranger()
	const markup = `<b>"/%`
	for prefix, what := range map[string]string{
		"/": "page", "/static/": "page", "/live/": "match", "/matches/": "match", "/s/": "match", "/play/": "match",
		"/players/": "player", "/players/house:": "player", "/leagues/": "league",
	} {
		body := string(visitor.Get(prefix + url.PathEscape(markup)).Want(http.StatusNotFound))
		assert.Contains(t, body, "<h1>There is no such "+what+"</h1>", prefix)
		assert.Contains(t, body, html.EscapeString(markup)+"</code>", prefix)
		assert.NotContains(t, body, "<b>", prefix)
		assert.NotContains(t, body, "/static/pages/", prefix)
	}
	for _, response := range []parlortest.Response{visitor.Get("/api"), visitor.Get("/api/nope"), visitor.Post("/nope", nil)} {
		assert.Equal(t, "NOT_FOUND", response.Want(http.StatusNotFound).Text("error.code"))
	}
}

func TestABrowserRevalidatesFilesByContent(t *testing.T) {
	visitor := parlortest.Start(t, parlor.Config{}).Stranger()
	script := visitor.Get("/static/pages/home.js").Header
	assert.Equal(t, "text/javascript; charset=utf-8", script.Get("Content-Type"))
	assert.Equal(t, "no-cache", script.Get("Cache-Control"))
	require.NotEmpty(t, script.Get("ETag"))

	returning := visitor.With("If-None-Match", script.Get("ETag"))
	returning.Get("/static/pages/home.js").Want(http.StatusNotModified)
	returning.Get("/static/pages/lobby.js").Want(http.StatusOK)
}

func TestOnlyPagesThatTakeALookupCountAgainstTheRateLimit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		visitor := parlortest.StartInBubble(t, parlor.Config{Limits: "on", Max: parlor.LimitConfig{RequestsPerSec: 1}}).Stranger()
		visitor.Get("/live/nope").Want(http.StatusNotFound)
		assert.Contains(t, visitor.Get("/live/nope").Want(http.StatusTooManyRequests), "Too many requests")
		visitor.Get("/").Want(http.StatusOK)
		visitor.Get("/static/mark.svg").Want(http.StatusOK)
	})
}
