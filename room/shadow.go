package room

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/parlor/parlor/engine"
)

// Shadow is a private copy of a room's match, which it keeps up by replaying the feed's
// inputs on its caller's goroutine. So using it never holds up the room. It has every
// secret of a live match, and is for a search that hides them from itself: nothing in it
// may reach a client. It is not safe for concurrent use.
type Shadow struct {
	feed  *Feed
	games *engine.Registry
	table *table // nil until it is needed, and after a failure
}

// Shadow returns a copy of the feed's match. It costs nothing until it is used.
func (h *Hub) Shadow(feed *Feed) *Shadow { return &Shadow{feed: feed, games: h.config.Games} }

// Game returns the version of the game that the room plays, without the room's series or
// opening. It reports false if that is gone. It may be called from any goroutine.
func (s *Shadow) Game() (engine.Game, bool) {
	return s.games.Version(s.feed.header.GameID, s.feed.header.Version)
}

// Match returns the match as it was after the input that caused the event with that
// sequence. It never goes back, so an earlier sequence than before gives the same match.
// The caller must not change the match. If ctx ends, the next call goes on from there.
func (s *Shadow) Match(ctx context.Context, sequence int) (engine.Match, error) {
	s.feed.mu.Lock()
	stored := s.feed.history
	s.feed.mu.Unlock()
	for run := range stored.runs(s.sequence()) {
		for _, in := range run.after(s.sequence()).inputs {
			if in.seq > sequence {
				break
			}
			if err := context.Cause(ctx); err != nil {
				return nil, err
			}
			if err := s.apply(in); err != nil {
				s.table = nil
				return nil, fmt.Errorf("replaying event %d of room %s: %w", in.seq, s.feed.header.ID, err)
			}
		}
	}
	if s.table == nil || s.table.match == nil {
		return nil, fmt.Errorf("the match in room %s had not started at event %d", s.feed.header.ID, sequence)
	}
	return s.table.match, nil
}

func (s *Shadow) sequence() int {
	if s.table == nil {
		return 0
	}
	return s.table.seq
}

func (s *Shadow) apply(in input) error {
	if s.table == nil {
		var c creation
		if err := json.Unmarshal(in.data, &c); err != nil {
			return err
		}
		s.table = newTable(c, s.games)
		s.table.replaying = true
	}
	// The note is shared with the feed, and the table would write to it. Acks are of no use here.
	in.note, in.actionID = nil, ""
	_, err := s.table.apply(&in)
	return err
}
