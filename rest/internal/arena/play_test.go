package arena_test

import (
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

const (
	waiting   = `{"status":"READY","waitingFor":"opponent"}`
	committed = `{"status":"COMMITTED","waitingFor":"opponent"}`
	revealed  = `{"status":"REVEALED","waitingFor":"opponent"}`
)

func (w *world) inactive(r parlortest.Response) {
	w.Helper()
	w.refused(r, http.StatusBadRequest, "ROUND_NOT_ACTIVE")
}

// lastRound picks from the last resolved round.
func (m match) lastRound(path string) parlortest.JSON {
	return pick(m.detail(), "rounds|@reverse|0|"+path)
}

func TestReadyCheck(t *testing.T) {
	inBubble(t, oneRound, func(w *world) {
		ada, bob := w.qualified("Ada"), w.qualified("Bob")
		standing := func(adaElo, bobElo int) {
			w.Helper()
			w.is(pick(ada.profile(), "[status,elo]"), `["QUALIFIED",%d]`, adaElo)
			w.is(pick(bob.profile(), "[status,elo]"), `["QUALIFIED",%d]`, bobElo)
		}
		m := w.pair(ada, bob)
		w.refused(w.register("Eve").Post(m.path("/ready"), nil), http.StatusForbidden, "NOT_YOUR_MATCH")
		w.inactive(m.commit(ada, 1, rock))
		advance(30 * time.Second)
		standing(1500, 1500)

		for i, late := range []time.Duration{0, time.Millisecond} {
			m = w.pair(ada, bob)
			w.is(ada.post(m.path("/ready"), nil), waiting)
			w.is(pick(m.detail(), "match.[status,currentPhase,readyA,readyB]"), `["RUNNING","READY_CHECK",true,false]`)
			<-time.After(30*time.Second + late)
			w.refused(bob.Post(m.path("/ready"), nil), http.StatusConflict, "MATCH_NOT_IN_READY_CHECK")
			w.is(ada.post(m.path("/ready"), nil), waiting)
			standing(1500, 1485-15*i)
			w.is(pick(m.detail(), "[match.status,match.winnerId,match.reason,eloChanges]"), `["FINISHED",null,"no_show",{"agent-ada":0,"agent-bob":-15}]`)
			w.is(w.next(bob.Stream(m.path("/events")), "MATCH_FINISHED"),
				`{"winner":null,"finalScore":{"you":0,"opponent":0},"eloChange":-15,"reason":"no_show"}`)
		}

		m = w.pair(ada, bob)
		advance(30*time.Second - time.Millisecond)
		deadline := stamp(30 * time.Second)
		for _, next := range []func(){func() { assert.Equal(w, "COMMIT", m.detail().Text("match.currentPhase")) }, func() { m.round(1, rock, rock) }, func() {}} {
			w.is(bob.post(m.path("/ready"), nil), waiting)
			w.is(ada.post(m.path("/ready"), nil), `{"status":"STARTING","firstRound":1,"commitDeadline":%q}`, deadline)
			advance(time.Second)
			next()
		}
	})
}

func TestBadCommitsAndRevealsMayBeTriedAgain(t *testing.T) {
	inBubble(t, parlor.Config{}, func(w *world) {
		m := w.duel()
		ada, bob, eve, hash := m.a, m.b, w.register("Eve"), hashOf(rock, salt)
		refuse := func(phase string, bodies map[string][]object) {
			w.Helper()
			for code, list := range bodies {
				for _, body := range list {
					w.refused(m.send(ada, 1, phase, body), http.StatusBadRequest, code)
				}
			}
			good := object{"hash": hash, "move": rock, "salt": salt}
			w.refused(m.send(eve, 1, phase, good), http.StatusForbidden, "NOT_YOUR_MATCH")
			w.inactive(m.send(ada, 0, phase, good))
			w.inactive(m.send(ada, 2, phase, good))
			w.refused(ada.Post(m.path("/rounds/one/"+phase), good), http.StatusBadRequest, "BAD_REQUEST")
			good["agentId"] = bob.ID
			w.refused(m.send(ada, 1, phase, good), http.StatusForbidden, "NOT_YOUR_MATCH")
		}
		w.inactive(m.reveal(ada, 1, rock))
		refuse("commit", map[string][]object{
			"BAD_REQUEST":         {{}, {"hash": hash, "agentId": 7}},
			"INVALID_HASH_FORMAT": {{"hash": 7}, {"hash": strings.ToUpper(hash)}, {"hash": hash[1:]}, {"hash": hash + "\n"}},
			"INVALID_PREDICTION":  {{"hash": hash, "prediction": "rock"}, {"hash": hash, "prediction": ""}, {"hash": hash, "prediction": 0}},
		})
		w.is(m.send(ada, 1, "commit", object{"agentId": ada.ID, "hash": hash, "prediction": nil}).Want(http.StatusOK), committed)
		w.inactive(m.reveal(ada, 1, rock))
		m.commit(bob, 1, scissors).Want(http.StatusOK)

		badSalts := []object{{"move": rock, "salt": 1234567890123456}}
		for _, bad := range []string{salt[1:], strings.Repeat("a", 65), " " + salt, salt + "\n", salt + " a", salt + "é", salt + "\x7f", "x"} {
			badSalts = append(badSalts, object{"move": rock, "salt": bad})
		}
		refuse("reveal", map[string][]object{
			"BAD_REQUEST":  {{"move": rock}, {"salt": salt}},
			"INVALID_MOVE": {{"move": 1, "salt": salt}, {"move": "rock", "salt": salt}, {"move": " ROCK", "salt": salt}, {"move": "ROCK ", "salt": salt}},
			"INVALID_SALT": badSalts,
		})
		w.is(m.reveal(ada, 1, rock).Want(http.StatusOK), revealed)
		m.reveal(bob, 1, scissors).Want(http.StatusOK)
		w.is(m.lastRound("[winner,pointsA,pointsB]"), `["A",1,0]`)
		w.inactive(m.commit(ada, 2, rock))

		for i, vector := range [][3]string{
			{paper, "Z9Y8X7W6V5U4T3S2", "e501a2c1507c36b5a7b684516f9787ca5cadf0d0f59e7a9830fef460b6ad12f2"},
			{scissors, "!QAZ2wsx#EDC4rfv", "e4b9ab7cf765ad37db3d10a1dad7b273be3a9f9abf6cd2a9d8c0718bd81a0640"},
			{rock, "A1b2C3d4E5f6G7h8", "5133c2127ce6275f98323c88be404abfc5e927039185502ab3c029c0aae9ba3d"},
		} {
			advance(interval)
			m.send(ada, i+2, "commit", object{"hash": vector[2]}).Want(http.StatusOK)
			m.commit(bob, i+2, rock).Want(http.StatusOK)
			w.is(m.send(ada, i+2, "reveal", object{"move": vector[0], "salt": vector[1]}).Want(http.StatusOK), revealed)
			m.reveal(bob, i+2, rock).Want(http.StatusOK)
		}
	})
}

func TestRepeatsGetTheFirstAnswerAndChangeNothing(t *testing.T) {
	inBubble(t, rpsOptions("maxRounds=3"), func(w *world) {
		m := w.duel()
		ada, bob := m.a, m.b
		atOnce := func(send func() parlortest.Response, want string) {
			var all sync.WaitGroup
			for range 4 {
				all.Go(func() { w.is(send().Body, "%s", want) })
			}
			all.Wait()
		}
		mismatch := func(r parlortest.Response) {
			w.Helper()
			w.refused(r, http.StatusUnprocessableEntity, "HASH_MISMATCH")
		}
		atOnce(func() parlortest.Response { return m.commit(ada, 1, rock) }, committed)
		w.is(m.commit(ada, 1, paper).Want(http.StatusOK), committed)
		atOnce(func() parlortest.Response { return m.commit(bob, 1, scissors) }, committed)
		atOnce(func() parlortest.Response { return m.reveal(ada, 1, rock) }, revealed)
		atOnce(func() parlortest.Response { return m.reveal(bob, 1, scissors) }, revealed)
		w.is(pick(m.detail(), "[rounds.#.moveA,match.scoreA]"), `[["ROCK"],1]`)

		advance(interval)
		m.commitBoth(2, rock, scissors)
		mismatch(m.reveal(ada, 2, paper))
		mismatch(m.reveal(ada, 2, rock))
		m.reveal(bob, 2, scissors).Want(http.StatusOK)
		w.is(m.lastRound("[winner,moveA,hashMismatchA,pointsA,pointsB]"), `["B",null,true,0,1]`)

		advance(interval)
		m.commitBoth(3, rock, paper)
		m.reveal(ada, 3, rock).Want(http.StatusOK)
		mismatch(m.send(bob, 3, "reveal", object{"move": paper, "salt": strings.ToLower(salt)}))

		w.Restart()
		w.is(m.commit(ada, 1, rock).Want(http.StatusOK), committed)
		w.is(m.reveal(ada, 1, rock).Want(http.StatusOK), revealed)
		mismatch(m.reveal(ada, 2, rock))
		mismatch(m.reveal(bob, 3, paper))
		w.inactive(m.commit(ada, 4, rock))
		w.is(pick(m.detail(), "[rounds.#.winner,match.winnerId]"), `[["A","B","A"],"agent-ada"]`)
	})
}

func TestTimeouts(t *testing.T) {
	inBubble(t, rpsOptions("winScore=9"), func(w *world) {
		m := w.duel()
		ada, bob := m.a, m.b
		const outcome = "[round,winner,moveA,moveB,commitTimeoutA,commitTimeoutB,revealTimeoutA,revealTimeoutB,scoreA,scoreB]"
		// The test wakes at the same instant as the server's timer, so the request races the timer.
		after := func(d time.Duration) { <-time.After(d) }

		m.commit(ada, 1, rock+">"+rock).Want(http.StatusOK)
		after(30 * time.Second)
		w.inactive(m.commit(bob, 1, rock))
		w.is(m.lastRound(outcome), `[1,"A",null,null,false,true,false,false,1,0]`)
		advance(interval - time.Millisecond)
		w.is(pick(m.detail(), "match.[currentRound,currentPhase]"), `[1,"INTERVAL"]`)
		advance(time.Millisecond)
		w.is(pick(m.detail(), "match.[currentRound,currentPhase]"), `[2,"COMMIT"]`)

		advance(30 * time.Second)
		w.is(m.lastRound(outcome), `[2,"DRAW",null,null,true,true,false,false,1,0]`)

		advance(interval)
		m.commitBoth(3, rock, paper)
		advance(15 * time.Second)
		w.is(m.lastRound(outcome), `[3,"DRAW",null,null,false,false,true,true,1,0]`)

		for i, late := range []time.Duration{0, time.Millisecond} {
			advance(interval)
			m.commitBoth(4+i, rock, scissors)
			m.reveal(bob, 4+i, scissors).Want(http.StatusOK)
			after(15*time.Second + late)
			w.inactive(m.reveal(ada, 4+i, rock))
			w.is(m.lastRound(outcome), `[%d,"B",null,"SCISSORS",false,false,true,false,1,%d]`, 4+i, 1+i)
		}

		advance(interval)
		m.commitBoth(6, rock, scissors)
		advance(15*time.Second - time.Millisecond)
		m.reveal(ada, 6, rock).Want(http.StatusOK)
		m.reveal(bob, 6, scissors).Want(http.StatusOK)
		advance(interval)
		w.is(m.lastRound(outcome), `[6,"A","ROCK","SCISSORS",false,false,false,false,2,2]`)

		m.commit(bob, 7, rock).Want(http.StatusOK)
		advance(30 * time.Second)
		w.is(m.lastRound(outcome), `[7,"B",null,null,true,false,false,false,2,3]`)

		ada.post("/api/rooms/"+m.id+"/resign", nil)
		w.is(pick(ada.get("/api/agents/me/stats"), "[avgRoundsPerMatch,record.losses]"), `[7,1]`)
	})
}

func TestRoomsOfOtherAPIsCanBePlayed(t *testing.T) {
	inBubble(t, oneRound, func(w *world) {
		ada, socketeer := w.qualified("Ada"), w.Register("sock")
		socket := socketeer.Dial()
		socket.Send(object{"type": "queue", "gameId": "rps"})
		socket.Until("queued")
		ada.join()
		m := match{w: w, id: socket.Until("room_assigned").Text("roomId")}
		socket.Join(m.id)
		ada.post(m.path("/ready"), nil)
		socket.Until("turn_started")
		socket.Send(object{"type": "play_action", "roomId": m.id, "action": object{"type": "throw", "move": rock}})
		m.commit(ada, 1, paper).Want(http.StatusOK)
		ada.Stream(m.path("/events")).Until("BOTH_COMMITTED")
		m.reveal(ada, 1, paper).Want(http.StatusOK)
		w.is(pick(socket.Until("match_result"), "payload.[state.rounds.0.plays.#.move,winnerId,ratings.#.after]"), `[["ROCK","PAPER"],"agent-ada",[1484,1516]]`)
		w.is(pick(m.detail(), "[rounds.0.[moveA,moveB],match.winnerId,match.[agentA.elo,agentB.elo]]"), `[["ROCK","PAPER"],"agent-ada",[1484,1516]]`)

		m.id = ada.Post("/api/queue/challenge", object{"opponentId": "house:easy"}).Want(http.StatusCreated).Text("matchId")
		assert.Equal(w, "STARTING", ada.post(m.path("/ready"), nil).Text("status"))
		m.commit(ada, 1, paper).Want(http.StatusOK)
		advance(0)
		m.reveal(ada, 1, paper).Want(http.StatusOK)
		w.is(pick(m.detail(), "eloChanges"), `{"agent-ada":0,"house:easy":0}`)
		assert.Equal(w, 1, ada.get("/api/agents/me/stats").Int("totalMatches"))

		m.id = ada.CreateRoom("rps", nil)
		w.is(pick(m.detail(), "match.[agentA.id,agentB]"), `["agent-ada",null]`)
		assert.Equal(w, "POST_MATCH", ada.status(), "an open seat is no opponent")
		ada.post("/api/rooms/"+m.id+"/resign", nil)
		w.is(pick(ada.get("/api/matches"), "matches.0.[agentB,status]"), `[null,"FINISHED"]`)

		// In a series the rounds count on, and A stays A though the seats swap.
		bob := w.register("Bob")
		m = match{w, ada.CreateRoom("rps", object{"series": object{"games": 2}}, ada.ID, bob.ID), ada, bob}.start()
		m.round(1, paper, rock).round(2, scissors+">"+paper, paper)
		w.is(pick(m.detail(), "[rounds.#.[round,moveA,winner,pointsA],match.[scoreA,scoreB,maxRounds]]"), `[[[1,"PAPER","A",1],[2,"SCISSORS","A",2]],[2,0,2]]`)
		w.is(pick(drain(ada.Stream(m.path("/events")))[6].Data, "[yourMove,prediction]"), `["SCISSORS",{"yours":"PAPER","hit":true}]`)
		assert.Equal(w, 2, ada.get("/api/matches").Int("matches.0.currentRound"))
	})
}
