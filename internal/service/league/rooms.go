package league

import (
	"context"
	"slices"

	"github.com/parlor/parlor/wsproto"
)

// This file finds how far the matches without a result have come. It takes at most two
// queries, however many they are.

// Share has the service report on the rooms of all the nodes of a cluster. Call it before
// any request.
func (s *Service) Share() { s.liveRooms = s.store.ListedRooms }

// roomsHere is [Store.ListedRooms] for a single server, which holds every live room in memory.
func (s *Service) roomsHere(ctx context.Context, roomIDs []string) (started map[string]bool, err error) {
	started = make(map[string]bool)
	for _, id := range roomIDs {
		if !s.hub.IsLive(id) {
			continue
		}
		feed, err := s.hub.Feed(ctx, id)
		if err != nil {
			return nil, err
		}
		if status := feed.Status(); status != wsproto.StatusFinished {
			started[id] = status == wsproto.StatusActive
		}
	}
	return started, nil
}

// findRooms marks the matches that are under way.
func (s *Service) findRooms(ctx context.Context, report *Report) error {
	matches := report.unfinished()
	roomIDs := make([]string, len(matches))
	for i, match := range matches {
		roomIDs[i] = roomID(report.ID, match.ID)
	}
	started, err := s.startedOf(ctx, roomIDs)
	if err != nil {
		return err
	}
	for i, match := range matches {
		hasStarted, hasRoom := started[roomIDs[i]]
		switch {
		case hasStarted:
			match.RoomID, match.Status = &roomIDs[i], wsproto.StatusActive
		case hasRoom:
			match.RoomID, match.Status = &roomIDs[i], wsproto.StatusWaiting
		}
	}
	return nil
}

// startedOf has, for each of the rooms that exists, whether its match has started. That
// includes a room that has ended since the results were read: its result is not in the
// standings yet, so it is shown as it was just before its end.
func (s *Service) startedOf(ctx context.Context, roomIDs []string) (map[string]bool, error) {
	if len(roomIDs) == 0 {
		return map[string]bool{}, nil
	}
	started, err := s.liveRooms(ctx, roomIDs)
	if err != nil {
		return nil, err
	}
	// A room stops being live only once its result is stored, so in this order none is missed.
	others := slices.DeleteFunc(slices.Clone(roomIDs), func(id string) bool {
		_, isLive := started[id]
		return isLive
	})
	ended, err := s.store.MatchesByID(ctx, others)
	for _, match := range ended {
		started[match.RoomID] = !match.StartedAt.IsZero()
	}
	return started, err
}
