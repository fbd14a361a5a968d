package league_test

import (
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// These tests are about what an organiser does to a league that is under way.

func TestAnOrganiserCannotEscapeARatedLossByRemovingAPlayer(t *testing.T) {
	withField(t, 2, func(t *testing.T, f *field) {
		f.organiser = f.players[1]
		f.start(object{"cycles": 2})
		room := f.roomOf(f.waiting()[0]).Start().Play(0, 3, 1, 4)
		for _, player := range f.players {
			f.organiser.Post(f.path+"/players/"+player.ID+"/remove", nil).Refused(http.StatusForbidden, "FORBIDDEN", "finish or resign it first")
		}
		room.Play(2)
		f.organiser.Post(f.path+"/players/agent-bot1/remove", nil).Want(http.StatusOK)

		assert.Equal(t, "[finished,[1,2]]", f.show("[status,rounds.#.matches.0.winnerId]"))
		ranked := f.organiser.Get("/api/leaderboard").Want(http.StatusOK).Get("data.players.#.playerId")
		assert.JSONEq(t, `["agent-bot1","agent-bot2"]`, ranked.Raw)
	})
}

func TestAReplayDoesNotWaitForTheMatchesOfOtherPlayers(t *testing.T) {
	withField(t, 6, func(t *testing.T, f *field) {
		f.start(object{})
		aborted := f.waiting()[0]
		players := f.roomOf(aborted).Players
		f.abort(aborted)
		f.playRound()
		parlortest.Advance(0)
		f.organiser.Post(f.path+"/matches/R1M1/replay", nil).Want(http.StatusOK)
		for _, match := range f.waiting() {
			room := f.roomOf(match)
			if slices.Contains(room.Players, players[0]) || slices.Contains(room.Players, players[1]) {
				win(room, 0)
			}
		}
		assert.Equal(t, "[R1M1.2,waiting]", f.show("rounds.0.matches.1.[matchId,status]"))
		assert.Len(t, f.waiting(), 2, "one match of round 2 has yet to be played")
	})
}

func TestASwissThatEndedEarlyTakesNoEntryWhileAMatchIsPlayedAgain(t *testing.T) {
	withField(t, 3, func(t *testing.T, f *field) {
		f.start(object{"format": "swiss", "roundCount": 3}, f.players[:2]...)
		f.abort(f.waiting()[0])
		assert.Equal(t, "[finished,1]", f.show("[status,roundCount]"))
		f.organiser.Post(f.path+"/matches/R1M1/replay", nil).Want(http.StatusOK)
		assert.Equal(t, "[running,1]", f.show("[status,roundCount]"))
		f.players[2].Post(f.path+"/join", nil).Refused(http.StatusConflict, "LEAGUE_NOT_OPEN", "last round")
	})
}

func TestBothPlayersOfATieGetEachOpeningFromBothSeatsDespiteAnAbort(t *testing.T) {
	withField(t, 2, func(t *testing.T, f *field) {
		f.start(object{"format": "knockout", "openings": [][]object{{{"position": 0}, {"position": 1}}, {{"position": 4}}}})
		f.abort(f.waiting()[0])
		var starts []string
		for range 2 {
			room := f.roomOf(f.waiting()[0])
			starts = append(starts, room.State().Get("[players.0.name,options.opening.#.position]").Raw)
			room.Start().Play(2, 4, 3, 5, 7, 6, 8) // a draw
		}
		assert.Equal(t, []string{`["bot1",[0,1]]`, `["bot2",[0,1]]`}, starts)
		assert.Equal(t, "[4]", f.roomOf(f.waiting()[0]).State().Get("options.opening.#.position").Raw)
	})
}

func TestALeagueWithOpeningsIsUnratedAsAWhole(t *testing.T) {
	withField(t, 2, func(t *testing.T, f *field) {
		f.start(object{"openings": [][]object{{}, {{"position": 4}}}})
		assert.Equal(t, "false", f.show("options.rated"), "this is what lets in a player without a verified address")
		assert.Equal(t, "false", f.roomOf(f.waiting()[0]).State().Get("options.rated").Raw, "even where the opening is empty")
	})
}

func TestReadingALargeLeagueCountsAsSeveralRequests(t *testing.T) {
	config := parlor.Config{Limits: "on"}
	config.Max.RequestsPerSec, config.Max.RegistrationsPerHour = 10, 10
	parlortest.Bubble(t, config, func(t *testing.T, server *parlortest.Server) {
		f := newField(server, 4)
		f.start(object{"cycles": 100}) // 600 matches
		for path, want := range map[string]int{"": 5, "/matches.csv": 5, "?playerId=agent-bot1": 10} {
			parlortest.Advance(time.Second)
			served := 0
			for range 12 {
				if f.players[0].Get(f.path+path).Status == http.StatusOK {
					served++
				}
			}
			assert.Equal(t, want, served, path)
		}
	})
}
