package reversiclub

import (
	"cmp"
	"context"
	"encoding/json"
	"strings"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// Played is what came of a move that reached the rules in time.
type Played struct {
	// Match is as the move left it.
	Match    *Match
	Notation string
	Legal    bool
}

var (
	errLate        = wsproto.Errorf(wsproto.CodeActionStale, "時間切れ: the move came after its deadline, so that game was lost on time")
	errNotYourTurn = wsproto.Errorf(engine.CodeNotPlayerTurn, "it is not your turn")
	errNotStarted  = wsproto.Errorf(wsproto.CodeRoomNotActive, "the match has not started; poll it until its status is active")
)

// Show notes that the seat has been told how the match stands.
func (c *Club) Show(m *Match, seat int) {
	if m.Status == wsproto.StatusActive {
		c.noteShown(showing{seatKey{m.ID, seat}, m.sequence})
	}
}

// Move plays in the turn that is open in m, and never in a later one.
func (c *Club) Move(ctx context.Context, m *Match, seat int, text string) (Played, error) {
	if err := c.checkTurn(ctx, m, seat); err != nil {
		return Played{}, err
	}
	notation := notationOf(text)
	action, _ := json.Marshal(map[string]string{"move": notation}) // strings always encode
	ack, err := c.Hub.Do(ctx, room.Command{
		Verb: room.Act, RoomID: m.ID, PlayerID: m.Players[seat].ID, Play: wsproto.Play{Action: action, Turn: m.turn},
	})
	code := wsproto.CodeOf(err)
	turnIsOver := code == wsproto.CodeActionStale || code == wsproto.CodeMatchFinished
	// Once a room has recorded enough refusals in a turn, it gives the rest as errors.
	if err != nil && !turnIsOver && !strings.HasPrefix(code, "ACTION_") {
		return Played{}, err
	}
	after, readErr := c.reread(ctx, m)
	switch {
	case readErr != nil:
		return Played{}, readErr
	case turnIsOver:
		return Played{}, cmp.Or(c.checkTurn(ctx, after, seat), err)
	}
	return Played{after, notation, ack.Accepted}, nil
}

func (c *Club) checkTurn(ctx context.Context, m *Match, seat int) error {
	late, err := c.missedDeadline(ctx, m, seat)
	switch {
	case err != nil:
		return err
	case late:
		c.Show(m, seat)
		return errLate
	case m.Status == wsproto.StatusFinished:
		return errOver
	case m.Status == wsproto.StatusWaiting:
		return errNotStarted
	case m.Mover != seat:
		return errNotYourTurn
	}
	return nil
}

// missedDeadline reports that the seat has run out of time without knowing it. A
// move names no turn, and the next game of a series begins at once, so without
// this a late move would be made there, and might forfeit that game too.
func (c *Club) missedDeadline(ctx context.Context, m *Match, seat int) (missed bool, err error) {
	shown, _ := c.shown.Get(seatKey{m.ID, seat})
	events, err := c.events(ctx, m, shown)
	if err != nil {
		return false, err
	}
	for e := range events {
		switch {
		case e.Type == wsproto.TypeTurnTimedOut && seatIn(e) == seat:
			missed = true
		case missed && e.Type == wsproto.TypeActionApplied:
			// A seat that has moved since knows. The moves of an opening are made for it.
			applied := decode.Trusted[wsproto.ActionApplied](e.Payload)
			missed = applied.Seat != seat || applied.Opening
		}
	}
	return missed, nil
}
