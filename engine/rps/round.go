package rps

import "github.com/parlor/parlor/engine"

// round is a round that has been resolved. Its lists are by seat.
type round struct {
	Round int `json:"round"`
	// WinnerSeat is nil in a draw.
	WinnerSeat *int          `json:"winnerSeat"`
	Plays      [2]scoredPlay `json:"plays"`
	// Scores is the standing after this round.
	Scores     [2]int `json:"scores"`
	ResolvedAt string `json:"resolvedAt"`
}

type scoredPlay struct {
	play
	PredictionHit bool `json:"predictionHit"`
	Points        int  `json:"points"`
}

// roundResult is the announcement of a round.
type roundResult struct {
	round
	Wins [2]int `json:"wins"`
	// NextRoundIn is in seconds, and nil after the last round.
	NextRoundIn *float64 `json:"nextRoundIn"`
}

func (h hand) beats(other hand) bool {
	if h.faulted() || other.faulted() {
		return !h.faulted()
	}
	return h.Move == other.Move.counter()
}

func (h hand) predicted(other hand) bool {
	return !h.faulted() && !other.faulted() && h.Prediction == other.Move
}

// resolve scores the round in progress, and then ends the match or starts the
// interval before the next round.
func (s *state) resolve(step *engine.Step) {
	r := round{Round: s.Round, ResolvedAt: stamp(step)}
	var private [2]any
	for seat, h := range s.Hands {
		p := scoredPlay{play: h.play, PredictionHit: h.predicted(s.Hands[1-seat])}
		if p.PredictionHit {
			p.Points++
		}
		if h.beats(s.Hands[1-seat]) {
			p.Points++
			s.Wins[seat]++
			r.WinnerSeat = &seat
		}
		s.Scores[seat] += p.Points
		r.Plays[seat], r.Scores[seat] = p, s.Scores[seat]
		s.Predictions[seat] = append(s.Predictions[seat], h.Prediction)
		private[seat] = map[string]*move{"prediction": h.Prediction.orNil()}
	}
	s.Rounds, s.Hands = append(s.Rounds, r), [2]hand{}

	announcement := roundResult{round: r, Wins: s.Wins}
	if reason := s.reasonToEnd(); reason != "" {
		step.Finish(s.conclude(s.verdict(reason)))
	} else {
		announcement.NextRoundIn = new(s.Times[phaseInterval].Seconds())
		s.Phase = phaseInterval
		if s.Times[phaseInterval] == 0 {
			s.Resume(step)
		}
	}
	step.Announce("round_result", announcement, private[:]...)
}

func (s *state) reasonToEnd() string {
	switch {
	case max(s.Scores[0], s.Scores[1]) >= s.WinScore:
		return "win_score"
	case s.Round >= s.MaxRounds:
		return "max_rounds"
	}
	return ""
}

func (s *state) verdict(reason string) engine.Result {
	for seat, score := range s.Scores {
		if score > s.Scores[1-seat] {
			return engine.Win(seat, reason)
		}
	}
	return engine.Draw("draw")
}
