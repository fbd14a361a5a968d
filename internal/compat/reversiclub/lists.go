package reversiclub

import (
	"context"
	"iter"
	"slices"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// MatchesOf returns a player's matches, the latest start first. If there are too
// many, it keeps those that are being played and then those that start soonest, so
// that no heap of invitations hides a match from its bot.
func (c *Club) MatchesOf(ctx context.Context, playerID string, limit int) ([]*Match, error) {
	query := history.Query{GameID: GameID, PlayerID: playerID, IncludeUnlisted: true, Limit: limit}
	ids := idsOfRooms(c.Hub.List(ctx, roomlog.Filter{GameID: GameID, PlayerID: playerID, Order: roomlog.Scheduled}))
	// Finished matches are read second, so that a room which ends meanwhile is not missed.
	finished, _, err := c.History.Matches(ctx, query)
	if err != nil {
		return nil, err
	}
	for _, id := range idsOfResults(finished) {
		if !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	matches, err := c.matches(ctx, ids, limit)
	slices.SortStableFunc(matches, func(a, b *Match) int { return b.ScheduledAt.Compare(a.ScheduledAt) })
	return matches, err
}

// Unfinished returns the schedule's live matches, and those that are to come.
func (c *Club) Unfinished(ctx context.Context, limit int) (live, scheduled []*Match, err error) {
	list := func(status wsproto.Status, order roomlog.Order) ([]*Match, error) {
		filter := roomlog.Filter{GameID: GameID, Public: true, Status: status, Order: order, Limit: limit}
		return c.matches(ctx, idsOfRooms(c.Hub.List(ctx, filter)), limit)
	}
	live, err = list(wsproto.StatusActive, roomlog.Newest)
	if err == nil {
		scheduled, err = list(wsproto.StatusWaiting, roomlog.Scheduled)
	}
	return live, scheduled, err
}

// Recent returns the schedule's last results: of one player, or of all for "".
func (c *Club) Recent(ctx context.Context, playerID string, limit int) ([]*Match, error) {
	recent, _, err := c.History.Matches(ctx, history.Query{GameID: GameID, PlayerID: playerID, Limit: limit})
	if err != nil {
		return nil, err
	}
	return c.matches(ctx, idsOfResults(recent), limit)
}

// matches leaves out a match that has been deleted since it was listed.
func (c *Club) matches(ctx context.Context, ids []string, limit int) (matches []*Match, err error) {
	for _, id := range ids[:min(len(ids), limit)] {
		m, err := c.Match(ctx, id)
		switch {
		case err == nil:
			matches = append(matches, m)
		case wsproto.CodeOf(err) != wsproto.CodeRoomNotFound:
			return nil, err
		}
	}
	return matches, nil
}

func idsOfRooms(feeds iter.Seq[*room.Feed]) (ids []string) {
	for feed := range feeds {
		ids = append(ids, feed.Header().ID)
	}
	return ids
}

func idsOfResults(matches []history.Match) (ids []string) {
	for _, match := range matches {
		ids = append(ids, match.RoomID)
	}
	return ids
}

// Viewers counts those who watch a match, by socket or by polling.
func (c *Club) Viewers(m *Match) int {
	if m.feed == nil {
		return c.Attendance.Pollers(m.ID)
	}
	return c.Attendance.Viewers(m.feed)
}
