package holdem

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
)

func TestConformance(t *testing.T) {
	enginetest.Run(t, Game, enginetest.Config{Matches: 1, Options: engine.Options{"hands": 2}})
}

func TestConformanceWithBlindsAllIn(t *testing.T) {
	enginetest.Run(t, Game, enginetest.Config{Matches: 1, Options: engine.Options{"stack": 4, "hands": 3}})
}

func BenchmarkMove(b *testing.B) { enginetest.Benchmark(b, Game, enginetest.Config{}) }

func TestOpeningViews(t *testing.T) {
	tb := enginetest.Start(t, Game, 3, enginetest.Config{})
	assert.JSONEq(t, `{"smallBlind":5,"bigBlind":10,"hands":20,"handNumber":1,"button":0,"smallBlindSeat":1,"bigBlindSeat":2,
		"pot":15,"stacks":[1000,995,990],"bets":[0,5,10],"phase":"preflop","community":[],"currentBet":10,
		"statuses":["active","active","active"],"lastAction":null,"lastHand":null}`, tb.See(engine.Spectator))
	assert.Regexp(t, `^{"hand":\["\w+","\w+"\],"toCall":10,"range":{"min":20,"max":1000}}$`, tb.See(0))
}

func TestSmallBlindNeverExceedsTheBig(t *testing.T) {
	tb := enginetest.Start(t, Game, 2, enginetest.Config{Options: engine.Options{"smallBlind": 50}})
	assert.Contains(t, tb.See(engine.Spectator), `"bets":[10,10]`)
}

func TestOrderOfPlay(t *testing.T) {
	tb := sit(t, 2, 100, 100)
	assert.Equal(t, []int{5, 10}, tb.view().Bets)
	assert.Equal(t, []int{0, 1, 1, 0}, tb.run("call check check check"), "heads-up the button is first, then last")
	assert.Equal(t, "turn", tb.Status().Turn.Phase)
	tb.run("fold")
	assert.Equal(t, []int{1, 0, 0, 1}, tb.run("call check check check"))

	tb = sit(t, 2, 100, 100, 100, 100)
	assert.Equal(t, []int{3, 0, 1}, tb.run("call call fold"))
	assert.Equal(t, "fold check raise:20 raise:100", tb.legal(), "the big blind has its option")
	assert.Equal(t, []int{2, 2, 3, 0, 2, 3}, tb.run("check check check bet:10 fold fold"))
	assert.Equal(t, positions{2, 1, 2, 3}, tb.view().positions)
}

func TestBustedSeatsArePassedOver(t *testing.T) {
	tb := sit(t, 5, 100, 20, 100, 100)
	tb.rank("A 9 K Q")
	tb.run("fold raise:20 call fold")
	assert.Equal(t, positions{2, 2, 3, 0}, tb.view().positions)
	assert.Equal(t, []string{"active", "out", "active", "active"}, tb.view().Statuses)
	assert.JSONEq(t, `{"hand":[],"toCall":0,"range":null}`, tb.See(1))
	assert.Equal(t, []int{2, 3, 0, 3, 0, 2}, tb.run("call call check check check check"))
}

func TestNobodyPostsTheBigBlindTwiceOnGoingHeadsUp(t *testing.T) {
	for busted, want := range []positions{{2, 2, 2, 1}, {2, 2, 2, 0}, {2, 1, 1, 0}} {
		stacks := []int{100, 100, 100}
		stacks[busted] = 20
		tb := sit(t, 5, stacks...)
		tb.rank([]string{"9 A A", "A 9 A", "A A 9"}[busted])
		tb.run("raise:20 call call")
		for tb.s.HandNumber == 1 {
			tb.run("check")
		}
		assert.Equal(t, want, tb.view().positions, "seat %d is out", busted)
	}
}

func TestMinimumRaise(t *testing.T) {
	tb := sit(t, 1, 500, 500, 500)
	assert.Equal(t, engine.CodeIllegal, tb.refuse("raise:19"))
	tb.run("raise:35")
	assert.Equal(t, "fold call raise:60 raise:500", tb.legal())
	tb.run("call call")
	assert.Equal(t, "fold check bet:10 bet:465", tb.legal())
}

func TestShortAllIn(t *testing.T) {
	t.Run("does not reopen the betting", func(t *testing.T) {
		tb := sit(t, 1, 500, 65, 500)
		tb.run("raise:50")
		assert.Equal(t, "fold call raise:65", tb.legal())
		tb.run("raise:65")
		assert.Equal(t, "fold call raise:105 raise:500", tb.legal(), "a seat that has yet to act may raise")
		tb.run("call")
		assert.Equal(t, "fold call", tb.legal())
		assert.Equal(t, engine.CodeIllegal, tb.refuse("raise:200"))
	})
	t.Run("reopens it when several add up to a raise", func(t *testing.T) {
		tb := sit(t, 1, 70, 90, 500, 500)
		tb.run("raise:50 raise:70 raise:90 call")
		assert.Equal(t, "fold call raise:130 raise:500", tb.legal())
	})
	t.Run("as the first bet, does not reopen it to a seat that checked", func(t *testing.T) {
		tb := sit(t, 1, 500, 500, 14)
		tb.run("call call check check bet:4")
		assert.Equal(t, "fold call raise:14 raise:490", tb.legal())
		tb.run("call")
		assert.Equal(t, "fold call", tb.legal())
	})
	t.Run("in the big blind, does not lower the price", func(t *testing.T) {
		tb := sit(t, 1, 500, 500, 3)
		tb.run("call")
		assert.Equal(t, []int{10, 5, 3}, tb.view().Bets)
	})
	t.Run("in the big blind, is all that a lone opponent must match", func(t *testing.T) {
		tb := sit(t, 1, 500, 7)
		assert.Equal(t, "fold call", tb.legal())
		assert.Contains(t, tb.See(0), `"toCall":2,`)
	})
}

func TestSixWayAllIn(t *testing.T) {
	tb := sit(t, 1, 20, 40, 60, 80, 100, 300)
	tb.rank("A K Q J 10 9")
	tb.run("raise:80 raise:100 raise:300 call call call")
	var amounts []int
	for _, pot := range tb.s.LastHand.Pots {
		amounts = append(amounts, pot.Amount)
	}
	assert.Equal(t, []int{120, 100, 80, 60, 40}, amounts)
	assert.Equal(t, &payment{5, 200}, tb.s.LastHand.Returned)
	assert.Len(t, tb.s.LastHand.Shown, 6)
	assert.Equal(t, []int{120, 100, 80, 60, 40, 200}, tb.Status().Result.Scores)
	assert.Equal(t, []int{5}, tb.Status().Result.Winners)
}

func TestSidePotWithFoldedChips(t *testing.T) {
	tb := sit(t, 1, 30, 200, 200)
	tb.rank("A K 9")
	tb.run("raise:30 call call bet:20 raise:60 fold")
	assert.Equal(t, []pot{{90, []int{2, 0}, []payment{{0, 90}}}, {40, []int{2}, []payment{{2, 40}}}}, tb.s.LastHand.Pots)
	assert.Equal(t, []int{60, -50, -10}, tb.s.LastHand.Net)
	assert.NotContains(t, tb.See(engine.Spectator), "SK", "folded cards stay hidden")
}

func TestOddChipsGoLeftOfTheButton(t *testing.T) {
	tb := sit(t, 1, 100, 100, 100)
	tb.rank("A K A")
	tb.run("raise:100 fold call")
	assert.Equal(t, []payment{{2, 103}, {0, 102}}, tb.s.LastHand.Pots[0].Winners)

	tb = sit(t, 1, 100, 100, 100, 100)
	tb.rig(parse("SA SK SQ SJ S10"))
	tb.run("raise:100 call fold call")
	assert.Equal(t, []payment{{2, 102}, {3, 102}, {0, 101}}, tb.s.LastHand.Pots[0].Winners)
}

func TestAHandWonUnseenStaysInTheView(t *testing.T) {
	tb := sit(t, 2, 100, 100)
	tb.run("raise:40 fold")
	lastHand, err := json.Marshal(tb.view().LastHand)
	require.NoError(t, err)
	assert.JSONEq(t, `{"handNumber":1,"community":[],"shown":[],"returned":{"seat":0,"amount":30},"net":[10,-10],
		"pots":[{"amount":20,"eligible":[0],"winners":[{"seat":0,"amount":20}]}]}`, string(lastHand))
	assert.Equal(t, engine.Turn{Seats: []int{1}, Phase: "preflop"}, tb.Status().Turn)
}

func TestRejections(t *testing.T) {
	tb := sit(t, 1, 100, 100, 100)
	for word, code := range map[string]string{
		"check": engine.CodeIllegal, "bet:20": engine.CodeIllegal, "raise:-5": engine.CodeIllegal,
		"raise": engine.CodeInvalid, "raise:101": "ACTION_NOT_ENOUGH_STACK",
		"advance_phase": engine.CodeUnsupported, "declare_winner": engine.CodeUnsupported, "dance": engine.CodeUnsupported,
	} {
		assert.Equal(t, code, tb.refuse(word), word)
	}
	assert.Equal(t, engine.CodeNotPlayerTurn, tb.Refuse(1, actionOf("call")).Code)
	assert.Equal(t, engine.CodeUnsupported, tb.Refuse(1, actionOf("declare_winner")).Code)

	tb.run("fold call check")
	assert.Equal(t, "ACTION_PLAYER_FOLDED", tb.Refuse(0, actionOf("check")).Code)
	assert.Equal(t, engine.CodeIllegal, tb.refuse("call"))
	assert.Equal(t, engine.CodeIllegal, tb.refuse("raise:20"))

	tb.run("check check check check")
	assert.Equal(t, "ACTION_PHASE_COMPLETE", tb.refuse("advance_phase"))
	assert.Equal(t, "ACTION_PHASE_COMPLETE", tb.Refuse(2, actionOf("advance_phase")).Code)
}

func TestTimeoutChecksOrFolds(t *testing.T) {
	tb := sit(t, 1, 100, 100, 100)
	assert.JSONEq(t, `{"type":"fold"}`, string(tb.Timeout().Events[0].Move.Shown))
	tb.run("call")
	assert.JSONEq(t, `{"type":"check"}`, string(tb.Timeout().Events[0].Move.Shown))
}

func TestEndings(t *testing.T) {
	tb := sit(t, 9, 100, 100)
	tb.rank("K A")
	tb.run("raise:100 call")
	assert.Equal(t, &engine.Result{
		Winners: []int{1}, Scores: []int{0, 200}, Reason: "last_player_standing", Extra: json.RawMessage(`{"handsPlayed":1}`),
	}, tb.Status().Result)
	assert.Equal(t, []string{"out", "active"}, tb.view().Statuses)

	tb = sit(t, 2, 100, 100)
	tb.run("fold fold")
	assert.Equal(t, "hands_complete", tb.Status().Result.Reason)
	assert.Empty(t, tb.Status().Result.Winners)
}

func TestGivingUpHeadsUpFoldsTheHand(t *testing.T) {
	tb := sit(t, 9, 300, 100)
	tb.run("raise:30 call")
	tb.Forfeit(0, engine.ReasonResignation)
	result := tb.Status().Result
	assert.Equal(t, []int{1}, result.Winners, "the chip leader still loses")
	assert.Equal(t, []int{270, 130}, result.Scores)
	assert.Equal(t, result.Scores, tb.view().Stacks)
	assert.Empty(t, tb.s.LastHand.Shown)
}

func TestGivingUpKeepsAPotAlreadyWon(t *testing.T) {
	tb := sit(t, 9, 100, 100)
	tb.Timeout()
	require.Equal(t, "settling", tb.Status().Turn.Phase)
	tb.Forfeit(1, engine.ReasonResignation)
	assert.Equal(t, []int{0}, tb.Status().Result.Winners)
	assert.Equal(t, []int{95, 105}, tb.Status().Result.Scores)
}

func TestBlindsAllInPauseBeforeTheShowdown(t *testing.T) {
	tb := sit(t, 9, 4, 100)
	assert.Equal(t, engine.Turn{Phase: "settling"}, tb.Status().Turn)
	tb.rank("A K")
	tb.Timeout()
	assert.Equal(t, []int{4, -4}, tb.view().LastHand.Net)
	assert.Equal(t, 2, tb.view().HandNumber)
}

func TestDisguiseDealsAllThatIsUnseen(t *testing.T) {
	tb := sit(t, 1, 100, 100, 100)
	tb.run("fold call check")
	own, folded, live := tb.See(1), tb.See(0), tb.See(2)
	deck, board := slices.Clone(tb.s.Deck), slices.Clone(tb.s.Community)
	require.NoError(t, tb.Disguise(1, engine.Seed{1}))
	assert.Equal(t, own, tb.See(1))
	assert.Equal(t, board, tb.s.Community)
	assert.NotEqual(t, folded, tb.See(0))
	assert.NotEqual(t, live, tb.See(2))
	assert.NotEqual(t, deck[:2], tb.s.Deck[:2])
}
