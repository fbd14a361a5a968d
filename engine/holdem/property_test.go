package holdem

import (
	"encoding/json"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/internal/cards"
)

func sum(numbers []int) (total int) {
	for _, n := range numbers {
		total += n
	}
	return total
}

// playAtRandom plays matches with uneven stacks, raises of any size, timeouts and
// forfeits, and calls inspect after each input.
func playAtRandom(t *testing.T, matches uint64, inspect func(tb table, chips int, events []engine.Event)) {
	for seed := range matches {
		random := rand.New(rand.NewPCG(seed, 0))
		stacks := make([]int, min(6, 2+random.IntN(7)))
		for seat := range stacks {
			stacks[seat] = 1 + random.IntN([]int{12, 60, 300}[random.IntN(3)])
		}
		tb := sitSeeded(t, seed, 8, stacks...)
		for tb.Status().Result == nil {
			var outcome engine.Outcome
			switch seat := tb.s.ToAct; {
			case random.IntN(40) == 0:
				outcome = tb.Forfeit(random.IntN(len(stacks)), engine.ReasonResignation)
			case seat == nobody || random.IntN(20) == 0:
				outcome = tb.Timeout()
			default:
				legal := tb.s.Legal(seat)
				a := legal[random.IntN(len(legal))]
				if a.Type == fold && random.IntN(2) == 0 {
					a = legal[1]
				} else if totals, _ := tb.s.raiseRange(&tb.s.Players[seat]); a.Amount != nil && random.IntN(3) == 0 {
					a.Amount = new(totals.Min + random.IntN(totals.Max-totals.Min+1))
				}
				outcome = tb.Play(seat, a)
			}
			inspect(tb, sum(stacks), outcome.Events)
		}
		require.Equal(t, tb.view().Stacks, tb.Status().Result.Scores, "seed %d", seed)
		require.Equal(t, sum(stacks), sum(tb.Status().Result.Scores), "seed %d", seed)
	}
}

func TestCardsAndChipsAreConserved(t *testing.T) {
	deck := slices.Sorted(slices.Values(cards.Deck()))
	met := map[string]bool{}
	meet := func(name string, happened bool) { met[name] = met[name] || happened }
	playAtRandom(t, 800, func(tb table, chips int, _ []engine.Event) {
		all := slices.Concat(tb.s.Deck, tb.s.Community)
		for _, p := range tb.s.Players {
			all = append(all, p.Hole...)
		}
		slices.Sort(all)
		require.True(t, slices.Equal(deck, all), all)

		v := tb.view()
		require.Equal(t, chips, v.Pot+sum(v.Stacks))
		require.GreaterOrEqual(t, slices.Min(v.Stacks), 0)
		if seat := tb.s.ToAct; seat != nobody {
			p := tb.s.Players[seat]
			meet("short all-in", p.Acted && tb.s.CurrentBet-p.Bet < tb.s.MinRaise)
		}
		if o := v.LastHand; o != nil {
			require.Zero(t, sum(o.Net))
			meet("six-way all-in", len(o.Shown) == 6 && len(o.Pots) >= 5)
			meet("uncalled bet", o.Returned != nil)
			meet("side pot", len(o.Pots) > 1)
			meet("odd chip", o.Pots[0].Amount%len(o.Pots[0].Winners) > 0)
		}
	})
	assert.Equal(t, map[string]bool{
		"short all-in": true, "six-way all-in": true, "uncalled bet": true, "side pot": true, "odd chip": true,
	}, met)
}

func TestViewsHoldWhatEventsUncover(t *testing.T) {
	pauses := 0
	playAtRandom(t, 300, func(tb table, _ int, events []engine.Event) {
		if tb.Status().Turn.Phase == "settling" {
			pauses++
		}
		public := tb.See(engine.Spectator)
		for _, event := range events {
			if event.Notice == nil {
				continue
			}
			switch notice := event.Notice; notice.Name {
			case "hand_result":
				require.Contains(t, public, string(notice.Public))
			case "street_dealt":
				var street streetDealt
				require.NoError(t, json.Unmarshal(notice.Public, &street))
				for _, card := range street.Community {
					require.Contains(t, public, `"`+string(card)+`"`)
				}
			case "hand_started":
				for seat, p := range tb.s.Players {
					if len(p.Hole) > 0 {
						told := string(notice.Private[seat])
						require.Contains(t, tb.See(seat), told[:len(told)-1])
					}
				}
			}
		}
	})
	assert.Greater(t, pauses, 100)
}

func TestStrategyPlaysLongMatchesWithShowdowns(t *testing.T) {
	const matches = 10
	for _, seats := range []int{2, 6} {
		hands, showdowns := 0, 0
		for seed := range uint64(matches) {
			tb := sitSeeded(t, seed, 20, slices.Repeat([]int{1000}, seats)...)
			random := rand.New(rand.NewPCG(seed, 0))
			for tb.Status().Result == nil {
				seat, before := tb.s.ToAct, tb.s.LastHand
				if seat == nobody {
					tb.Timeout()
					continue
				}
				legal, err := tb.Legal(seat)
				require.NoError(t, err)
				a, err := Game.Info().Strategy(engine.Prompt{
					Seat: seat, View: []byte(tb.See(engine.Spectator)), SeatView: []byte(tb.See(seat)), Legal: legal,
				}, random)
				require.NoError(t, err)
				tb.Play(seat, a)
				if tb.s.LastHand != before && len(tb.s.LastHand.Shown) > 0 {
					showdowns++
				}
			}
			hands += tb.s.HandNumber
		}
		t.Logf("%d seats: %d hands and %d showdowns in %d matches", seats, hands, showdowns, matches)
		assert.Greater(t, hands, 15*matches)
		assert.Greater(t, showdowns, hands/10)
	}
}
