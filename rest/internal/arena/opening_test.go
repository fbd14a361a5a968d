package arena_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
)

func throws(moves ...string) (actions []object) {
	for _, move := range moves {
		actions = append(actions, object{"type": "throw", "move": move})
	}
	return actions
}

func TestTheRoundsOfAnOpeningAreReadLikeAnyOthers(t *testing.T) {
	commit := object{"type": "commit", "hash": strings.Repeat("0", 64)}
	for name, test := range map[string]struct {
		options object
		// round is the one that is open after the opening, and events are those of the stream so far.
		round          int
		phase, events  string
		resolvedRounds string
	}{
		"half a round": {object{"opening": throws(rock)}, 1, "COMMIT", "MATCH_START ROUND_START", `[]`},
		"two commits":  {object{"opening": []object{commit, commit}}, 1, "REVEAL", "BOTH_COMMITTED", `[]`},
		"a round":      {object{"opening": throws(rock, paper), "intervalSec": 0}, 2, "COMMIT", "MATCH_START ROUND_START", `["B"]`},
		"in a series": {
			object{"opening": throws(paper, rock, rock), "series": object{"games": 2}}, 2, "COMMIT", "MATCH_START ROUND_START", `["A"]`,
		},
	} {
		t.Run(name, func(t *testing.T) {
			inBubble(t, parlor.Config{}, func(w *world) {
				ada, bob := w.register("Ada"), w.register("Bob")
				id := ada.CreateRoom("rps", test.options, ada.ID, bob.ID)
				path := "/api/matches/" + id
				ada.post(path+"/ready", nil)
				starting := bob.post(path+"/ready", nil)
				if test.phase == "COMMIT" {
					w.is(pick(starting, "[status,firstRound]"), `["STARTING",%d]`, test.round)
				}
				w.is(pick(ada.get(path), "[match.currentRound,match.currentPhase,rounds.#.winner]"), `[%d,%q,%s]`, test.round, test.phase, test.resolvedRounds)
				assert.Equal(w, test.round, ada.get("/api/matches").Int("matches.0.currentRound"))
				assert.Equal(w, test.round, ada.get("/api/queue").Int("currentMatch.round"))

				stream := w.viewer.Stream(path + "/events")
				for name := range strings.FieldsSeq(test.events) {
					event, _ := stream.Read()
					assert.Equal(w, fmt.Sprint(name, " ", test.round), event.Name+" "+event.Data.Text("round"))
				}
				ada.Post("/api/rooms/"+id+"/resign", nil).Want(http.StatusOK)
				assert.Equal(w, bob.ID, stream.Until("MATCH_FINISHED").Data.Text("winner"))
			})
		})
	}
}

func TestEachGameOfASeriesBeginsWithTheRoundsOfTheOpening(t *testing.T) {
	inBubble(t, parlor.Config{}, func(w *world) {
		ada, bob := w.register("Ada"), w.register("Bob")
		options := object{"opening": throws(rock, paper), "intervalSec": 0, "maxRounds": 2, "series": object{"games": 2}}
		id := ada.CreateRoom("rps", options, ada.ID, bob.ID)
		for _, agent := range []*bot{ada, bob} {
			agent.post("/api/matches/"+id+"/ready", nil)
		}
		for _, agent := range []*bot{ada, bob} {
			agent.post("/api/rooms/"+id+"/actions", object{"action": throws(rock)[0]})
		}
		w.is(pick(ada.get("/api/matches/"+id), "[match.currentRound,rounds.#.winner]"), `[4,["B","DRAW","A"]]`)
	})
}
