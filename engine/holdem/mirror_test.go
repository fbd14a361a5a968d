package holdem

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
)

// playDeal plays one deal with random betting. It returns the match's result, the cards
// that were dealt by hand and place, and the net chips of each seat over all hands.
func playDeal(t *testing.T, options engine.Options, betting uint64) (result *engine.Result, dealt map[string]string, net []int) {
	match, outcome, err := Game.Start(engine.Setup{Players: make([]string, 4), Options: options}, engine.Seed{5}, time.Time{})
	require.NoError(t, err)
	random, hand := rand.New(rand.NewPCG(betting, 0)), 0
	dealt, net = make(map[string]string), make([]int, 4)
	for {
		for _, event := range outcome.Events {
			if event.Notice == nil {
				continue
			}
			public := gjson.ParseBytes(event.Notice.Public)
			switch event.Notice.Name {
			case "hand_started":
				hand++
				for seat, hole := range event.Notice.Private {
					if hole != nil {
						dealt[fmt.Sprint(hand, " seat ", seat)] = string(hole)
					}
				}
			case "street_dealt":
				dealt[fmt.Sprint(hand, " ", public.Get("street"))] = public.Get("community").Raw
			case "hand_result":
				for seat, chips := range public.Get("net").Array() {
					net[seat] += int(chips.Int())
				}
			}
		}
		status := match.Status()
		if status.Result != nil {
			return status.Result, dealt, net
		}
		input := engine.Input{Kind: engine.InputTimeout}
		if seats := status.Turn.Seats; len(seats) > 0 {
			legal, err := match.Legal(seats[0])
			require.NoError(t, err)
			actions := gjson.ParseBytes(legal).Array()
			input = engine.Input{Kind: engine.InputAction, Seat: seats[0], Action: []byte(actions[random.IntN(len(actions))].Raw)}
		}
		outcome, err = match.Apply(input)
		require.NoError(t, err)
	}
}

// differingCards counts the places that got other cards when only the betting differed.
func differingCards(t *testing.T, options engine.Options) (count int) {
	first := make(map[string]string)
	for betting := range uint64(20) {
		_, dealt, _ := playDeal(t, options, betting)
		for place, cards := range dealt {
			if first[place] == "" {
				first[place] = cards
			}
			if first[place] != cards {
				count++
			}
		}
	}
	return count
}

func TestTheSeedAloneDecidesEveryCardOfEveryHand(t *testing.T) {
	options := Game.Info().Defaults()
	assert.Zero(t, differingCards(t, options))
	options["resetStacks"] = 1
	assert.Zero(t, differingCards(t, options))
}

func TestAMatchOfTheFirstReleaseStillDealsOnlyToSeatsWithChips(t *testing.T) {
	assert.NotZero(t, differingCards(t, engine.Options{"stack": 1000, "smallBlind": 5, "bigBlind": 10, "hands": 20}))
}

func TestWithResetStacksEveryHandIsPlayedAndTheScoresAreTheWinnings(t *testing.T) {
	options := Game.Info().Defaults()
	options["resetStacks"] = 1
	result, dealt, net := playDeal(t, options, 1)
	assert.Equal(t, "hands_complete", result.Reason)
	assert.Equal(t, net, result.Scores)
	for seat := range 4 {
		assert.Contains(t, dealt, fmt.Sprint("20 seat ", seat))
	}

	config := enginetest.Config{Matches: 1, Options: engine.Options{"resetStacks": 1, "hands": 2}}
	enginetest.Run(t, Game, config)
	table := enginetest.Start(t, Game, 2, config)
	table.Forfeit(0, engine.ReasonResignation)
	assert.Equal(t, []int{-5, 5}, table.Status().Result.Scores)
}
