package arena_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestRulesTimeAndErrors(t *testing.T) {
	inBubble(t, parlor.Config{}, func(w *world) {
		w.is(w.viewer.Get("/api/rules").Want(http.StatusOK), `{"format":"BO7","winScore":4,"maxRounds":12,
			"scoring":{"normalWin":1,"predictionBonus":1,"draw":0,"timeout":0},
			"timeouts":{"commitSec":30,"revealSec":15,"roundIntervalSec":5,"readyCheckSec":30},
			"moves":["ROCK","PAPER","SCISSORS"],"hashFormat":"sha256({MOVE}:{SALT})"}`)
		advance(123 * time.Millisecond)
		w.is(w.viewer.Get("/api/time").Want(http.StatusOK), `{"serverTime":"2000-01-01T00:00:00.123Z","timezone":"UTC"}`)
		w.is(w.viewer.Get("/api/health").Want(http.StatusOK), `{"status":"ok"}`)

		ada := w.register("Ada")
		for _, route := range []string{
			"GET /api/agents/me", "GET /api/agents/me/stats", "PUT /api/agents/me/settings", "POST /api/agents/me/rotate-key",
			"POST /api/agents/me/qualify", "POST /api/agents/me/qualify/q/move", "POST /api/queue", "DELETE /api/queue",
			"GET /api/queue/me", "GET /api/queue/events", "POST /api/queue/challenge", "POST /api/matches/m/ready",
			"POST /api/matches/m/rounds/1/commit", "POST /api/matches/m/rounds/1/reveal",
		} {
			method, path, _ := strings.Cut(route, " ")
			w.refused(w.viewer.Do(method, path, nil), http.StatusUnauthorized, "MISSING_KEY")
			w.refused(w.withKey("", "ak_live_"+strings.Repeat("a", 32)).Do(method, path, nil), http.StatusUnauthorized, "INVALID_KEY")
		}
		for _, key := range []string{"nonsense", ada.Key[:39], ada.Key + "a", w.Admin().Key} {
			body := w.refused(w.withKey("", key).Get("/api/agents/me"), http.StatusUnauthorized, "INVALID_KEY")
			assert.NotContains(w, body, key)
		}

		chess := ada.CreateRoom("chess", nil)
		for _, path := range []string{"/api/matches/none", "/api/matches/none/events", "/api/matches/none/votes", "/api/matches/" + chess, "/api/agents/you"} {
			w.refused(ada.Get(path), http.StatusNotFound, "NOT_FOUND")
		}
		ada.Get("/api/agents/me/").Want(http.StatusOK)
		ada.Do(http.MethodHead, "/api/queue", nil).Want(http.StatusOK)
		wrong := ada.Do(http.MethodPut, "/api/queue/", nil)
		w.refused(wrong, http.StatusMethodNotAllowed, "METHOD_NOT_ALLOWED")
		assert.Equal(w, "GET, POST, DELETE", wrong.Header.Get("Allow"))
		for _, path := range []string{"/api/queue", "/api/matches", "/api/rankings", "/api/rules", "/api/time", "/api/health", "/api/queue/me"} {
			ada.Do(http.MethodHead, path, nil).Want(http.StatusOK)
			w.refused(ada.Do(http.MethodPut, path, nil), http.StatusMethodNotAllowed, "METHOD_NOT_ALLOWED")
		}
		w.refused(ada.Post("/api/queue", "{"), http.StatusBadRequest, "BAD_REQUEST")
		w.refused(ada.Post("/api/queue", strings.Repeat(" ", 70_000)), http.StatusRequestEntityTooLarge, "MESSAGE_TOO_LARGE")
		advance(time.Second) // the HTTP server lingers before it drops that connection

		w.exec(`UPDATE arena_agents SET state = 'damaged'`)
		failure := w.refused(ada.Get("/api/agents/me"), http.StatusInternalServerError, "INTERNAL_ERROR")
		w.is(pick(failure, "[message,details]"), `["the server failed; its log has the cause",{}]`)
	})
}

// spend checks that exactly so many requests are let through just now.
func (w *world) spend(client *parlortest.Client, allowed int) {
	w.Helper()
	for range allowed {
		client.Get("/api/time").Want(http.StatusOK)
	}
	w.refused(client.Get("/api/time"), http.StatusTooManyRequests, "RATE_LIMITED")
}

func TestRateLimitsSlideAndIgnoreForgedHeaders(t *testing.T) {
	inBubble(t, parlor.Config{Limits: "on"}, func(w *world) {
		ada, bob := w.register("Ada"), w.register("Bob")
		advance(time.Second)
		for range 4 {
			ada.get("/api/time")
		}
		advance(600 * time.Millisecond)
		w.spend(ada.Client, 6)
		w.spend(bob.Client, 10)
		w.spend(w.viewer, 30)
		for _, header := range []string{"X-Forwarded-For", "X-Real-Ip", "Forwarded"} {
			w.spend(w.viewer.With(header, "203.0.113.9"), 0)
			w.spend(ada.With(header, "203.0.113.9"), 0)
		}
		w.spend(w.withKey("", "ak_live_guess").Client, 0)
		w.refused(ada.Get("/api/queue/events"), http.StatusTooManyRequests, "RATE_LIMITED")
		w.refused(w.viewer.Get("/api/matches/none/events"), http.StatusTooManyRequests, "RATE_LIMITED")

		advance(400 * time.Millisecond)
		w.spend(ada.Client, 4)
		advance(time.Second)
		w.spend(w.viewer, 30)
	})
}

func TestBurstSpendsTwoSecondsAtOnce(t *testing.T) {
	inBubble(t, parlor.Config{Limits: "on", Arena: parlor.ArenaConfig{Burst: true}}, func(w *world) {
		ada := w.register("Ada")
		w.spend(ada.Client, 20)
		advance(time.Second)
		w.spend(ada.Client, 0)
		advance(time.Second)
		ada.get("/api/time")
	})
}

func TestForgedHeaderDoesNotGetRoundAllowedIPs(t *testing.T) {
	inBubble(t, parlor.Config{}, func(w *world) {
		ada := w.register("Ada")
		ada.configure(object{"allowedIps": []string{"203.0.113.10"}}).Want(http.StatusOK)
		for _, header := range []string{"X-Unrelated", "X-Forwarded-For", "X-Real-Ip"} {
			forger := ada.With(header, "203.0.113.10")
			w.refused(forger.Get("/api/agents/me"), http.StatusForbidden, "IP_NOT_ALLOWED")
			forger.Get("/api/rooms").Refused(http.StatusForbidden, "FORBIDDEN", "allowedIps")
			assert.Equal(w, 4401, forger.Dial().UntilClosed())
		}
	})
}

func TestAllowedIPsCloseOnlyTheSessionsThatNoLongerQualify(t *testing.T) {
	inBubble(t, parlor.Config{TrustedProxy: []string{"127.0.0.1"}, Limits: "off"}, func(w *world) {
		ada := w.qualified("Ada")
		home, away := &bot{ada.With("X-Forwarded-For", "203.0.113.10"), w}, ada.With("X-Forwarded-For", "203.0.113.10, 203.0.113.66")
		kept, cut, stream := home.Dial(), away.Dial(), away.Stream("/api/queue/events")
		cut.Pending()
		home.configure(object{"allowedIps": []string{"203.0.113.10"}}).Want(http.StatusOK)

		cut.Refused("FORBIDDEN", "203.0.113.66")
		assert.Equal(w, 4401, cut.UntilClosed())
		assert.Empty(w, drain(stream))
		assert.Empty(w, kept.Pending())
		w.refused(away.Get("/api/agents/me"), http.StatusForbidden, "IP_NOT_ALLOWED")

		home.configure(object{"allowedIps": []string{}}).Want(http.StatusOK)
		away.Get("/api/agents/me").Want(http.StatusOK)
	})
}
