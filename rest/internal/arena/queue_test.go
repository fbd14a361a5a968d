package arena_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
)

const idle = `{"status":"NOT_IN_QUEUE"}`

func TestQueueLifecycle(t *testing.T) {
	inBubble(t, parlor.Config{}, func(w *world) {
		ada, bob := w.qualified("Ada"), w.qualified("Bob")
		stream := ada.Stream("/api/queue/events")
		w.is(ada.place(), idle)
		w.is(w.viewer.Get("/api/queue").Want(http.StatusOK), `{"queue":[],"queueLength":0,"currentMatch":null}`)

		joined := ada.post("/api/queue", object{"preferredFormat": "BO3"})
		assert.Regexp(w, `^q-\w+$`, joined.Text("queueId"))
		w.is(pick(joined, "[position,estimatedWaitSec]"), `[1,30]`)
		w.is(w.next(stream, "POSITION_UPDATE"), `{"position":1,"estimatedWaitSec":30}`)
		w.refused(ada.Post("/api/queue", nil), http.StatusConflict, "ALREADY_IN_QUEUE")
		advance(7 * time.Second)
		assert.Equal(w, "QUEUED", ada.status())
		w.is(ada.place(), `{"status":"QUEUED","position":1,"estimatedWaitSec":30,"currentMatch":null}`)
		w.is(w.viewer.Get("/api/queue").Body,
			`{"queue":[{"position":1,"agentId":"agent-ada","name":"Ada","elo":1500,"waitingSec":7}],"queueLength":1,"currentMatch":null}`)
		w.is(w.next(ada.With("Last-Event-ID", "1").Stream("/api/queue/events"), "POSITION_UPDATE"), `{"position":1,"estimatedWaitSec":30}`)

		w.is(ada.leave().Want(http.StatusOK), `{"status":"LEFT","removedAt":%q,"reason":"MANUAL"}`, stamp(0))
		w.is(ada.leave().Want(http.StatusOK), `{"status":"NOT_IN_QUEUE","removedAt":null,"reason":null}`)
		w.is(w.next(stream, "REMOVED"), `{"reason":"MANUAL"}`)
		assert.Equal(w, "QUALIFIED", ada.status())

		m := w.pair(ada, bob)
		const assigned = `"matchId":%q,"opponent":{"id":"agent-bob","name":"Bob","elo":1500},"readyDeadline":%q}`
		w.is(ada.place(), `{"status":"MATCHED",`+assigned, m.id, stamp(30*time.Second))
		w.next(stream, "POSITION_UPDATE")
		w.is(w.next(stream, "MATCH_ASSIGNED"), `{"source":"queue",`+assigned, m.id, stamp(30*time.Second))
		w.is(w.next(stream, "REMOVED"), `{"reason":"MATCHED"}`)
		assert.Equal(w, m.id, w.next(bob.Stream("/api/queue/events"), "MATCH_ASSIGNED").Text("matchId"), "a late listener is told too")
		assert.Equal(w, "MATCHED", ada.status())
		w.refused(ada.Post("/api/queue", nil), http.StatusForbidden, "NOT_QUALIFIED")

		m.start().round(1, rock, scissors)
		assert.Equal(w, "IN_MATCH", ada.status())
		w.is(ada.place(), `{"status":"NOT_IN_QUEUE","matchId":%q}`, m.id)
		w.refused(ada.leave(), http.StatusForbidden, "INVALID_STATE")
		w.refused(ada.Post("/api/queue", nil), http.StatusForbidden, "NOT_QUALIFIED")
		w.refused(ada.Get("/api/queue/events"), http.StatusForbidden, "NOT_QUALIFIED")
		w.is(pick(w.viewer.Get("/api/queue").Body, "currentMatch"), `{"matchId":%q,"round":1,"score":"1:0","status":"RUNNING",
			"agentA":{"id":"agent-ada","name":"Ada","elo":1500},"agentB":{"id":"agent-bob","name":"Bob","elo":1500}}`, m.id)

		advance(time.Second)
		second := w.pair(w.qualified("Cyd"), w.qualified("Dee"))
		assert.Equal(w, second.id, w.viewer.Get("/api/queue").Body.Text("currentMatch.matchId"), "matches run side by side")
	})
}

func TestOnlyHeartbeatsKeepAPlace(t *testing.T) {
	inBubble(t, parlor.Config{}, func(w *world) {
		ada := w.qualified("Ada")
		lapsesAfter := func(d time.Duration) {
			w.Helper()
			advance(d - time.Second)
			assert.Equal(w, "QUEUED", ada.status())
			advance(time.Second)
			assert.Equal(w, "QUALIFIED", ada.status())
		}
		ada.join()
		lapsesAfter(time.Minute)
		w.is(ada.place(), idle)

		ada.join()
		advance(50 * time.Second)
		ada.place()
		lapsesAfter(time.Minute)

		ada.join()
		stream, opened := ada.Stream("/api/queue/events"), time.Now()
		w.next(stream, "POSITION_UPDATE")
		for beat := 1; beat <= 8; beat++ {
			event, _ := stream.Read()
			assert.Equal(w, "heartbeat", event.Comment)
			assert.Equal(w, time.Duration(beat)*15*time.Second, time.Since(opened))
		}
		advance(7 * time.Second)
		stream.Close()
		lapsesAfter(time.Minute)
	})
}

func TestJoiningAfterThreeLeavesBringsTheCooldown(t *testing.T) {
	inBubble(t, parlor.Config{}, func(w *world) {
		ada := w.qualified("Ada")
		fidget := func(times int) {
			for range times {
				ada.join()
				ada.leave().Want(http.StatusOK)
				ada.leave().Want(http.StatusOK)
			}
		}
		fidget(2)
		advance(5 * time.Minute)
		fidget(3)
		assert.Equal(w, 300, w.refused(ada.Post("/api/queue", nil), http.StatusTooManyRequests, "QUEUE_COOLDOWN").Int("details.retryAfter"))
		assert.Equal(w, stamp(5*time.Minute), ada.profile().Text("queueCooldownUntil"))
		advance(5*time.Minute - time.Second)
		w.refused(ada.Post("/api/queue", nil), http.StatusTooManyRequests, "QUEUE_COOLDOWN")
		advance(time.Second)
		ada.join()
	})
}

func TestThirdReadyForfeitInAnHourBansFromTheQueueEverywhere(t *testing.T) {
	inBubble(t, parlor.Config{}, func(w *world) {
		ada, bob := w.qualified("Ada"), w.qualified("Bob")
		forfeit := func() {
			ada.post(w.pair(ada, bob).path("/ready"), nil)
			advance(30 * time.Second)
		}
		forfeit()
		advance(time.Hour)
		w.pair(ada, bob)
		advance(30 * time.Second) // neither came, which counts against neither
		forfeit()
		forfeit()
		stream := bob.Stream("/api/queue/events")
		forfeit()
		stream.Until("REMOVED")
		w.is(w.next(stream, "REMOVED"), `{"reason":"BANNED"}`)

		w.Restart()
		w.is(pick(bob.profile(), "[status,elo,queueBanUntil]"), `["QUALIFIED",1440,%q]`, stamp(15*time.Minute))
		w.is(pick(bob.get("/api/agents/me/stats"), "[rank,totalMatches,recentMatches]"), `[2,0,[]]`)
		assert.Equal(w, 900, w.refused(bob.Post("/api/queue", nil), http.StatusForbidden, "QUEUE_BANNED").Int("details.retryAfter"))
		assert.Equal(w, "QUEUE_BANNED", bob.Post("/api/match/start", object{"gameId": "rps"}).Body.Text("error.code"))
		socket := bob.Dial()
		socket.Send(object{"type": "queue", "gameId": "rps"})
		socket.Refused("QUEUE_BANNED", "15m")
		socket.Send(object{"type": "queue", "gameId": "chess"})
		socket.Until("queued")
		w.challenge(bob, ada)

		advance(15 * time.Minute)
		bob.join()
	})
}

func TestCapHoldsPlayersInLineUntilAMatchEnds(t *testing.T) {
	config := oneRound
	config.Arena.MaxMatches = 1
	inBubble(t, config, func(w *world) {
		m := w.pair(w.qualified("Ada"), w.qualified("Bob")).start()
		cyd, dee, eve := w.qualified("Cyd"), w.qualified("Dee"), w.qualified("Eve")
		for i, b := range []*bot{cyd, dee, eve} {
			assert.Equal(w, i+1, b.join().Int("position"))
		}
		stream := eve.Stream("/api/queue/events")
		assert.Equal(w, 3, w.next(stream, "POSITION_UPDATE").Int("position"))
		cyd.leave().Want(http.StatusOK)
		assert.Equal(w, 2, w.next(stream, "POSITION_UPDATE").Int("position"))
		w.is(pick(dee.place(), "[position,currentMatch]"), `[1,{"matchId":%q,"round":1,"score":"0:0"}]`, m.id)

		ended := time.Now()
		m.round(1, rock, paper)
		assert.Equal(w, dee.ID, w.next(stream, "MATCH_ASSIGNED").Text("opponent.id"))
		assert.Zero(w, time.Since(ended))
	})
}

func TestEloMatchingWidensWithTheWait(t *testing.T) {
	inBubble(t, parlor.Config{Arena: parlor.ArenaConfig{Matching: "elo"}}, func(w *world) {
		ada, bob, cyd, dee := w.qualified("Ada"), w.qualified("Bob"), w.qualified("Cyd"), w.qualified("Dee")
		w.exec(`INSERT INTO ratings VALUES ('rps', 'agent-ada', 1700, 9, 0, 0), ('rps', 'agent-cyd', 1400, 0, 0, 9)`)
		ada.join()
		w.pair(bob, cyd)
		dee.join()
		advance(19 * time.Second)
		assert.Equal(w, "QUEUED", dee.status())
		advance(time.Second)
		w.matchOf(ada, dee)
	})
}

func TestAutoRequeue(t *testing.T) {
	inBubble(t, oneRound, func(w *world) {
		ada, bob := w.qualified("Ada"), w.qualified("Bob")
		m := w.pair(ada, bob).start()
		ada.configure(object{"autoRequeue": true, "restBetweenSec": 20, "maxConsecutiveMatches": 2}).Want(http.StatusOK)
		requeuesAfter := func(d time.Duration, meanwhile string) {
			w.Helper()
			advance(d - time.Second)
			assert.Equal(w, meanwhile, ada.status())
			advance(time.Second)
			assert.Equal(w, "QUEUED", ada.status())
			bob.join()
			m = w.matchOf(ada, bob)
		}
		m.round(1, rock, paper)
		assert.Equal(w, 1, ada.profile().Int("consecutiveMatches"))
		w.Restart()
		requeuesAfter(20*time.Second, "POST_MATCH")

		m.start().round(1, rock, paper)
		w.refused(ada.Post("/api/queue", nil), http.StatusForbidden, "NOT_QUALIFIED")
		requeuesAfter(5*time.Minute, "RESTING")

		ada.post(m.path("/ready"), nil) // and is left waiting
		requeuesAfter(50*time.Second, "QUALIFIED")

		advance(55 * time.Second) // she misses this one herself
		assert.Equal(w, "QUALIFIED", ada.status())

		for _, callOff := range []func(){func() { ada.leave() }, func() { ada.configure(object{"autoRequeue": false}) }} {
			w.pair(ada, bob).start().round(1, rock, paper)
			callOff()
			advance(25 * time.Second)
			assert.Equal(w, "POST_MATCH", ada.status())
		}
	})
}

func TestChallenge(t *testing.T) {
	inBubble(t, oneRound, func(w *world) {
		ada, bob, cyd := w.register("Ada"), w.qualified("Bob"), w.register("Cyd")
		const path = "/api/queue/challenge"
		w.refused(ada.Post(path, nil), http.StatusBadRequest, "BAD_REQUEST")
		w.refused(ada.Post(path, object{"opponentId": ada.ID}), http.StatusBadRequest, "BAD_REQUEST")
		w.refused(ada.Post(path, object{"opponentId": "agent-nobody"}), http.StatusNotFound, "NOT_FOUND")

		bob.join()
		stream := bob.Stream("/api/queue/events")
		w.next(stream, "POSITION_UPDATE")
		trap := match{w, cyd.CreateRoom("rps", object{"commitSec": 0.01}, cyd.ID, bob.ID), cyd, bob}
		advance(time.Second)
		m := w.challenge(ada, bob)
		w.is(pick(w.next(stream, "MATCH_ASSIGNED"), "[matchId,source]"), `[%q,"challenge"]`, m.id)
		w.is(pick(bob.place(), "[status,invitations.#.matchId]"), `["QUEUED",[%q,%q]]`, trap.id, m.id)
		w.refused(ada.Post(path, object{"opponentId": cyd.ID}), http.StatusForbidden, "INVALID_STATE")

		bob.post(m.path("/ready"), nil)
		w.is(w.next(stream, "REMOVED"), `{"reason":"MATCHED"}`)
		w.refused(bob.Post(trap.path("/ready"), nil), http.StatusForbidden, "INVALID_STATE")
		m.start().round(1, paper, rock)
		advance(time.Minute)
		w.is(pick(bob.profile(), "[status,elo]"), `["POST_MATCH",1484]`)
		w.is(pick(ada.profile(), "[status,elo]"), `["REGISTERED",1516]`)
	})
}
