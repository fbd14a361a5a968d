package doudizhu

import (
	"encoding/json"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
	"github.com/parlor/parlor/engine/internal/cards"
)

func TestConformance(t *testing.T) { enginetest.Run(t, Game, enginetest.Config{Matches: 2}) }

func BenchmarkMove(b *testing.B) { enginetest.Benchmark(b, Game, enginetest.Config{}) }

// table is a match whose state the test can read and rig.
type table struct {
	*enginetest.Table
	s *state
}

const passing = `{"type":"pass"}`

func bidOf(score int) action { return action{Type: bid, Score: &score} }

// sit starts a match in which seat 0 bids first.
func sit(t *testing.T, seed uint64) (tb table) {
	game := engine.Define(Game.Info(), func(step *engine.Step, setup engine.Setup) *state {
		tb.s = start(step, setup)
		tb.s.ToAct = 0
		return tb.s
	})
	tb.Table = enginetest.Start(t, game, seats, enginetest.Config{Seed: seed})
	return tb
}

// endgame starts a match in which seat 0 is the landlord with a bid of 3 and is to
// lead. Each seat holds cards of the given ranks.
func endgame(t *testing.T, hands ...string) table {
	tb := sit(t, 0)
	tb.Play(0, bidOf(3))
	deck := sortedDeck()
	for seat, letters := range hands {
		tb.s.Hands[seat], deck = deck.split(deck.pick(tallyOf(letters)))
	}
	return tb
}

// run plays the given ranks in turn; "-" passes.
func (tb table) run(plays string) {
	for letters := range strings.FieldsSeq(plays) {
		if seat := tb.s.ToAct; letters == "-" {
			tb.Play(seat, passing)
		} else {
			tb.Play(seat, action{Type: playCards, Cards: tb.s.Hands[seat].pick(tallyOf(letters))})
		}
	}
}

func (tb table) view() view { return tb.s.View().(view) }

func TestHighestBidderTakesTheBottomAndLeads(t *testing.T) {
	tb := sit(t, 0)
	assert.Empty(t, tb.view().Bottom)
	assert.Equal(t, "bidder", tb.Status().Sides[1].Role)
	tb.Play(0, bidOf(1))
	assert.Equal(t, []action{bidOf(2), bidOf(3), {Type: pass}}, tb.s.Legal(1))
	tb.Play(1, bidOf(2))
	events := tb.Play(2, passing).Events

	assert.JSONEq(t, `{"handCounts":[{"seat":0,"count":17},{"seat":1,"count":20},{"seat":2,"count":17}],
		"lastAction":{"seat":2,"type":"pass"}}`, string(events[0].Move.Fields))
	assert.Equal(t, "landlord_chosen", events[1].Notice.Name)
	assert.Equal(t, engine.Turn{Seats: []int{1}, Phase: "playing"}, tb.Status().Turn)
	assert.Equal(t, []engine.Side{{Role: "farmer"}, {Role: "landlord"}, {Role: "farmer"}}, tb.Status().Sides)
	assert.Equal(t, 2, tb.view().Stake)
	assert.Len(t, tb.view().Bottom, 3)
	assert.Subset(t, tb.s.Hands[1], tb.view().Bottom)
}

func TestAnySeatMayBidFirst(t *testing.T) {
	first := map[int]bool{}
	for seed := range uint64(20) {
		first[enginetest.Start(t, Game, seats, enginetest.Config{Seed: seed}).Status().Turn.Seats[0]] = true
	}
	assert.Len(t, first, seats)
}

func TestThirdDealAlwaysFindsALandlord(t *testing.T) {
	tb := sit(t, 0)
	for deal := 2; deal <= 3; deal++ {
		before := tb.See(0)
		tb.run("- - -")
		assert.Equal(t, deal, tb.view().Deal)
		assert.NotEqual(t, before, tb.See(0))
	}
	first := tb.s.ToAct
	tb.run("- - -")
	assert.Equal(t, &first, tb.view().Landlord)
	assert.Equal(t, 1, tb.view().Stake)
}

func TestRejections(t *testing.T) {
	tb := sit(t, 0)
	tb.Play(0, bidOf(2))
	refuses := func(codes map[string]string) {
		for action, code := range codes {
			assert.Equal(t, code, tb.Refuse(tb.s.ToAct, action).Code, action)
		}
	}
	refuses(map[string]string{
		`{"type":"bid"}`:                       engine.CodeInvalid,
		`{"type":"bid","score":0}`:             engine.CodeOutOfRange,
		`{"type":"bid","score":4}`:             engine.CodeOutOfRange,
		`{"type":"bid","score":2}`:             engine.CodeIllegal,
		`{"type":"play_cards","cards":["S3"]}`: engine.CodeIllegal,
		`{"type":"declare_winner"}`:            engine.CodeUnsupported,
	})

	tb = endgame(t, "3445", "356", "7")
	assert.Equal(t, engine.CodeNotPlayerTurn, tb.Refuse(1, passing).Code)
	refuses(map[string]string{
		passing:                                     "ACTION_PASS_NOT_ALLOWED",
		`{"type":"bid","score":3}`:                  engine.CodeIllegal,
		`{"type":"play_cards"}`:                     engine.CodeInvalid,
		`{"type":"play_cards","cards":"S3"}`:        engine.CodeInvalid,
		`{"type":"play_cards","cards":["H3"]}`:      engine.CodeCardNotOwned,
		`{"type":"play_cards","cards":["S3","S3"]}`: engine.CodeCardNotOwned,
		`{"type":"play_cards","cards":["3S"]}`:      engine.CodeCardNotOwned,
		`{"type":"play_cards","cards":[null]}`:      engine.CodeCardNotOwned,
		`{"type":"play_cards","cards":["S3","S4"]}`: engine.CodeIllegal,
	})
	tb.run("5")
	assert.Equal(t, "the single [H5] does not beat the single [S5]",
		tb.Refuse(1, `{"type":"play_cards","cards":["H5"]}`).Message)
}

func TestAnySuitsInAnyOrderMayBePlayed(t *testing.T) {
	tb := endgame(t, "4445", "6", "7")
	move := tb.Play(0, `{"type":"play_cards","cards":["C4","H4"]}`).Events[0].Move
	assert.JSONEq(t, `{"type":"play_cards","cards":["H4","C4"]}`, string(move.Shown))
	assert.Equal(t, "pair", tb.view().ToBeat.Combination)
	assert.JSONEq(t, `{"hand":["S4","S5"],"role":"landlord"}`, tb.See(0))

	move = tb.Play(1, `{"type":"pass","cards":["S6"]}`).Events[0].Move
	assert.JSONEq(t, passing, string(move.Shown), "stray fields are not published")
}

func TestFollowingAndLeadingAgain(t *testing.T) {
	tb := endgame(t, "55A", "446667777BR", "8")
	tb.run("55")
	play := func(list ...cards.Card) action { return action{Type: playCards, Cards: list} }
	assert.Equal(t, []action{
		play("S6", "H6"), play("S7", "H7"), play("S7", "H7", "C7", "D7"), play("BJ", "RJ"), {Type: pass},
	}, tb.s.Legal(1))

	tb.run("66 - -")
	assert.Nil(t, tb.view().ToBeat)
	assert.Len(t, tb.view().Trick, 4, "the trick stays on the table until the next lead")
	tb.run("4")
	assert.Len(t, tb.view().Trick, 1)
}

func TestScores(t *testing.T) {
	for name, test := range map[string]struct {
		hands   []string
		plays   string
		winners []int
		scores  []int
	}{
		"landlord wins":     {[]string{"3A", "45", "6"}, "3 4 - A", []int{0}, []int{6, -3, -3}},
		"farmers win":       {[]string{"35K", "49", "A"}, "3 4 - 5 - A", []int{1, 2}, []int{-6, 3, 3}},
		"spring":            {[]string{"3A", "4", "5"}, "A - - 3", []int{0}, []int{12, -6, -6}},
		"anti-spring":       {[]string{"3A", "45", "6"}, "3 4 - - 5", []int{1, 2}, []int{-12, 6, 6}},
		"bomb and rocket":   {[]string{"3BR", "44445", "6"}, "3 4444 - BR", []int{0}, []int{24, -12, -12}},
		"four with singles": {[]string{"3333457A", "89", "6"}, "333345 - - 7 8 - A", []int{0}, []int{6, -3, -3}},
	} {
		t.Run(name, func(t *testing.T) {
			tb := endgame(t, test.hands...)
			tb.run(test.plays)
			result := tb.Status().Result
			require.NotNil(t, result)
			assert.Equal(t, "hand_empty", result.Reason)
			assert.Equal(t, test.winners, result.Winners)
			assert.Equal(t, test.scores, result.Scores)
		})
	}
}

func TestTimeoutLeadsTheLowestSingleOrPasses(t *testing.T) {
	tb := endgame(t, "44A2", "5", "6")
	assert.JSONEq(t, `{"type":"play_cards","cards":["S4"]}`, string(tb.Timeout().Events[0].Move.Shown))
	assert.JSONEq(t, passing, string(tb.Timeout().Events[0].Move.Shown))
}

func TestCardsAreConserved(t *testing.T) {
	deck := sortedDeck()
	for seed := range uint64(200) {
		tb, random := sit(t, seed), rand.New(rand.NewPCG(seed, 0))
		for tb.Status().Result == nil {
			legal := tb.s.Legal(tb.s.ToAct)
			tb.Play(tb.s.ToAct, legal[random.IntN(len(legal))])
			// A disguise must be a deal like any other.
			require.NoError(t, tb.Disguise(random.IntN(seats+1)-1, engine.Seed{byte(seed)}))

			all := slices.Concat(append(tb.s.Hands[:], tb.s.Played[:]...)...)
			if tb.s.bidding() {
				all = append(all, tb.s.Bottom...)
			}
			all.sort()
			require.Equal(t, deck, all, "seed %d", seed)
		}
		scores := tb.Status().Result.Scores
		require.Zero(t, scores[0]+scores[1]+scores[2], "seed %d", seed)
	}
}

func TestDisguiseDealsAllThatIsUnseen(t *testing.T) {
	tb := sit(t, 0)
	disguise := func(seed byte) (before state) {
		data, err := json.Marshal(tb.s)
		require.NoError(t, err)
		require.NoError(t, json.Unmarshal(data, &before))
		require.NoError(t, tb.Disguise(1, engine.Seed{seed}))
		assert.NotEqual(t, before.Hands[0], tb.s.Hands[0])
		assert.Equal(t, before.Hands[1], tb.s.Hands[1])
		assert.NotEqual(t, before.Hands[2], tb.s.Hands[2])
		return before
	}
	before := disguise(1)
	assert.NotEqual(t, before.Bottom, tb.s.Bottom)

	tb.Play(0, bidOf(3))
	before = disguise(2)
	assert.Equal(t, before.Bottom, tb.s.Bottom)
	assert.Subset(t, tb.s.Hands[0], tb.s.Bottom)
}
