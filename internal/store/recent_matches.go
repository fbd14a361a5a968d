package store

import (
	"bytes"
	"sync/atomic"
	"time"

	"github.com/parlor/parlor/internal/service/aftermath"
	"github.com/parlor/parlor/internal/service/history"
)

// recentLifetime is how long an entry stays at least, unless newer ones push it out. It is
// gone after twice that, so that an idle server holds none.
const recentLifetime = 5 * time.Second

// recentMatches spares followers the reading and decoding of summaries that this process has
// just encoded, or that another follower has just decoded. It is safe for concurrent use. The
// matches that it returns must not be changed.
type recentMatches struct {
	slots [4096]atomic.Pointer[recentMatch]
	// expiring is set while a call of expire is scheduled.
	expiring atomic.Bool
}

type recentMatch struct {
	aftermath.Match
	summary   []byte
	expiresAt time.Time
}

func (r *recentMatches) slot(number int64) *atomic.Pointer[recentMatch] {
	return &r.slots[number%int64(len(r.slots))]
}

// remember keeps its arguments, which must not be changed afterwards.
func (r *recentMatches) remember(number int64, summary []byte, match history.Match) {
	r.slot(number).Store(&recentMatch{aftermath.Match{Match: match, Number: number}, summary, time.Now().Add(recentLifetime)})
	r.scheduleExpiry()
}

func (r *recentMatches) scheduleExpiry() {
	wasExpiring := r.expiring.Swap(true)
	if !wasExpiring {
		time.AfterFunc(recentLifetime, r.expire)
	}
}

func (r *recentMatches) expire() {
	r.expiring.Store(false) // first, so that an entry which the loop misses schedules another call
	now := time.Now()
	for i := range r.slots {
		recent := r.slots[i].Load()
		switch {
		case recent == nil:
		case now.Before(recent.expiresAt):
			r.scheduleExpiry()
		default:
			r.slots[i].CompareAndSwap(recent, nil)
		}
	}
}

// decode is like [decodeMatch]. It uses an entry only for the very text that it was made from,
// so it is right even if that entry's commit failed and its number went to another match.
func (r *recentMatches) decode(number int64, summary []byte) (history.Match, error) {
	if recent := r.slot(number).Load(); recent != nil && bytes.Equal(recent.summary, summary) {
		return recent.Match.Match, nil
	}
	match, err := decodeMatch(summary)
	if err == nil {
		r.remember(number, bytes.Clone(summary), match)
	}
	return match, err
}

// between returns the matches numbered above after and up to through, if it has them all.
//
// It is right only for committed numbers of SQLite. There a number whose commit failed goes
// to this process's next match, which replaces the entry. PostgreSQL leaves a gap instead.
func (r *recentMatches) between(after, through int64) (matches []aftermath.Match, complete bool) {
	matches = make([]aftermath.Match, 0, max(through-after, 0))
	for number := after + 1; number <= through; number++ {
		recent := r.slot(number).Load()
		if recent == nil || recent.Number != number {
			return nil, false
		}
		matches = append(matches, recent.Match)
	}
	return matches, true
}
