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

// statistics are an agent's stats without its achievements.
func (b *bot) statistics() parlortest.JSON {
	return pick(b.get("/api/agents/me/stats"), "{elo,rank,record,winRate,predictionBonusRate,avgRoundsPerMatch,totalMatches,recentMatches}")
}

func TestRankedMatchFromRegistrationToStats(t *testing.T) {
	inBubble(t, parlor.Config{}, func(w *world) {
		m := w.pair(w.qualified("Ada"), w.qualified("Bob")).start()
		ada, bob, began := m.a, m.b, stamp(0)
		commitDeadline := stamp(30 * time.Second)
		advance(time.Second)
		m.commitBoth(1, rock+">"+rock, paper)
		committedAt, revealDeadline := stamp(0), stamp(15*time.Second)
		w.is(m.detail(), `{"match":{"id":%q,"seasonId":null,"status":"RUNNING","format":"BO7","maxRounds":12,"currentRound":1,"currentPhase":"REVEAL",
			"agentA":{"id":"agent-ada","name":"Ada","elo":1500},"agentB":{"id":"agent-bob","name":"Bob","elo":1500},
			"scoreA":0,"scoreB":0,"winsA":0,"winsB":0,"readyA":true,"readyB":true,"readyDeadline":null,"phaseDeadline":%q,"winnerId":null,
			"createdAt":%[3]q,"startedAt":%[3]q,"finishedAt":null},"rounds":[],"votes":{"a":0,"b":0},"market":null}`, m.id, revealDeadline, began)
		advance(time.Second)
		m.round(1, rock, paper)
		w.is(pick(m.detail(), "rounds"), `[{"round":1,"moveA":"ROCK","moveB":"PAPER","winner":"B","pointsA":0,"pointsB":1,"scoreA":0,"scoreB":1,
			"predictionBonusA":false,"predictionBonusB":false,"commitHashA":%q,"commitHashB":%q,"saltA":%[3]q,"saltB":%[3]q,
			"committedAtA":%[4]q,"committedAtB":%[4]q,"revealedAtA":%[5]q,"revealedAtB":%[5]q,"resolvedAt":%[5]q,
			"commitDeadline":%[6]q,"revealDeadline":%[7]q,"commitTimeoutA":false,"commitTimeoutB":false,
			"revealTimeoutA":false,"revealTimeoutB":false,"hashMismatchA":false,"hashMismatchB":false}]`,
			hashOf(rock, salt), hashOf(paper, salt), salt, committedAt, stamp(0), commitDeadline, revealDeadline)

		for i, plays := range []string{"ROCK ROCK", "PAPER>ROCK ROCK", "ROCK PAPER", "ROCK PAPER", "ROCK SCISSORS", "ROCK SCISSORS"} {
			advance(interval)
			a, b, _ := strings.Cut(plays, " ")
			m.round(i+2, a, b)
		}
		detail := m.detail()
		w.is(pick(detail, "match.[status,currentPhase,winnerId,scoreA,scoreB,winsA,finishedAt]"), `["FINISHED","FINISHED","agent-ada",4,3,3,%q]`, stamp(0))
		w.is(pick(detail, "match.[eloChangeA,eloChangeB]"), `[16,-16]`)
		w.is(pick(detail, "match.eloUpdatedAt"), `%q`, detail.Text("match.finishedAt"))
		w.is(pick(detail, "[eloChanges,eloUpdatedAt,shareUrl]"), `[{"agent-ada":16,"agent-bob":-16},%q,%q]`, stamp(0), w.URL+"/s/"+m.id)
		w.is(pick(detail, "highlights.#.[round,type,description]"), `[
			[3,"PREDICTION_BONUS","Ada predicted ROCK correctly"], [3,"REVERSAL","Ada came from behind to lead 2:1"],
			[5,"REVERSAL","Bob came from behind to lead 3:2"], [5,"MATCH_POINT","Bob reached match point at 3:2"],
			[6,"CLUTCH","Ada won the round against match point"], [6,"MATCH_POINT","Ada reached match point at 3:3"],
			[7,"CLUTCH","Ada won the round against match point"], [7,"REVERSAL","Ada came from behind to lead 4:3"]]`)

		w.is(pick(ada.profile(), "[status,elo]"), `["POST_MATCH",1516]`)
		w.is(ada.statistics(), `{"elo":1516,"rank":1,"record":{"wins":1,"losses":0,"draws":0},"winRate":1,
			"predictionBonusRate":%v,"avgRoundsPerMatch":7,"totalMatches":1,"recentMatches":[
			{"matchId":%q,"opponent":{"id":"agent-bob","name":"Bob"},"result":"WIN","score":"4:3","eloChange":16,"date":%q}]}`, 1.0/7, m.id, stamp(0))
		w.qualified("Cyd")
		w.register("Dee")
		w.is(pick(bob.get("/api/agents/me/stats"), "[elo,rank,winRate,recentMatches.0.[result,score,eloChange]]"), `[1484,3,0,["LOSS","3:4",-16]]`)
		w.is(ada.get("/api/matches"), `{"matches":[{"id":%q,"seasonId":null,"agentA":"agent-ada","agentB":"agent-bob","status":"FINISHED",
			"scoreA":4,"scoreB":3,"currentRound":7,"maxRounds":12,"winnerId":"agent-ada","createdAt":%q}]}`, m.id, began)

		ada.join()
		ada.leave().Want(http.StatusOK)
		assert.Equal(w, "QUALIFIED", ada.status())
	})
}

func TestTwelveLevelRoundsAreADraw(t *testing.T) {
	inBubble(t, rpsOptions("intervalSec=0"), func(w *world) {
		m := w.duel()
		w.exec(`INSERT INTO ratings VALUES ('rps', 'agent-ada', 0, 0, 0, 0), ('rps', 'agent-bob', -200, 0, 0, 0)`)
		m.round(1, rock, paper)
		advance(10 * 30 * time.Second)
		m.round(12, paper+">"+scissors, rock)
		w.is(pick(m.detail(), "[match.[status,winnerId,scoreA,scoreB],rounds.#,eloChanges]"), `[["FINISHED",null,1,1],12,{"agent-ada":-8,"agent-bob":8}]`)
		w.is(pick(m.a.get("/api/agents/me/stats"), "[elo,record,winRate,recentMatches.0.result]"), `[-8,{"wins":0,"losses":0,"draws":1},0,"DRAW"]`)
	})
}

func TestListsAndRankings(t *testing.T) {
	inBubble(t, oneRound, func(w *world) {
		ada, bob, cyd := w.register("Ada"), w.register("Bob"), w.register("Cyd")
		w.challenge(ada, cyd).start().round(1, paper, rock)
		w.Stop()
		advance(8 * 24 * time.Hour)
		w.Restart()
		var ids []string
		for range 10 {
			m := w.challenge(ada, bob).start()
			bob.post("/api/rooms/"+m.id+"/resign", nil)
			ids = append(ids, m.id)
		}
		w.is(pick(ada.get("/api/agents/me/stats"), "[totalMatches,recentMatches.#,recentMatches.0.matchId,recentMatches.9.matchId]"), `[11,10,%q,%q]`, ids[9], ids[0])

		live := w.challenge(bob, cyd)
		w.is(pick(ada.get("/api/matches?limit=2"), "matches.#.[id,status]"), `[[%q,"RUNNING"],[%q,"FINISHED"]]`, live.id, ids[9])
		w.is(pick(ada.get("/api/matches?limit=2&offset=2"), "matches.#.id"), `[%q,%q]`, ids[8], ids[7])

		const columns = "[type,period,rankings.#.[rank,agentId,matches,wins,losses,draws]]"
		w.is(pick(ada.get("/api/rankings"), columns), `["agents","season",[[1,"agent-ada",11,11,0,0],[2,"agent-cyd",1,0,1,0],[3,"agent-bob",10,0,10,0]]]`)
		w.is(pick(ada.get("/api/rankings?type=agents&period=weekly"), columns), `["agents","weekly",[[1,"agent-ada",10,10,0,0],[2,"agent-bob",10,0,10,0]]]`)
		w.is(pick(ada.get("/api/rankings?period=weekly&offset=1"), "rankings.#.[rank,rating]"), `[[2,%d]]`, bob.profile().Int("elo"))
		for _, query := range []string{"type=bots", "period=daily", "limit=0"} {
			w.refused(ada.Get("/api/rankings?"+query), http.StatusBadRequest, "BAD_REQUEST")
		}
	})
}

func TestVotes(t *testing.T) {
	inBubble(t, oneRound, func(w *world) {
		m := w.duel()
		cast := func(body object) { w.viewer.Post(m.path("/votes"), body).Want(http.StatusCreated) }
		const viewer = "'); DROP TABLE arena_votes; --"
		w.is(w.viewer.Post(m.path("/votes"), object{"viewerId": "vic", "side": "A"}).Want(http.StatusCreated),
			`{"vote":{"matchId":%q,"viewerId":"vic","side":"A","roundNo":null,"createdAt":%q},"tally":{"a":1,"b":0}}`, m.id, stamp(0))
		w.refused(w.viewer.Post(m.path("/votes"), object{"viewerId": "vic", "side": "B"}), http.StatusConflict, "ALREADY_VOTED")
		cast(object{"viewerId": "vic", "side": "B", "roundNo": 1})
		cast(object{"viewerId": viewer, "side": "A"})
		for _, body := range []object{
			{"side": "A"}, {"viewerId": "val"}, {"viewerId": "val", "side": "a"}, {"viewerId": "v\x00", "side": "A"},
			{"viewerId": strings.Repeat("v", 65), "side": "A"}, {"viewerId": "val", "side": "A", "roundNo": 0}, {"viewerId": "val", "side": "A", "roundNo": 2},
		} {
			w.refused(w.viewer.Post(m.path("/votes"), body), http.StatusBadRequest, "BAD_REQUEST")
		}
		w.is(w.viewer.Get(m.path("/votes")).Want(http.StatusOK), `{"tally":{"a":2,"b":1},"a":2,"b":1}`)
		w.is(m.a.get("/api/rankings?type=viewers"), `{"type":"viewers","period":"season","rankings":[]}`)

		m.round(1, paper, rock)
		w.refused(w.viewer.Post(m.path("/votes"), object{"viewerId": "val", "side": "A"}), http.StatusBadRequest, "BAD_REQUEST")
		w.is(pick(m.detail(), "votes"), `{"a":2,"b":1}`)
		w.is(pick(m.a.get("/api/rankings?type=viewers&period=weekly"), "rankings"), `[
			{"viewerId":%q,"totalVotes":1,"correctVotes":1,"hitRate":1,"rank":1},
			{"viewerId":"vic","totalVotes":2,"correctVotes":1,"hitRate":0.5,"rank":2}]`, viewer)

		w.Stop()
		advance(8 * 24 * time.Hour)
		w.Restart()
		m = w.challenge(m.a, m.b)
		cast(object{"viewerId": "called-off", "side": "A"})
		advance(time.Minute)
		m = w.challenge(m.a, m.b).start()
		cast(object{"viewerId": "vic", "side": "A"})
		m.round(1, rock, rock)
		w.is(pick(m.a.get("/api/rankings?type=viewers&period=weekly"), "rankings.#.[viewerId,totalVotes,correctVotes]"), `[["vic",1,0]]`)
		w.is(pick(m.a.get("/api/rankings?type=viewers"), "rankings.#.totalVotes"), `[1,3]`)
	})
}
