// Package lobby brings players together: by queue, by challenge, or at an open seat.
package lobby

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"strings"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/housebot"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// Lobby makes and lists rooms. It is safe for concurrent use.
type Lobby struct {
	hub     *room.Hub
	players *player.Service
	house   *housebot.House
	queue   *Queue
}

// New returns a lobby that lists the given queue.
func New(hub *room.Hub, players *player.Service, house *housebot.House, queue *Queue) *Lobby {
	return &Lobby{hub: hub, players: players, house: house, queue: queue}
}

// Challenge asks for a room with chosen opponents or open seats.
type Challenge struct {
	// ID is that of [room.Spec].
	ID string
	// By is who asks. It is zero for the admin, who needs no seat.
	By     player.Player
	GameID string
	// Players holds ids or names in seat order. If it is empty, By takes the first
	// seat and the others are open.
	Players []string
	Options json.RawMessage
	// Tag and Labels are those of [room.Origin]. A tag makes the room unlisted: see
	// [history.IsUnlisted].
	Tag     string
	Labels  map[string]string
	Limited bool
}

// Challenge makes a room. Every seat that it gives to another player is an invitation.
func (l *Lobby) Challenge(ctx context.Context, c Challenge) (*room.Feed, error) {
	game, err := l.hub.Game(c.GameID)
	if err != nil {
		return nil, err
	}
	info := game.Info()
	if len(c.Players) > info.MaxSeats {
		return nil, wsproto.Errorf(wsproto.CodePlayersInvalid, "%s has at most %d seats, not %d", info.ID, info.MaxSeats, len(c.Players))
	}
	if len(c.Players) == 0 && c.By.ID != "" {
		c.Players = []string{c.By.ID}
	}
	seats, seated := make([]room.Seat, len(c.Players)), c.By.ID == ""
	for i, id := range c.Players {
		if strings.HasPrefix(id, housebot.Prefix) {
			seats[i], err = l.house.Seat(id, info)
		} else {
			var p player.Player
			p, err = l.players.ResolveInvitee(ctx, id, c.By.ID)
			seats[i] = room.Seat{PlayerID: p.ID, Name: p.Name, Invited: p.ID != c.By.ID}
			seated = seated || p.ID == c.By.ID
		}
		if wsproto.CodeOf(err) == wsproto.CodePlayerNotFound && slices.Contains(l.house.BotsFor(info), housebot.Prefix+id) {
			return nil, wsproto.Errorf(wsproto.CodePlayerNotFound, "there is no player %q; the house bot is %s", id, housebot.Prefix+id)
		}
		if err != nil {
			return nil, err
		}
	}
	if !seated {
		return nil, wsproto.Errorf(wsproto.CodeForbidden, "players must include you, %s; only the admin makes rooms for others", c.By.ID)
	}
	return l.hub.Create(ctx, room.Spec{
		ID: c.ID, GameID: c.GameID, Players: seats, Options: c.Options, Limited: c.Limited,
		Origin: room.Origin{Source: wsproto.SourceChallenge, CreatedBy: c.By.ID, Tag: c.Tag, Labels: c.Labels},
	})
}

// List returns a page of the unfinished rooms, active ones first and then the newest, and
// the queues. It ignores the query's tag.
func (l *Lobby) List(ctx context.Context, query history.Query) wsproto.Lobby {
	rooms, more := l.pageOfRooms(ctx, filterOf(query, "", roomlog.ActiveFirst), query)
	return wsproto.Lobby{Rooms: rooms, More: more, Total: l.total(ctx, query), Queues: l.queues(query.GameID)}
}

// Overview is like the first page of [Lobby.List], but picks its active rooms as
// [Lobby.Tables] does, for those who come to watch.
func (l *Lobby) Overview(ctx context.Context, query history.Query) wsproto.Lobby {
	tables := l.Tables(ctx, query)
	rooms := append(tables.Moving, tables.Idle...)
	if space := query.Limit - len(rooms); space > 0 {
		unstarted, _ := l.pageOfRooms(ctx, filterOf(query, wsproto.StatusWaiting, roomlog.Newest), history.Query{Limit: space})
		rooms = append(rooms, unstarted...)
	}
	total := l.total(ctx, query)
	return wsproto.Lobby{Rooms: rooms, More: total > len(rooms), Total: total, Queues: l.queues(query.GameID)}
}

func (l *Lobby) total(ctx context.Context, query history.Query) int {
	total, _ := l.hub.Count(ctx, filterOf(query, "", roomlog.Unordered)) // like the lists, it falls back on what this node knows
	return total
}

// queues lists the queue of one game, or of all if gameID is empty.
func (l *Lobby) queues(gameID string) []wsproto.Queue {
	queues := []wsproto.Queue{}
	for _, game := range l.hub.Games() {
		if id := game.Info().ID; cmp.Or(gameID, id) == id {
			queues = append(queues, wsproto.Queue{GameID: id, Waiting: l.queue.Len(id)})
		}
	}
	return queues
}
