package housebot

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/parlor/parlor/internal/game/search"
	"github.com/parlor/parlor/internal/game/series"
	"github.com/parlor/parlor/internal/game/terms"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// movesOnClock is how many more moves a seat's own clock is expected to last for.
const movesOnClock = 20

// thinkingTime is how much of the time left in a turn a bot may take.
func thinkingTime(state wsproto.RoomState) time.Duration {
	left := time.Until(state.Deadline.Time)
	if state.Options.Clock != nil {
		return left / movesOnClock
	}
	return left / 2
}

// Searcher chooses one seat's actions by searching a copy of its room's match. It is how
// [Strong] plays a game that has no strategy. It is not safe for concurrent use.
type Searcher struct{ shadow *room.Shadow }

// NewSearcher returns a searcher for a seat in the feed's room.
func NewSearcher(hub *room.Hub, feed *room.Feed) *Searcher { return &Searcher{hub.Shadow(feed)} }

// Choose searches on the caller's goroutine, outside any house's share of the CPU. The
// snapshot is that of a seat with legal actions. If the turn's time is short it stops
// early, with any legal action if it must. If the game fails in a playout, Choose returns
// the best action so far with the error.
func (s *Searcher) Choose(ctx context.Context, snapshot wsproto.Snapshot, random *rand.Rand) (json.RawMessage, error) {
	thinking, cancel := context.WithTimeout(ctx, thinkingTime(snapshot.State))
	defer cancel()
	found, err := s.begin(ctx, snapshot, random)
	if err != nil {
		return nil, err
	}
	for err == nil && thinking.Err() == nil && !found.Done() {
		err = found.Step()
	}
	return found.Best(), err
}

func (s *Searcher) begin(ctx context.Context, snapshot wsproto.Snapshot, random *rand.Rand) (*search.Search, error) {
	game, ok := s.shadow.Game()
	if !ok {
		return nil, errors.New("the room's version of the game is not installed")
	}
	dump, err := s.dump(ctx, snapshot)
	if err != nil {
		return nil, err
	}
	state := snapshot.State
	var playerIDs []string
	for _, player := range state.Players {
		playerIDs = append(playerIDs, player.ID)
	}
	position := search.Position{
		Game: game, Setup: terms.Setup(state.Options, playerIDs), Dump: dump, Seat: snapshot.Private.Seat, Now: time.Now(),
	}
	if state.Options.Series != nil {
		position.Dump, position.Seat, err = series.CurrentGame(dump, position.Seat)
		if err != nil {
			return nil, err
		}
	}
	return search.New(ctx, position, random)
}

// dump returns the match as it was when the turn opened. In a simultaneous turn, a seeded
// search then repeats whoever happened to act first. Only if their actions have changed
// what this seat may do does it return the match as it is now.
func (s *Searcher) dump(ctx context.Context, snapshot wsproto.Snapshot) ([]byte, error) {
	match, err := s.shadow.Match(ctx, snapshot.State.Turn)
	if err != nil {
		return nil, err
	}
	legal, err := match.Legal(snapshot.Private.Seat)
	if err == nil && !bytes.Equal(legal, snapshot.Private.LegalActions) {
		match, err = s.shadow.Match(ctx, snapshot.Sequence)
	}
	if err != nil {
		return nil, err
	}
	return match.Dump()
}
