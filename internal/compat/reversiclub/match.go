package reversiclub

import (
	"context"
	"iter"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// Nobody stands in for a seat where there is none.
const Nobody = room.Spectator

// Reasons that the club gives beside those of rooms and of the game.
const (
	ReasonMatchWon   = "match_won"
	ReasonDisconnect = "disconnect"
)

// Match is a room at one moment. It must not be changed, since it may be shared.
type Match struct {
	room.Header
	Status wsproto.Status
	// Players is by seat. An open seat is zero.
	Players [2]Player
	// Maker is the seat of whoever booked the match, or else the first.
	Maker int
	Wins  [2]int

	// Round is the number of the game being played, or of the last, from 1. Black
	// is the seat that plays black in it, and Position is zero until it begins.
	Round int
	Black int
	Position
	// Mover is the seat on turn, or Nobody.
	Mover    int
	Deadline time.Time

	// AcceptedAt is zero until every seat is taken and every invitation accepted.
	ScheduledAt, AcceptedAt, StartedAt, UpdatedAt time.Time
	// Winner is a seat, or Nobody.
	Winner    int
	EndReason string

	sequence, turn int
	feed           *room.Feed // nil once the match has finished
}

// Player is the holder of a seat.
type Player struct {
	wsproto.Player
	// Number is zero for a house bot.
	Number int64
	// Polling reports a poll within [ReadyTTL], which the room may not know of yet.
	Polling bool
}

// SeatOf returns the player's seat, or Nobody.
func (m *Match) SeatOf(playerID string) int {
	return slices.IndexFunc(m.Players[:], func(p Player) bool { return p.ID != "" && p.ID == playerID })
}

// Accepted reports that both players have agreed to play.
func (m *Match) Accepted() bool { return m.Players[0].Accepted && m.Players[1].Accepted }

// Match returns a room as it stands. A room of another game is not found.
func (c *Club) Match(ctx context.Context, id string) (*Match, error) {
	if m, ok := c.finished.Get(id); ok {
		return m, nil
	}
	feed, err := c.Hub.Feed(ctx, id)
	if err != nil {
		return nil, err
	}
	if gameID := feed.Header().GameID; gameID != GameID {
		return nil, wsproto.Errorf(wsproto.CodeRoomNotFound, "room %s is a match of %s, not of %s", id, gameID, GameID)
	}
	return c.read(ctx, feed)
}

func (c *Club) read(ctx context.Context, feed *room.Feed) (*Match, error) {
	state := feed.State()
	m := &Match{
		Header: feed.Header(), Status: state.Status, Round: 1, Mover: Nobody, Winner: Nobody,
		ScheduledAt: lobby.StartOf(feed.Header()), StartedAt: state.StartedAt.Time,
		sequence: state.Sequence, turn: state.Turn, feed: feed,
	}
	if err := c.readPlayers(ctx, m, state.Players); err != nil {
		return nil, err
	}
	m.readPlay(state)
	m.readTimes(feed)
	if m.Status == wsproto.StatusWaiting {
		c.readPolls(m)
	}
	if state.Result == nil {
		return m, nil
	}
	if err := c.readResult(ctx, m, state.Result); err != nil {
		return nil, err
	}
	m.feed = nil
	c.finished.Add(m.ID, m)
	return m, nil
}

func (c *Club) readPlayers(ctx context.Context, m *Match, players []wsproto.Player) error {
	for seat, p := range players {
		m.Players[seat].Player = p
		if p.Color == Black {
			m.Black = seat
		}
		if p.House {
			continue
		}
		account, err := c.Players.Find(ctx, p.ID)
		if err != nil {
			return err
		}
		m.Players[seat].Number = account.Number
	}
	m.Maker = max(m.SeatOf(m.CreatedBy), 0)
	return nil
}

func (m *Match) readPlay(state wsproto.RoomState) {
	view := decode.Trusted[struct {
		Position
		Series struct {
			Game int    `json:"game"`
			Wins [2]int `json:"wins"`
		} `json:"series"`
	}](state.State)
	m.Position, m.Round, m.Wins = view.Position, max(view.Series.Game, 1), view.Series.Wins
	if len(state.Seats) > 0 {
		m.Mover, m.Deadline = state.Seats[0], state.Deadline.Time
	}
}

func (m *Match) readTimes(feed *room.Feed) {
	for e := range m.eventsAfter(feed, m.sequence-1) {
		m.UpdatedAt = e.At.Time
	}
	if !m.Accepted() {
		return
	}
	awaited := make(map[int]bool)
	for e := range m.eventsAfter(feed, 0) {
		switch e.Type {
		case wsproto.TypeRoomCreated:
			awaited[0], awaited[1] = true, true
			for _, p := range decode.Trusted[wsproto.RoomCreated](e.Payload).Players {
				awaited[p.Seat] = !p.Accepted
			}
		case wsproto.TypePlayerJoined, wsproto.TypePlayerAccepted, wsproto.TypePlayerReady:
			awaited[seatIn(e)] = false
		}
		if !awaited[0] && !awaited[1] {
			m.AcceptedAt = e.At.Time
			return
		}
	}
}

func (c *Club) readResult(ctx context.Context, m *Match, result *wsproto.MatchResult) error {
	m.EndReason = result.Reason
	if len(result.WinnerSeats) == 1 {
		m.Winner = result.WinnerSeats[0]
	}
	switch isSeries := m.Options.Series != nil; {
	case m.StartedAt.IsZero() || result.Cancelled:
	case isSeries && len(result.ForfeitedSeats) == 0 && m.Winner != Nobody:
		m.EndReason = ReasonMatchWon
	default:
		if !isSeries && m.Winner != Nobody {
			m.Wins[m.Winner] = 1
		}
		rounds, err := c.Rounds(ctx, m)
		if err != nil || len(rounds) == 0 {
			return err
		}
		m.EndReason = rounds[len(rounds)-1].EndReason
	}
	return nil
}

// events yields the match's public events after a sequence number.
func (c *Club) events(ctx context.Context, m *Match, since int) (_ iter.Seq[wsproto.Event], err error) {
	feed := m.feed
	if feed == nil {
		feed, err = c.Hub.Feed(ctx, m.ID)
	}
	return m.eventsAfter(feed, since), err
}

// eventsAfter yields events up to the sequence at which m was read, and no later ones.
func (m *Match) eventsAfter(feed *room.Feed, since int) iter.Seq[wsproto.Event] {
	return func(yield func(wsproto.Event) bool) {
		events, _ := feed.Events(room.Spectator, since) // out of range, it yields all or nothing
		for e := range events {
			if e.Sequence > m.sequence || !yield(e) {
				return
			}
		}
	}
}

func seatIn(e wsproto.Event) int { return decode.Trusted[wsproto.Actor](e.Payload).Seat }
