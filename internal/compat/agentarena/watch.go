package agentarena

import (
	"context"
	"reflect"
	"sync"
	"time"

	"github.com/parlor/parlor/internal/compat/agentarena/rpsmatch"
	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// maxUnread is how far a watcher may fall behind.
const maxUnread = 64

// Notice is news for one agent: a room to get ready in, or else a change in the queue.
type Notice struct {
	Assigned *room.Feed
	lobby.Change
}

// watchers are the open queue streams.
type watchers struct {
	mu       sync.Mutex
	byPlayer map[string]map[chan Notice]struct{}
}

// Watch returns an agent's notices from now until stop is called. The channel is
// closed if its reader falls too far behind.
func (s *Service) Watch(ctx context.Context, playerID string) (notices <-chan Notice, stop func()) {
	// This comes first, so that the rooms which the agent has already are not taken for news.
	stopAttending := s.set.Hub.Attend(ctx, playerID)
	w, ch := &s.watchers, make(chan Notice, maxUnread)
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.byPlayer == nil {
		w.byPlayer = make(map[string]map[chan Notice]struct{})
	}
	if w.byPlayer[playerID] == nil {
		w.byPlayer[playerID] = make(map[chan Notice]struct{})
	}
	w.byPlayer[playerID][ch] = struct{}{}
	return ch, func() {
		stopAttending()
		w.mu.Lock()
		defer w.mu.Unlock()
		delete(w.byPlayer[playerID], ch)
		if len(w.byPlayer[playerID]) == 0 {
			delete(w.byPlayer, playerID)
		}
	}
}

func (w *watchers) tell(playerID string, notice Notice) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for ch := range w.byPlayer[playerID] {
		select {
		case ch <- notice:
		default:
			delete(w.byPlayer[playerID], ch)
			close(ch)
		}
	}
}

func (s *Service) observeQueue(change lobby.Change) {
	s.watchers.tell(change.PlayerID, Notice{Change: change})
}

// tellWatchers announces a room that is new, has filled, or is back after a restart.
func (s *Service) tellWatchers(change room.Change) {
	feed := change.Feed
	if header := feed.Header(); !IsMatch(header) || len(feed.Players()) < header.Options.Seats || feed.Status() != wsproto.StatusWaiting {
		return
	}
	for _, seat := range feed.Players() {
		if s.Announces(feed, seat.PlayerID) {
			s.watchers.tell(seat.PlayerID, Notice{Assigned: feed})
		}
	}
}

// observeRoom runs on the room's goroutine, so it only hands work to others.
func (s *Service) observeRoom(change room.Change) {
	feed := change.Feed
	switch header := feed.Header(); {
	case header.GameID != rpsmatch.GameID || change.Kind == room.Finished:
	case !IsMatch(header) || len(feed.Players()) < header.Options.Seats:
	case change.Kind == room.Started:
		for _, seat := range feed.Players() {
			s.ticketEndings.Add(matchedAgent{seat.PlayerID, time.Now()})
		}
	case feed.Status() == wsproto.StatusWaiting: // it is new, has filled, or is back after a restart
		for _, seat := range feed.Players() {
			if !seat.Invited && isDue(feed) {
				s.ticketEndings.Add(matchedAgent{seat.PlayerID, time.Now()})
			}
		}
		s.announceLater(feed)
		s.loop.Wake()
	}
}

// Announces reports whether a player gets MATCH_ASSIGNED for a room. Agents answer that
// event with "ready" and never read the options. So an invitation whose options are
// not the server's defaults is not announced, only listed.
func (s *Service) Announces(feed *room.Feed, playerID string) bool {
	if seat := feed.Players()[feed.SeatOf(playerID)]; !seat.Invited {
		return !seat.House
	}
	usual, err := s.set.Hub.Options(room.Spec{GameID: rpsmatch.GameID})
	return err == nil && reflect.DeepEqual(usual, feed.Header().Options)
}
