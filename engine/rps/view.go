package rps

import "github.com/parlor/parlor/engine"

type view struct {
	scoreboard
	// Committed and Revealed say who has acted in the round in progress.
	Committed [2]bool `json:"committed"`
	Revealed  [2]bool `json:"revealed"`
}

func (s *state) View() any {
	v := view{scoreboard: s.scoreboard}
	for seat, h := range s.Hands {
		v.Committed[seat], v.Revealed[seat] = h.committed(), h.revealed()
	}
	return v
}

type seatView struct {
	Round int `json:"round"`
	// Play is nil until the seat has committed in the round in progress.
	Play *hand `json:"play"`
	// Predictions has an entry for each resolved round.
	Predictions []*move `json:"predictions"`
}

func (s *state) SeatView(seat int) any {
	v := seatView{Round: s.Round, Predictions: make([]*move, len(s.Rounds))}
	if s.Hands[seat].committed() {
		v.Play = &s.Hands[seat]
	}
	for i, prediction := range s.Predictions[seat] {
		v.Predictions[i] = prediction.orNil()
	}
	return v
}

// orNil returns nil for the empty move, so that it encodes as null.
func (m move) orNil() *move {
	if m == "" {
		return nil
	}
	return &m
}

func (s *state) Disguise(step *engine.Step, viewer int) {
	random := step.Rand()
	anyMove := func() move { return moves[random.IntN(len(moves))] }
	for seat, h := range s.Hands {
		if seat == viewer {
			continue
		}
		for i, r := range s.Rounds {
			if !r.Plays[seat].PredictionHit {
				s.Predictions[seat][i] = wrongPrediction(anyMove(), r.Plays[1-seat].Move)
			}
		}
		if !h.committed() {
			continue
		}
		other := thrownHand(anyMove(), wrongPrediction(anyMove(), anyMove()), h.CommittedAt, random)
		other.RevealedAt, other.RevealTimeout = h.RevealedAt, h.RevealTimeout
		// Sometimes disguise the hand as one whose move the game does not know: a
		// commit that is not yet revealed, or a reveal that did not match its hash.
		if s.Phase == phaseReveal && !h.revealed() || random.IntN(2) == 0 {
			other.Move, other.Salt, other.Mismatch = "", "", h.revealed()
		}
		s.Hands[seat] = other
	}
}

// wrongPrediction returns the guess, or no prediction if the guess is right.
func wrongPrediction(guess, actual move) move {
	if guess == actual {
		return ""
	}
	return guess
}
