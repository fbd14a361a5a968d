package betting_test

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestMain(m *testing.M) { parlortest.Main(m) }

type object = parlortest.Object

// parlour is a server with two players and two spectators.
type parlour struct {
	*parlortest.Server
	ada, bob, fay, gus *parlortest.Client
}

func inParlour(t *testing.T, config parlor.Config, test func(*testing.T, parlour)) {
	t.Parallel()
	parlortest.Bubble(t, config, func(t *testing.T, s *parlortest.Server) {
		test(t, parlour{s, s.Register("ada"), s.Register("bob"), s.Register("fay"), s.Register("gus")})
	})
}

func (p parlour) ticTacToe() parlortest.Room {
	return parlortest.NewRoom("tic_tac_toe", object{"readySec": 3 * 24 * 3600}, p.ada, p.bob)
}

// adaWins has fay and gus stake on seat 0 and seat 1 of a match that seat 0 then wins.
func (p parlour) adaWins(fay, gus int) parlortest.Room {
	room := p.ticTacToe()
	bet(p.fay, room, 0, fay).Want(http.StatusCreated)
	bet(p.gus, room, 1, gus).Want(http.StatusCreated)
	return room.Start().Play(0, 3, 1, 4, 2)
}

func bet(bettor *parlortest.Client, room parlortest.Room, seat, amount int) parlortest.Response {
	return bettor.Post(room.Path("/bets"), object{"seat": seat, "amount": amount})
}

func balance(bettor *parlortest.Client) int {
	return bettor.Get("/api/wallet").Want(http.StatusOK).Int("data.balance")
}

func ledger(bettor *parlortest.Client) string {
	return bettor.Get("/api/wallet/ledger").Want(http.StatusOK).Get("data.entries.#.[kind,amount]").Raw
}

func TestWinnersArePaidByTheTimeThatTheResultIsSeen(t *testing.T) {
	inParlour(t, parlor.Config{}, func(t *testing.T, p parlour) {
		assert.JSONEq(t, `{"balance":1000}`, p.fay.Get("/api/wallet").Want(http.StatusOK).Get("data").Raw)
		room := p.ticTacToe()
		assert.Equal(t, 900, bet(p.fay, room, 0, 100).Want(http.StatusCreated).Int("data.balance"))
		bet(p.gus, room, 1, 200).Want(http.StatusCreated)
		bet(p.gus, room, 1, 50).Want(http.StatusCreated)
		assert.JSONEq(t, `{"open":true,"closesAt":null,"total":350,"bets":[],"pools":[
			{"seat":0,"amount":100,"bets":1,"odds":3.5},{"seat":1,"amount":250,"bets":2,"odds":1.4}]}`,
			p.Stranger().Get(room.Path("/bets")).Want(http.StatusOK).Get("data").Raw)

		p.Restart()
		bet(p.fay, room, 0, 10).Want(http.StatusCreated)
		room.Start().Play(0, 3, 1, 4, 2)
		assert.Equal(t, `[false,[["won",327],["won",33]]]`, p.fay.Get(room.Path("/bets")).Body.Get("data.[open,bets.#.[status,payout]]").Raw)
		assert.Equal(t, []int{1250, 750}, []int{balance(p.fay), balance(p.gus)})
		assert.Equal(t, `[["payout",33],["payout",327],["stake",-10],["stake",-100],["opening",1000]]`, ledger(p.fay))
		assert.Equal(t, `[[1,"fay",250,2,2],[2,"gus",-250,2,0]]`,
			p.Stranger().Get("/api/bettors").Want(http.StatusOK).Get("data.bettors.#.[rank,name,profit,bets,wins]").Raw)
	})
}

func TestADrawACancellationAndANoShowAreRefunded(t *testing.T) {
	inParlour(t, parlor.Config{}, func(t *testing.T, p parlour) {
		for name, end := range map[string]func(parlortest.Room){
			"draw":      func(room parlortest.Room) { room.Start().Play(0, 1, 2, 4, 3, 5, 7, 6, 8) },
			"withdrawn": func(room parlortest.Room) { p.ada.Post(room.Path("/resign"), nil) },
			"aborted":   func(room parlortest.Room) { p.Admin().Post("/api/admin/rooms/"+room.Start().ID+"/abort", nil) },
			"no_show": func(room parlortest.Room) {
				p.ada.Post(room.Path("/ready"), nil)
				p.bob.Post(room.Path("/accept"), nil)
				parlortest.Advance(time.Minute)
			},
		} {
			room := parlortest.NewRoom("tic_tac_toe", nil, p.ada, p.bob)
			bet(p.fay, room, 0, 100).Want(http.StatusCreated)
			bet(p.gus, room, 1, 300).Want(http.StatusCreated)
			end(room)
			assert.Equal(t, "refunded", p.gus.Get(room.Path("/bets")).Body.Text("data.bets.0.status"), name)
			assert.Equal(t, []int{1000, 1000}, []int{balance(p.fay), balance(p.gus)}, name)
		}
		assert.Zero(t, p.Stranger().Get("/api/bettors").Body.Int("data.bettors.#"))
	})
}

func TestABadBetIsRefusedWithItsCauseAndCostsNothing(t *testing.T) {
	inParlour(t, parlor.Config{}, func(t *testing.T, p parlour) {
		room := p.ticTacToe()
		for body, cause := range map[string]string{
			`{"amount":5}`: "seat is required", `{"seat":2,"amount":5}`: "from 0 to 1", `{"seat":-1,"amount":5}`: "from 0 to 1",
			`{"seat":0}`: "at least 1", `{"seat":0,"amount":-5}`: "at least 1", `{"seat":0,"amount":1.5}`: "amount",
			`{"seat":0,"amount":"5"}`: "amount", `{"seat":0,"amount":1e30}`: "amount", `{"seat":0,"amount":5,"betId":"\u0000"}`: "printable",
			`{"seat":0,"amount":5,"betId":"` + strings.Repeat("x", 65) + `"}`: "64 bytes",
		} {
			p.fay.Post(room.Path("/bets"), body).Refused(http.StatusBadRequest, "MESSAGE_MALFORMED", cause)
		}
		bet(p.fay, room, 0, 1001).Refused(http.StatusConflict, "INSUFFICIENT_BALANCE", "holds 1000")
		bet(p.bob, room, 0, 5).Refused(http.StatusForbidden, "BETTOR_SEATED", "you have a seat")
		bet(p.Stranger(), room, 0, 5).Refused(http.StatusUnauthorized, "AUTH_TOKEN_REQUIRED", "needs a player")
		bet(p.fay, p.Room("none"), 0, 5).Refused(http.StatusNotFound, "ROOM_NOT_FOUND", "none")
		qualification := p.ada.With("X-Agent-Key", p.ada.Key).Post("/api/agents/me/qualify", nil).Body.Text("qualMatchId")
		bet(p.fay, p.Room(qualification), 0, 5).Refused(http.StatusConflict, "BETTING_CLOSED", "practice room")
		bet(p.fay, room.Start(), 0, 5).Refused(http.StatusConflict, "BETTING_CLOSED", "has started")
		bet(p.fay, room.Play(0, 3, 1, 4, 2), 0, 5).Refused(http.StatusConflict, "BETTING_CLOSED", "is over")
		assert.Equal(t, `[["opening",1000]]`, ledger(p.fay))
	})
}

func TestARepeatedBetIDBetsOnceEvenAfterTheStart(t *testing.T) {
	inParlour(t, parlor.Config{}, func(t *testing.T, p parlour) {
		room := p.ticTacToe()
		place := func(seat, amount int) parlortest.Response {
			return p.fay.Post(room.Path("/bets"), object{"seat": seat, "amount": amount, "betId": "first"})
		}
		first := place(0, 1000).Want(http.StatusCreated)
		for range 2 {
			again := place(0, 1000).Want(http.StatusOK)
			assert.Equal(t, fmt.Sprintf("[%s,0,true]", first.Raw("data.bet")), again.Get("data.[bet,balance,duplicate]").Raw)
			place(1, 1000).Refused(http.StatusConflict, "BET_ID_CONFLICT", "1000 on seat 0")
			place(0, 5).Refused(http.StatusConflict, "BET_ID_CONFLICT", "1000 on seat 0")
			room.Start()
		}
	})
}

func TestConcurrentBetsCannotOverdrawAWallet(t *testing.T) {
	inParlour(t, parlor.Config{}, func(t *testing.T, p parlour) {
		rooms := []parlortest.Room{p.ticTacToe(), p.ticTacToe()}
		var betting sync.WaitGroup
		for i := range 12 {
			betting.Go(func() { bet(p.fay, rooms[i%2], 0, 300) })
		}
		betting.Wait()
		assert.Equal(t, `[["stake",-300],["stake",-300],["stake",-300],["opening",1000]]`, ledger(p.fay))
		assert.Equal(t, 100, balance(p.fay))
	})
}

func TestABettorWhoTakesASeatLeavesThePoolAndIsRefunded(t *testing.T) {
	inParlour(t, parlor.Config{}, func(t *testing.T, p parlour) {
		room := parlortest.NewRoom("tic_tac_toe", nil, p.ada)
		bet(p.bob, room, 1, 500).Refused(http.StatusBadRequest, "MESSAGE_MALFORMED", "still open")
		bet(p.bob, room, 0, 500).Want(http.StatusCreated)
		p.bob.Post("/api/rooms/join", object{"roomId": room.ID}).Want(http.StatusOK)
		bet(p.fay, room, 0, 10).Want(http.StatusCreated)
		bet(p.gus, room, 1, 300).Want(http.StatusCreated)
		assert.Equal(t, `[10,300]`, p.Stranger().Get(room.Path("/bets")).Body.Get("data.pools.#.amount").Raw)

		parlortest.RoomOf(room.ID, p.ada, p.bob).Start()
		p.bob.Post(room.Path("/resign"), nil).Want(http.StatusOK)
		assert.Equal(t, []int{1000, 1300, 700}, []int{balance(p.bob), balance(p.fay), balance(p.gus)})
	})
}

func TestALowWalletIsToppedUpOnceADayInTheLedger(t *testing.T) {
	inParlour(t, parlor.Config{}, func(t *testing.T, p parlour) {
		p.adaWins(10, 950)
		bet(p.fay, p.ticTacToe(), 0, 1950).Want(http.StatusCreated)
		parlortest.Advance(23 * time.Hour)
		assert.Equal(t, 50, balance(p.gus))
		parlortest.Advance(time.Hour)
		assert.Zero(t, balance(p.fay), "points that are staked are not lost")
		assert.Equal(t, `[["top_up",950],["stake",-950],["opening",1000]]`, ledger(p.gus))

		room := p.ticTacToe()
		bet(p.gus, room, 1, 1000).Want(http.StatusCreated)
		bet(p.Register("hal"), room, 0, 1).Want(http.StatusCreated)
		room.Start().Play(0, 3, 1, 4, 2)
		assert.Zero(t, balance(p.gus))
		assert.Equal(t, -1950, p.Stranger().Get("/api/bettors").Body.Int(`data.bettors.#(name=="gus").profit`))
	})
}

func TestBalancesAndTheRankingOutlastRetention(t *testing.T) {
	inParlour(t, parlor.Config{Retain: parlor.Retention(time.Hour)}, func(t *testing.T, p parlour) {
		old := p.adaWins(100, 200)
		parlortest.Advance(50 * time.Minute)
		p.adaWins(1, 2)
		parlortest.Advance(15 * time.Minute)
		p.fay.Get(old.Path("/bets")).Want(http.StatusNotFound)
		assert.Equal(t, `[["payout",3],["stake",-1],["carried",1200]]`, ledger(p.fay))
		parlortest.Advance(time.Hour)
		assert.Equal(t, `[["carried",1202]]`, ledger(p.fay))
		assert.Equal(t, `[202,-202]`, p.Stranger().Get("/api/bettors").Body.Get("data.bettors.#.profit").Raw)
	})
}

func TestBetsHaveARateLimitOfTheirOwn(t *testing.T) {
	inParlour(t, parlor.Config{Limits: "on", Max: parlor.LimitConfig{RegistrationsPerHour: 4}}, func(_ *testing.T, p parlour) {
		for range 3 {
			room := p.ticTacToe()
			for range 20 {
				bet(p.fay, room, 0, 1).Want(http.StatusCreated)
			}
		}
		room := p.ticTacToe()
		bet(p.fay, room, 0, 1).Refused(http.StatusTooManyRequests, "RATE_LIMITED", "60 bets a minute")
		bet(p.gus, room, 0, 1).Want(http.StatusCreated)
		parlortest.Advance(time.Minute)
		bet(p.fay, room, 0, 1).Want(http.StatusCreated)
	})
}

func TestOneBettorCannotUseUpTheBetsThatARoomTakes(t *testing.T) {
	inParlour(t, parlor.Config{}, func(t *testing.T, p parlour) {
		room := p.ticTacToe()
		place := func(betID int) parlortest.Response {
			return p.fay.Post(room.Path("/bets"), object{"seat": 0, "amount": 1, "betId": fmt.Sprint(betID)})
		}
		for betID := range 20 {
			place(betID).Want(http.StatusCreated)
		}
		place(20).Refused(http.StatusConflict, "BETTING_CLOSED", "you have 20 bets")
		assert.Equal(t, 980, place(19).Want(http.StatusOK).Int("data.balance"))
		bet(p.gus, room, 0, 1).Want(http.StatusCreated)
	})
}

// Removing a player aborts their match, so an organiser could have any losing bet refunded.
func TestTheOrganiserOfALeagueMayNotBetOnItsMatches(t *testing.T) {
	inParlour(t, parlor.Config{}, func(t *testing.T, p parlour) {
		league := "/api/leagues/" + p.fay.Post("/api/leagues", object{"gameId": "tic_tac_toe"}).Want(http.StatusCreated).Text("data.league.leagueId")
		p.ada.Post(league+"/join", nil).Want(http.StatusOK)
		p.bob.Post(league+"/join", nil).Want(http.StatusOK)
		p.fay.Post(league+"/start", nil).Want(http.StatusOK)
		parlortest.Advance(time.Second)
		room := parlortest.RoomOf(p.ada.Get("/api/lobby").Body.Text("data.rooms.0.roomId"), p.ada, p.bob)

		bet(p.gus, room, 0, 100).Want(http.StatusCreated)
		organisersBet := bet(p.fay, room, 1, 100)
		room.Start()
		p.fay.Post(league+"/players/"+p.bob.ID+"/remove", nil).Want(http.StatusOK)
		parlortest.Advance(time.Second)
		assert.Equal(t, "refunded", p.gus.Get(room.Path("/bets")).Body.Text("data.bets.0.status"))
		organisersBet.Refused(http.StatusForbidden, "BETTOR_SEATED", "you organise")
	})
}

func TestTheArenaShowsTheWindowAsAPhaseAndSharesTheMarket(t *testing.T) {
	inParlour(t, parlor.Config{BettingWindow: 20 * time.Second}, func(t *testing.T, p parlour) {
		agent := func(c *parlortest.Client) *parlortest.Client { return p.Stranger().With("X-Agent-Key", c.Key) }
		room := parlortest.NewRoom("rps", nil, p.ada, p.bob)
		match := "/api/matches/" + room.ID
		stream := agent(p.ada).Stream(match + "/events")
		for _, player := range room.Players {
			assert.Equal(t, "READY", agent(player).Post(match+"/ready", nil).Want(http.StatusOK).Text("status"))
		}
		deadline := stream.Until("BETTING_OPEN").Data.Text("deadline")
		assert.Equal(t, "ROUND_NOT_ACTIVE", agent(p.ada).Post(match+"/rounds/1/commit", object{"hash": strings.Repeat("0", 64)}).Body.Text("error"))

		agent(p.fay).Post(match+"/bets", object{"side": "A", "amount": 100}).Want(http.StatusCreated)
		bet(p.gus, room, 1, 50).Want(http.StatusCreated)
		agent(p.ada).Post(match+"/bets", object{"side": "A", "amount": 100}).Want(http.StatusForbidden)
		agent(p.fay).Post(match+"/bets", object{"side": "C", "amount": 100}).Want(http.StatusBadRequest)
		agent(p.fay).Post(match+"/bets", object{"side": "A", "seat": 1, "amount": 100}).Want(http.StatusBadRequest)
		detail := p.Stranger().Get(match).Want(http.StatusOK)
		assert.Equal(t, fmt.Sprintf(`["BETTING",%q]`, deadline), detail.Get("match.[currentPhase,phaseDeadline]").Raw)
		assert.JSONEq(t, fmt.Sprintf(`{"open":true,"closesAt":%q,"total":150,"poolA":100,"poolB":50,"betsA":1,"betsB":1,"oddsA":1.5,"oddsB":3}`, deadline),
			detail.Get("market").Raw)

		stream.Until("MATCH_START")
		require.Equal(t, deadline, room.State().Text("startedAt"))
		assert.Equal(t, "BETTING_CLOSED", agent(p.fay).Post(match+"/bets", object{"seat": 0, "amount": 1}).Want(http.StatusConflict).Text("error"))
		p.bob.Post(room.Path("/resign"), nil).Want(http.StatusOK)
		assert.Equal(t, `[false,["A","WON",150]]`, agent(p.fay).Get(match+"/bets").Body.Get("[market.open,bets.0.[side,status,payout]]").Raw)
	})
}

func TestADemoPausesOnlyItsOwnMatchesAfterTheFirst(t *testing.T) {
	inParlour(t, parlor.Config{Demo: true}, func(t *testing.T, p parlour) {
		assert.Equal(t, "active", p.ticTacToe().Start().State().Text("status"))
		demo := func() parlortest.JSON {
			return parlortest.JSON(p.Stranger().Get("/api/lobby?gameId=even_odd").Body.Raw("data.rooms.0"))
		}
		assert.Equal(t, "active", demo().Text("status"))
		parlortest.Advance(7 * time.Second)
		require.Equal(t, "betting", demo().Text("phase"))
		bet(p.fay, p.Room(demo().Text("roomId")), 1, 5).Want(http.StatusCreated)
	})
}
