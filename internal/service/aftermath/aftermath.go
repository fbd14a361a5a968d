// Package aftermath runs the work that follows a result, such as paying bets or
// awarding badges. Each [Follower] deals with each finished match exactly once, across
// restarts and however many nodes run it.
//
// The database holds one number for each follower: the last match that it has dealt
// with. So storing a result costs nothing more, and a match is not pruned until every
// follower is past it.
//
// # Adding a follower
//
// Give the store a method that takes a [Claim], and makes its writes inside follow.
// They then commit together with the claim, or not at all:
//
//	func (s *Store) PayBets(claim aftermath.Claim, payouts []Payout) error {
//		return annotate("paying bets", s.follow(claim, func(tx *tx) error { ... }))
//	}
//
// Add the follower while the server is built, and return that method's error from Handle:
//
//	progress := services.Aftermath.Add(aftermath.Follower{Name: "bets", Handle: handle})
//
//	func handle(ctx context.Context, claim aftermath.Claim, matches []aftermath.Match) error {
//		payouts := ... // may read the database and the hub
//		return store.PayBets(claim, payouts)
//	}
//
// Results gather for a moment before they are handled. A request that must see the effect
// of every stored result calls [Progress.CatchUp] first.
//
// A new follower begins with the first match ever stored. To begin with the next one
// instead, say so in the migration that makes its tables:
//
//	INSERT INTO followers (name, through) SELECT 'bets', number FROM matches ORDER BY number DESC LIMIT 1;
package aftermath

import (
	"context"
	"errors"
	"log/slog"
	"sync"

	"github.com/parlor/parlor/internal/service/history"
)

// Follower is one kind of work that follows results.
type Follower struct {
	// Name is stored with the follower's progress, so it must never change.
	Name string
	// GameID, unless it is empty, leaves out the matches of other games.
	GameID string
	// Prompt has results handled as they come, without letting them gather.
	Prompt bool
	// Handle deals with matches of every kind, including cancelled ones and
	// demonstrations, in the order of their numbers. It must not change them.
	//
	// It may be called again for the same matches, so it must make all of its writes in
	// one transaction with the claim, and anything else only once that has succeeded.
	// With nothing to write, it just returns nil. A node makes one call at a time.
	//
	// After an error that says that the database or another node is out of reach, the
	// call is repeated. After any other error or a panic, the matches are tried one by
	// one. A match that still fails is set aside, and tried again later, out of order.
	Handle func(ctx context.Context, claim Claim, matches []Match) error
}

// Match is a finished match, with its position among all results.
type Match struct {
	history.Match
	Number int64
	// Damage is why the match cannot be read. Such a match reaches no follower.
	Damage error
}

// Claim is a follower's right to deal with its matches that are numbered above After and
// up to Through. Only one transaction can use it.
type Claim struct {
	Follower       string
	After, Through int64
	// SetAside marks the claim of one match that failed earlier.
	SetAside bool
}

// ErrClaimed says that a claim has been used already, as by another node.
var ErrClaimed = errors.New("these matches have been dealt with already")

// Store keeps the followers' progress.
type Store interface {
	// KeepForFollower stops the pruning of matches that a follower has yet to deal with.
	KeepForFollower(name, gameID string)
	// Followed returns the number of the last match that a follower has dealt with, and
	// that of the newest match that it has to deal with.
	Followed(ctx context.Context, name, gameID string) (through, newest int64, err error)
	// MatchesAfter lists the oldest matches that are numbered above after: those of one
	// game, or with no id of all. No match can later appear among them, so in a cluster the
	// list stops before the number of a result that another node has yet to commit.
	MatchesAfter(ctx context.Context, gameID string, after int64, limit int) ([]Match, error)
	// UseClaim uses a claim without writing anything else, unless its matches have all
	// been dealt with. If only some have, it returns [ErrClaimed].
	UseClaim(ctx context.Context, claim Claim) error
	// SetAside uses the claim of one match, and keeps the match for [Store.SetAsideMatches].
	SetAside(claim Claim) error
	// SetAsideMatches lists the oldest of them that are numbered above after.
	SetAsideMatches(ctx context.Context, name string, after int64, limit int) ([]Match, error)
}

// Service runs a server's followers.
type Service struct {
	store     Store
	logger    *slog.Logger
	followers []*Progress
}

// New returns a service without followers.
func New(store Store, logger *slog.Logger) *Service { return &Service{store: store, logger: logger} }

// Add adds a follower. It must not be called once the server has started.
func (s *Service) Add(follower Follower) *Progress {
	s.store.KeepForFollower(follower.Name, follower.GameID)
	progress := newProgress(follower, s.store, s.logger.With("follower", follower.Name))
	s.followers = append(s.followers, progress)
	return progress
}

// Run runs each follower on a goroutine of its own, until ctx ends.
func (s *Service) Run(ctx context.Context) {
	var running sync.WaitGroup
	for _, progress := range s.followers {
		running.Go(func() { progress.run(ctx) })
	}
	running.Wait()
}

// Finished tells the followers of a game that a result has been stored. It never blocks.
func (s *Service) Finished(gameID string) {
	for _, progress := range s.followers {
		if progress.follower.GameID == "" || progress.follower.GameID == gameID {
			progress.loop.Wake()
		}
	}
}

// Wake has every follower look for results, which another node may have stored.
func (s *Service) Wake() {
	for _, progress := range s.followers {
		progress.loop.Wake()
	}
}
