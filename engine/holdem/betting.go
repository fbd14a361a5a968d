package holdem

import "github.com/parlor/parlor/engine"

// The types of action.
const (
	fold  = "fold"
	check = "check"
	call  = "call"
	bet   = "bet"
	raise = "raise"
)

const (
	codePlayerFolded   = "ACTION_PLAYER_FOLDED"
	codeNotEnoughStack = "ACTION_NOT_ENOUGH_STACK"
	codePhaseComplete  = "ACTION_PHASE_COMPLETE"
)

type action struct {
	Type   string `json:"type"`
	Amount *int   `json:"amount,omitempty"` // the seat's total for the street

	fallback bool // played by the game for a seat that was late or has forfeited
}

// move is an accepted action, as everyone sees it.
type move struct {
	Seat int `json:"seat"`
	action
	AllIn bool `json:"allIn,omitempty"`
}

// betRange is the range of totals that a seat may bet or raise to.
type betRange struct {
	Min int `json:"min"`
	Max int `json:"max"`
}

// price is the total bet on this street that a seat must match to stay in the hand.
func (s *state) price() (total int) {
	if s.count((*player).canBet) > 1 {
		return s.CurrentBet
	}
	// At most one seat can still bet. It need match only what was really bet, which
	// is less than CurrentBet if the big blind was short of chips.
	for _, p := range s.Players {
		total = max(total, p.Bet)
	}
	return total
}

func (s *state) toCall(p *player) int { return min(s.price()-p.Bet, p.Stack) }

func (s *state) mustAct(p *player) bool {
	if !p.canBet() || s.count((*player).inHand) == 1 {
		return false
	}
	return s.toCall(p) > 0 || !p.Acted && s.count((*player).canBet) > 1
}

// raiseRange returns the range that the seat may raise to. If it may not raise, the
// range is nil and obstacle says why.
func (s *state) raiseRange(p *player) (_ *betRange, obstacle string) {
	allIn := p.Bet + p.Stack
	switch {
	case s.count((*player).canBet) == 1:
		return nil, "all the others are all in"
	case allIn <= s.CurrentBet:
		return nil, "a call takes all your chips"
	case p.Acted && s.CurrentBet-p.Bet < s.MinRaise:
		return nil, "an all-in of less than a full raise does not reopen the betting"
	}
	return &betRange{min(s.CurrentBet+s.MinRaise, allIn), allIn}, ""
}

func (s *state) raiseType() string {
	if s.CurrentBet == 0 {
		return bet
	}
	return raise
}

func (s *state) Legal(seat int) []action {
	p := &s.Players[seat]
	actions := []action{{Type: fold}, {Type: check}}
	if s.toCall(p) > 0 {
		actions[1].Type = call
	}
	if totals, _ := s.raiseRange(p); totals != nil {
		actions = append(actions, action{Type: s.raiseType(), Amount: &totals.Min})
		if totals.Max > totals.Min {
			actions = append(actions, action{Type: s.raiseType(), Amount: &totals.Max})
		}
	}
	return actions
}

// Fallback checks if that is free, and folds otherwise.
func (s *state) Fallback(seat int) action {
	if s.toCall(&s.Players[seat]) > 0 {
		return action{Type: fold, fallback: true}
	}
	return action{Type: check, fallback: true}
}

func (s *state) OutOfTurn(seat int, a action) error {
	if err := s.checkType(a); err != nil {
		return err
	}
	if s.Players[seat].Folded {
		return engine.Reject(codePlayerFolded, "you have folded this hand")
	}
	return nil
}

func (s *state) Apply(step *engine.Step, seat int, a action) error {
	p := &s.Players[seat]
	if err := s.checkAction(p, a); err != nil {
		return err
	}
	shown := action{Type: a.Type}
	switch a.Type {
	case fold:
		p.Folded = true
	case call:
		p.betUpTo(s.price())
	case bet, raise:
		shown.Amount = a.Amount
		p.betUpTo(*a.Amount)
		s.CurrentBet, s.MinRaise = p.Bet, max(s.MinRaise, p.Bet-s.CurrentBet)
	}
	p.Acted = true
	s.Attended = s.Attended || !a.fallback
	s.LastAction = &move{seat, shown, !p.hasChips()}
	step.Show(shown)
	step.Attach(s.chips())
	s.advance(step, seat)
	return nil
}

func (s *state) checkType(a action) error {
	switch a.Type {
	case fold, check, call, bet, raise:
		return nil
	case "advance_phase":
		if len(s.Community) == boardSize {
			return engine.Reject(codePhaseComplete, "all the community cards are out")
		}
		return engine.Reject(engine.CodeUnsupported, "the next street is dealt when the betting ends")
	case "declare_winner":
		return engine.Reject(engine.CodeUnsupported, "the cards decide who wins")
	default:
		return engine.Reject(engine.CodeUnsupported, "type must be fold, check, call, bet or raise, not %.20q", a.Type)
	}
}

func (s *state) checkAction(p *player, a action) error {
	switch owed := s.toCall(p); {
	case a.Type == check && owed > 0:
		return engine.Reject(engine.CodeIllegal, "you cannot check: it is %d to call", owed)
	case a.Type == call && owed == 0:
		return engine.Reject(engine.CodeIllegal, "there is nothing to call: check instead")
	case a.Type == bet || a.Type == raise:
		return s.checkRaise(p, a)
	default:
		return s.checkType(a)
	}
}

func (s *state) checkRaise(p *player, a action) error {
	switch totals, obstacle := s.raiseRange(p); {
	case a.Amount == nil:
		return engine.Reject(engine.CodeInvalid, "the action lacks amount")
	case *a.Amount > p.Bet+p.Stack:
		return engine.Reject(codeNotEnoughStack, "your chips reach a total of %d, not %d", p.Bet+p.Stack, *a.Amount)
	case totals == nil:
		return engine.Reject(engine.CodeIllegal, "you may only call or fold: %s", obstacle)
	case a.Type != s.raiseType():
		return engine.Reject(engine.CodeIllegal, "the bet stands at %d, so the type must be %s", s.CurrentBet, s.raiseType())
	case *a.Amount < totals.Min:
		return engine.Reject(engine.CodeIllegal, "amount is your total for the street, and must be at least %d, not %d", totals.Min, *a.Amount)
	default:
		return nil
	}
}
