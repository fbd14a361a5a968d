package rpsmatch

import "github.com/parlor/parlor/wsproto"

// Round is one round, resolved or not. Its pairs are by seat.
type Round struct {
	Number                         int
	CommitDeadline, RevealDeadline wsproto.Time
	// Committed and Revealed say who has sent that action. A throw is only a commit.
	Committed, Revealed [2]bool

	// Resolved reports that the outcome is known.
	Resolved bool
	Outcome
	// Prediction is the viewer's own, or empty.
	Prediction string
}

// Outcome is what the game announces when a round ends.
type Outcome struct {
	// WinnerSeat is nil in a draw.
	WinnerSeat *int    `json:"winnerSeat"`
	Plays      [2]Play `json:"plays"`
	// Scores and Wins are the standing after the round.
	Scores      [2]int          `json:"scores"`
	Wins        [2]int          `json:"wins"`
	ResolvedAt  wsproto.Time    `json:"resolvedAt"`
	NextRoundIn wsproto.Seconds `json:"nextRoundIn"`
}

// Play is what a seat did in a round, as far as it got.
type Play struct {
	Hash          *string      `json:"hash"`
	Move          *string      `json:"move"`
	Salt          *string      `json:"salt"`
	CommittedAt   wsproto.Time `json:"committedAt"`
	RevealedAt    wsproto.Time `json:"revealedAt"`
	CommitTimeout bool         `json:"commitTimeout"`
	RevealTimeout bool         `json:"revealTimeout"`
	Mismatch      bool         `json:"mismatch"`
	PredictionHit bool         `json:"predictionHit"`
	Points        int          `json:"points"`
}

func (o *Outcome) swap() {
	o.Plays[0], o.Plays[1] = o.Plays[1], o.Plays[0]
	o.Scores[0], o.Scores[1] = o.Scores[1], o.Scores[0]
	o.Wins[0], o.Wins[1] = o.Wins[1], o.Wins[0]
	if o.WinnerSeat != nil {
		o.WinnerSeat = new(1 - *o.WinnerSeat)
	}
}

// WonBy reports whether the seat won the round.
func (o *Outcome) WonBy(seat int) bool { return o.WinnerSeat != nil && *o.WinnerSeat == seat }
