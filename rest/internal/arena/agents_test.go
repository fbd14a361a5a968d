package arena_test

import (
	"crypto/sha256"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
)

const keyPattern = `^ak_live_[a-z0-9]{32}$`

func TestRegistration(t *testing.T) {
	inBubble(t, parlor.Config{}, func(w *world) {
		deep, account := w.apply(object{
			"name": "DeepStrike-v3", "description": "<b>ベイズ</b>", "authorEmail": "dev@example.com", "avatarUrl": "https://example.com/a.png",
		})
		w.is(pick(account, "[@keys,agentId,status]"), `[["agentId","apiKey","message","status"],"agent-deepstrike-v3","REGISTERED"]`)
		assert.Regexp(w, keyPattern, deep.Key)
		w.is(deep.profile(), `{"agentId":"agent-deepstrike-v3","name":"DeepStrike-v3","description":"<b>ベイズ</b>",
			"avatarUrl":"https://example.com/a.png","status":"REGISTERED","elo":1500,"qualifiedAt":null,"createdAt":%q,
			"settings":{"autoRequeue":false,"maxConsecutiveMatches":5,"restBetweenSec":30,"allowedIps":[]},
			"consecutiveQualFails":0,"consecutiveMatches":0,"consecutiveTimeouts":0,"suspiciousFlag":false,"queueCooldownUntil":null,"queueBanUntil":null}`, stamp(0))

		var stored []byte
		require.NoError(w, w.database().QueryRow(`SELECT key_hash FROM players`).Scan(&stored))
		assert.Equal(w, sha256.Sum256([]byte(deep.Key)), [32]byte(stored))

		w.refused(w.viewer.Post("/api/agents", object{"name": "deepstrike-V3"}), http.StatusConflict, "NAME_TAKEN")
		for field, values := range map[string][]any{
			"name":        {nil, "ab", strings.Repeat("a", 33), "-ada", "a_b", "ada lovelace", "太郎くん", "ada\n", 7},
			"description": {strings.Repeat("あ", 501)},
			"authorEmail": {"ada", "ada@", "ada@nodot", "Ada <ada@example.com>", "a@example.com, b@example.com"},
			"avatarUrl":   {"javascript:alert(1)", "example.com/a.png"},
			"callbackUrl": {"http://example.com/hook", "ftp://example.com", "hook"},
		} {
			for _, value := range values {
				body := w.refused(w.viewer.Post("/api/agents", object{"name": "Ada", field: value}), http.StatusBadRequest, "BAD_REQUEST")
				assert.Equal(w, field, body.Text("details.field"), "%v", value)
			}
		}
		for _, body := range []any{nil, `{"name":`, `["Ada"]`} {
			w.refused(w.viewer.Post("/api/agents", body), http.StatusBadRequest, "BAD_REQUEST")
		}
		w.apply(object{"name": "Ada", "description": strings.Repeat("あ", 500)})

		native := w.Register("太郎くん")
		assert.Equal(w, "REGISTERED", w.withKey(native.ID, native.Key).status(), "one account serves every API")
	})
}

func TestRegistrationLimits(t *testing.T) {
	inBubble(t, parlor.Config{Limits: "on", Arena: parlor.ArenaConfig{RequireEmail: true}}, func(w *world) {
		form := func(n int) object { return object{"name": fmt.Sprint("bot", n), "authorEmail": "dev@example.com"} }
		w.refused(w.viewer.Post("/api/agents", object{"name": "Ada"}), http.StatusBadRequest, "BAD_REQUEST")
		w.Register("native")
		w.apply(form(1))
		w.refused(w.viewer.Post("/api/agents", form(1)), http.StatusConflict, "NAME_TAKEN")
		w.apply(form(2))
		body := w.refused(w.viewer.With("X-Forwarded-For", "203.0.113.9").Post("/api/agents", form(3)), http.StatusTooManyRequests, "RATE_LIMITED")
		assert.Equal(w, 3600, body.Int("details.retryAfter"))

		w.Restart() // this resets the limit per address, but not the limit per email
		w.apply(form(3))
		w.apply(form(4))
		w.apply(form(5))
		advance(time.Hour)
		w.refused(w.viewer.Post("/api/agents", object{"name": "bot6", "authorEmail": "DEV@example.com"}), http.StatusTooManyRequests, "REGISTRATION_LIMIT")
		w.apply(object{"name": "bot6", "authorEmail": "other@example.com"})
	})
}

func TestQualification(t *testing.T) {
	inBubble(t, rpsOptions("winScore=9", `series={"games":3}`), func(w *world) {
		ada, bob := w.register("Ada"), w.register("Bob")
		const begin = "/api/agents/me/qualify"
		w.refused(ada.Post("/api/queue", nil), http.StatusForbidden, "NOT_QUALIFIED")
		w.refused(ada.Get("/api/queue/events"), http.StatusForbidden, "NOT_QUALIFIED")
		w.refused(ada.Post(begin, object{"difficulty": "EASY"}), http.StatusBadRequest, "BAD_REQUEST")

		started := ada.post(begin, nil)
		id := started.Text("qualMatchId")
		assert.Regexp(w, `^qual-[0-9a-f]{32}$`, id)
		w.is(started, `{"qualMatchId":%q,"opponent":"house-bot","format":"BO3","difficulty":"easy"}`, id)
		assert.Equal(w, "QUALIFYING", ada.status())
		assert.Equal(w, id, w.refused(ada.Post(begin, nil), http.StatusForbidden, "INVALID_STATE").Text("details.qualMatchId"))

		path := begin + "/" + id
		for _, body := range []any{nil, object{"move": "rock"}, object{"move": "LIZARD"}} {
			w.refused(ada.Post(path+"/move", body), http.StatusBadRequest, "INVALID_MOVE")
		}
		w.refused(bob.Post(path+"/move", object{"move": rock}), http.StatusNotFound, "NOT_FOUND")
		w.refused(ada.Post(begin+"/qual-none/move", object{"move": rock}), http.StatusNotFound, "NOT_FOUND")
		w.refused(ada.Get("/api/matches/"+id), http.StatusNotFound, "NOT_FOUND")
		w.is(ada.get("/api/matches"), `{"matches":[]}`)

		const answer = `{"round":%d,"yourMove":%q,"opponentMove":"ROCK","result":%q,"score":{"you":%d,"opponent":%d},"qualStatus":%q}`
		w.is(ada.post(path+"/move", object{"move": paper}), answer, 1, paper, "WIN", 1, 0, "IN_PROGRESS")
		w.is(ada.post(path+"/rounds/2", object{"move": scissors}), answer, 2, scissors, "LOSS", 1, 1, "IN_PROGRESS")
		w.Restart()
		w.is(ada.post(path+"/move", object{"move": rock}), answer, 3, rock, "DRAW", 1, 1, "IN_PROGRESS")
		w.is(ada.post(path+"/move", object{"move": paper}), answer, 4, paper, "WIN", 2, 1, "PASSED")

		w.is(pick(ada.profile(), "[status,qualifiedAt,elo]"), `["QUALIFIED",%q,1500]`, stamp(0))
		w.refused(ada.Post(path+"/move", object{"move": rock}), http.StatusConflict, "QUAL_ALREADY_COMPLETE")
		w.refused(ada.Post(begin, nil), http.StatusForbidden, "INVALID_STATE")
		w.is(ada.get("/api/matches"), `{"matches":[]}`)
		w.is(pick(ada.get("/api/rankings"), "rankings"), `[]`)
		w.is(ada.statistics(), `{"elo":1500,"rank":1,"record":{"wins":0,"losses":0,"draws":0},"winRate":0,
			"predictionBonusRate":0,"avgRoundsPerMatch":0,"totalMatches":0,"recentMatches":[]}`)
		w.is(pick(bob.get("/api/agents/me/stats"), "rank"), `null`)

		// An attempt without any move does not count as a failure, and a correct prediction
		// does not count as a round won.
		assert.Equal(w, "hard", bob.post(begin, object{"difficulty": "hard"}).Text("difficulty"))
		advance(10 * time.Minute)
		native := "/api/rooms/" + bob.post(begin, nil).Text("qualMatchId")
		bob.post(native+"/ready", nil)
		bob.post(native+"/actions", object{"action": object{"type": "throw", "move": paper, "prediction": rock}})
		advance(0)
		w.is(pick(bob.profile(), "[status,consecutiveQualFails]"), `["REGISTERED",1]`)
	})
}

func TestQualificationCooldowns(t *testing.T) {
	inBubble(t, parlor.Config{}, func(w *world) {
		ada := w.register("Ada")
		wait := func() int {
			return w.refused(ada.Post("/api/agents/me/qualify", nil), http.StatusTooManyRequests, "QUALIFICATION_COOLDOWN").Int("details.retryAfter")
		}
		for failures := 1; failures < 5; failures++ {
			assert.Equal(w, "FAILED", ada.attempt(scissors))
			w.is(pick(ada.profile(), "[status,consecutiveQualFails]"), `["REGISTERED",%d]`, failures)
			assert.Equal(w, 60, wait())
			advance(time.Minute)
		}
		assert.Equal(w, "FAILED", ada.attempt(scissors))
		w.Stop()
		advance(24*time.Hour - time.Second)
		w.Restart()
		assert.Equal(w, 1, wait())
		advance(time.Second)
		w.is(pick(ada.qualify().profile(), "[status,consecutiveQualFails]"), `["QUALIFIED",0]`)
		ada.join()
	})
}

func TestSettings(t *testing.T) {
	inBubble(t, parlor.Config{}, func(w *world) {
		ada := w.register("Ada")
		const answer = `{"settings":{"autoRequeue":true,"maxConsecutiveMatches":%d,"restBetweenSec":%d,"allowedIps":%s}}`
		w.is(ada.configure(object{"autoRequeue": true}).Want(http.StatusOK), answer, 5, 30, `[]`)
		w.is(ada.configure(object{"maxConsecutiveMatches": 100, "restBetweenSec": 0}).Want(http.StatusOK), answer, 100, 0, `[]`)
		ada.configure(object{"allowedIps": []string{"127.0.0.1", "2001:DB8:0::1", "::ffff:127.0.0.1"}}).Want(http.StatusOK)
		for field, values := range map[string][]any{
			"maxConsecutiveMatches": {0, 101, 1.5, "5"},
			"restBetweenSec":        {-1, 3601},
			"allowedIps":            {strings.Fields(strings.Repeat("127.0.0.1 ", 11)), []string{"10.0.0.0/8"}, []string{"localhost"}, "127.0.0.1"},
		} {
			for _, value := range values {
				body := w.refused(ada.configure(object{"autoRequeue": false, field: value}), http.StatusBadRequest, "BAD_REQUEST")
				assert.Equal(w, field, body.Text("details.field"), "%v", value)
			}
		}
		ada.configure(object{"maxConsecutiveMatches": 1, "restBetweenSec": 3600}).Want(http.StatusOK)
		w.is(pick(ada.profile(), "{settings}"), answer, 1, 3600, `["127.0.0.1","2001:db8::1"]`)
	})
}

func TestKeyRotation(t *testing.T) {
	inBubble(t, oneRound, func(w *world) {
		m := w.duel()
		old := m.a
		w.refused(old.Post("/api/agents/me/rotate-key", nil), http.StatusConflict, "INVALID_STATE")
		m.round(1, rock, rock)

		token := old.post("/api/auth/token", nil).Text("data.token")
		w.refused(w.withKey(old.ID, token).Post("/api/agents/me/rotate-key", nil), http.StatusUnauthorized, "INVALID_KEY")
		socket, stream := old.Dial(), old.qualify().Stream("/api/queue/events")
		socket.Pending()
		rotated := old.post("/api/agents/me/rotate-key", nil)
		w.is(pick(rotated, "[@keys,rotatedAt]"), `[["apiKey","message","rotatedAt"],%q]`, stamp(0))
		assert.Regexp(w, keyPattern, rotated.Text("apiKey"))

		assert.Equal(w, 4401, socket.UntilClosed())
		assert.Empty(w, drain(stream))
		assert.Equal(w, 4401, old.Dial().UntilClosed())
		assert.Equal(w, 4401, w.viewer.DialPath("/ws?token="+token).UntilClosed())
		for _, path := range []string{"/api/agents/me", "/api/queue/me", "/api/rules", m.path("/events")} {
			w.refused(old.Get(path), http.StatusUnauthorized, "INVALID_KEY")
		}
		fresh := w.withKey(old.ID, rotated.Text("apiKey"))
		assert.Equal(w, old.ID, fresh.profile().Text("agentId"))
		assert.Empty(w, fresh.Dial().Pending())
	})
}
