package room

import (
	"context"
	"errors"
	"sync/atomic"
	"time"
)

// followRetry is the pause before a replica reads the log again after a failure.
const followRetry = 500 * time.Millisecond

// follower is the part of a replica that works in the background, so that neither a
// feed's readers nor the cluster's messages wait for NATS or the database. It asks for
// the owner's updates while somebody waits for them, and fills gaps from the log.
type follower struct {
	// running is set while its goroutine exists, which is only while there is work.
	running atomic.Bool
	// following is set while updates are asked for. Only the goroutine changes it, and
	// only the goroutine uses unfollow.
	following atomic.Bool
	unfollow  func()
	// mustRead asks for a read of the log even though the feed is not known to be behind.
	mustRead atomic.Bool
}

// maintain starts the follower if it has work. It does not block.
func (r *replica) maintain() {
	if !r.followerHasWork() {
		return
	}
	wasRunning := r.follower.running.Swap(true)
	if !wasRunning {
		r.hub.spawn(r.follow)
	}
}

// checkSoon has the follower compare the feed with the log.
func (r *replica) checkSoon() {
	r.follower.mustRead.Store(true)
	r.maintain()
}

func (r *replica) followerHasWork() bool {
	return r.wantsUpdates() != r.follower.following.Load() || r.needsRead()
}

func (r *replica) wantsUpdates() bool { return r.remote() && r.feed.awaited() }

func (r *replica) needsRead() bool {
	if r.feed.complete() || r.feed.isInvalid() {
		return false
	}
	if r.follower.mustRead.Load() {
		return true
	}
	return r.behind() && (r.feed.awaited() || int64(r.feed.sequence()) < r.listed.Load())
}

func (r *replica) follow(ctx context.Context) {
	for r.followerHasWork() && !r.hub.isClosing() {
		r.updateSubscription()
		if !r.needsRead() {
			continue
		}
		r.follower.mustRead.Store(false)
		err := r.refresh(ctx)
		if err != nil && !errors.Is(err, errDiscarded) {
			r.follower.mustRead.Store(true)
			r.hub.pause(followRetry)
		}
	}
	r.follower.running.Store(false)
	// Work that came up after the last look found the goroutine still running.
	r.maintain()
}

func (r *replica) updateSubscription() {
	f, wanted := &r.follower, r.wantsUpdates()
	switch {
	case wanted && f.unfollow == nil:
		f.unfollow = r.hub.config.Peers.Follow(r.creation.ID)
		// Updates that were published before this moment will not come.
		f.mustRead.Store(true)
	case !wanted && f.unfollow != nil:
		f.unfollow()
		f.unfollow = nil
	}
	f.following.Store(wanted)
}
