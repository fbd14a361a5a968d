package league

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// Join enters a player, with the number that it asks for if that is free. For a player
// who has entered already, it is [Service.Return].
//
// A league gives each entrant one room at a time, which cannot be refused without
// holding up the round. So a limited player may be in only as many unfinished leagues
// as they may have rooms.
func (s *Service) Join(ctx context.Context, entrant Entrant, limited bool) (Entrant, error) {
	league, err := s.store.League(ctx, entrant.LeagueID)
	if err != nil {
		return Entrant{}, err
	}
	earlier, err := s.store.Entrant(ctx, league.ID, entrant.PlayerID)
	switch {
	case errors.Is(err, ErrNoEntrant):
		return s.enter(ctx, league, entrant, limited)
	case err != nil:
		return Entrant{}, err
	case earlier.Left == Removed:
		return Entrant{}, wsproto.Errorf(wsproto.CodeForbidden, "the organiser has removed you from this league")
	case earlier.Left == Withdrawn:
		return Entrant{}, wsproto.Errorf(CodeNotOpen, "you withdrew after the league had started, which is final")
	case league.Status == Running:
		return earlier, s.Return(ctx, earlier)
	default:
		return earlier, nil
	}
}

func (s *Service) enter(ctx context.Context, league League, entrant Entrant, limited bool) (Entrant, error) {
	if err := s.Admit(ctx, league, entrant.PlayerID); err != nil {
		return Entrant{}, err
	}
	maxLeagues := 0
	if limited {
		maxLeagues = s.hub.RoomsPerPlayer()
	}
	// Even a write that reports a failure may have taken the last place, and so started the league.
	defer s.Wake()
	err := s.CheckEntry(ctx, league)
	if err == nil {
		entrant.Number, err = s.store.AddEntrant(entrant, maxLeagues, time.Now())
	}
	if err == nil {
		return entrant, nil
	}
	// Another request of the same player may have got in first.
	if earlier, lookupErr := s.store.Entrant(ctx, league.ID, entrant.PlayerID); lookupErr == nil {
		return earlier, nil
	}
	if errors.Is(err, ErrTooManyLeagues) {
		return Entrant{}, wsproto.Errorf(wsproto.CodeRoomLimit, "you are in %d leagues that are not finished, which is the limit", maxLeagues)
	}
	return Entrant{}, fmt.Errorf("joining league %s: %w", league.ID, err)
}

// Admit refuses a player who may not play rated matches, if the league's are.
func (s *Service) Admit(ctx context.Context, league League, playerID string) error {
	return s.hub.AdmitRated(ctx, room.Spec{GameID: league.GameID, Options: league.Options}, playerID)
}

// CheckEntry returns LEAGUE_NOT_OPEN unless the league takes a new player. A Swiss does
// for as long as it has a round to pair.
func (s *Service) CheckEntry(ctx context.Context, league League) error {
	switch {
	case league.Status == Finished, league.Status == Running && league.Format != Swiss:
		return ErrNotOpen
	case league.PlayerCount >= league.MaxPlayers:
		return ErrFull
	case league.Status == Open:
		return nil
	}
	report, err := s.shared(ctx, league.ID)
	if err == nil && !report.lacksFirstPlan() && len(report.Rounds) >= report.RoundCount {
		return wsproto.Errorf(CodeNotOpen, "the league's last round has been paired, so it takes no more players")
	}
	return err
}

// Withdraw takes a player out of a league. It resigns the match that it is in, and forfeits
// those that are scheduled. Withdrawing again, or after the end, changes nothing.
func (s *Service) Withdraw(ctx context.Context, id, playerID string) error {
	league, err := s.store.League(ctx, id)
	if err != nil {
		return err
	}
	err = s.leave(league, playerID, Withdrawn)
	if errors.Is(err, ErrNoEntrant) && league.Status == Open {
		return nil // it may have withdrawn already, which leaves no trace
	}
	return err
}

// Remove is [Service.Withdraw] by the organiser, after which the player cannot enter again.
func (s *Service) Remove(ctx context.Context, id, playerID string, by Viewer) error {
	league, err := s.organised(ctx, id, by, "remove a player")
	if err != nil {
		return err
	}
	// A removal aborts the player's match, so the organiser would never have to lose one.
	if !by.Admin && s.inRatedMatch(ctx, league.ID, by.PlayerID, playerID) {
		return wsproto.Errorf(wsproto.CodeForbidden, "that would abort a rated match in which you are playing; finish or resign it first")
	}
	return s.leave(league, playerID, Removed)
}

// inRatedMatch reports whether two players, who may be the same, are in a rated match of
// the league that has begun.
func (s *Service) inRatedMatch(ctx context.Context, leagueID, playerID, otherID string) bool {
	return slices.ContainsFunc(s.hub.RoomsOf(ctx, playerID), func(feed *room.Feed) bool {
		header := feed.Header()
		return Holds(leagueID, header) && header.Options.Rated && feed.Status() == wsproto.StatusActive && feed.SeatOf(otherID) != room.Spectator
	})
}

func (s *Service) leave(league League, playerID string, how Participation) error {
	defer s.Wake()
	if err := s.store.Leave(league.ID, playerID, how); err != nil {
		return fmt.Errorf("taking %.64q out of league %s: %w", playerID, league.ID, err)
	}
	return nil
}

// Entrant returns a player's entry in a league, or [ErrNoEntrant].
func (s *Service) Entrant(ctx context.Context, leagueID, playerID string) (Entrant, error) {
	return s.store.Entrant(ctx, leagueID, playerID)
}

// EntrantByToken returns the entry whose contact has that token, or [ErrNoEntrant].
func (s *Service) EntrantByToken(ctx context.Context, token string) (Entrant, error) {
	return s.store.EntrantByToken(ctx, token)
}
