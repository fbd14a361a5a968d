package store

import (
	"bytes"
	"sync/atomic"
	"time"

	"github.com/parlor/parlor/internal/service/history"
)

// recentLifetime is how long an entry stays at most, so that an idle server holds none.
const recentLifetime = 10 * time.Second

// recentMatches spares followers the decoding of summaries that this process has just
// encoded, or that another follower has just decoded. It is safe for concurrent use.
//
// An entry is used only for the very text that it was made from. So it cannot be stale,
// even if its commit failed and its number went to another match.
type recentMatches struct {
	slots [2048]atomic.Pointer[recentMatch]
	// expiring is set while a call of forget is scheduled.
	expiring atomic.Bool
}

type recentMatch struct {
	summary []byte
	match   history.Match
}

func (r *recentMatches) slot(number int64) *atomic.Pointer[recentMatch] {
	return &r.slots[number%int64(len(r.slots))]
}

// remember keeps its arguments, which must not be changed afterwards.
func (r *recentMatches) remember(number int64, summary []byte, match history.Match) {
	r.slot(number).Store(&recentMatch{summary, match})
	wasExpiring := r.expiring.Swap(true)
	if !wasExpiring {
		time.AfterFunc(recentLifetime, r.forget)
	}
}

func (r *recentMatches) forget() {
	r.expiring.Store(false) // first, so that an entry which the loop misses schedules another call
	for i := range r.slots {
		r.slots[i].Store(nil)
	}
}

// decode is like [decodeMatch], but the match that it returns must not be changed.
func (r *recentMatches) decode(number int64, summary []byte) (history.Match, error) {
	if recent := r.slot(number).Load(); recent != nil && bytes.Equal(recent.summary, summary) {
		return recent.match, nil
	}
	match, err := decodeMatch(summary)
	if err == nil {
		r.remember(number, bytes.Clone(summary), match)
	}
	return match, err
}
