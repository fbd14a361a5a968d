package reversiclub

import (
	"context"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/housebot"
	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// Booking asks for a series that ends with a lead of two games.
type Booking struct {
	By player.Player
	// Opponent is the name of a player, or the id of a house bot.
	Opponent string
	At       time.Time
	TurnSec  int
	// Color is the one that By plays in the first game.
	Color       string
	IllegalMove string
	Limited     bool
}

// Book invites the opponent.
func (c *Club) Book(ctx context.Context, b Booking) (*Match, error) {
	opponent := b.Opponent
	if !strings.HasPrefix(opponent, housebot.Prefix) {
		p, err := c.FindPlayer(ctx, opponent)
		if err != nil {
			return nil, err
		}
		opponent = p.ID
		if opponent == b.By.ID {
			return nil, wsproto.Errorf(wsproto.CodePlayersInvalid, "the opponent must be somebody other than you")
		}
	}
	players := []string{b.By.ID, opponent}
	if b.Color == White {
		slices.Reverse(players)
	}
	return c.challenge(ctx, lobby.Challenge{By: b.By, Players: players, Limited: b.Limited}, map[string]any{
		"scheduledAt": wsproto.TimeOf(b.At), "readySec": ReadyTTL.Seconds(), "turnSec": b.TurnSec,
		"illegalMove": b.IllegalMove, "series": wsproto.Series{LeadBy: 2, MaxGames: 20},
	})
}

func (c *Club) challenge(ctx context.Context, challenge lobby.Challenge, options map[string]any) (_ *Match, err error) {
	challenge.GameID = GameID
	challenge.Options, err = json.Marshal(options)
	if err != nil {
		return nil, err
	}
	feed, err := c.Lobby.Challenge(ctx, challenge)
	if err != nil {
		return nil, err
	}
	m, err := c.read(ctx, feed)
	return m, service.AfterChange(err)
}

// CanAccept reports that the seat is an invitation which is still open.
func (m *Match) CanAccept(seat int) bool {
	return m.Status == wsproto.StatusWaiting && !m.Players[seat].Accepted
}

// CanWithdraw reports that the seat has agreed to a match which it can still call
// off at no cost.
func (m *Match) CanWithdraw(seat int) bool {
	return m.Status == wsproto.StatusWaiting && m.Source == wsproto.SourceChallenge && m.Players[seat].Accepted
}

var errOver = wsproto.Errorf(wsproto.CodeMatchFinished, "the match is over")

// Accept accepts an invitation. Doing so again changes nothing.
func (c *Club) Accept(ctx context.Context, m *Match, seat int, limited bool) (*Match, error) {
	switch {
	case m.Status == wsproto.StatusFinished:
		return nil, errOver
	case m.Players[seat].ID == m.CreatedBy:
		return nil, wsproto.Errorf(wsproto.CodePlayersInvalid, "you made this booking, so it is for your opponent to accept")
	}
	return c.do(ctx, m, seat, room.Command{Verb: room.Accept, Limited: limited})
}

// Withdraw calls a booking off, or declines it.
func (c *Club) Withdraw(ctx context.Context, m *Match, seat int) (*Match, error) {
	switch {
	case m.EndReason == wsproto.ReasonWithdrawn || m.EndReason == wsproto.ReasonDeclined:
		return m, nil
	case m.Status == wsproto.StatusFinished:
		return nil, errOver
	case !m.CanWithdraw(seat) && !m.CanAccept(seat):
		return nil, wsproto.Errorf(wsproto.CodeRoomNotActive,
			"only a booking that has not started can be withdrawn; POST /api/rooms/%s/resign gives the match up", m.ID)
	}
	return c.do(ctx, m, seat, room.Command{Verb: room.Withdraw})
}

// do gives an unfinished match a command, and returns what has become of it.
func (c *Club) do(ctx context.Context, m *Match, seat int, command room.Command) (*Match, error) {
	command.RoomID, command.PlayerID = m.ID, m.Players[seat].ID
	if _, err := c.Hub.Do(ctx, command); err != nil {
		return nil, err
	}
	return c.reread(ctx, m)
}

// reread returns a match after a command. It asks the hub again, because in a cluster the
// feed from before lacks the command's events if this node could not read them.
func (c *Club) reread(ctx context.Context, m *Match) (*Match, error) {
	feed, err := c.Hub.Feed(ctx, m.ID)
	if err != nil {
		return nil, service.AfterChange(err)
	}
	after, err := c.read(ctx, feed)
	return after, service.AfterChange(err)
}
