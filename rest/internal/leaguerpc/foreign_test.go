package leaguerpc_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	roundAnnouncement = "ROUND_ANNOUNCEMENT"
	standingsUpdate   = "LEAGUE_STANDINGS_UPDATE"
	hangUp            = "hang up"
	methodNotFound    = `{"jsonrpc":"2.0","id":1,"error":{"code":-32601,"message":"Method not found"}}`
)

// oneAtATime refuses an invitation until it has heard that its last match is over. Each
// message takes the latency to reach it, and then the script has its say.
func oneAtATime(latency func(call) time.Duration, then script) script {
	var (
		mu      sync.Mutex
		playing bool
	)
	return func(c call) string {
		select {
		case <-time.After(latency(c)):
		case <-c.ctx.Done():
			return ""
		}
		mu.Lock()
		refuses := playing && c.is(invitation)
		playing = c.is(invitation) || playing && !c.is(gameOver)
		mu.Unlock()
		if refuses {
			return result(`"accept":false`)(c)
		}
		return then(c)
	}
}

func away(latency time.Duration) func(call) time.Duration {
	return func(call) time.Duration { return latency }
}

func (l simulated) stats(p *player) string {
	return l.query(p.token, "GET_PLAYER_STATS", nil).Get("data.[played,technical_losses]").Raw
}

func TestAResultComesBeforeTheNextInvitationAtNoCostToTheClock(t *testing.T) {
	slowNews := func(c call) time.Duration { return map[bool]time.Duration{true: time.Hour}[c.is(standingsUpdate)] }
	slowResult := func(c call) time.Duration { return map[bool]time.Duration{true: 4 * time.Second}[c.is(gameOver)] }
	for name, bot := range map[string]script{
		"100 ms away":              oneAtATime(away(100*time.Millisecond), always("")),
		"almost its readySec away": oneAtATime(away(950*time.Millisecond), always("")),
		"slow to take a result":    oneAtATime(slowResult, always("")),
		"hangs on the standings":   oneAtATime(slowNews, always("")),
		"never answers a result":   oneAtATime(away(50*time.Millisecond), on(gameOver, call.hang)),
	} {
		t.Run(name, func(t *testing.T) {
			simulate(t, object{"gameId": "even_odd", "cycles": 3, "maxPlayers": 4, "options": object{"readySec": 1}}, func(t *testing.T, l simulated) {
				far := l.enter(t, plain, "Far", bot)
				for i := range 3 {
					l.enter(t, plain, fmt.Sprint("Near ", i), nil)
				}
				far.await(t, leagueCompleted, 1)
				assert.Equal(t, "[9,0]", l.stats(far))
				assert.Equal(t, slices.Repeat([]string{invitation, gameOver}, 9), pick(far.received(invitation, gameOver), "message_type"))
			})
		})
	}
}

func TestAResultComesBeforeTheNextMatchOfATie(t *testing.T) {
	simulate(t, object{"gameId": "even_odd", "format": "knockout", "maxPlayers": 2}, func(t *testing.T, l simulated) {
		far := l.enter(t, plain, "Far", oneAtATime(func(c call) time.Duration {
			return map[bool]time.Duration{true: time.Second}[c.is(gameOver)]
		}, always("")))
		l.enter(t, plain, "Near", nil)
		far.await(t, leagueCompleted, 1)
		assert.Equal(t, "[4,0]", l.stats(far))
	})
}

func TestADistantPlayerHearsAllOfOneRoundBeforeTheNext(t *testing.T) {
	simulate(t, object{"gameId": "even_odd", "cycles": 3, "maxPlayers": 2}, func(t *testing.T, l simulated) {
		far := l.enter(t, plain, "Far", oneAtATime(away(300*time.Millisecond), always("")))
		l.enter(t, plain, "Near", nil)
		far.await(t, leagueCompleted, 1)
		round := []string{roundAnnouncement, invitation, choose, gameOver, standingsUpdate, "ROUND_COMPLETED"}
		assert.Equal(t, append(slices.Repeat(round, 3), leagueCompleted), pick(far.received(), "message_type"))
	})
}

func TestAPlayerWhoseNotificationsHangDelaysOnlyItsOwnFirstMatches(t *testing.T) {
	simulate(t, object{"gameId": "even_odd", "cycles": 5, "maxPlayers": 4}, func(t *testing.T, l simulated) {
		l.enter(t, plain, "Deaf", func(c call) string {
			if c.is(invitation) || c.is(choose) {
				return ""
			}
			return c.hang()
		})
		l.enter(t, plain, "Its first opponent", nil)
		other := l.enter(t, plain, "Other", nil)
		l.enter(t, plain, "Last", nil)
		began := other.await(t, roundAnnouncement, 1).at
		assert.Equal(t, began, other.await(t, invitation, 1).at, "a match of two prompt players waits for nobody")
		// Its first announcement is waited for 2 s, its first result 5 s, and each of 13 more 0.1 s.
		assert.Equal(t, 8300*time.Millisecond, other.await(t, leagueCompleted, 1).at.Sub(began))
	})
}

// leagueRegister is the method with which some players register.
func leagueRegister(_, _ string, fields object) object { return rpc("league_register", fields) }

func TestAPlayerThatKnowsCallsOnlyByMessageTypePlays(t *testing.T) {
	asIs := func(name string) string { return name }
	for name, test := range map[string]struct {
		register dialect
		spell    func(string) string
		unknown  string
	}{
		"league_register":       {leagueRegister, asIs, methodNotFound},
		"in lower case":         {leagueRegister, strings.ToLower, methodNotFound},
		"an error of its own":   {leagueRegister, asIs, `{"error":"what?"}`},
		"says ok to everything": {leagueRegister, asIs, `{"result":{"status":"ok"}}`},
		"hangs up":              {leagueRegister, asIs, hangUp},
		"register_player":       {plain, asIs, methodNotFound},
	} {
		t.Run(name, func(t *testing.T) {
			simulate(t, object{"gameId": "even_odd", "cycles": 3, "maxPlayers": 2}, func(t *testing.T, l simulated) {
				understands := func(c call) bool { return c.whole.Text("method") == test.spell(c.Text("message_type")) }
				p := l.enter(t, test.register, "Ada", func(c call) string {
					switch {
					case !understands(c) && test.unknown == hangUp:
						panic(http.ErrAbortHandler)
					case !understands(c):
						return test.unknown
					case c.is(invitation) && c.Get("game_invitation.[match_id,role_in_match,opponent_id].#").Int() == 3:
						return result(`"accept":true`)(c)
					case c.is(choose) && c.Text("parity_context.opponent_id") == "P02":
						return result(`"parity_choice":"odd"`)(c)
					}
					return result(`"status":"ok"`)(c)
				})
				l.enter(t, plain, "Bob", nil)
				p.await(t, leagueCompleted, 1)
				assert.Equal(t, "[3,0]", l.stats(p))
				assert.Empty(t, p.received(gameError))
				for _, c := range p.received(choose, gameOver, leagueCompleted) {
					assert.True(t, understands(c), "once its names are known, it gets no others: %s", c.whole)
				}
			})
		})
	}
}

func TestAPlayerThatKnowsTheMethodsGetsEachMessageOnce(t *testing.T) {
	simulate(t, object{"gameId": "even_odd", "maxPlayers": 2}, func(t *testing.T, l simulated) {
		ada := l.enter(t, func(_, typ string, fields object) object { return plain("league_register", typ, fields) }, "Ada", nil)
		bob := l.enter(t, plain, "Bob", on(standingsUpdate, always(methodNotFound)))
		for _, p := range []*player{ada, bob} {
			p.await(t, leagueCompleted, 1)
			var methods []string
			for _, c := range p.received() {
				methods = append(methods, c.whole.Text("method"))
			}
			assert.Equal(t, "notify_round handle_game_invitation choose_parity notify_match_result update_standings notify_round_completed notify_league_completed",
				strings.Join(methods, " "))
		}
	})
}

func TestEveryRegistrationThatNamesItselfIsTaken(t *testing.T) {
	simulate(t, object{"gameId": "even_odd"}, func(t *testing.T, l simulated) {
		for _, method := range []string{"league_register", "LEAGUE_REGISTER", "league_register_request"} {
			answer := l.Post(l.path, rpc(method, meta("Ada", uncalled))).Want(http.StatusOK)
			require.Equal(t, "ACCEPTED", answer.Text("result.status"), method)
		}
	})
}
