package email_test

import (
	"bufio"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/internal/testing/smtptest"
)

const notVerified = "EMAIL_NOT_VERIFIED"

// gated has a seed with which the Arena's easy bot opens with ROCK.
var gated = parlor.Config{MailConfig: parlor.MailConfig{RequireVerifiedEmail: true}, Arena: parlor.ArenaConfig{HouseSeed: 3}}

func (w *world) verify(player *parlortest.Client) *parlortest.Client {
	w.Helper()
	player.Post(route, object{"email": player.ID + "@example.com"}).Want(http.StatusOK)
	require.Equal(w, http.StatusOK, w.use(w.link()))
	return player
}

func asAgent(player *parlortest.Client) *parlortest.Client {
	return player.With("x-agent-key", player.Key)
}

func qualify(player *parlortest.Client) {
	const path = "/api/agents/me/qualify"
	id := asAgent(player).Post(path, nil).Want(http.StatusOK).Text("qualMatchId")
	for range 2 {
		asAgent(player).Post(path+"/"+id+"/move", object{"move": "PAPER"}).Want(http.StatusOK)
	}
}

func createLeague(by *parlortest.Client, options object) string {
	return by.Post("/api/leagues", object{"gameId": "even_odd", "options": options}).Want(http.StatusCreated).Text("data.league.leagueId")
}

func TestEveryWayToARatedMatchNeedsAVerifiedAddress(t *testing.T) {
	inBubble(t, gated, smtptest.Config{}, func(w *world) {
		host, guest := w.verify(w.Register("host")), w.Register("guest")
		qualify(guest)
		invitation := func(gameID string) string { return host.CreateRoom(gameID, nil, host.ID, guest.ID) }
		ways := []struct {
			by   *parlortest.Client
			path string
			body any
		}{
			{guest, "/api/match/start", object{"gameId": "gomoku"}},
			{guest, "/api/rooms", object{"gameId": "gomoku"}},
			{guest, "/api/rooms", object{"gameId": "gomoku", "players": []string{host.ID, guest.ID}}},
			{guest, "/api/rooms/join", object{"roomId": host.CreateRoom("gomoku", nil)}},
			{guest, "/api/rooms/" + invitation("gomoku") + "/accept", nil},
			{guest, "/api/rooms/" + invitation("gomoku") + "/ready", nil},
			{guest, "/api/rooms/" + w.Admin().CreateRoom("gomoku", nil, host.ID, guest.ID) + "/ready", nil},
			{guest, "/api/leagues/" + createLeague(host, nil) + "/join", nil},
			{guest, "/api/v1/games", object{"opponent": "host", "scheduled_at": time.Now().Add(time.Hour).Format(time.RFC3339)}},
			{guest, "/api/v1/games/" + invitation("reversi") + "/accept", nil},
			{asAgent(guest), "/api/queue", nil},
			{asAgent(guest), "/api/matches/" + invitation("rps") + "/ready", nil},
		}
		for _, way := range ways {
			assert.Contains(w, way.by.Post(way.path, way.body).Want(http.StatusForbidden), publicURL+"/account", way.path)
		}
		refusal := asAgent(guest).Post("/api/queue/challenge", object{"opponentId": host.ID}).Want(http.StatusForbidden)
		assert.Equal(w, notVerified, refusal.Text("error"))

		socket := guest.Dial()
		socket.Pending()
		for _, frame := range []object{{"type": "queue", "gameId": "chess"}, {"type": "ready", "roomId": invitation("chess")}} {
			socket.Send(frame)
			assert.Contains(w, socket.Until("error"), notVerified)
		}

		w.verify(guest)
		for _, way := range ways {
			answer := way.by.Post(way.path, way.body)
			assert.Less(w, answer.Status, 300, "%s: %s", way.path, answer.Body)
		}
	})
}

func TestUnratedPlayNeedsNoAddress(t *testing.T) {
	config := gated
	config.GameOption = []string{"chess.rated=false"}
	inBubble(t, config, smtptest.Config{}, func(w *world) {
		ada, bob := w.Register("ada"), w.Register("bob")
		unrated := object{"rated": false}
		assert.Equal(w, "active", parlortest.NewRoom("gomoku", unrated, ada, bob).Start().State().Text("status"))
		ada.CreateRoom("gomoku", nil, ada.ID, "house:random")
		bob.Post("/api/rooms/join", object{"roomId": ada.CreateRoom("gomoku", unrated)}).Want(http.StatusOK)
		ada.Post("/api/match/start", object{"gameId": "chess"}).Want(http.StatusOK)
		bob.Post("/api/leagues/"+createLeague(ada, unrated)+"/join", nil).Want(http.StatusOK)

		host := w.verify(w.Register("host"))
		declined := bob.Post("/api/rooms/"+host.CreateRoom("gomoku", nil, host.ID, bob.ID)+"/resign", nil).Want(http.StatusOK)
		assert.Equal(w, "declined", declined.Text("data.room.result.reason"))
	})
}

func TestLeagueV2PlayersEnterTheServersOwnLeagueWhichIsUnratedAndNoRatedOne(t *testing.T) {
	config := gated
	config.League = "even_odd:4"
	inBubble(t, config, smtptest.Config{}, func(w *world) {
		register := func(path string) parlortest.JSON {
			return w.Stranger().Post(path, object{"jsonrpc": "2.0", "id": 1, "method": "register_player", "params": object{
				"player_meta": object{"display_name": "Ada", "contact_endpoint": "http://127.0.0.1:1/mcp"},
			}}).Want(http.StatusOK)
		}
		refusal := register("/mcp/" + createLeague(w.Admin(), nil))
		assert.Equal(w, "REJECTED", refusal.Text("result.status"))
		assert.Contains(w, refusal.Text("result.reason"), notVerified)
		assert.Zero(w, w.Stranger().Get("/api/players").Want(http.StatusOK).Int("data.players.#"), "no account is left behind")

		own := register("/mcp").Text("result.league_id")
		assert.Equal(w, "false", w.Stranger().Get("/api/leagues/"+own).Want(http.StatusOK).Get("data.league.options.rated").Raw)
	})
}

func TestWhatWasAgreedBeforeTheRuleIsPlayedButNobodyIsQueuedAgain(t *testing.T) {
	t.Parallel()
	relay := smtptest.Start(t, smtptest.Config{})
	parlortest.Bubble(t, parlor.Config{Arena: gated.Arena}, func(t *testing.T, before *parlortest.Server) {
		ada, bob := before.Register("ada"), before.Register("bob")
		qualify(ada)
		asAgent(ada).Do(http.MethodPut, "/api/agents/me/settings", object{"autoRequeue": true}).Want(http.StatusOK)
		booked := ada.CreateRoom("rps", nil, ada.ID, bob.ID)
		bob.Post("/api/rooms/"+booked+"/accept", nil).Want(http.StatusOK)
		before.Stop()

		config := withRelay(gated, relay)
		config.Data = before.Data
		w := &world{t, parlortest.StartInBubble(t, config), relay}
		ada.Server, bob.Server = w.Server, w.Server
		match := parlortest.RoomOf(booked, ada, bob).Start()
		bob.Post(match.Path("/resign"), nil).Want(http.StatusOK)

		advance(time.Minute)
		w.verify(ada)
		advance(10 * time.Second)
		assert.Equal(t, "QUALIFIED", asAgent(ada).Get("/api/agents/me").Want(http.StatusOK).Text("status"))
	})
}

func TestABotThatMayNotAcceptARatedChallengeSaysWhyAndDeclines(t *testing.T) {
	t.Parallel()
	relay := smtptest.Start(t, smtptest.Config{})
	w := &world{t, parlortest.Start(t, withRelay(gated, relay)), relay}
	host, guest := w.verify(w.Register("host")), w.Register("guest")
	events := host.Stream("/api/rooms/" + host.CreateRoom("gomoku", nil, host.ID, guest.ID) + "/events")
	defer events.Close()

	bot := parlortest.Command(t, "bot", "--server", w.URL, "--key", guest.Key, "--game", "gomoku", "--accept")
	notes, err := bot.StderrPipe()
	require.NoError(t, err)
	require.NoError(t, bot.Start())
	require.Equal(t, "declined", events.Until("match_result").Data.Text("payload.reason"))
	firstNote, err := bufio.NewReader(notes).ReadString('\n')
	require.NoError(t, err)
	assert.Contains(t, firstNote, "needs a verified email address")
	require.NoError(t, bot.Process.Kill())
	_ = bot.Wait() // it reports the signal
}
