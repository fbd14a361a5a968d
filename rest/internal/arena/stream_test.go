package arena_test

import (
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

func (m match) resume(viewer *parlortest.Client, lastID string) *parlortest.Stream {
	return viewer.With("Last-Event-ID", lastID).Stream(m.path("/events"))
}

func TestEachViewerGetsTheirOwnStream(t *testing.T) {
	inBubble(t, rpsOptions("winScore=2"), func(w *world) {
		m := w.challenge(w.register("Ada"), w.register("Bob"))
		path := m.path("/events")
		ada, bob, eve, viewer := m.a.Stream(path), m.b.Stream(path), w.register("Eve").Stream(path), w.viewer.Stream(path)
		assert.Contains(w, ada.Header.Get("Content-Type"), "text/event-stream")
		w.refused(w.withKey("", "ak_live_wrong").Get(path), http.StatusUnauthorized, "INVALID_KEY")
		opened := time.Now()
		event, _ := ada.Read()
		assert.Equal(w, "heartbeat 15s", event.Comment+" "+time.Since(opened).String())

		m.start().round(1, rock+">"+paper, rock+">"+scissors)
		commitDeadline, revealDeadline := stamp(30*time.Second), stamp(15*time.Second)
		advance(interval)
		m.round(2, paper+">"+rock, rock)
		ended := time.Now()
		seen := drain(ada)
		assert.Equal(w, 5*time.Second, time.Since(ended))

		require.Equal(w, "MATCH_START ROUND_START BOTH_COMMITTED ROUND_RESULT ROUND_START BOTH_COMMITTED ROUND_RESULT MATCH_FINISHED", names(seen))
		w.is(seen[0].Data, `{"round":1,"commitDeadline":%q}`, commitDeadline)
		w.is(seen[1].Data, `{"round":1,"commitDeadline":%q}`, commitDeadline)
		w.is(seen[2].Data, `{"round":1,"revealDeadline":%q}`, revealDeadline)
		w.is(seen[3].Data, `{"round":1,"yourMove":"ROCK","opponentMove":"ROCK","result":"DRAW",
			"prediction":{"yours":"PAPER","hit":false},"score":{"you":0,"opponent":0},"nextRoundIn":5}`)
		w.is(pick(seen[6].Data, "[result,prediction,score]"), `["WIN",{"yours":"ROCK","hit":true},{"you":2,"opponent":0}]`)
		w.is(seen[7].Data, `{"winner":"agent-ada","finalScore":{"you":2,"opponent":0},"eloChange":16,"reason":"win_score"}`)
		last := 0
		for _, event := range seen {
			seq, err := strconv.Atoi(strings.TrimPrefix(event.ID, m.id+"-"))
			require.NoError(w, err)
			assert.Greater(w, seq, last)
			last = seq
		}

		theirs := drain(bob)
		w.is(theirs[6].Data, `{"round":2,"yourMove":"ROCK","opponentMove":"PAPER","result":"LOSS",
			"prediction":{"yours":null,"hit":false},"score":{"you":0,"opponent":2},"nextRoundIn":0}`)
		assert.Equal(w, -16, theirs[7].Data.Int("eloChange"))

		public := drain(viewer)
		assert.Equal(w, public, drain(eve), "a key from outside the match")
		w.is(public[6].Data, `{"round":2,"moveA":"PAPER","moveB":"ROCK","winner":"A","predictionBonusA":true,"predictionBonusB":false,
			"pointsA":2,"pointsB":0,"scoreA":2,"scoreB":0,"resolvedAt":%q}`, stamp(-5*time.Second))
		w.is(public[7].Data, `{"winner":"agent-ada","finalScoreA":2,"finalScoreB":0,"reason":"win_score"}`)

		assert.Equal(w, seen, drain(m.a.Stream(path)), "with no id, from the start")
		for i, event := range seen[:7] {
			assert.Equal(w, seen[i+1:], drain(m.resume(m.a.Client, event.ID)))
		}
		m.a.With("Last-Event-ID", seen[7].ID).Get(path).Want(http.StatusNoContent)
		advance(5 * time.Minute)
		assert.Equal(w, "RESYNC MATCH_FINISHED", names(drain(m.resume(m.a.Client, seen[3].ID))))
	})
}

func TestResync(t *testing.T) {
	inBubble(t, rpsOptions("maxRounds=30", "intervalSec=0"), func(w *world) {
		m := w.duel().round(1, paper+">"+scissors, rock)
		m.commit(m.a, 2, scissors).Want(http.StatusOK)
		var resumed *parlortest.Stream
		for _, id := range []string{"nonsense", "3", m.id + "-", m.id + "--1", m.id + "-+3", m.id + "-999", strings.Repeat("0", 32) + "-3"} {
			resumed = m.resume(m.a.Client, id)
			w.is(pick(w.next(resumed, "RESYNC"), "[match.[id,currentRound,currentPhase,scoreA],rounds.#.[moveA,yourMove,prediction.yours],you]"),
				`[[%q,2,"COMMIT",1],[["PAPER","PAPER","SCISSORS"]],{"side":"A","committed":true,"revealed":false}]`, m.id)
		}
		public := m.resume(w.viewer, "nonsense").Until("RESYNC")
		assert.NotRegexp(w, `you|"prediction"|SCISSORS|[0-9a-f]{64}`, string(public.Data))
		m.commit(m.b, 2, rock).Want(http.StatusOK)
		assert.Equal(w, 2, w.next(resumed, "BOTH_COMMITTED").Int("round"), "the stream goes on")
		revealing := m.resume(w.viewer, public.ID).Until("BOTH_COMMITTED")

		// Each round that times out is two events.
		advance(15*time.Second + 24*30*time.Second)
		assert.Equal(w, 2, w.next(m.resume(w.viewer, revealing.ID), "ROUND_RESULT").Int("round"), "50 were missed")
		assert.Equal(w, 27, w.next(m.resume(w.viewer, public.ID), "RESYNC").Int("match.currentRound"), "51 were missed")
	})
}

var seedHash = regexp.MustCompile(`"seedHash":"\w+"`)

// Two matches that differ only in what A has hidden look the same to everybody else.
func TestNoRouteShowsASecretEarly(t *testing.T) {
	inBubble(t, rpsOptions("maxRounds=2"), func(w *world) {
		ada, bob, eve := w.register("Ada"), w.register("Bob"), w.register("Eve")
		look := func(m match) (seen []string) {
			room := "/api/rooms/" + m.id
			for _, viewer := range []*parlortest.Client{bob.Client, eve.Client, w.viewer} {
				for _, path := range []string{m.path(""), room, room + "/events", room + "/record", "/api/lobby?limit=1", "/api/matches?limit=1", "/api/queue"} {
					seen = append(seen, string(viewer.Get(path).Body))
				}
				seen = append(seen, string(m.resume(viewer, "lost").Until("RESYNC").Data))
			}
			socket := bob.Dial()
			socket.Send(object{"type": "join_room", "roomId": m.id, "sinceSeq": 0})
			for _, frame := range socket.Pending() {
				seen = append(seen, string(frame))
			}
			for i := range seen {
				seen[i] = strings.ReplaceAll(seen[i], m.id, "ID")
				seen[i] = seedHash.ReplaceAllString(seen[i], "")
			}
			return seen
		}
		play := func(hidden, revealed string) []string {
			m := match{w, ada.CreateRoom("rps", object{"rated": false}, ada.ID, bob.ID), ada, bob}.start()
			stream := bob.Stream(m.path("/events"))
			m.send(ada, 1, "commit", object{"hash": hidden})
			m.commit(ada, 1, hidden).Want(http.StatusOK)
			seen := look(m)
			m.commit(bob, 1, rock).Want(http.StatusOK)
			m.reveal(ada, 1, revealed)
			seen = append(seen, look(m)...)
			for _, name := range []string{"MATCH_START", "ROUND_START", "BOTH_COMMITTED"} {
				seen = append(seen, string(w.next(stream, name)))
			}
			ada.post("/api/rooms/"+m.id+"/resign", nil)
			w.next(stream, "MATCH_FINISHED")
			return seen
		}
		assert.Equal(w, play(paper+">"+rock, paper), play(scissors+">"+paper, rock))

		// A prediction stays secret for good.
		m := w.challenge(ada, bob).start().round(1, rock+">"+scissors, rock)
		bob.post("/api/rooms/"+m.id+"/resign", nil)
		for _, text := range look(m) {
			assert.NotContains(w, text, scissors)
		}
	})
}

func TestAgentsFinishAfterSIGKILLBetweenCommitAndReveal(t *testing.T) {
	t.Parallel()
	w := newWorld(t, parlortest.StartProcess(t, "--arena-house-seed", strconv.Itoa(rockSeed),
		"--game-option", "rps.maxRounds=1", "--game-option", "rps.revealSec=600"))
	m := w.pair(w.qualified("Ada"), w.qualified("Bob")).start()
	m.commitBoth(1, paper, rock)
	lastID := m.a.Stream(m.path("/events")).Until("BOTH_COMMITTED").ID

	w.Kill()
	w.Restart()
	assert.Equal(t, "IN_MATCH", m.a.status())
	streams := map[int]*parlortest.Stream{16: m.resume(m.a.Client, lastID), -16: m.resume(m.b.Client, lastID)}
	m.round(1, paper, rock)
	for change, stream := range streams {
		w.is(pick(w.next(stream, "CLOCK_RESET"), "[round,phase]"), `[1,"REVEAL"]`)
		w.next(stream, "ROUND_RESULT")
		assert.Equal(t, change, w.next(stream, "MATCH_FINISHED").Int("eloChange"))
	}

	w.Kill()
	w.Restart()
	m.round(1, paper, rock)
	w.is(pick(m.a.profile(), "[status,elo]"), `["POST_MATCH",1516]`)
	w.is(pick(m.b.get("/api/agents/me/stats"), "[elo,totalMatches]"), `[1484,1]`)
}
