package betting

import (
	"context"
	"math"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// Market is what is staked on a room.
type Market struct {
	// Open reports that the room takes bets.
	Open bool `json:"open"`
	// ClosesAt is the end of the betting window. It is zero outside one.
	ClosesAt wsproto.Time `json:"closesAt"`
	Total    int64        `json:"total"`
	// Pools has an entry for each seat, taken or not.
	Pools []Pool `json:"pools"`
}

// Pool is what is staked on one seat.
type Pool struct {
	Seat   int   `json:"seat"`
	Amount int64 `json:"amount"`
	Bets   int   `json:"bets"`
	// Odds is what a point pays, itself included, if this seat alone wins and no more is
	// staked. It is rounded to hundredths, and is nil while nothing is staked on the seat.
	Odds *float64 `json:"odds"`
}

// Market returns what is staked on a room. It leaves out the bets of those who have since
// taken a seat, which will be refunded.
func (s *Service) Market(ctx context.Context, feed *room.Feed) (Market, error) {
	// The room is read first, so that a market that is shown as closed has all of its bets.
	state := feed.State()
	var seated []string
	for _, player := range state.Players {
		seated = append(seated, player.ID)
	}
	staked, err := s.store.Pools(ctx, state.RoomID, seated)
	if err != nil {
		return Market{}, err
	}

	market := Market{Open: state.Status == wsproto.StatusWaiting && takesBets(feed), Pools: make([]Pool, state.Options.Seats)}
	if market.Open && state.Phase == wsproto.PhaseBetting {
		market.ClosesAt = state.Deadline
	}
	for seat := range market.Pools {
		market.Pools[seat].Seat = seat
	}
	for _, pool := range staked {
		market.Total += pool.Amount
	}
	for _, pool := range staked {
		pool.Odds = new(math.Round(100*float64(market.Total)/float64(pool.Amount)) / 100)
		market.Pools[pool.Seat] = pool
	}
	return market, nil
}

// takesBets reports false for a practice room, such as a qualification or a sandbox.
func takesBets(feed *room.Feed) bool { return !history.IsUnlisted(feed.Header().Origin) }
