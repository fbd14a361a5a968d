package leaguerpc_test

import (
	"fmt"
	"net/http"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestPlayersFinishEveryFormatForTwoSeats(t *testing.T) {
	// Everybody chooses even, so every match is drawn.
	for format, want := range map[string]string{"swiss": "[3,6]", "knockout": "[3,16]"} {
		t.Run(format, func(t *testing.T) {
			t.Parallel()
			simulate(t, object{"gameId": "even_odd", "format": format, "maxPlayers": 5}, func(t *testing.T, league simulated) {
				var players []*player
				for i := range 5 {
					players = append(players, league.enter(t, plain, fmt.Sprint("player ", i), nil))
				}
				for _, p := range players {
					assert.Equal(t, want, p.await(t, leagueCompleted, 1).Get("[total_rounds,total_matches]").Raw)
					assert.Empty(t, p.received(gameError))
					assert.Len(t, p.received("ROUND_ANNOUNCEMENT"), 3)
					assert.Len(t, p.received(gameOver), len(p.received(invitation)))
					assert.Equal(t, "3", p.await(t, "ROUND_COMPLETED", 2).Get("next_round_id").Raw)
					assert.Equal(t, "null", p.await(t, "ROUND_COMPLETED", 3).Get("next_round_id").Raw)
				}
			})
		})
	}
}

func TestAPlayerEntersASwissLateAndAnotherWithdraws(t *testing.T) {
	t.Parallel()
	simulate(t, object{"gameId": "even_odd", "format": "swiss", "roundCount": 2}, func(t *testing.T, league simulated) {
		ada, bob := league.enter(t, plain, "Ada", nil), league.enter(t, plain, "Bob", on(choose, call.hang))
		league.Server.Admin().Post(league.nativePath()+"/start", nil).Want(http.StatusOK)
		bob.await(t, choose, 1)
		cyd := league.enter(t, plain, "Cyd", nil)

		withdraw := func(token string) parlortest.JSON {
			return league.send(plain("withdraw_player", "LEAGUE_WITHDRAW_REQUEST", object{"auth_token": token}))
		}
		assert.Equal(t, "E012", withdraw("tok_wrong").Text("error_code"))
		assert.Equal(t, `["LEAGUE_WITHDRAW_RESPONSE","P02",true]`, withdraw(bob.token).Get("[message_type,player_id,success]").Raw)
		assert.Equal(t, "TECHNICAL_LOSS", ada.await(t, gameOver, 1).Text("status"))
		assert.Equal(t, `[2,"P01"]`, cyd.await(t, invitation, 1).Get("[round_id,opponent_id]").Raw)
		assert.Equal(t, "P01", cyd.await(t, leagueCompleted, 1).Text("champion.player_id"))
	})
}

func TestAnAbsentPlayerForfeitsAtOnceUntilItAsksSomething(t *testing.T) {
	t.Parallel()
	simulate(t, object{"gameId": "even_odd", "cycles": 2, "maxPlayers": 4, "options": object{"readySec": 2}}, func(t *testing.T, league simulated) {
		// The match of round 3 that has a room lasts until Dee is back.
		back := make(chan struct{})
		slowInRound3 := on(choose, func(c call) string {
			if c.Int("round_id") == 3 {
				select {
				case <-back:
				case <-c.ctx.Done():
				}
			}
			return ""
		})
		ada := league.enter(t, plain, "Ada", slowInRound3)
		league.enter(t, plain, "Bob", slowInRound3)
		league.enter(t, plain, "Cyd", slowInRound3)
		var mended atomic.Bool
		dee := league.enter(t, plain, "Dee", on(invitation, func(c call) string {
			if mended.Load() {
				return ""
			}
			return c.hang()
		}))

		assert.Equal(t, `["R3M1","TECHNICAL_LOSS","P01"]`, ada.await(t, gameOver, 3).Get("[match_id,status,winner_player_id]").Raw)
		require.Len(t, dee.received(invitation), 2)
		mended.Store(true)
		league.query(dee.token, "GET_STANDINGS", nil)
		close(back)
		dee.await(t, leagueCompleted, 1)
		assert.Equal(t, "[6,3]", league.query(dee.token, "GET_PLAYER_STATS", nil).Get("data.[played,technical_losses]").Raw)
	})
}

func TestALeagueOfThreeSeatsRejectsARegistration(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		answer := createLeague(server, object{"gameId": "doudizhu"}).register(plain, meta("Ada", "http://127.0.0.1:1/mcp"))
		assert.Equal(t, "REJECTED", answer.Text("status"))
		assert.Contains(t, answer.Text("reason"), "3 seats")
	})
}
