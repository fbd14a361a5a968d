package agentarena

import (
	"context"
	"slices"

	"github.com/parlor/parlor/room"
)

// Description returns what an agent wrote about its strategy. That is for the audience,
// so it is empty for a viewer who is the agent's opponent in an unfinished match.
// viewerID is empty for a viewer who has no key.
func (s *Service) Description(ctx context.Context, agentID, viewerID string) (string, error) {
	a, err := s.store.Agent(ctx, agentID)
	if err != nil || a.Profile.Description == "" || s.opposes(ctx, viewerID, agentID) {
		return "", err
	}
	return a.Profile.Description, nil
}

func (s *Service) opposes(ctx context.Context, playerID, otherID string) bool {
	if playerID == "" || playerID == otherID {
		return false
	}
	return slices.ContainsFunc(s.set.Hub.RoomsOf(ctx, playerID), func(feed *room.Feed) bool {
		return feed.SeatOf(otherID) != room.Spectator
	})
}
