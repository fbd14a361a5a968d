package xianqi

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/parlor/parlor/engine"
)

func invalid(format string, args ...any) error {
	return engine.Reject(codeInvalidState, format, args...)
}

// UnmarshalJSON decodes a state strictly. encoding/json accepts missing fields,
// unknown fields and arrays of the wrong length, so the state is encoded again and
// compared with the input.
func (s *state) UnmarshalJSON(data []byte) error {
	type plain state
	if err := json.Unmarshal(data, (*plain)(s)); err != nil {
		return invalid("%v", err)
	}
	again, err := json.Marshal(s)
	if err != nil || bytes.Equal(data, again) {
		return err
	}
	var read, kept any
	if err := cmp.Or(json.Unmarshal(data, &read), json.Unmarshal(again, &kept)); err != nil {
		return err
	}
	return compare("state", read, kept)
}

// compare returns an error that names the first field in which two JSON values
// differ.
func compare(path string, read, kept any) error {
	if reflect.DeepEqual(read, kept) {
		return nil
	}
	readObject, _ := read.(map[string]any)
	keptObject, _ := kept.(map[string]any)
	for _, name := range slices.Sorted(maps.Keys(keptObject)) {
		value, present := readObject[name]
		if !present {
			return invalid("%s lacks %s", path, name)
		}
		if err := compare(path+"."+name, value, keptObject[name]); err != nil {
			return err
		}
	}
	return invalid("%s does not fit the schema", path)
}

// Validate checks ranges and invariants. Each check relies on those before it.
func (s *state) Validate() error {
	for _, check := range []func() error{s.checkRanges, s.checkTricks, s.checkCards, s.checkReveal, s.checkPhase} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func isSeat(seat int) bool { return 0 <= seat && seat < seats }

func (p pile) inRange() bool { return p.holds(pile{}) && deck.holds(p) }

func (s *state) checkRanges() error {
	switch {
	case s.Version < 1:
		return invalid("version must be at least 1, not %d", s.Version)
	case !s.Phase.hasDecision() && s.Phase != settlement && s.Phase != finished:
		return invalid("%.20q is not a phase", s.Phase)
	case !isSeat(s.Seat):
		return invalid("%d is not a seat", s.Seat)
	case s.TurnTime < 0:
		return invalid("turn_time is negative")
	case len(s.PillarGroups) > handSize:
		return invalid("there are more than %d pillar groups", handSize)
	case slices.ContainsFunc(s.Hands[:], func(hand pile) bool { return !hand.inRange() }):
		return invalid("a hand has a count out of range")
	default:
		return nil
	}
}

func (s *state) checkTricks() error {
	for round, t := range s.tricks() {
		if closed := round < len(s.PillarGroups); len(t) > seats || closed != (len(t) == seats) {
			return invalid("round %d has %d plays", round, len(t))
		}
		for i := range t {
			if fault := t.fault(i); fault != "" {
				return invalid("play %d of round %d %s", i, round, fault)
			}
		}
	}
	return nil
}

// fault says what is wrong with a play, if anything is.
func (t trick) fault(i int) string {
	switch p := t[i]; {
	case !isSeat(p.Seat) || i > 0 && p.Seat != next(t[i-1].Seat):
		return "is out of turn"
	case !p.Cards.inRange():
		return "has a count out of range"
	case p.Cards.size() != t.kind():
		return fmt.Sprintf("has %d cards in a round of %d", p.Cards.size(), t.kind())
	case p.covered() && i > 0:
		return ""
	case !slices.Contains(combos, p.combo):
		return "is no combination of that power"
	case i > 0 && !p.beats(t[:i].best().combo):
		return "does not beat the plays before it"
	default:
		return ""
	}
}

func (s *state) checkCards() error {
	var all pile
	for seat, hand := range s.dealt() {
		if hand.size() != handSize {
			return invalid("seat %d holds and has played %d cards, not %d", seat, hand.size(), handSize)
		}
		all = all.plus(hand)
	}
	if all != deck {
		return invalid("the hands and plays are not the 24 cards of the deck")
	}
	if !s.coversWereForced() {
		return invalid("a seat covered when it could beat the play")
	}
	return nil
}

func (s *state) checkReveal() error {
	r := &s.Reveal
	if r.PendingOrder == nil || r.Relations == nil || r.BuckledSeats == nil {
		return invalid("a list in reveal is null")
	}
	answering := r.PendingOrder
	if r.BucklerSeat != nil {
		answering = append(slices.Clip(answering), *r.BucklerSeat)
	} else if len(r.PendingOrder)+len(r.Relations)+len(r.BuckledSeats) > 0 {
		return invalid("reveal lacks its buckler")
	}
	if !distinctSeats(answering...) || !distinctSeats(r.BuckledSeats...) {
		return invalid("reveal lists a seat twice or out of range")
	}
	for i, rel := range r.Relations {
		if !distinctSeats(rel.RevealerSeat, rel.BucklerSeat) {
			return invalid("relation %d is not between two seats", i)
		}
		if rel.EnoughAtTime && s.pillars()[rel.RevealerSeat] < enough {
			return invalid("the revealer of relation %d never had enough", i)
		}
	}
	if s.Revealed && len(r.Relations) == 0 {
		return invalid("a reveal lacks its relation")
	}
	return nil
}

func distinctSeats(list ...int) bool {
	for i, seat := range list {
		if !isSeat(seat) || slices.Contains(list[:i], seat) {
			return false
		}
	}
	return true
}

func (s *state) checkPhase() error {
	switch pending := s.Reveal.PendingOrder; {
	case (s.Phase == inRound) != (len(s.Plays) > 0):
		return invalid("phase %s does not fit a round of %d plays", s.Phase, len(s.Plays))
	case (s.Phase == revealDecision) != (len(pending) > 0):
		return invalid("phase %s does not fit the pending order %v", s.Phase, pending)
	case !s.Phase.hasDecision():
		if s.ending() == reasonNoReveal && (s.Revealed || len(s.Reveal.BuckledSeats) == 0) {
			return invalid("nothing has ended the game")
		}
	case s.blackDeal() || s.Hands[s.Seat].size() == 0:
		return invalid("play goes on with a black or empty hand")
	case s.Seat != s.seatDue():
		return invalid("the decision belongs to seat %d, not %d", s.seatDue(), s.Seat)
	}
	return nil
}

// seatDue works out from the history whose decision it is.
func (s *state) seatDue() int {
	switch r := &s.Reveal; {
	case s.Phase == inRound:
		return next(s.Plays[len(s.Plays)-1].Seat)
	case s.Phase == revealDecision:
		return r.PendingOrder[0]
	case len(r.BuckledSeats) > 0 && s.Revealed:
		return r.lastRevealer()
	case len(s.PillarGroups) > 0:
		return s.PillarGroups[len(s.PillarGroups)-1].best().Seat
	default:
		return s.Seat // the first leader is drawn by lot
	}
}
