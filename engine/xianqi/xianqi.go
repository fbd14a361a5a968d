// Package xianqi is Xianqi (掀棋), a trick-taking game for three with 24 chess pieces
// as cards. Its code uses the game's own terms:
//
//   - To cover is to discard face down, which a seat must do if it cannot beat the
//     best play of the trick.
//   - The winner of a trick takes one pillar for each card that was led. Three
//     pillars are called enough and six are called ceramic; both are paid at the
//     end.
//   - The leader of a trick may instead buckle, which offers to end the game. A
//     seat that reveals insists on playing on, and pays the buckler if it ends with
//     fewer than three pillars.
//   - A black hand has no shi and no xiang, and voids the deal.
package xianqi

import (
	"slices"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/internal/cards"
)

// Game is one deal of Xianqi.
var Game = engine.Define(engine.Info{
	ID: "xianqi", Name: "Xianqi", Version: "1",
	MinSeats: seats, MaxSeats: seats,
	Strategy: engine.NewStrategy(playOutDeals),
	Rules:    rules,
	TextView: engine.NewTextView(describe),
	Notation: engine.NewNotation(writeMove, readMove),
	Narrator: engine.NewNarrator(narrate),
}, start)

const (
	seats    = 3
	handSize = 8
)

const (
	codeVersionConflict    = "ENGINE_VERSION_CONFLICT"
	codeInvalidActionIndex = "ENGINE_INVALID_ACTION_INDEX"
	codeInvalidCoverList   = "ENGINE_INVALID_COVER_LIST"
	codeInvalidPhase       = "ENGINE_INVALID_PHASE"
	codeInvalidState       = "ENGINE_INVALID_STATE"
)

type phase string

const (
	buckleDecision phase = "buckle_decision"
	inRound        phase = "in_round"
	revealDecision phase = "reveal_decision"
	settlement     phase = "settlement"
	finished       phase = "finished"
)

func (p phase) hasDecision() bool { return p == buckleDecision || p == inRound || p == revealDecision }

// state stores nothing that can be derived. Pillars, the number of cards in the
// round and its best play are computed from the tricks.
type state struct {
	Version      int         `json:"version"`
	Phase        phase       `json:"phase"`
	Hands        [seats]pile `json:"hands"`
	Plays        trick       `json:"plays"`
	PillarGroups []trick     `json:"pillar_groups"`
	Reveal       reveal      `json:"reveal"`
	Revealed     bool        `json:"revealed"` // whether any seat has revealed since the latest buckle

	Seat        int           `json:"seat"` // whose decision it is
	StartedAtMs int64         `json:"started_at_ms"`
	TurnTime    time.Duration `json:"turn_time"`
}

type reveal struct {
	BucklerSeat  *int       `json:"buckler_seat"` // the seat that buckled last
	PendingOrder []int      `json:"pending_order"`
	Relations    []relation `json:"relations"`
	BuckledSeats []int      `json:"buckled_seats"` // the seats that have buckled since the last trick
}

type relation struct {
	RevealerSeat int  `json:"revealer_seat"`
	BucklerSeat  int  `json:"buckler_seat"`
	EnoughAtTime bool `json:"revealer_enough_at_time"`
}

// coverPower marks cards that were played face down.
const coverPower = -1

type play struct {
	Seat int `json:"seat"`
	combo
}

func (p play) covered() bool { return p.Power == coverPower }

// trick is the plays of a round, of which the first is the lead.
type trick []play

func (t trick) kind() int {
	if len(t) == 0 {
		return 0
	}
	return t[0].Cards.size()
}

func (t trick) best() play {
	return slices.MaxFunc(t, func(a, b play) int { return a.Power - b.Power })
}

func next(seat int) int { return (seat + 1) % seats }

func start(step *engine.Step, setup engine.Setup) *state {
	stock := deck.spread()
	cards.Shuffle(step.Rand(), stock)
	var hands [seats]pile
	for seat := range hands {
		hands[seat] = pileOf(cards.Draw(&stock, handSize)...)
	}
	return open(step, hands, step.Rand().IntN(seats), setup.TurnTime)
}

// open begins play from a deal.
func open(step *engine.Step, hands [seats]pile, leader int, turnTime time.Duration) *state {
	s := &state{
		Version: 1, Hands: hands, TurnTime: turnTime,
		Reveal: reveal{PendingOrder: []int{}, Relations: []relation{}, BuckledSeats: []int{}},
	}
	if s.blackDeal() {
		s.settle(step)
	} else {
		s.ask(step, leader, buckleDecision)
	}
	return s
}

func (s *state) ask(step *engine.Step, seat int, p phase) {
	s.Seat, s.Phase, s.StartedAtMs = seat, p, step.Now().UnixMilli()
}

func (s *state) Turn() engine.Turn {
	if !s.Phase.hasDecision() {
		return engine.Turn{Phase: string(s.Phase)}
	}
	return engine.Turn{Seats: []int{s.Seat}, Phase: string(s.Phase)}
}

// tricks returns the finished tricks and then the open one, which may be empty.
func (s *state) tricks() []trick { return append(slices.Clip(s.PillarGroups), s.Plays) }

// dealt works out the hands as they were dealt.
func (s *state) dealt() [seats]pile {
	hands := s.Hands
	for _, t := range s.tricks() {
		for _, p := range t {
			hands[p.Seat] = hands[p.Seat].plus(p.Cards)
		}
	}
	return hands
}

func (s *state) blackDeal() bool {
	hands := s.dealt()
	return slices.ContainsFunc(hands[:], pile.black)
}

func (s *state) pillars() (pillars [seats]int) {
	for _, t := range s.PillarGroups {
		pillars[t.best().Seat] += t.kind()
	}
	return pillars
}
