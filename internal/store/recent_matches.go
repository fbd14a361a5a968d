package store

import (
	"bytes"
	"sync/atomic"

	"github.com/parlor/parlor/internal/service/history"
)

// recentMatches spares followers the decoding of summaries that this process has just
// encoded, or that another follower has just decoded. It is safe for concurrent use.
//
// An entry is used only for the very text that it was made from. So it cannot be stale,
// even if its commit failed and its number went to another match.
type recentMatches [2048]atomic.Pointer[recentMatch]

type recentMatch struct {
	summary []byte
	match   history.Match
}

func (r *recentMatches) slot(number int64) *atomic.Pointer[recentMatch] {
	return &r[number%int64(len(r))]
}

// remember keeps its arguments, which must not be changed afterwards.
func (r *recentMatches) remember(number int64, summary []byte, match history.Match) {
	r.slot(number).Store(&recentMatch{summary, match})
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
