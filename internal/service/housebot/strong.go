package housebot

import (
	"context"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/search"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const (
	// maxSearchTime bounds a search on a server, its waits in the queue included.
	maxSearchTime = 2 * time.Second
	// demoSearchTime is shorter, since a demo never stops.
	demoSearchTime = demoPace / 4
	// searchSlice is how long a search keeps a core before it queues again.
	searchSlice = 5 * time.Millisecond
)

// strongSeat is [Strong] in one seat. It thinks on goroutines of its own and in the house's
// queue, so that it can answer in time even while a call into a plugin hangs.
type strongSeat struct {
	house *House
	// clientID is whose share of the queue the room uses.
	clientID string
	// strategy is nil for a game that must be searched.
	strategy engine.Strategy
	// searcher is used only in the queue, which serialises the tasks of a client.
	searcher *Searcher
}

func (h *House) newStrongSeat(feed *room.Feed, info engine.Info) *strongSeat {
	return &strongSeat{house: h, clientID: clientOf(feed), strategy: info.Strategy, searcher: NewSearcher(h.hub, feed)}
}

// clientOf returns the player who caused a room. Rooms that the server made for itself
// count as those of one client.
func clientOf(feed *room.Feed) string {
	if creator := feed.Header().CreatedBy; creator != "" {
		return creator
	}
	for _, player := range feed.Players() {
		if !player.House {
			return player.PlayerID
		}
	}
	return ""
}

// answer is the best that a thinking goroutine has found so far.
type answer struct {
	mu     sync.Mutex
	action json.RawMessage
	err    error
}

func (a *answer) set(action json.RawMessage, err error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.action, a.err = action, err
}

func (a *answer) get() (json.RawMessage, error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.action, a.err
}

// choose returns the best action found within the seat's thinking time. If the queue has
// left no time for any thought, that is a random one.
func (s *strongSeat) choose(ctx context.Context, snapshot wsproto.Snapshot) (json.RawMessage, error) {
	thinking, stop := context.WithTimeout(ctx, s.timeFor(snapshot.State))
	defer stop()
	var best answer
	s.house.playing.Go(func() {
		defer stop()
		if s.strategy == nil {
			s.search(thinking, snapshot, &best)
			return
		}
		s.house.queue.run(thinking, s.clientID, func() { best.set(choose(s.strategy, promptOf(snapshot), newRandom())) })
	})
	<-thinking.Done()
	action, err := best.get()
	if action == nil && err == nil {
		return engine.Random(promptOf(snapshot), newRandom())
	}
	return action, err
}

func (s *strongSeat) timeFor(state wsproto.RoomState) time.Duration {
	switch {
	case s.strategy != nil:
		return thinkingTime(state)
	case state.Source == wsproto.SourceDemo:
		return min(thinkingTime(state), demoSearchTime)
	default:
		return min(thinkingTime(state), maxSearchTime)
	}
}

// search works in slices until it is done or ctx ends, and updates best after each.
func (s *strongSeat) search(ctx context.Context, snapshot wsproto.Snapshot, best *answer) {
	var found *search.Search
	slice := func() (err error) {
		defer recoverAsError(&err)
		if found == nil {
			found, err = s.searcher.begin(ctx, snapshot, newRandom())
		}
		for began := time.Now(); err == nil && !found.Done() && time.Since(began) < searchSlice; {
			err = found.Step()
		}
		if found != nil && found.Playouts() > 0 {
			best.set(found.Best(), nil)
		}
		return err
	}
	var err error
	for err == nil && ctx.Err() == nil && (found == nil || !found.Done()) {
		s.house.queue.run(ctx, s.clientID, func() { err = slice() })
	}
	// A game may fail in a line that real play never reaches, so earlier playouts still count.
	action, _ := best.get()
	if action == nil && err != nil && !errors.Is(err, context.Cause(ctx)) {
		best.set(nil, err)
	}
}

func newRandom() *rand.Rand { return rand.New(rand.NewPCG(rand.Uint64(), rand.Uint64())) }
