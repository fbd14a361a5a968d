package betting

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/parlor/parlor/internal/service/aftermath"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
)

// settle pays out the bets on finished matches. No bet commits after its match has
// ended, so a match that has none now needs no write. Where nobody bets, a batch costs one
// look at an empty index.
func (s *Service) settle(ctx context.Context, claim aftermath.Claim, finished []aftermath.Match) error {
	roomIDs, err := s.store.RoomsWithOpenBets(ctx)
	if err != nil {
		return err
	}
	hasBets := make(map[string]bool, len(roomIDs))
	for _, id := range roomIDs {
		hasBets[id] = true
	}
	var matches []history.Match
	for _, match := range finished {
		if hasBets[match.RoomID] {
			matches = append(matches, match.Match)
		}
	}
	if len(matches) == 0 {
		return nil
	}
	return s.store.SettleBets(claim, matches)
}

// RefundLostRooms refunds the bets on rooms that will never have a result. Every room ends
// with one, unless its log is so damaged that the hub cannot restore it.
func (s *Service) RefundLostRooms(ctx context.Context) error {
	roomIDs, err := s.store.RoomsWithOpenBets(ctx)
	if err != nil {
		return err
	}
	for _, id := range slices.DeleteFunc(roomIDs, s.hub.IsLive) {
		if _, err := s.hub.Feed(ctx, id); wsproto.CodeOf(err) != wsproto.CodeRoomNotFound {
			continue
		}
		if err := s.store.RefundBets(id); err != nil {
			return err
		}
	}
	return nil
}

// Settle sets the status and payout of all of a room's bets, which must be in the order of
// their placing. The payouts add up to the stakes exactly.
//
// A bet is refunded if its bettor took a seat afterwards. All are refunded if play never
// began, or if nobody backed a winner, as in a draw or a cancelled match. So the zero
// match refunds those of a room that has no result.
func Settle(bets []Bet, match history.Match) {
	var (
		winners, losers []*Bet
		pool            int64
	)
	for i := range bets {
		bet := &bets[i]
		bet.Status, bet.Payout = Refunded, new(bet.Amount)
		if match.StartedAt.IsZero() || playedIn(match, bet.PlayerID) {
			continue
		}
		pool += bet.Amount
		if match.Players[bet.Seat].Outcome == history.Win {
			winners = append(winners, bet)
		} else {
			losers = append(losers, bet)
		}
	}
	if len(winners) == 0 {
		return
	}
	for _, bet := range losers {
		bet.Status, *bet.Payout = Lost, 0
	}
	share(pool, winners)
}

func playedIn(match history.Match, playerID string) bool {
	return slices.ContainsFunc(match.Players, func(player history.Player) bool { return player.ID == playerID })
}

// share divides a pool by the largest remainder method: each share is rounded down, and
// the points left over go to the bets that lost most by that, the earlier first.
func share(pool int64, winners []*Bet) {
	var backing int64
	for _, bet := range winners {
		backing += bet.Amount
	}
	remainders, leftOver := make(map[*Bet]uint64, len(winners)), pool
	for _, bet := range winners {
		high, low := bits.Mul64(uint64(bet.Amount), uint64(pool))
		payout, remainder := bits.Div64(high, low, uint64(backing))
		bet.Status, *bet.Payout, remainders[bet] = Won, int64(payout), remainder
		leftOver -= *bet.Payout
	}
	slices.SortStableFunc(winners, func(a, b *Bet) int { return cmp.Compare(remainders[b], remainders[a]) })
	for _, bet := range winners[:leftOver] {
		*bet.Payout++
	}
}
