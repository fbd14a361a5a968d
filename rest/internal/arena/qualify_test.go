package arena_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const qualifyPath = "/api/agents/me/qualify"

// easyMoves returns the easy bot's first five moves, which depend only on its seed.
func (w *world) easyMoves() (moves []string) {
	scout := w.register("Scout")
	path := qualifyPath + "/" + scout.post(qualifyPath, nil).Text("qualMatchId") + "/move"
	for range 5 {
		moves = append(moves, scout.post(path, object{"move": rock}).Text("opponentMove"))
	}
	return moves
}

// playResults plays the moves that have these results, and returns the last qualStatus.
func (b *bot) playResults(id string, botMoves []string, results string) (status string) {
	b.w.Helper()
	beatenBy := map[string]string{rock: paper, paper: scissors, scissors: rock}
	for i, result := range strings.Fields(results) {
		theirs := botMoves[i]
		move := map[string]string{"DRAW": theirs, "WIN": beatenBy[theirs], "LOSS": beatenBy[beatenBy[theirs]]}[result]
		answer := b.post(qualifyPath+"/"+id+"/move", object{"move": move})
		require.Equal(b.w, result, answer.Text("result"))
		status = answer.Text("qualStatus")
	}
	return status
}

func TestAQualificationIsDecidedByRoundFive(t *testing.T) {
	inBubble(t, parlor.Config{}, func(w *world) {
		botMoves := w.easyMoves()
		for i, test := range []struct {
			results, outcome string
			failures         int
			// again is the status of the answer to the next attempt.
			again int
		}{
			{"LOSS DRAW DRAW WIN DRAW", "FAILED", 0, http.StatusOK},
			{"DRAW DRAW DRAW DRAW DRAW", "FAILED", 0, http.StatusOK},
			{"DRAW LOSS DRAW DRAW DRAW", "FAILED", 1, http.StatusTooManyRequests},
			{"LOSS DRAW DRAW WIN LOSS", "FAILED", 1, http.StatusTooManyRequests},
			{"DRAW WIN DRAW DRAW DRAW", "PASSED", 0, http.StatusForbidden},
			{"LOSS DRAW DRAW WIN WIN", "PASSED", 0, http.StatusForbidden},
		} {
			agent := w.register(fmt.Sprint("bot", i))
			id := agent.post(qualifyPath, nil).Text("qualMatchId")
			assert.Equal(w, test.outcome, agent.playResults(id, botMoves, test.results), test.results)
			assert.Equal(w, test.failures, agent.profile().Int("consecutiveQualFails"), test.results)
			assert.Equal(w, test.again, agent.Post(qualifyPath, nil).Status, test.results)
		}
	})
}

func TestResigningAQualificationWhileAheadFailsIt(t *testing.T) {
	inBubble(t, parlor.Config{}, func(w *world) {
		botMoves, ada := w.easyMoves(), w.register("Ada")
		id := ada.post(qualifyPath, nil).Text("qualMatchId")
		ada.playResults(id, botMoves, "WIN DRAW DRAW DRAW")
		ada.post("/api/rooms/"+id+"/resign", nil)
		w.is(pick(ada.profile(), "[status,consecutiveQualFails]"), `["REGISTERED",1]`)
	})
}

// openLongAttempts stores qualifications of up to 40 rounds, as earlier versions began
// them. Each has the id "qual-" and its agent's id.
func (w *world) openLongAttempts(agents ...*bot) {
	for _, agent := range agents {
		w.Plant(room.Spec{
			ID: "qual-" + agent.ID, GameID: "rps",
			Options: json.RawMessage(`{"winScore":2,"maxRounds":40,"intervalSec":0,"commitSec":600,"readySec":600}`),
			Players: []room.Seat{{PlayerID: agent.ID, Name: agent.ID}, {PlayerID: "house:easy", Name: "house:easy", House: true}},
			Origin:  room.Origin{Source: wsproto.SourceChallenge, CreatedBy: agent.ID, Tag: "qualification"},
		})
	}
}

func TestAnAttemptFromBeforeTheLimitOfFiveRoundsCanBePlayedOutOrReplaced(t *testing.T) {
	inBubble(t, parlor.Config{}, func(w *world) {
		botMoves := w.easyMoves()
		patient, stuck, early := w.register("Patient"), w.register("Stuck"), w.register("Early")
		w.openLongAttempts(patient, stuck, early)

		assert.Equal(w, "IN_PROGRESS", patient.playResults("qual-"+patient.ID, botMoves, "DRAW WIN DRAW DRAW DRAW"))
		status := "IN_PROGRESS"
		for status == "IN_PROGRESS" {
			status = patient.post(qualifyPath+"/qual-"+patient.ID+"/move", object{"move": paper}).Text("qualStatus")
		}
		assert.NotEqual(w, "QUALIFYING", patient.status())

		early.playResults("qual-"+early.ID, botMoves, "LOSS DRAW DRAW WIN")
		w.refused(early.Post(qualifyPath, nil), http.StatusForbidden, "INVALID_STATE")

		assert.Equal(w, "IN_PROGRESS", stuck.playResults("qual-"+stuck.ID, botMoves, "LOSS DRAW DRAW WIN DRAW"))
		w.is(pick(stuck.qualify().profile(), "[status,consecutiveQualFails]"), `["QUALIFIED",0]`)
		assert.Equal(w, "aborted", w.Room("qual-"+stuck.ID, stuck.Client).State().Text("result.reason"))
	})
}
