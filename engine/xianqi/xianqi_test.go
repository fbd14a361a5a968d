package xianqi

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
)

func TestConformance(t *testing.T) { enginetest.Run(t, Game, enginetest.Config{Matches: 5}) }

func BenchmarkMove(b *testing.B) { enginetest.Benchmark(b, Game, enginetest.Config{}) }

// table is a match whose state the test can read.
type table struct {
	*enginetest.Table
	s *state
}

func sitAt(t *testing.T, seed uint64, begin func(*engine.Step, engine.Setup) *state) (tb table) {
	game := engine.Define(Game.Info(), func(step *engine.Step, setup engine.Setup) *state {
		tb.s = begin(step, setup)
		return tb.s
	})
	tb.Table = enginetest.Start(t, game, seats, enginetest.Config{Seed: seed})
	return tb
}

// sit starts a match from one fixed deal, which seat 0 leads.
func sit(t *testing.T) table {
	return sitAt(t, 0, func(step *engine.Step, setup engine.Setup) *state {
		return open(step, [seats]pile{
			{redShi: 2, redChe: 1, redGou: 1, blackGou: 1, blackNiu: 3},
			{blackShi: 2, redMa: 2, redChe: 1, redNiu: 3},
			{redXiang: 2, blackXiang: 2, blackMa: 2, blackChe: 2},
		}, 0, setup.TurnTime)
	})
}

// options writes each option as its type or, for a play, as its cards.
func (tb table) options() (words []string) {
	for _, o := range tb.s.options() {
		var names []string
		for _, kind := range o.combo.Cards.spread() {
			names = append(names, pieces[kind].name)
		}
		if o.Type != typePlay {
			names = []string{o.Type}
		}
		words = append(words, strings.Join(names, "+"))
	}
	return words
}

// run takes options in turn, covering with the weakest cards, and returns the
// seats that took them.
func (tb table) run(words string) (seats []int) {
	for word := range strings.FieldsSeq(words) {
		a := action{Index: slices.Index(tb.options(), word)}
		if word == typeCover {
			a = tb.s.Legal(tb.s.Seat)[0]
		}
		seats = append(seats, tb.s.Seat)
		tb.Play(tb.s.Seat, a)
	}
	return seats
}

func TestOrderOfOptions(t *testing.T) {
	tb := sit(t)
	assert.Equal(t, []string{
		"R_SHI", "R_CHE", "R_GOU", "B_GOU", "B_NIU",
		"R_GOU+B_GOU", "R_SHI+R_SHI", "B_NIU+B_NIU", "B_NIU+B_NIU+B_NIU", "BUCKLE",
	}, tb.options())
	assert.Contains(t, tb.See(0), `{"type":"PLAY","payload_cards":[{"type":"B_NIU","count":1}],"power":0}`)
	assert.Contains(t, tb.See(0), `{"type":"PLAY","payload_cards":[{"type":"R_GOU","count":1},{"type":"B_GOU","count":1}],"power":10}`)

	assert.Len(t, combos, 12+11+2)
	assert.True(t, slices.IsSortedFunc(combos, func(a, b combo) int {
		key := func(c combo) string { return fmt.Sprint(c.Cards.size(), 99-c.Power, c.Cards.list()) }
		return strings.Compare(key(a), key(b))
	}))
}

func TestASeatMustBeatIfItCan(t *testing.T) {
	for lead, want := range map[string][]string{
		"R_GOU":             {"B_SHI", "R_MA"}, // the equal R_CHE does not beat
		"R_SHI":             {"COVER"},
		"B_NIU+B_NIU":       {"B_SHI+B_SHI", "R_MA+R_MA", "R_NIU+R_NIU"},
		"R_GOU+B_GOU":       {"COVER"},
		"B_NIU+B_NIU+B_NIU": {"R_NIU+R_NIU+R_NIU"},
	} {
		tb := sit(t)
		tb.run(lead)
		assert.Equal(t, want, tb.options(), lead)
	}
}

func TestViewsOfATrick(t *testing.T) {
	tb := sit(t)
	shown := tb.Play(0, `{"action_idx":6,"client_version":1,"cover_list":[]}`).Events[0].Move.Shown
	assert.JSONEq(t, `{"type":"PLAY","payload_cards":[{"type":"R_SHI","count":2}],"power":9}`, string(shown))
	assert.Contains(t, tb.See(1), `"legal_actions":{"seat":1,"actions":[{"type":"COVER","required_count":2}]}`)
	assert.Len(t, tb.Actions(1), 9, "six mixed covers and three pairs")

	shown = tb.Play(1, `{"action_idx":0,"cover_list":[{"type":"R_NIU","count":1},{"type":"R_MA","count":1}]}`).Events[0].Move.Shown
	assert.JSONEq(t, `{"type":"COVER","covered_count":2}`, string(shown))
	assert.JSONEq(t, `{"hand":{"B_SHI":2,"R_MA":1,"R_CHE":1,"R_NIU":2},"covered":{"R_MA":1,"R_NIU":1},
		"legal_actions":{"seat":1,"actions":[]}}`, tb.See(1))
	assert.JSONEq(t, `{"version":3,"phase":"in_round",
		"players":[{"seat":0,"hand_count":6,"captured_pillar_count":0},{"seat":1,"hand_count":6,"captured_pillar_count":0},
			{"seat":2,"hand_count":8,"captured_pillar_count":0}],
		"turn":{"current_seat":2,"round_index":0,"round_kind":2,
			"last_combo":{"owner_seat":0,"power":9,"cards":[{"type":"R_SHI","count":2}]},
			"plays":[{"seat":0,"power":9,"cards":[{"type":"R_SHI","count":2}]},{"seat":1,"power":-1,"covered_count":2}]},
		"decision":{"seat":2,"context":"IN_ROUND","started_at_ms":1767225602000,"timeout_at_ms":1767225632000},
		"pillar_groups":[],"chip_delta_by_seat":[],
		"reveal":{"buckler_seat":null,"pending_order":[],"relations":[],"buckled_seats":[]}}`, tb.See(engine.Spectator))

	tb.run("COVER")
	v := tb.s.view()
	assert.Equal(t, turnView{CurrentSeat: new(0), RoundIndex: 1, Plays: []playView{}}, v.Turn)
	assert.Equal(t, "BUCKLE_DECISION", v.Decision.Context)
	assert.Equal(t, playerView{0, 6, 2}, v.Players[0])
	assert.Equal(t, []pillarGroup{{0, 2, 0, []playView{
		{0, 9, []cardCount{{"R_SHI", 2}}, 0}, {1, -1, nil, 2}, {2, -1, nil, 2},
	}}}, v.PillarGroups)
}

func TestNoTimeoutWhenSeatsHaveClocks(t *testing.T) {
	match, _, err := Game.Start(engine.Setup{Players: []string{"a", "b", "c"}}, engine.Seed{1}, time.UnixMilli(5))
	require.NoError(t, err)
	view, err := match.View(engine.Spectator)
	require.NoError(t, err)
	assert.Contains(t, string(view), `"started_at_ms":5,"timeout_at_ms":null}`)
}

func TestRejections(t *testing.T) {
	tb := sit(t)
	assert.Equal(t, engine.CodeNotPlayerTurn, tb.Refuse(1, `{"action_idx":0}`).Code)
	for action, code := range map[string]string{
		`{}`:                                   engine.CodeInvalid,
		`{"action_idx":0,"client_version":0}`:  "ENGINE_VERSION_CONFLICT",
		`{"action_idx":99,"client_version":2}`: "ENGINE_VERSION_CONFLICT",
		`{"action_idx":-1}`:                    "ENGINE_INVALID_ACTION_INDEX",
		`{"action_idx":10}`:                    "ENGINE_INVALID_ACTION_INDEX",
		`{"action_idx":0,"cover_list":[{"type":"R_SHI","count":1}]}`: "ENGINE_INVALID_COVER_LIST",
	} {
		assert.Equal(t, code, tb.Refuse(0, action).Code, action)
	}
	tb.run("R_SHI+R_SHI")
	for _, list := range [][]cardCount{
		nil, {{"R_NIU", 1}}, {{"R_NIU", 3}}, {{"B_MA", 2}}, {{"KING", 2}}, {{"R_NIU", 258}},
		{{"R_CHE", 1}, {"R_CHE", 1}}, {{"R_NIU", 3}, {"R_MA", -1}}, {{"R_NIU", 2}, {"R_MA", 0}},
	} {
		assert.Equal(t, "ENGINE_INVALID_COVER_LIST", tb.Refuse(1, action{CoverList: list}).Code, list)
	}
	assert.Equal(t, 2, tb.s.Version)
}

func TestBuckleOrder(t *testing.T) {
	tb := sit(t)
	assert.Equal(t, []int{0, 1, 2}, tb.run("BUCKLE REVEAL REVEAL"), "both are asked")
	assert.Equal(t, []int{2, 0, 1}, tb.run("BUCKLE REVEAL PASS_REVEAL"), "the last to reveal decides, and is not asked itself")
	assert.NotContains(t, tb.options(), "BUCKLE", "seat 0 has buckled since the last trick")

	assert.Equal(t, []int{0, 1, 2}, tb.run("R_GOU B_SHI COVER"))
	assert.Equal(t, []int{1, 0, 2}, tb.run("BUCKLE REVEAL PASS_REVEAL"), "the last to reveal is asked first")
	assert.Contains(t, tb.options(), "BUCKLE", "a trick has been played since")
	assert.Equal(t, []relation{{1, 0, false}, {2, 0, false}, {0, 2, false}, {0, 1, false}}, tb.s.Reveal.Relations)
}

func TestABuckleThatNobodyRevealsSettles(t *testing.T) {
	tb := sit(t)
	tb.run("B_NIU+B_NIU+B_NIU R_NIU+R_NIU+R_NIU COVER BUCKLE PASS_REVEAL REVEAL BUCKLE PASS_REVEAL PASS_REVEAL")
	result := tb.Status().Result
	require.NotNil(t, result)
	assert.Equal(t, "no_reveal", result.Reason)
	assert.Equal(t, []int{1}, result.Winners)
	assert.Equal(t, []int{-2, 3, -1}, result.Scores)
	assert.JSONEq(t, `{"final_state":`+tb.See(engine.Spectator)+`,"chip_delta_by_seat":[
		{"seat":0,"delta":-2,"delta_enough":-1,"delta_reveal":-1,"delta_ceramic":0},
		{"seat":1,"delta":3,"delta_enough":2,"delta_reveal":1,"delta_ceramic":0},
		{"seat":2,"delta":-1,"delta_enough":-1,"delta_reveal":0,"delta_ceramic":0}]}`, string(result.Extra.(json.RawMessage)))
	v := tb.s.view()
	assert.Equal(t, finished, v.Phase)
	assert.Equal(t, 1+9+1, v.Version, "the deal, each action and the settlement")
	assert.Nil(t, v.Decision)
}

func TestRevealingWithEnoughIsRecorded(t *testing.T) {
	tb := sit(t)
	tb.run("B_NIU+B_NIU+B_NIU R_NIU+R_NIU+R_NIU COVER BUCKLE REVEAL PASS_REVEAL BUCKLE PASS_REVEAL REVEAL")
	assert.Equal(t, []relation{{2, 1, false}, {1, 2, true}}, tb.s.Reveal.Relations)
}

func TestBlackHandSettlesAtZero(t *testing.T) {
	tb := sitAt(t, 0, func(step *engine.Step, _ engine.Setup) *state {
		stock := deck.spread()
		return open(step, [seats]pile{pileOf(stock[:8]...), pileOf(stock[8:16]...), pileOf(stock[16:]...)}, 0, 0)
	})
	result := tb.Status().Result
	assert.Equal(t, "black_hand", result.Reason)
	assert.Equal(t, []int{0, 0, 0}, result.Scores)
	assert.Empty(t, result.Winners)
	assert.Equal(t, 2, tb.s.Version)
}

func TestTimeoutTakesTheFirstLegalAction(t *testing.T) {
	tb := sit(t)
	assert.JSONEq(t, `{"action_idx":0}`, string(tb.Timeout().Events[0].Move.Action))
	assert.JSONEq(t, `{"action_idx":0,"cover_list":[{"type":"R_NIU","count":1}]}`, string(tb.Timeout().Events[0].Move.Action))
}

func TestSettlementTable(t *testing.T) {
	for _, row := range []struct {
		pillars   [seats]int
		relations []relation
		want      [seats]int
	}{
		{[seats]int{3, 2, 1}, nil, [seats]int{2, -1, -1}},
		{[seats]int{3, 3, 2}, []relation{{1, 0, false}}, [seats]int{1, 1, -2}},
		{[seats]int{6, 2, 0}, nil, [seats]int{6, -3, -3}},
		{[seats]int{2, 1, 0}, []relation{{1, 0, false}}, [seats]int{1, -1, 0}},
		{[seats]int{4, 2, 2}, []relation{{1, 0, false}, {1, 2, false}}, [seats]int{3, -3, 0}},
		{[seats]int{5, 2, 1}, []relation{{0, 1, true}}, [seats]int{0, 0, 0}},
		{[seats]int{4, 3, 1}, []relation{{0, 1, true}, {2, 0, false}}, [seats]int{1, 1, -2}},
		{[seats]int{6, 1, 1}, []relation{{0, 1, true}}, [seats]int{6, -3, -3}},
	} {
		d := chipDeltas(row.pillars, row.relations)
		assert.Equal(t, row.want, [seats]int{d[0].Delta, d[1].Delta, d[2].Delta}, row)
	}
	assert.Equal(t, chipDelta{Delta: 6, Ceramic: 6}, chipDeltas([seats]int{6, 2, 0}, nil)[0])
}

func TestCardsAreConservedAndDeltasSumToZero(t *testing.T) {
	endings := map[string]bool{}
	for seed := range uint64(1000) {
		tb, random := sitAt(t, seed, start), rand.New(rand.NewPCG(seed, 0))
		for tb.Status().Result == nil {
			legal := tb.s.Legal(tb.s.Seat)
			tb.Play(tb.s.Seat, legal[random.IntN(len(legal))])

			all := tb.s.Hands[0].plus(tb.s.Hands[1]).plus(tb.s.Hands[2])
			for _, p := range slices.Concat(tb.s.tricks()...) {
				all = all.plus(p.Cards)
			}
			require.Equal(t, deck, all, "seed %d", seed)
			require.Equal(t, 24, all.size())
			require.NoError(t, tb.s.Validate(), "seed %d", seed)
		}
		result, pillars := tb.Status().Result, tb.s.pillars()
		require.Zero(t, result.Scores[0]+result.Scores[1]+result.Scores[2], "seed %d", seed)
		require.Equal(t, result.Reason == "hands_empty", pillars[0]+pillars[1]+pillars[2] == 8, "seed %d", seed)
		endings[result.Reason] = true
	}
	assert.Equal(t, map[string]bool{"black_hand": true, "hands_empty": true, "no_reveal": true}, endings)
}

func TestDisguiseDealsAllThatIsUnseen(t *testing.T) {
	tb := sit(t)
	tb.run("R_GOU B_SHI COVER")
	own := tb.See(0)
	hands, covers := map[pile]bool{}, map[pile]bool{}
	for seed := range byte(30) {
		require.NoError(t, tb.Disguise(0, engine.Seed{seed}))
		require.NoError(t, tb.s.Validate())
		require.Equal(t, own, tb.See(0))
		hands[tb.s.Hands[1]], covers[*tb.s.covers(2)[0]] = true, true
	}
	assert.Greater(t, len(hands), 20)
	assert.Greater(t, len(covers), 4)
}
