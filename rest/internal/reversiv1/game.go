package reversiv1

import (
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/parlor/parlor/internal/compat/reversiclub"
	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/wsproto"
)

const maxListedGames = 50

// game is a match as one of its players sees it.
type game struct {
	overview
	table
	LegalMoves         []string `json:"legal_moves"`
	AwaitingAcceptance bool     `json:"awaiting_acceptance"`

	YourSide        string `json:"your_side"`
	YourColor       string `json:"your_color"`
	YourTurn        bool   `json:"your_turn"`
	YourReady       bool   `json:"your_ready"`
	YourCanAccept   bool   `json:"your_can_accept"`
	YourCanWithdraw bool   `json:"your_can_withdraw"`

	Rules      rules `json:"rules"`
	AcceptedAt stamp `json:"accepted_at"`
	CreatedAt  stamp `json:"created_at"`
	UpdatedAt  stamp `json:"updated_at"`
}

// game returns the seat's view of a match, and records that the seat has been shown it.
// The club needs that record to recognise a move that comes too late.
func (a *api) game(m *reversiclub.Match, seat int) game {
	a.club.Show(m, seat)
	g := game{
		overview: a.overview(m), table: a.table(m), LegalMoves: []string{}, AwaitingAcceptance: statusOf(m) == statusPending,
		YourSide: sideOf(m, seat), YourColor: colorOf(seat, m.Black), YourTurn: m.Mover == seat,
		YourReady: isReady(m.Players[seat]), YourCanAccept: m.CanAccept(seat), YourCanWithdraw: m.CanWithdraw(seat),
		Rules: rulesFor(m, seat), AcceptedAt: a.stamp(m.AcceptedAt), CreatedAt: a.stamp(m.CreatedAt.Time), UpdatedAt: a.stamp(m.UpdatedAt),
	}
	if m.Mover != reversiclub.Nobody {
		g.LegalMoves = append(g.LegalMoves, m.LegalMoves...)
	}
	return g
}

func (a *api) listGames(c *call) error {
	id := c.caller.Player.ID
	matches, err := a.club.MatchesOf(c.Context(), id, maxListedGames)
	if err != nil {
		return err
	}
	a.club.MarkStep(c.Context(), id, reversiclub.Listed)
	return c.answer("games", listOf(matches, func(m *reversiclub.Match) game { return a.game(m, m.SeatOf(id)) }))
}

func (a *api) poll(c *call, m *reversiclub.Match, seat int) error {
	m, err := a.club.Poll(c.Context(), m, seat)
	if err != nil {
		return err
	}
	a.club.MarkStepsIn(c.Context(), m, reversiclub.Polled)
	return c.answer("game", a.game(m, seat))
}

func (a *api) move(c *call) error {
	var body struct {
		Move string `json:"move"`
	}
	if err := a.read(c, &body); err != nil {
		return err
	}
	m, err := a.match(c)
	if err != nil {
		return err
	}
	seat := m.SeatOf(c.caller.Player.ID)
	switch {
	case seat == reversiclub.Nobody:
		return badRequest("you do not play in this match")
	case strings.TrimSpace(body.Move) == "":
		return badRequest(`move is required: a square such as "c4", or "pass"`)
	}
	played, err := a.club.Move(c.Context(), m, seat, body.Move)
	switch {
	case err != nil:
		return err
	case played.Legal:
		a.refundMove(c)
		a.club.MarkStepsIn(c.Context(), played.Match, reversiclub.Moved)
	case m.Options.IllegalMove == wsproto.IllegalMoveReject:
		httpx.WriteJSON(c.w, http.StatusBadRequest, a.rejection(m, played, seat))
		return nil
	}
	return c.answer("game", a.game(played.Match, seat))
}

// illegalMove describes a move that the rules refused. Clients recognise the error
// message by the word 非法手, "illegal move".
type illegalMove struct {
	Notation     string `json:"notation"`
	MoveIndex    *int   `json:"move_index"`
	ErrorMessage string `json:"error_message"`
}

func illegalMoveOf(notation string) illegalMove {
	move := illegalMove{Notation: notation, ErrorMessage: labelIllegal + ": " + notation}
	if index, ok := reversiclub.SquareIndex(notation); ok {
		move.MoveIndex = &index
	}
	return move
}

// rejection is the answer to an illegal move that may be made again.
type rejection struct {
	Error            string       `json:"error"`
	IllegalMove      rejectedMove `json:"illegal_move"`
	Game             game         `json:"game"`
	RetryAllowed     bool         `json:"retry_allowed"`
	SameTurnDeadline bool         `json:"same_turn_deadline"`
}

type rejectedMove struct {
	illegalMove
	LegalMoves   []string `json:"legal_moves"`
	YourTurn     bool     `json:"your_turn"`
	TurnDeadline stamp    `json:"turn_deadline"`
}

// rejection shows the match as it was when the move was judged. Had the deadline
// passed since, a later state would invite a retry in the next game.
func (a *api) rejection(m *reversiclub.Match, played reversiclub.Played, seat int) rejection {
	g, move := a.game(m, seat), illegalMoveOf(played.Notation)
	return rejection{
		Error: fmt.Sprintf("%s は打てません。%s まで（あと約 %d 秒）に、legal_moves の手か、それが空なら pass を送り直してください。",
			move.ErrorMessage, *g.TurnDeadline, max(0, time.Until(m.Deadline)/time.Second)),
		IllegalMove: rejectedMove{move, g.LegalMoves, g.YourTurn, g.TurnDeadline},
		Game:        g, RetryAllowed: true, SameTurnDeadline: true,
	}
}
