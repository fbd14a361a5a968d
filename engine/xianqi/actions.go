package xianqi

import (
	"slices"

	"github.com/parlor/parlor/engine"
)

type action struct {
	Index         int         `json:"action_idx"`
	CoverList     []cardCount `json:"cover_list,omitempty"`
	ClientVersion *int        `json:"client_version,omitempty"`
}

// The types of option.
const (
	typePlay       = "PLAY"
	typeCover      = "COVER"
	typeBuckle     = "BUCKLE"
	typeReveal     = "REVEAL"
	typePassReveal = "PASS_REVEAL"
)

// option is one of a seat's choices. An action picks one by its index, action_idx.
type option struct {
	Type          string      `json:"type"`
	PayloadCards  []cardCount `json:"payload_cards,omitempty"`
	Power         *int        `json:"power,omitempty"`
	RequiredCount int         `json:"required_count,omitempty"`

	combo combo
}

// options lists the choices of the seat that is to decide.
func (s *state) options() (options []option) {
	if s.Phase == revealDecision {
		return []option{{Type: typeReveal}, {Type: typePassReveal}}
	}
	leading := s.Phase == buckleDecision
	for _, c := range combos {
		if s.Hands[s.Seat].holds(c.Cards) && (leading || c.beats(s.Plays.best().combo)) {
			options = append(options, option{Type: typePlay, PayloadCards: c.Cards.list(), Power: new(c.Power), combo: c})
		}
	}
	switch {
	case leading && !slices.Contains(s.Reveal.BuckledSeats, s.Seat):
		options = append(options, option{Type: typeBuckle})
	case len(options) == 0:
		options = append(options, option{Type: typeCover, RequiredCount: s.Plays.kind()})
	}
	return options
}

func (s *state) Legal(seat int) (actions []action) {
	for i, o := range s.options() {
		if o.Type != typeCover {
			actions = append(actions, action{Index: i})
			continue
		}
		for _, cover := range s.Hands[seat].choices(o.RequiredCount) {
			actions = append(actions, action{Index: i, CoverList: cover.list()})
		}
	}
	return actions
}

func (s *state) Fallback(seat int) action { return s.Legal(seat)[0] }

func (s *state) OutOfTurn(int, action) error {
	if !s.Phase.hasDecision() {
		return engine.Reject(codeInvalidPhase, "nobody acts in phase %s", s.Phase)
	}
	return nil
}

func (s *state) Apply(step *engine.Step, _ int, a action) error {
	o, err := s.resolve(a)
	if err != nil {
		return err
	}
	// The index is never shown: it would tell what else the hand holds.
	step.Show(shownAction{o.Type, o.PayloadCards, o.Power, o.RequiredCount})
	s.take(step, o)
	s.Version++
	if s.Phase == settlement {
		s.settle(step)
	}
	return nil
}

// take plays an option for the seat that is to decide.
func (s *state) take(step *engine.Step, o option) {
	switch o.Type {
	case typePlay, typeCover:
		s.lay(step, play{s.Seat, o.combo})
	case typeBuckle:
		s.buckle(step, s.Seat)
	default:
		s.answerBuckle(step, s.Seat, o.Type == typeReveal)
	}
}

// resolve validates an action and returns the option that it picks. For a cover,
// the option also has the cards to discard.
func (s *state) resolve(a action) (o option, err error) {
	if a.ClientVersion != nil && *a.ClientVersion != s.Version {
		return o, engine.Reject(codeVersionConflict, "client_version is %d, but the state is at version %d", *a.ClientVersion, s.Version)
	}
	options := s.options()
	if a.Index < 0 || a.Index >= len(options) {
		return o, engine.Reject(codeInvalidActionIndex, "action_idx must be from 0 to %d, not %d", len(options)-1, a.Index)
	}
	o = options[a.Index]
	if o.Type == typeCover {
		o.combo.Power = coverPower
		o.combo.Cards, err = readCover(a.CoverList, s.Hands[s.Seat], o.RequiredCount)
	} else if len(a.CoverList) > 0 {
		err = engine.Reject(codeInvalidCoverList, "action %d is a %s, which takes no cover_list", a.Index, o.Type)
	}
	return o, err
}

func readCover(list []cardCount, hand pile, required int) (cover pile, err error) {
	for _, entry := range list {
		kind, known := pieceNamed(entry.Type)
		switch {
		case !known:
			return pile{}, engine.Reject(codeInvalidCoverList, "%.20q is not a card type", entry.Type)
		case entry.Count < 1:
			return pile{}, engine.Reject(codeInvalidCoverList, "the count of %s must be at least 1, not %d", entry.Type, entry.Count)
		case entry.Count > int(hand[kind]-cover[kind]):
			return pile{}, engine.Reject(codeInvalidCoverList, "cover_list has more %s than the %d in your hand", entry.Type, hand[kind])
		}
		cover[kind] += int8(entry.Count)
	}
	if cover.size() != required {
		return pile{}, engine.Reject(codeInvalidCoverList, "the counts in cover_list must add up to %d, not %d", required, cover.size())
	}
	return cover, nil
}

func (s *state) lay(step *engine.Step, p play) {
	s.Hands[p.Seat] = s.Hands[p.Seat].minus(p.Cards)
	s.Plays = append(s.Plays, p)
	if len(s.Plays) < seats {
		s.ask(step, next(p.Seat), inRound)
		return
	}
	winner := s.Plays.best().Seat
	s.PillarGroups, s.Plays = append(s.PillarGroups, s.Plays), nil
	s.Reveal.BuckledSeats = []int{}
	if s.Hands[winner].size() == 0 {
		s.Phase = settlement
	} else {
		s.ask(step, winner, buckleDecision)
	}
}

func (s *state) buckle(step *engine.Step, seat int) {
	r := &s.Reveal
	r.BucklerSeat, r.BuckledSeats, s.Revealed = &seat, append(r.BuckledSeats, seat), false
	r.PendingOrder = []int{next(seat), next(next(seat))}
	if len(r.Relations) > 0 && r.lastRevealer() == r.PendingOrder[1] {
		slices.Reverse(r.PendingOrder) // the latest seat to reveal is asked first
	}
	s.ask(step, r.PendingOrder[0], revealDecision)
}

func (s *state) answerBuckle(step *engine.Step, seat int, reveals bool) {
	r := &s.Reveal
	if reveals {
		r.Relations = append(r.Relations, relation{seat, *r.BucklerSeat, s.pillars()[seat] >= enough})
		s.Revealed = true
	}
	r.PendingOrder = r.PendingOrder[1:]
	switch {
	case len(r.PendingOrder) > 0:
		s.ask(step, r.PendingOrder[0], revealDecision)
	case s.Revealed:
		s.ask(step, r.lastRevealer(), buckleDecision)
	default:
		s.Phase = settlement
	}
}

func (r *reveal) lastRevealer() int { return r.Relations[len(r.Relations)-1].RevealerSeat }
