package league

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/lib/worker"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/internal/service/ratelimit"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// Service makes, runs and reports leagues. It is safe for concurrent use.
type Service struct {
	store     Store
	hub       *room.Hub
	presence  *player.Presence
	logger    *slog.Logger
	perHour   int
	creations *ratelimit.Window
	reports   *reportCache
	// liveRooms is roomsHere, or in a cluster [Store.ListedRooms].
	liveRooms func(ctx context.Context, roomIDs []string) (started map[string]bool, err error)
	// loop is woken when a league may have started, or have a new revision.
	loop worker.Loop
}

// NewService returns a service under which a player who is subject to limits may
// create so many leagues an hour. No match is played until [Service.Run].
func NewService(store Store, hub *room.Hub, presence *player.Presence, logger *slog.Logger, perHour int) *Service {
	s := &Service{
		store: store, hub: hub, presence: presence, logger: logger, loop: worker.NewLoop(), reports: newReportCache(),
		perHour: perHour, creations: ratelimit.NewWindow(perHour, time.Hour),
	}
	s.liveRooms = s.roomsHere
	return s
}

// Viewer is who asks: a player, the admin, or if zero, anybody.
type Viewer struct {
	PlayerID string
	Admin    bool
}

func (v Viewer) organises(league League) bool {
	return v.Admin || v.PlayerID != "" && v.PlayerID == league.CreatedBy
}

// League returns a league without its players and matches.
func (s *Service) League(ctx context.Context, id string) (League, error) {
	return s.store.League(ctx, id)
}

// List returns a page of leagues, the newest first.
func (s *Service) List(ctx context.Context, query history.Query) (leagues []League, more bool, err error) {
	return s.store.Leagues(ctx, query)
}

// organised returns a league, unless the viewer may not do that to it.
func (s *Service) organised(ctx context.Context, id string, by Viewer, doing string) (League, error) {
	league, err := s.store.League(ctx, id)
	if err == nil && !by.organises(league) {
		return League{}, wsproto.Errorf(wsproto.CodeForbidden, "only the league's creator or the admin may %s", doing)
	}
	return league, err
}

// Start begins play, also before the league's set time. Starting again changes nothing.
func (s *Service) Start(ctx context.Context, id string, by Viewer) error {
	league, err := s.organised(ctx, id, by, "start it")
	switch {
	case err != nil:
		return err
	case league.Status != Open:
		return nil
	case league.PlayerCount < league.Seats:
		return wsproto.Errorf(CodeTooFewPlayers, "a league needs %d players, and this one has %d", league.Seats, league.PlayerCount)
	}
	defer s.Wake()
	if err := s.store.StartLeague(id, time.Now()); err != nil {
		return fmt.Errorf("starting league %s: %w", id, err)
	}
	// This is only so that the organiser sees the pairings at once. If it fails, the
	// league's driver does it.
	report, err := s.load(ctx, id)
	if err == nil && report.lacksFirstPlan() {
		_ = s.planFirstRound(ctx, report)
	}
	return nil
}

// Replay has an aborted match played again, as soon as its players are free. Asking
// again changes nothing.
func (s *Service) Replay(ctx context.Context, id, matchID string, by Viewer) error {
	if _, err := s.organised(ctx, id, by, "have a match played again"); err != nil {
		return err
	}
	report, err := s.shared(ctx, id)
	if err != nil {
		return err
	}
	match := report.match(matchID)
	switch {
	case match == nil:
		return wsproto.Errorf(wsproto.CodeNotFound, "the league has no match %.40q", matchID)
	case !match.Cancelled:
		return wsproto.Errorf(CodeNotReplayable, "match %s was not aborted, and only an aborted match is played again", matchID)
	case match.PlayedOn:
		return nil
	case report.Format == Knockout || match.ordinal >= maxTableMatches:
		return wsproto.Errorf(CodeNotReplayable, "the players of %s have had %d matches, which is the limit", matchID, match.ordinal)
	}
	for _, entrant := range report.Entrants {
		if entrant.Left != "" && slices.Contains(match.Players, entrant.PlayerID) {
			return wsproto.Errorf(CodeNotReplayable, "%s has left the league", entrant.PlayerID)
		}
	}
	defer s.Wake()
	if err := s.store.AddReplay(id, matchID); err != nil {
		return fmt.Errorf("replaying match %s of league %s: %w", matchID, id, err)
	}
	return nil
}

// Wake has [Service.Run] look for leagues that have started or changed.
func (s *Service) Wake() { s.loop.Wake() }
