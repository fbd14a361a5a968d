package evenodd

import "github.com/parlor/parlor/engine"

const winPoints, drawPoints = 3, 1

// extra is the result as a league reports it. Its maps are keyed by player id.
type extra struct {
	ResultType    string             `json:"result_type"`
	DrawnNumber   *int               `json:"drawn_number"`
	NumberParity  *string            `json:"number_parity"`
	Choices       map[string]*string `json:"choices"`
	PointsAwarded map[string]int     `json:"points_awarded"`
}

// verdict is the result once the number is drawn.
func (s *state) verdict() engine.Result {
	if *s.Choices[0] == *s.Choices[1] {
		return s.conclude(engine.Draw("draw"), "DRAW", drawPoints)
	}
	winner := 0
	if *s.Choices[1] == *s.Parity {
		winner = 1
	}
	return s.conclude(engine.Win(winner, "parity_matched"), "WIN", 0)
}

func (s *state) Forfeit(result engine.Result) engine.Result {
	return s.conclude(result, "TECHNICAL_LOSS", 0)
}

// conclude ends play and scores a result. A seat that did not win gets otherPoints.
func (s *state) conclude(result engine.Result, resultType string, otherPoints int) engine.Result {
	s.Phase = phaseFinished
	result.Scores = []int{otherPoints, otherPoints}
	for _, seat := range result.Winners {
		result.Scores[seat] = winPoints
	}
	a, b := s.Players[0], s.Players[1]
	result.Extra = extra{
		ResultType: resultType, DrawnNumber: s.Number, NumberParity: s.Parity,
		Choices:       map[string]*string{a: s.Choices[0], b: s.Choices[1]},
		PointsAwarded: map[string]int{a: result.Scores[0], b: result.Scores[1]},
	}
	return result
}
