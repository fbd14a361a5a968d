package collusion

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/service/collusion/detect"
	"github.com/parlor/parlor/wsproto"
)

const (
	// After a review the service rests for restFactor times as long as it took, within these
	// bounds. So on a busy server flags come later, and play does not slow down.
	restFactor       = 50
	minRest, maxRest = 2 * time.Second, 10 * time.Minute

	// pageSize is how many pairs are judged with one set of cached reads.
	pageSize = 100
	// maxOpponents is how many of a player's pairs it is judged by.
	maxOpponents = 100
)

// Run reviews new results until ctx ends.
func (s *Service) Run(ctx context.Context) {
	var restUntil time.Time
	s.reviews.Run(ctx, s.logger, func(ctx context.Context) (time.Time, error) {
		began := time.Now()
		if began.Before(restUntil) {
			return restUntil, nil
		}
		complete, err := s.review(ctx)
		if err != nil {
			return time.Time{}, err
		}
		restUntil = time.Now().Add(min(max(restFactor*time.Since(began), minRest), maxRest))
		if !complete {
			return restUntil, nil
		}
		return time.Time{}, nil
	})
}

// review judges the suspects of whom anything new is known. A receiver's results against others
// can expose a feeder that stopped playing long ago. The review is incomplete if it met bets
// that were still to be paid. Reviews may overlap, since judging a pair twice changes nothing.
func (s *Service) review(ctx context.Context) (complete bool, err error) {
	since := s.reviewed.Load()
	through, _, err := s.store.Followed(ctx, followerName, "")
	if err != nil {
		return false, err
	}
	complete = true
	for after := (detect.Key{}); ; {
		pairs, err := s.store.SuspectPairs(ctx, after, since, pageSize)
		if err != nil {
			return false, err
		}
		page := &pageReview{Service: s, pairs: make(map[playerInGame][]detect.Pair), spots: make(map[int64][]detect.Spot)}
		for _, pair := range pairs {
			if err := page.judge(ctx, pair); err != nil {
				return false, err
			}
			after = pair.Key
		}
		complete = complete && !page.metOpenBets
		if len(pairs) < pageSize {
			break
		}
	}
	if complete {
		s.reviewed.Store(through)
	}
	return complete, nil
}

type playerInGame struct{ gameID, playerID string }

// pageReview judges one page of pairs, and keeps what it reads for them.
type pageReview struct {
	*Service
	pairs map[playerInGame][]detect.Pair
	spots map[int64][]detect.Spot
	// fieldErr is the first failure to read a field, which voids any finding.
	fieldErr    error
	metOpenBets bool
}

func (r *pageReview) field(ctx context.Context, gameID string) detect.Field {
	return func(playerID string) []detect.Pair {
		key := playerInGame{gameID, playerID}
		if _, ok := r.pairs[key]; !ok && r.fieldErr == nil {
			r.pairs[key], r.fieldErr = r.store.PairsOf(ctx, gameID, playerID, maxOpponents)
		}
		return r.pairs[key]
	}
}

func (r *pageReview) judge(ctx context.Context, pair detect.Pair) error {
	field, readHands := r.field(ctx, pair.GameID), false
	for _, suspect := range pair.Suspects() {
		finding, found := suspect.Judge(field)
		if finding.Kind != detect.EarlyResignations && suspect.MayDump() && pair.HandsAreDue() {
			spots, err := r.readSpots(ctx, suspect.Sample(field))
			if err != nil {
				return err
			}
			readHands = true
			if dumping, ok := suspect.JudgeHands(spots); ok {
				finding, found = dumping, true
			}
		}
		if r.fieldErr != nil {
			return r.fieldErr
		}
		if !found {
			continue
		}
		if err := r.raise(ctx, pair.GameID, suspect, finding); err != nil {
			return err
		}
	}
	if !readHands {
		return nil
	}
	return r.store.NoteHandsRead(pair.Key, pair.Matches)
}

// readSpots opens the archives of matches. Those that are gone or unreadable have no spots.
func (r *pageReview) readSpots(ctx context.Context, numbers []int64) (map[int64][]detect.Spot, error) {
	roomIDs, err := r.store.RoomIDs(ctx, numbers)
	if err != nil {
		return nil, err
	}
	sample := make(map[int64][]detect.Spot)
	for number, roomID := range roomIDs {
		spots, known := r.spots[number]
		if !known {
			spots, err = r.spotsOf(ctx, roomID)
			if wsproto.CodeOf(err) == wsproto.CodeStorageUnavailable || ctx.Err() != nil {
				return nil, cmp.Or(err, ctx.Err())
			}
			if err != nil {
				r.logger.Warn("cannot read a match's hands for signs of chip dumping", "room", roomID, "error", err)
			}
		}
		r.spots[number], sample[number] = spots, spots
	}
	return sample, nil
}

func (r *pageReview) spotsOf(ctx context.Context, roomID string) ([]detect.Spot, error) {
	feed, err := r.hub.Feed(ctx, roomID)
	if err != nil {
		return nil, err
	}
	record, err := feed.Record()
	if err != nil {
		return nil, err
	}
	return detect.Spots(record)
}

// raise flags a suspect, and then the bettors who profit from the same matches.
func (r *pageReview) raise(ctx context.Context, gameID string, suspect detect.Suspect, finding detect.Finding) error {
	roomIDs, err := r.store.RoomIDs(ctx, finding.Matches)
	if err != nil {
		return err
	}
	flag := Flag{
		Kind: finding.Kind, Evidence: evidenceOf(finding, roomIDs), RaisedAt: wsproto.TimeOf(time.Now()),
		GameID: gameID, GiverID: suspect.Giver(), ReceiverID: suspect.Receiver(),
	}
	id, isNew, err := r.store.RaiseFlag(flag, suspect.Decided())
	if err != nil || id == 0 {
		return err
	}
	r.announce(flag, id, isNew)

	bets, settled, err := r.store.WinningBettors(ctx, finding.Matches)
	if err != nil {
		return err
	}
	r.metOpenBets = r.metOpenBets || !settled
	for _, bettor := range slices.Sorted(maps.Keys(bets)) {
		profit, found := detect.JudgeBets(finding.Matches, bets[bettor])
		if !found {
			continue
		}
		flag.Kind, flag.Evidence, flag.BettorID, flag.PairFlagID = profit.Kind, evidenceOf(profit, roomIDs), bettor, id
		betFlagID, isNew, err := r.store.RaiseBetFlag(flag)
		if err != nil {
			return err
		}
		r.announce(flag, betFlagID, isNew)
	}
	return nil
}

func (r *pageReview) announce(flag Flag, id int64, isNew bool) {
	if isNew {
		r.logger.Warn(`possible collusion; see "parlor admin flags"`, "flag", id, "kind", flag.Kind, "game", flag.GameID)
	}
}

func evidenceOf(finding detect.Finding, roomIDs map[int64]string) Evidence {
	evidence := Evidence{Summary: finding.Summary, Figures: finding.Figures, RoomIDs: []string{}, LastMatch: slices.Max(finding.Matches)}
	for _, number := range finding.Matches {
		if id, ok := roomIDs[number]; ok {
			evidence.RoomIDs = append(evidence.RoomIDs, id)
		}
	}
	return evidence
}
