// Package collusion flags players who seem to lose to each other on purpose, for the operator
// to review. A flag changes nothing until the operator decides.
//
// The work has two steps, and neither is on the path of a move or a result. A follower adds
// each result to the rows of its pairs. A review then judges the few pairs that look odd, with
// the functions of package detect, and writes only what it finds.
package collusion

import (
	"context"
	"log/slog"
	"slices"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/parlor/parlor/internal/lib/worker"
	"github.com/parlor/parlor/internal/service/aftermath"
	"github.com/parlor/parlor/internal/service/collusion/detect"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/room"
)

// Store keeps pairs and flags. Both outlast the matches that they came from.
type Store interface {
	// CountEncounters adds encounters to their pairs, in one transaction with the claim.
	CountEncounters(claim aftermath.Claim, encounters []detect.Encounter) error
	// Followed is as in [aftermath.Store].
	Followed(ctx context.Context, name, gameID string) (through, newest int64, err error)
	// SuspectPairs lists, in the order of their keys, the pairs after a key that have suspects,
	// and of whose players one has finished a match numbered above since.
	SuspectPairs(ctx context.Context, after detect.Key, since int64, limit int) ([]detect.Pair, error)
	// PairsOf lists a player's pairs in one game, the last to have played first.
	PairsOf(ctx context.Context, gameID, playerID string, limit int) ([]detect.Pair, error)
	// NoteHandsRead sets a pair's HandsRead.
	NoteHandsRead(key detect.Key, matches int) error
	// RoomIDs returns the ids of those matches that are still stored, by number.
	RoomIDs(ctx context.Context, numbers []int64) (map[int64]string, error)

	// MatchesWithBets returns the numbers of a claim's matches on which anybody has bet.
	MatchesWithBets(ctx context.Context, claim aftermath.Claim) ([]int64, error)
	// WinningBettors returns those who have won the most on some matches, each with all of their bets
	// since their first on those. It also reports whether every bet on those matches is settled.
	WinningBettors(ctx context.Context, numbers []int64) (bets map[string][]detect.Bet, settled bool, err error)

	// RaiseFlag opens a flag on matches, or renews the evidence of the open one, and returns its id.
	// It returns 0 if the operator has decided on the giver since [detect.Suspect.Decided] was read.
	RaiseFlag(flag Flag, decided int64) (id int64, isNew bool, err error)
	// RaiseBetFlag does the same for a flag on bets. It does nothing if that flag, or the one on
	// the matches, has been decided.
	RaiseBetFlag(flag Flag) (id int64, isNew bool, err error)
	// Flags lists the flags with a status, or all if that is empty, the newest first. It uses only
	// the query's page.
	Flags(ctx context.Context, status Status, query history.Query) (flags []Flag, more bool, err error)
	// IsFlagged reports whether an open flag names a player.
	IsFlagged(ctx context.Context, playerID string) (bool, error)
	// DecideFlag closes a flag, if [Flag.Allows] it. The same transaction moves any rating.
	DecideFlag(id int64, decision Status, now time.Time) (Flag, error)
}

const followerName = "collusion"

// Service is safe for concurrent use. Every node of a cluster runs one.
type Service struct {
	store    Store
	hub      *room.Hub
	logger   *slog.Logger
	counting *aftermath.Progress
	reviews  worker.Loop
	// reviewed is the number of the last match that a whole review by this process has seen.
	reviewed atomic.Int64
}

// NewService returns a service, and adds its follower.
func NewService(store Store, hub *room.Hub, followers *aftermath.Service, logger *slog.Logger) *Service {
	s := &Service{store: store, hub: hub, logger: logger, reviews: worker.NewLoop()}
	s.counting = followers.Add(aftermath.Follower{Name: followerName, Handle: s.count})
	return s
}

// count takes in the matches at which something was at stake: a rating, or bets.
func (s *Service) count(ctx context.Context, claim aftermath.Claim, matches []aftermath.Match) error {
	var withBets []int64
	if slices.ContainsFunc(matches, isUnrated) {
		var err error
		withBets, err = s.store.MatchesWithBets(ctx, claim)
		if err != nil {
			return err
		}
	}
	var encounters []detect.Encounter
	for _, match := range matches {
		hadStakes := !isUnrated(match) || slices.Contains(withBets, match.Number)
		if hadStakes && !match.Result.Cancelled {
			encounters = append(encounters, detect.Encounters(match.Number, match.Match)...)
		}
	}
	if len(encounters) == 0 {
		return nil
	}
	// Even a commit whose outcome is unknown may have left something to review.
	defer s.reviews.Wake()
	return s.store.CountEncounters(claim, encounters)
}

func isUnrated(match aftermath.Match) bool { return len(match.Result.Ratings) == 0 }

// Flags is [Store.Flags], after a review of every result that was stored before the call.
func (s *Service) Flags(ctx context.Context, status Status, query history.Query) ([]Flag, bool, error) {
	if err := s.counting.CatchUp(ctx); err != nil {
		return nil, false, err
	}
	if _, err := s.review(ctx); err != nil {
		return nil, false, err
	}
	return s.store.Flags(ctx, status, query)
}

// IsFlagged reports whether an open flag names a player as its giver, receiver or bettor.
func (s *Service) IsFlagged(ctx context.Context, playerID string) (bool, error) {
	return s.store.IsFlagged(ctx, playerID)
}

// Decide dismisses a flag or takes back its gains, once. The decision covers every result that
// was stored before the call. One that is stored during it counts either now or towards the
// pair's next flag.
func (s *Service) Decide(ctx context.Context, flagID string, decision Status) (Flag, error) {
	id, err := strconv.ParseInt(flagID, 10, 64)
	if err != nil {
		return Flag{}, ErrNoFlag(flagID)
	}
	if err := s.counting.CatchUp(ctx); err != nil {
		return Flag{}, err
	}
	return s.store.DecideFlag(id, decision, time.Now())
}
