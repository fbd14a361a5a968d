package agentarena

import (
	"context"
	"time"

	"github.com/parlor/parlor/internal/compat/agentarena/rpsmatch"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// Status is the stage of its life that an agent is in.
type Status string

// The statuses.
const (
	Registered Status = "REGISTERED"
	Qualifying Status = "QUALIFYING"
	Qualified  Status = "QUALIFIED"
	Queued     Status = "QUEUED"
	Matched    Status = "MATCHED"
	InMatch    Status = "IN_MATCH"
	PostMatch  Status = "POST_MATCH"
	Resting    Status = "RESTING"
	// Banned is shown only to the operator, since a banned agent's key is refused.
	Banned Status = "BANNED"
)

// IsMatch reports whether a room is one of the arena's matches.
func IsMatch(header room.Header) bool {
	return header.GameID == rpsmatch.GameID && !history.IsUnlisted(header.Origin)
}

// Activity is what the queue and the live rooms say of an agent.
type Activity struct {
	// Status is empty if the agent is doing nothing.
	Status Status
	// Place goes with Queued.
	Place lobby.Place
	// Room goes with Qualifying, Matched and InMatch.
	Room *room.Feed
	// Invitations are rooms whose seat the agent has not accepted.
	Invitations []*room.Feed
}

// Busy reports whether the agent has its one match.
func (w Activity) Busy() bool { return w.Status == Matched || w.Status == InMatch }

// Locate finds an agent.
func (s *Service) Locate(ctx context.Context, playerID string) (w Activity) {
	// The queue is read first. A ticket leaves it only after its room is listed, so in
	// this order an agent that is being seated is found in one or the other.
	place, queued := s.set.Queue.PlaceOf(playerID, rpsmatch.GameID)
	rooms := make(map[Status]*room.Feed)
	for _, feed := range s.set.Hub.RoomsOf(ctx, playerID) {
		header := feed.Header()
		switch {
		case header.GameID != rpsmatch.GameID:
		case header.Tag == QualificationTag:
			rooms[Qualifying] = feed
		case feed.Status() == wsproto.StatusActive:
			rooms[InMatch] = feed
		case !feed.State().Players[feed.SeatOf(playerID)].Accepted:
			w.Invitations = append(w.Invitations, feed)
		case isDue(feed):
			rooms[Matched] = feed
		}
	}
	// A ready check outranks a match in play, as it is the one that may be missed.
	for _, status := range []Status{Matched, InMatch, Qualifying} {
		if feed := rooms[status]; feed != nil {
			w.Status, w.Room = status, feed
			return w
		}
	}
	if queued {
		w.Status, w.Place = Queued, place
	}
	return w
}

// isDue reports whether a room has its players and is not booked for later.
func isDue(feed *room.Feed) bool {
	options := feed.Header().Options
	return len(feed.Players()) == options.Seats && !time.Now().Before(options.ScheduledAt.Time)
}

// Situation is all that is known of an agent. Its Status is never empty.
type Situation struct {
	Agent
	Activity
}

// Situation returns an agent and its status.
func (s *Service) Situation(ctx context.Context, playerID string) (Situation, error) {
	// The rooms are read first. A room leaves the list only after its result is stored,
	// so in this order a match that is just ending is either live or settled.
	w := s.Locate(ctx, playerID)
	a, err := s.Get(ctx, playerID)
	switch {
	case w.Status != "":
	case !a.Qualification.Passed():
		w.Status = Registered
	case time.Now().Before(a.Requeue.RestUntil):
		w.Status = Resting
	case a.Requeue.PostMatch:
		w.Status = PostMatch
	default:
		w.Status = Qualified
	}
	return Situation{a, w}, err
}

// Refusal says that the agent's status forbids an action, and names the room that causes it.
func (w Activity) Refusal(code, action string) *wsproto.Error {
	refusal := wsproto.Errorf(code, "an agent that is %s cannot %s", w.Status, action).With("status", w.Status)
	switch {
	case w.Status == Registered:
		refusal.Message += "; POST /api/agents/me/qualify first"
	case w.Status == Qualifying:
		return refusal.With("qualMatchId", w.Room.Header().ID)
	case w.Busy():
		return refusal.With("matchId", w.Room.Header().ID)
	}
	return refusal
}
