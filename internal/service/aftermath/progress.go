package aftermath

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/parlor/parlor/internal/lib/worker"
	"github.com/parlor/parlor/wsproto"
)

const (
	// backlogBatch is how much of a backlog one batch takes. It keeps each transaction
	// short, since rooms wait behind it. maxBatch bounds a batch with its new results.
	backlogBatch = 200
	maxBatch     = 5000
	// gatherTime is how long results gather, so that many share one transaction, and a
	// busy player's records are written once for several matches.
	gatherTime = time.Second
	// inFlightPause is the wait for a result that has its number and has yet to commit.
	inFlightPause = 10 * time.Millisecond
	// retryInterval is how often the matches that were set aside are tried again.
	retryInterval = 10 * time.Minute
	// catchUpLimit bounds a reader's wait.
	catchUpLimit = 10 * time.Second
)

var errBehind = wsproto.Errorf(wsproto.CodeStorageUnavailable, "the server is still accounting for finished matches; try again")

// Progress is a follower at work. It is safe for concurrent use.
type Progress struct {
	follower Follower
	store    Store
	logger   *slog.Logger
	loop     worker.Loop
	// hurry cuts a pause short, for a reader who is waiting.
	hurry chan struct{}
	// lastNewest is the newest match at the previous step. Only run's goroutine uses it.
	lastNewest int64

	mu   sync.Mutex
	next *step
}

// step is one attempt at a batch, which readers can wait for. Its fields are set before
// done is closed.
type step struct {
	done chan struct{}
	// through is the last match that is known to be dealt with.
	through int64
	more    bool
	err     error
}

func newProgress(follower Follower, store Store, logger *slog.Logger) *Progress {
	return &Progress{
		follower: follower, store: store, logger: logger, loop: worker.NewLoop(),
		hurry: make(chan struct{}, 1), next: &step{done: make(chan struct{})},
	}
}

// CatchUp returns once the follower has dealt with every result that was stored before
// the call, or has set it aside. If it has already, that costs one small query. After ten
// seconds CatchUp fails with STORAGE_UNAVAILABLE. Do not call it from Handle.
func (p *Progress) CatchUp(ctx context.Context) error {
	through, newest, err := p.store.Followed(ctx, p.follower.Name, p.follower.GameID)
	if err != nil || through >= newest {
		return err
	}
	ctx, cancel := context.WithTimeoutCause(ctx, catchUpLimit, errBehind)
	defer cancel()
	for {
		step := p.askForStep()
		select {
		case <-step.done:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
		if step.err != nil || step.through >= newest {
			return step.err
		}
	}
}

// askForStep has a step begin at once, and returns it.
func (p *Progress) askForStep() *step {
	p.mu.Lock()
	step := p.next
	p.mu.Unlock()
	select {
	case p.hurry <- struct{}{}:
	default:
	}
	p.loop.Wake()
	return step
}

func (p *Progress) beginStep() *step {
	p.mu.Lock()
	defer p.mu.Unlock()
	current := p.next
	p.next = &step{done: make(chan struct{})}
	return current
}

func (p *Progress) run(ctx context.Context) {
	var (
		retryAt time.Time
		pause   time.Duration
	)
	p.loop.Run(ctx, p.logger, func(ctx context.Context) (time.Time, error) {
		p.pause(ctx, pause)
		began := time.Now()
		step := p.beginStep()
		step.through, step.more, step.err = p.advance(ctx)
		close(step.done)
		if step.err != nil {
			return time.Time{}, step.err
		}
		if step.more {
			// Resting for as long as a batch took leaves most of the writer's time to the rooms.
			pause = time.Since(began)
			return time.Now(), nil
		}
		pause = gatherTime
		if p.follower.Prompt {
			pause = 0
		}
		if time.Now().Before(retryAt) {
			return retryAt, nil
		}
		retryAt = time.Now().Add(retryInterval)
		return retryAt, p.retrySetAside(ctx)
	})
}

func (p *Progress) pause(ctx context.Context, d time.Duration) {
	if d == 0 {
		return
	}
	select {
	case <-time.After(d):
	case <-p.hurry:
	case <-ctx.Done():
	}
}

// advance deals with one batch. It returns the last match that is known to be dealt with.
func (p *Progress) advance(ctx context.Context) (through int64, more bool, err error) {
	after, newest, err := p.store.Followed(ctx, p.follower.Name, p.follower.GameID)
	if err != nil || after >= newest {
		return after, false, err
	}
	limit := p.nextBatchSize(newest)
	matches, err := p.store.MatchesAfter(ctx, p.follower.GameID, after, limit)
	if err != nil {
		return after, false, err
	}
	if len(matches) == 0 {
		return after, true, worker.Sleep(ctx, inFlightPause)
	}
	claim := Claim{Follower: p.follower.Name, After: after, Through: matches[len(matches)-1].Number}
	if claim.Through < newest {
		p.loop.Wake() // the rest may be behind a result of another node, which tells this one nothing
	}
	err = p.handle(ctx, claim, matches)
	if isFaultOfMatches(ctx, err) {
		err = p.handleEach(ctx, claim, matches)
	}
	if errors.Is(err, ErrClaimed) {
		return after, true, nil // the other node's batch may have been shorter
	}
	return claim.Through, len(matches) == limit, err
}

// nextBatchSize makes room for the results that were stored since the previous step. On a
// busy server each commit holds hundreds, so with batches of a fixed size, a follower
// would fall ever further behind.
func (p *Progress) nextBatchSize(newest int64) int {
	var arrived int64
	if p.lastNewest > 0 {
		arrived = max(newest-p.lastNewest, 0)
	}
	p.lastNewest = newest
	return int(min(backlogBatch+arrived, maxBatch))
}

// handleEach handles matches one by one, and sets aside those that fail.
func (p *Progress) handleEach(ctx context.Context, claim Claim, matches []Match) error {
	for i, match := range matches {
		claim.Through = match.Number
		err := p.handle(ctx, claim, matches[i:i+1])
		if isFaultOfMatches(ctx, err) {
			p.logger.Error("the work that follows a result failed; it will be tried again later", "room", match.RoomID, "error", err)
			err = p.store.SetAside(claim)
		}
		if err != nil {
			return err
		}
		claim.After = match.Number
	}
	return nil
}

// retrySetAside gives each match that was set aside another try.
func (p *Progress) retrySetAside(ctx context.Context) error {
	for after := int64(0); ; {
		matches, err := p.store.SetAsideMatches(ctx, p.follower.Name, after, backlogBatch)
		if err != nil || len(matches) == 0 {
			return err
		}
		for i, match := range matches {
			after = match.Number
			claim := Claim{Follower: p.follower.Name, After: match.Number - 1, Through: match.Number, SetAside: true}
			err := p.handle(ctx, claim, matches[i:i+1])
			if isFaultOfMatches(ctx, err) {
				p.logger.Warn("the work that follows a result failed again", "room", match.RoomID, "error", err)
			} else if err != nil && !errors.Is(err, ErrClaimed) {
				return err
			}
		}
	}
}

// handle calls the follower, and uses the claim if the follower had nothing to write.
func (p *Progress) handle(ctx context.Context, claim Claim, matches []Match) (err error) {
	for _, match := range matches {
		if match.Damage != nil {
			return match.Damage
		}
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	if err := p.follower.Handle(ctx, claim, matches); err != nil {
		return err
	}
	return p.store.UseClaim(ctx, claim)
}

// isFaultOfMatches reports whether an error is one that waiting will probably not mend.
func isFaultOfMatches(ctx context.Context, err error) bool {
	if err == nil || ctx.Err() != nil || errors.Is(err, ErrClaimed) {
		return false
	}
	passing := []string{wsproto.CodeStorageUnavailable, wsproto.CodeRoomUnreachable, wsproto.CodeRestarting}
	return !slices.Contains(passing, wsproto.CodeOf(err))
}
