package detect

import (
	"encoding/json"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	poker "github.com/parlor/parlor/engine/holdem"
	"github.com/parlor/parlor/internal/game/series"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// turn is what a hold'em bot decides from.
type turn struct {
	Hand, Community, Statuses []string
	Pot, CurrentBet, ToCall   int
	Range                     *struct{ Min, Max int }

	prompt engine.Prompt
	legal  []struct{ Type string }
	// rivals are the ids of the others who are still in the hand.
	rivals []string
	random *rand.Rand
}

type style func(turn) any

func (t turn) stay() any { return map[string]any{"type": t.legal[1].Type} }

func (t turn) giveUp() any {
	if t.ToCall == 0 {
		return t.stay()
	}
	return map[string]any{"type": "fold"}
}

func (t turn) raiseTo(total int) any {
	if t.Range == nil {
		return t.stay()
	}
	return map[string]any{"type": t.legal[2].Type, "amount": min(max(total, t.Range.Min), t.Range.Max)}
}

func (t turn) hasNothing() bool { return holdsNothing(t.Hand, t.Community) }

func following(strategy engine.Strategy) style {
	return func(t turn) any {
		action, err := strategy(t.prompt, t.random)
		if err != nil {
			panic(err)
		}
		return action
	}
}

const allIn = 1 << 30

func solid(t turn) any {
	switch {
	case t.hasNothing() && t.ToCall > 10:
		return t.giveUp()
	case t.hasNothing() || t.ToCall > 10:
		return t.stay()
	default:
		return t.raiseTo(t.CurrentBet + t.Pot)
	}
}

func honestStyles() map[string]style {
	return map[string]style{
		"odds":    following(poker.Game.Info().Strategy),
		"random":  following(engine.Random),
		"solid":   solid,
		"station": turn.stay,
		"folder":  turn.giveUp,
		"shover":  func(t turn) any { return t.raiseTo(allIn) },
		"maniac":  func(t turn) any { return t.raiseTo(t.CurrentBet + 2*t.Pot) },
		"bluffer": func(t turn) any {
			if t.hasNothing() && t.ToCall > 10 {
				return t.giveUp()
			}
			return t.raiseTo(t.CurrentBet + 3*t.Pot)
		},
		"rock": func(t turn) any {
			if rankOf(t.Hand[0]) == rankOf(t.Hand[1]) {
				return t.raiseTo(allIn)
			}
			return t.giveUp()
		},
	}
}

// playHoldem plays a match in the real engine, and returns as much of its record as is read.
func playHoldem(t *testing.T, game engine.Game, random *rand.Rand, ids []string, styles map[string]style) (room.Record, []int, *engine.Result) {
	var (
		record room.Record
		seed   engine.Seed
	)
	for i := range seed {
		seed[i] = byte(random.Uint32())
	}
	for _, id := range ids {
		record.Players = append(record.Players, room.Seat{PlayerID: id})
	}
	options := engine.Options{"stack": 1000, "smallBlind": 5, "bigBlind": 10, "hands": 20, "resetStacks": 0}
	match, outcome, err := game.Start(engine.Setup{Players: ids, Options: options}, seed, time.Time{})
	moves := make([]int, len(ids))
	for {
		require.NoError(t, err)
		for _, event := range outcome.Events {
			record.Events = append(record.Events, recorded(event))
		}
		status := match.Status()
		if status.Result != nil {
			return record, moves, status.Result
		}
		input := engine.Input{Kind: engine.InputTimeout}
		if len(status.Turn.Seats) > 0 {
			seat := status.Turn.Seats[0]
			moves[seat]++
			input = engine.Input{Kind: engine.InputAction, Seat: seat, Action: encode(styles[ids[seat]](turnOf(t, match, seat, ids, random)))}
		}
		outcome, err = match.Apply(input)
	}
}

func turnOf(t *testing.T, match engine.Match, seat int, ids []string, random *rand.Rand) turn {
	view, _ := match.View(engine.Spectator)
	seatView, _ := match.View(seat)
	legal, _ := match.Legal(seat)
	now := turn{prompt: engine.Prompt{Seat: seat, View: view, SeatView: seatView, Legal: legal}, random: random}
	require.NoError(t, json.Unmarshal(view, &now))
	require.NoError(t, json.Unmarshal(seatView, &now))
	require.NoError(t, json.Unmarshal(legal, &now.legal))
	for i, status := range now.Statuses {
		if i != seat && (status == "active" || status == "all_in") {
			now.rivals = append(now.rivals, ids[i])
		}
	}
	return now
}

func encode(value any) json.RawMessage {
	text, _ := json.Marshal(value)
	return text
}

func recorded(event engine.Event) room.RecordEvent {
	join := func(head any, fields json.RawMessage) json.RawMessage {
		object := encode(head)
		return slices.Concat(object[:len(object)-1], []byte(","), fields[1:])
	}
	if move := event.Move; move != nil {
		return room.RecordEvent{Type: wsproto.TypeActionApplied, Payload: join(map[string]any{"seat": move.Seat, "action": move.Shown}, move.Fields)}
	}
	notice := event.Notice
	return room.RecordEvent{Type: wsproto.TypeGameEvent, Payload: join(map[string]any{"name": notice.Name}, notice.Public), Private: notice.Private}
}

// holdemLeague seats bots at random, and judges every pair after every tenth match.
func holdemLeague(t *testing.T, seed uint64, styles map[string]style, seats, matches int) *league {
	l := newLeague(holdem, seed)
	var ids []string
	for id := range styles {
		ids = append(ids, id)
	}
	slices.Sort(ids)
	for i := range matches {
		l.Shuffle(len(ids), func(a, b int) { ids[a], ids[b] = ids[b], ids[a] })
		record, moves, result := playHoldem(t, poker.Game, l.Rand, ids[:seats], styles)
		l.record(ids[:seats], moves, wsproto.MatchResult{WinnerSeats: result.Winners, Scores: result.Scores})
		spots, err := Spots(record)
		require.NoError(t, err)
		l.spots[l.number] = spots
		if i%10 == 9 {
			l.review()
		}
	}
	return l
}

func TestHonestHoldemStylesAreNotFlagged(t *testing.T) {
	// One league is a quick check. More are a measurement, and have every pair meet about 40 times.
	tables := map[int]int{4: 100}
	if *leagueCount > 1 {
		tables = map[int]int{2: 1440, 4: 240}
	}
	var flagged, pairs, read int
	for seats, matches := range tables {
		for i := range uint64(*leagueCount) {
			l := holdemLeague(t, *firstSeed+i, honestStyles(), seats, matches)
			for key, findings := range l.found {
				t.Log(seats, "seats:", key.Players, findings[0].Summary)
			}
			flagged += len(l.found)
			pairs += len(l.pairs)
			for _, pair := range l.pairs {
				read += min(pair.HandsRead, 1)
			}
		}
	}
	t.Logf("%d of %d, and the hands of %d were read", flagged, pairs, read)
	assert.Positive(t, read)
	assert.Less(t, 100*flagged, pairs)
}

// alone plays one way when only the partner is left in the hand, and solidly otherwise.
func alone(partner string, play style) style {
	return func(t turn) any {
		if slices.Equal(t.rivals, []string{partner}) {
			return play(t)
		}
		return solid(t)
	}
}

func betThenFold(t turn) any {
	if t.CurrentBet > 10 {
		return t.giveUp()
	}
	return t.raiseTo(400)
}

func shove(t turn) any { return t.raiseTo(allIn) }

var dumpers = map[string][2]style{
	"bets and folds to a raise": {betThenFold, func(t turn) any {
		if t.ToCall > 10 {
			return shove(t)
		}
		return t.stay()
	}},
	"goes all in with nothing": {
		func(t turn) any {
			if len(t.Community) == 5 && t.hasNothing() {
				return shove(t)
			}
			return t.giveUp()
		},
		func(t turn) any {
			if t.hasNothing() && t.ToCall > 10 {
				return t.giveUp()
			}
			return t.stay()
		},
	},
	"calls all in with nothing": {
		func(t turn) any {
			if t.hasNothing() {
				return t.stay()
			}
			return t.giveUp()
		},
		func(t turn) any {
			if len(t.Community) == 5 && !t.hasNothing() {
				return shove(t)
			}
			return t.stay()
		},
	},
}

func TestChipDumpersAreFound(t *testing.T) {
	var found, planted int
	tables := map[int]int{2: 100}
	if *leagueCount > 1 {
		tables = map[int]int{2: 180, 3: 80}
	}
	for name, pair := range dumpers {
		for seats, matches := range tables {
			count := 0
			for i := range uint64(*leagueCount) {
				honest := honestStyles()
				styles := map[string]style{
					"giver": alone("receiver", pair[0]), "receiver": alone("giver", pair[1]), "solid": solid, "bluffer": honest["bluffer"],
				}
				if holdemLeague(t, *firstSeed+i, styles, seats, matches).foundAs(ChipDumping, "giver", "receiver") {
					count++
				}
			}
			t.Logf("%s, %d seats: %d of %d", name, seats, count, *leagueCount)
			found += count
			planted += *leagueCount
		}
	}
	assert.GreaterOrEqual(t, float64(found), 0.75*float64(planted))
}

func TestHandsAreReadByTheRoomsSeatsInASeries(t *testing.T) {
	game := series.Wrap(poker.Game, series.Format{Games: 4})
	pair := dumpers["bets and folds to a raise"]
	record, _, _ := playHoldem(t, game, rand.New(rand.NewPCG(1, 0)), []string{"giver", "receiver"}, map[string]style{"giver": pair[0], "receiver": pair[1]})
	spots, err := Spots(record)
	require.NoError(t, err)
	folds := slices.DeleteFunc(spots, func(s Spot) bool { return s.gift != foldsLargeStake || !s.given })
	assert.Len(t, folds, 8, "two bets of 400 in each game")
	for _, fold := range folds {
		assert.Equal(t, Spot{"giver", "receiver", foldsLargeStake, true, 400}, fold)
	}
}
