package league_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

const readyTime = 30 * time.Second

// missRounds has the last player miss so many rounds.
func (f *field) missRounds(count int) {
	for range count {
		f.playRound(f.players[len(f.players)-1])
		parlortest.Advance(readyTime)
	}
}

// lastPlayer shows a part of the last player's standing in a field of four.
func (f *field) lastPlayer(path string) string { return f.show(`standings.#(name=="bot4").` + path) }

func TestAPlayerWhoMissesTwoMatchesRunningForfeitsAtOnceUntilItReturns(t *testing.T) {
	for way, comeBack := range map[string]func(*field){
		"by joining again": func(f *field) { f.players[3].Post(f.path+"/join", nil).Want(http.StatusOK) },
		"by any request":   func(f *field) { f.players[3].Get("/api/rooms").Want(http.StatusOK) },
		"by connecting":    func(f *field) { f.players[3].Dial().Pending() },
	} {
		t.Run(way, func(t *testing.T) {
			withField(t, 4, func(t *testing.T, f *field) {
				f.start(object{"cycles": 3})
				f.missRounds(1)
				f.playRound()
				f.missRounds(1)
				assert.Equal(t, "playing", f.lastPlayer("status"), "those were not two running")
				f.missRounds(1)
				assert.Equal(t, "[absent,4]", f.lastPlayer("[status,technicalLosses]"))
				assert.Equal(t, "[null,2,[{playerId:4,cause:was absent, having missed two matches running}]]",
					f.show("rounds.4.matches.#(walkover==true).[roomId,winnerId,forfeits]"))
				f.server.Restart()
				f.playRound()
				assert.Equal(t, "[6,1]", f.show(`[currentRound,rounds.5.matches.#(status=="waiting")#|#]`), "no time has passed")

				parlortest.Advance(time.Second)
				comeBack(f)
				f.playRound()
				assert.Len(t, f.waiting(), 2)
				assert.Equal(t, "playing", f.lastPlayer("status"))
			})
		})
	}
}

func TestAPlayerWhoIsConnectedAndNeverComesIsAbsentUntilItJoinsAgain(t *testing.T) {
	withField(t, 4, func(t *testing.T, f *field) {
		f.players[3].Dial().Pending()
		f.start(object{"cycles": 3})
		f.missRounds(2)
		for range 3 {
			parlortest.Advance(time.Second)
			assert.Len(t, f.waiting(), 1)
			f.playRound()
		}
		f.players[3].Post(f.path+"/join", nil).Want(http.StatusOK)
		f.playRound()
		assert.Len(t, f.waiting(), 2)
	})
}

func TestAMatchThatWasMissedAcrossAnOutageIsNotHeldAgainstThePlayer(t *testing.T) {
	withField(t, 4, func(t *testing.T, f *field) {
		f.start(object{"cycles": 2})
		for range 3 {
			f.playRound(f.players[3])
			f.server.Restart()
			parlortest.Advance(readyTime)
		}
		assert.Equal(t, "[playing,3]", f.lastPlayer("[status,technicalLosses]"))
		assert.Len(t, f.waiting(), 2)
	})
}

func TestAPlayerWhoWithdrawsGivesUpItsMatches(t *testing.T) {
	for format, want := range map[string]string{
		"round_robin": "[withdrawn,3,3]", // it forfeits its schedule
		"swiss":       "[withdrawn,1,1]", // it is not paired again
		"knockout":    "[withdrawn,1,1]",
	} {
		t.Run(format, func(t *testing.T) {
			withField(t, 4, func(t *testing.T, f *field) {
				f.start(object{"format": format})
				for _, match := range f.waiting() {
					f.roomOf(match).Start()
				}
				for range 2 {
					f.players[3].Post(f.path+"/withdraw", nil).Want(http.StatusOK)
				}
				f.players[3].Post(f.path+"/join", nil).Refused(http.StatusConflict, "LEAGUE_NOT_OPEN", "you withdrew")
				f.organiser.Post(f.path+"/withdraw", nil).Refused(http.StatusNotFound, "PLAYER_NOT_FOUND", "no such player")
				assert.Equal(t, "[[[resigned]],1]", f.show(`[rounds.0.matches.#(status=="finished")#.forfeits.#.cause,currentRound]`))
				f.roomOf(f.league().Get(`rounds.0.matches.#(status=="active")`)).Play(0, 3, 1, 4, 2)
				f.playRound()
				f.playRound()
				assert.Equal(t, "finished", f.show("status"))
				assert.Equal(t, want, f.lastPlayer("[status,played,technicalLosses]"))
			})
		})
	}
}

func TestAPlayerWhoWithdrawsIsNotBlamedForTheReadyCheckThatItsOpponentMisses(t *testing.T) {
	withField(t, 4, func(t *testing.T, f *field) {
		f.start(object{})
		left, other := f.roomOf(f.waiting()[0]), f.roomOf(f.waiting()[1])
		left.Players[0].Post(f.path+"/withdraw", nil).Want(http.StatusOK)
		parlortest.Advance(readyTime - time.Second)
		other.Start()
		parlortest.Advance(time.Second)
		const causes = "[currentRound,rounds.0.matches.0.forfeits.#.cause]"
		assert.Equal(t, "[1,[declined the match,did not accept the match in time]]", f.show(causes))
		other.Play(0, 3, 1, 4, 2)
		assert.Equal(t, "[2,[declined the match,did not accept the match in time]]", f.show(causes))
	})
}

func TestARemovedPlayerLosesItsMatchButNoRating(t *testing.T) {
	withField(t, 2, func(t *testing.T, f *field) {
		f.start(object{"cycles": 2})
		f.roomOf(f.waiting()[0]).Start().Play(4)
		remove := f.path + "/players/agent-bot1/remove"
		f.players[1].Post(remove, nil).Refused(http.StatusForbidden, "FORBIDDEN", "creator or the admin")
		f.organiser.Post(f.path+"/players/nobody/remove", nil).Refused(http.StatusNotFound, "PLAYER_NOT_FOUND", "no such player")
		f.organiser.Post(remove, nil).Want(http.StatusOK)
		assert.Equal(t, "[finished,[[2,playing,6],[1,removed,0]]]", f.show("[status,standings.#.[playerId,status,points]]"))
		assert.Equal(t, "[was removed by the organiser,was removed by the organiser]", f.show("rounds.#.matches.0.forfeits.0.cause"))
		assert.Zero(t, f.organiser.Get("/api/leaderboard").Want(http.StatusOK).Int("data.players.#"))
	})
}

func TestLeavingBeforeTheStartFreesThePlace(t *testing.T) {
	withField(t, 4, func(t *testing.T, f *field) {
		f.path = open(f.organiser, object{"gameId": "tic_tac_toe", "maxPlayers": 3}, f.players[:2]...)
		for range 2 {
			f.players[0].Post(f.path+"/withdraw", nil).Want(http.StatusOK)
			f.organiser.Post(f.path+"/players/agent-bot2/remove", nil).Want(http.StatusOK)
		}
		assert.Equal(t, "[0,[]]", f.show("[playerCount,standings]"))
		f.players[1].Post(f.path+"/join", nil).Refused(http.StatusForbidden, "FORBIDDEN", "removed you")
		for _, i := range []int{2, 3, 0} {
			f.players[i].Post(f.path+"/join", nil).Want(http.StatusOK)
		}
		for range 3 {
			f.playRound()
		}
		assert.Equal(t, "[finished,[1,3,4],[6,3,0]]", f.show("[status,standings.#.playerId,standings.#.points]"))
	})
}

func TestALeagueThatAPlayerHasLeftNoLongerCountsTowardsItsLimit(t *testing.T) {
	config := parlor.Config{Limits: "on"}
	config.Max.RoomsPerPlayer, config.Max.RegistrationsPerHour = 1, 10
	parlortest.Bubble(t, config, func(t *testing.T, server *parlortest.Server) {
		f := newField(server, 3)
		f.start(object{})
		other := open(f.organiser, object{"gameId": "chess"})
		for _, player := range f.players {
			player.Post(other+"/join", nil).Refused(http.StatusTooManyRequests, "ROOM_LIMIT", "1 leagues")
		}
		f.players[0].Post(f.path+"/withdraw", nil).Want(http.StatusOK)
		f.players[0].Post(other+"/join", nil).Want(http.StatusOK)
		f.roomOf(f.waiting()[0]).Start()

		f.path = other
		third := open(f.organiser, object{"gameId": "chess"})
		f.players[0].Post(third+"/join", nil).Refused(http.StatusTooManyRequests, "ROOM_LIMIT", "1 leagues")
		f.organiser.Post(other+"/players/agent-bot1/remove", nil).Want(http.StatusOK)
		f.players[0].Post(third+"/join", nil).Want(http.StatusOK)
		assert.Equal(t, "0", f.show("playerCount"))
	})
}
