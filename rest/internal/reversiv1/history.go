package reversiv1

import (
	"github.com/parlor/parlor/internal/compat/reversiclub"
	"github.com/parlor/parlor/rest/internal/httpx"
)

// openingMoves is the length of opening_replay_frames, without the start.
const openingMoves = 10

type history struct {
	listing
	Rounds   []round `json:"rounds"`
	Timeline []entry `json:"timeline"`
}

type round struct {
	Number int `json:"round_number"`
	colors
	Moves          []move            `json:"moves"`
	Frames         []frame           `json:"replay_frames"`
	OpeningFrames  []frame           `json:"opening_replay_frames"`
	Consistent     bool              `json:"replay_consistent"`
	DivergedAt     *int              `json:"replay_diverged_at"`
	IllegalMove    *loggedIllegal    `json:"illegal_move"`
	FinalBoard     reversiclub.Board `json:"final_board"`
	Winner         *string           `json:"winner"`
	EndReason      *string           `json:"end_reason"`
	EndReasonLabel *string           `json:"end_reason_label"`
}

type move struct {
	Number    int    `json:"move_number"`
	Notation  string `json:"notation"`
	Username  string `json:"username"`
	Color     string `json:"color"`
	CreatedAt stamp  `json:"created_at"`
}

type frame struct {
	Step  int    `json:"step"`
	Label string `json:"label"`
	// move is absent from the first frame, and from an authoritative one.
	*move
	Board      reversiclub.Board `json:"board"`
	BlackDiscs int               `json:"black_discs"`
	WhiteDiscs int               `json:"white_discs"`
	Turn       string            `json:"turn"`
	// Authoritative marks the stored final board, after a replay that strayed.
	Authoritative bool `json:"authoritative,omitempty"`
}

type loggedIllegal struct {
	illegalMove
	Username  string `json:"username"`
	CreatedAt stamp  `json:"created_at"`
}

func (a *api) getHistory(c *call) error {
	m, err := a.match(c)
	if err != nil {
		return err
	}
	rounds, err := a.club.Rounds(c.Context(), m)
	if err != nil {
		return err
	}
	return c.answer("history", history{
		a.listing(m), listOf(rounds, func(r reversiclub.Round) round { return a.round(m, r) }), a.timeline(m, rounds),
	})
}

func (a *api) round(m *reversiclub.Match, played reversiclub.Round) round {
	boards, divergedAt := played.Replay()
	r := round{
		Number: played.Number, colors: colorsOf(m, played.Black, &played.Final.Board), Moves: make([]move, len(played.Moves)),
		Consistent: divergedAt == nil, DivergedAt: divergedAt, FinalBoard: played.Final.Board,
		Winner: httpx.OrNull(sideOf(m, played.Winner)), EndReason: httpx.OrNull(played.EndReason), EndReasonLabel: httpx.OrNull(labelOf(played.EndReason)),
	}
	r.addFrame(frame{Label: "開始", Board: played.Opening.Board, Turn: played.Opening.ToMove})
	for i, made := range played.Moves {
		r.Moves[i] = move{i + 1, made.Notation, m.Players[made.Seat].Name, made.Color, a.stamp(made.At)}
		r.addFrame(frame{Label: made.Notation, move: &r.Moves[i], Board: boards[i], Turn: made.Stored.ToMove})
	}
	r.OpeningFrames = r.Frames[:min(len(r.Frames), 1+openingMoves)]
	if !r.Consistent {
		r.addFrame(frame{Label: "終局", Board: played.Final.Board, Turn: played.Final.ToMove, Authoritative: true})
	}
	for _, tried := range played.Attempts {
		if tried.Refused {
			r.IllegalMove = &loggedIllegal{illegalMoveOf(tried.Notation), m.Players[tried.Seat].Name, a.stamp(tried.At)}
		}
	}
	return r
}

func (r *round) addFrame(f frame) {
	f.Step, f.BlackDiscs, f.WhiteDiscs = len(r.Frames), f.Board.Discs(reversiclub.Black), f.Board.Discs(reversiclub.White)
	r.Frames = append(r.Frames, f)
}
