package rest_test

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/internal/testing/smtptest"
)

// The tests in this file go through the OpenAPI description, so a new route is in them at once.

type route struct{ method, path string }

func everyRoute(server *parlortest.Server) (routes []route) {
	for path, operations := range server.Stranger().Get("/openapi.json").Want(http.StatusOK).Get("paths").Map() {
		for method := range operations.Map() {
			routes = append(routes, route{strings.ToUpper(method), path})
		}
	}
	return routes
}

var pathParameter = regexp.MustCompile(`\{\w+\}`)

func (r route) about(id string) string { return pathParameter.ReplaceAllString(r.path, id) }

// unlimitedRoutes are never refused. They serve files, pages that are the same for everybody,
// or monitors; and sockets have limits of their own. None reads a player's or a room's data.
var unlimitedRoutes = strings.Fields(`
	/ /account /agents /bettors /leagues /lobby /play /players /ranking /rankings /schedule /test /tv
	/favicon.ico /games/{id}/renderer.js /openapi.json /schemas/frames.json /static/{path}
	/api/health /healthz /readyz /ws /ws/watch`)

func TestEveryRouteCountsTowardsALimit(t *testing.T) {
	t.Parallel()
	config := parlor.Config{
		Limits: "on", Max: parlor.LimitConfig{RequestsPerSec: 1}, Arena: parlor.ArenaConfig{AddressRate: 1},
		PublicURL: "https://games.example", MailConfig: parlor.MailConfig{SMTP: "smtp://" + smtptest.Start(t, smtptest.Config{}).Addr},
	}
	parlortest.Bubble(t, config, func(t *testing.T, server *parlortest.Server) {
		var unlimited []string
		for _, r := range everyRoute(server) {
			parlortest.Advance(time.Second)
			assert.NotEqual(t, http.StatusTooManyRequests, server.Stranger().Do(r.method, r.about("x"), nil).Status, r)
			if server.Stranger().Do(r.method, r.about("x"), nil).Status != http.StatusTooManyRequests {
				unlimited = append(unlimited, r.path)
			}
		}
		assert.ElementsMatch(t, unlimitedRoutes, unlimited)
	})
}

func TestNoRouteShowsAPlayersSecretsToAnybodyElse(t *testing.T) {
	t.Parallel()
	const address, note, cause = "ada.lovelace@example.com", "My secret plan", "My secret crash"
	server := parlortest.Start(t, parlor.Config{
		Limits: "off", PublicURL: "https://games.example", MailConfig: parlor.MailConfig{SMTP: "smtp://" + smtptest.Start(t, smtptest.Config{}).Addr},
	})
	ada, bob := server.Register("ada"), server.Register("bob")
	ada.Post("/api/account/email", object{"email": address}).Want(http.StatusOK)
	league := bob.Post("/api/leagues", object{"gameId": "chess"}).Want(http.StatusCreated).Text("data.league.leagueId")
	ada.Post("/api/leagues/"+league+"/join", nil).Want(http.StatusOK)

	secrets, ids := []string{ada.Key, ada.Token, address, note, cause}, []string{ada.ID, league}
	var rooms []parlortest.Room
	for gameID, options := range map[string]object{"texas_holdem": {"turnSec": 600}, "reversi": {"turnSec": 600}, "rps": {"commitSec": 600}} {
		room := parlortest.NewRoom(gameID, options, ada, bob).Start()
		private := ada.Get(room.Path("")).Want(http.StatusOK).Get("data.private")
		if gameID == "texas_holdem" {
			secrets = append(secrets, private.Get("state.hand").Raw)
		}
		legal := private.Get("legalActions").Array()
		require.NotEmpty(t, legal, gameID)
		ada.Post(room.Path("/actions"), object{"action": legal[len(legal)-1].Value(), "note": note}).Want(http.StatusOK)
		ada.Post(room.Path("/fault"), object{"kind": "crash", "cause": cause}).Want(http.StatusOK)
		rooms, ids = append(rooms, room), append(ids, room.ID)
	}

	readAll := func(reader *parlortest.Client) map[string]string {
		answers := make(map[string]string)
		for _, r := range everyRoute(server) {
			isStream := r.path == "/api/matches/{id}/events"
			for _, id := range ids {
				path := r.about(id) + "?reveal=true&playerId=" + ada.ID
				if _, done := answers[path]; !done && !isStream && r.method == http.MethodGet {
					answers[path] = string(reader.With("X-Agent-Key", reader.Key).Get(path).Body)
				}
			}
		}
		return answers
	}
	shown := map[string]map[string]string{"a stranger": readAll(server.Stranger()), "the opponent": readAll(bob), "the admin": readAll(server.Admin())}

	// Ada is shown her own, so they would be recognised. The seeds are known only after the end.
	own := string(ada.Get("/api/account/email").Body)
	for _, room := range rooms {
		own += string(ada.Get(room.Path("/events")).Body)
		if seed := ada.Post(room.Path("/resign"), nil).Want(http.StatusOK).Text("data.room.result.seed"); seed != "" {
			secrets = append(secrets, seed)
		}
		own += string(ada.Get(room.Path("")).Body)
	}
	require.Len(t, secrets, 8)
	for _, secret := range secrets {
		assert.True(t, strings.Contains(own, secret) || slices.Contains([]string{ada.Key, ada.Token}, secret), secret)
		for reader, answers := range shown {
			for path, answer := range answers {
				assert.False(t, strings.Contains(answer, secret), "%s shows %s to %s", path, secret, reader)
			}
		}
	}
}
