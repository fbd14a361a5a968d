package detect

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// This file reads the events of a hold'em match.

// gift is a way to hand chips to an opponent.
type gift int

const (
	foldsLargeStake  gift = iota // folds to their bet, with a large stake in the pot
	callsWithNothing             // meets their bet with a large stake, holding nothing
	betsWithNothing              // alone with them, bets a large stake at a small pot, holding nothing
	giftKinds

	// callsAnyBet is no gift. It is what callsWithNothing is compared with if others seldom bet
	// much, which errs on the side of the suspect, since a small bet is easier to call.
	callsAnyBet = giftKinds
)

// These are shares of a player's chips.
const largeStake, smallStake = 0.25, 0.025

// Spot is a hand in which a player had the opportunity for a gift.
type Spot struct {
	player, opponent string
	gift             gift
	given            bool
	// lost is what the player lost in the hand, as far as the opponent won it. It is negative
	// if the chips went the other way.
	lost int
}

// handEvent has the fields of all the events that are read. Lists are by the game's own
// seats, which in every second game of a series are not the room's.
type handEvent struct {
	Name      string   `json:"name"`
	Community []string `json:"community"`
	Net       []int    `json:"net"`

	Seat   int  `json:"seat"`
	Auto   bool `json:"auto"`
	Action struct {
		Type string `json:"type"`
	} `json:"action"`
	Stacks []int `json:"stacks"`
	Bets   []int `json:"bets"`
}

type handSeat struct {
	hole   []string
	folded bool
	// earlier is its stake from the streets before, and bet that on this one.
	earlier, bet int
}

type spotKey struct {
	seat, opponent int
	gift           gift
}

// handReader follows a match. Its seats are the room's.
type handReader struct {
	players []room.Seat
	games   int
	spots   []Spot

	seats []handSeat
	board []string
	// bettor made the last bet or raise of the street, or is nobody.
	bettor int
	open   map[spotKey]bool
}

const nobody = -1

// Spots lists the opportunities for gifts in a hold'em match.
func Spots(record room.Record) ([]Spot, error) {
	reader := handReader{players: record.Players}
	for _, event := range record.Events {
		if err := reader.read(event); err != nil {
			return nil, fmt.Errorf("reading event %d of room %s: %w", event.Sequence, record.ID, err)
		}
	}
	return reader.spots, nil
}

func (r *handReader) read(event room.RecordEvent) error {
	if event.Type != wsproto.TypeGameEvent && event.Type != wsproto.TypeActionApplied {
		return nil
	}
	var e handEvent
	if err := json.Unmarshal(event.Payload, &e); err != nil {
		return err
	}
	if r.games > 0 && r.games%2 == 0 {
		slices.Reverse(e.Stacks)
		slices.Reverse(e.Bets)
		slices.Reverse(e.Net)
	}
	switch e.Name {
	case "game_started":
		r.games++
	case "hand_started":
		return r.deal(event.Private)
	case "street_dealt":
		r.board, r.bettor = e.Community, nobody
		for i, seat := range r.seats {
			r.seats[i].earlier, r.seats[i].bet = seat.earlier+seat.bet, 0
		}
	case "hand_result":
		return r.settle(e.Net)
	case "":
		return r.act(e)
	}
	return nil
}

func (r *handReader) deal(private []json.RawMessage) error {
	r.seats, r.board, r.bettor, r.open = make([]handSeat, len(r.players)), nil, nobody, make(map[spotKey]bool)
	for i := range r.seats {
		var dealt struct{ Hand []string }
		if i < len(private) && private[i] != nil {
			if err := json.Unmarshal(private[i], &dealt); err != nil {
				return err
			}
		}
		r.seats[i] = handSeat{hole: dealt.Hand, folded: len(dealt.Hand) != 2}
	}
	return nil
}

func (r *handReader) act(e handEvent) error {
	if len(e.Stacks) != len(r.seats) || len(e.Bets) != len(r.seats) || e.Seat >= len(r.seats) {
		return fmt.Errorf("a move does not fit a hand of %d seats", len(r.seats))
	}
	for i := range r.seats {
		r.seats[i].bet = e.Bets[i]
	}
	if !e.Auto {
		r.noteSpots(e)
	}
	switch e.Action.Type {
	case "fold":
		r.seats[e.Seat].folded = true
	case "bet", "raise":
		r.bettor = e.Seat
	}
	return nil
}

func (r *handReader) noteSpots(e handEvent) {
	seat := r.seats[e.Seat]
	stake, folds := seat.earlier+seat.bet, e.Action.Type == "fold"
	owned := float64(stake + e.Stacks[e.Seat])
	isLarge := func(chips int) bool { return float64(chips) >= largeStake*owned }
	note := func(opponent int, kind gift, given bool) {
		key := spotKey{e.Seat, opponent, kind}
		r.open[key] = r.open[key] || given
	}
	hasNothing := holdsNothing(seat.hole, r.board)
	if r.bettor == nobody {
		// Honest bets grow with the pot, and how large that gets depends on the opponent.
		opponent, alone := r.onlyOpponent(e.Seat)
		if alone && hasNothing && float64(seat.earlier) <= smallStake*owned {
			note(opponent, betsWithNothing, !folds && isLarge(seat.bet))
		}
		return
	}
	if isLarge(stake) {
		note(r.bettor, foldsLargeStake, folds)
	}
	if hasNothing {
		note(r.bettor, callsAnyBet, !folds)
	}
	if hasNothing && isLarge(r.seats[r.bettor].bet) {
		note(r.bettor, callsWithNothing, !folds)
	}
}

func (r *handReader) onlyOpponent(seat int) (opponent int, alone bool) {
	count := 0
	for i, other := range r.seats {
		if i != seat && !other.folded {
			opponent = i
			count++
		}
	}
	return opponent, count == 1
}

// holdsNothing reports whether two cards are below a king, and pair neither each other nor the
// board. It overlooks the rare straight or flush, against the receiver and others alike.
func holdsNothing(hole, board []string) bool {
	seen := map[string]bool{"A": true, "K": true}
	for _, card := range board {
		seen[rankOf(card)] = true
	}
	for _, card := range hole {
		if seen[rankOf(card)] {
			return false
		}
		seen[rankOf(card)] = true
	}
	return true
}

// rankOf drops a card's suit, which is its first letter.
func rankOf(card string) string { return card[min(1, len(card)):] }

func (r *handReader) settle(net []int) error {
	if len(net) != len(r.seats) {
		return fmt.Errorf("a result does not fit a hand of %d seats", len(r.seats))
	}
	flow := func(from, to int) int { return max(0, min(-net[from], net[to])) }
	for key, given := range r.open {
		lost := flow(key.seat, key.opponent) - flow(key.opponent, key.seat)
		r.spots = append(r.spots, Spot{r.players[key.seat].PlayerID, r.players[key.opponent].PlayerID, key.gift, given, lost})
	}
	return nil
}
