package betting

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/service/aftermath"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/ratelimit"
	"github.com/parlor/parlor/internal/service/season"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const (
	betsPerMinute = 60
	// A bet is tried maxAttempts times while its room keeps changing. Each attempt first
	// waits up to changePatience for the change to become visible.
	maxAttempts    = 20
	changePatience = 100 * time.Millisecond
)

// ErrRoomChanged is the error of [Store.PlaceBet] for a room that is not as it was seen.
var ErrRoomChanged = errors.New("the room has changed")

// Store keeps wallets, bets and the ledger. Each write is one transaction.
type Store interface {
	// Wallet returns the wallet as it is stored, without any grant that is due.
	Wallet(ctx context.Context, playerID string) (Wallet, error)
	// Grant gives the wallet what [Wallet.GrantDue] says, and returns it.
	Grant(playerID string, now time.Time) (Wallet, error)
	// Ledger returns a page of the entries of query.PlayerID, the newest first.
	Ledger(ctx context.Context, query history.Query) (entries []Entry, more bool, err error)

	// PlaceBet makes any grant that is due, applies [Bet.CheckRepeat] or [Bet.CheckMeans],
	// and stakes a new bet. It fails with [ErrRoomChanged] unless the room is live and its
	// log ends at that sequence, and no later event of the room commits before the bet does.
	PlaceBet(bet Bet, sequence int) (Receipt, error)
	// Bets returns a player's bets on a room, in the order of their placing.
	Bets(ctx context.Context, roomID, playerID string) ([]Bet, error)
	// Pools returns the seats on which others than those players have staked, without odds.
	Pools(ctx context.Context, roomID string, exceptPlayerIDs []string) ([]Pool, error)
	// Bettors returns a page of the ranking by the bets on a season's matches.
	Bettors(ctx context.Context, of season.Season, query history.Query) (standings []Standing, more bool, err error)

	// RoomsWithOpenBets lists those rooms, live or not.
	RoomsWithOpenBets(ctx context.Context) (roomIDs []string, err error)
	// SettleBets applies [Settle] to the open bets on each match, and pays them out.
	SettleBets(claim aftermath.Claim, matches []history.Match) error
	// RefundBets refunds a room's open bets, unless it has a stored result.
	RefundBets(roomID string) error
}

// Leagues knows who runs the league that a room belongs to.
type Leagues interface {
	// OrganiserOf returns a player's id, or "" if the room is in no league that a player made.
	OrganiserOf(ctx context.Context, header room.Header) (string, error)
}

// Service takes bets on a hub's rooms. It is safe for concurrent use.
type Service struct {
	store   Store
	hub     *room.Hub
	leagues Leagues
	rate    *ratelimit.Window
	// settlement is waited for by every answer that depends on it, so that a client that
	// has seen a result also sees what it paid.
	settlement *aftermath.Progress
}

// NewService returns a service for the hub's rooms, and adds the follower that settles their bets.
func NewService(store Store, hub *room.Hub, leagues Leagues, followers *aftermath.Service) *Service {
	s := &Service{store: store, hub: hub, leagues: leagues, rate: ratelimit.NewWindow(betsPerMinute, time.Minute)}
	s.settlement = followers.Add(aftermath.Follower{Name: "bets", Handle: s.settle})
	return s
}

// settledWallet returns a wallet into which every stored result has been paid.
func (s *Service) settledWallet(ctx context.Context, playerID string) (Wallet, error) {
	wallet, err := s.store.Wallet(ctx, playerID)
	if err != nil || wallet.Staked == 0 {
		return wallet, err
	}
	if err := s.settlement.CatchUp(ctx); err != nil {
		return Wallet{}, err
	}
	return s.store.Wallet(ctx, playerID)
}

// Balance returns the points that a player can stake. A wallet is opened and topped up
// when it is used, so accounts that never bet cost nothing.
func (s *Service) Balance(ctx context.Context, playerID string) (int64, error) {
	wallet, err := s.settledWallet(ctx, playerID)
	if err != nil {
		return 0, err
	}
	if _, due := wallet.GrantDue(time.Now()); due {
		wallet, err = s.store.Grant(playerID, time.Now())
	}
	return wallet.Balance, err
}

// Ledger returns a page of the entries in the wallet of query.PlayerID, the newest first.
func (s *Service) Ledger(ctx context.Context, query history.Query) (entries []Entry, more bool, err error) {
	if _, err := s.Balance(ctx, query.PlayerID); err != nil {
		return nil, false, err
	}
	return s.store.Ledger(ctx, query)
}

// Bets returns a player's bets on a room, in the order of their placing. A caller who is
// not a player has none.
func (s *Service) Bets(ctx context.Context, roomID, playerID string) ([]Bet, error) {
	if playerID == "" {
		return []Bet{}, nil
	}
	if _, err := s.settledWallet(ctx, playerID); err != nil {
		return nil, err
	}
	return s.store.Bets(ctx, roomID, playerID)
}

// Ranking returns a page of a season's bettors, the most profitable first. The zero season is all time.
func (s *Service) Ranking(ctx context.Context, of season.Season, query history.Query) (standings []Standing, more bool, err error) {
	if err := s.settlement.CatchUp(ctx); err != nil {
		return nil, false, err
	}
	return s.store.Bettors(ctx, of, query)
}

// Place stakes a bet, of which it reads the ids, the seat and the amount, and returns once
// that is durable. A bet with the id of an earlier one gets that one back, even after the
// start. If limited is set, the bet counts towards its bettor's rate limit.
//
// The room may start at any moment, on any node. So the bet is checked against the room
// as of one event, and stored only if that is still the room's last. No bet can therefore
// commit after the start, and the hub need not know of bets.
func (s *Service) Place(ctx context.Context, bet Bet, limited bool) (Receipt, error) {
	if err := bet.normalize(); err != nil {
		return Receipt{}, err
	}
	if limited {
		wait := s.rate.Take(bet.PlayerID)
		if wait > 0 {
			return Receipt{}, ratelimit.Refusal(wait, wsproto.CodeRateLimited, "the limit is %d bets a minute", betsPerMinute)
		}
	}
	if _, err := s.settledWallet(ctx, bet.PlayerID); err != nil {
		return Receipt{}, err
	}
	for range maxAttempts {
		receipt, err := s.attempt(ctx, bet)
		if !errors.Is(err, ErrRoomChanged) {
			return receipt, err
		}
	}
	return Receipt{}, wsproto.Errorf(wsproto.CodeRoomBusy, "the room is changing, and the bet was not placed; try again")
}

func (s *Service) attempt(ctx context.Context, bet Bet) (Receipt, error) {
	feed, err := s.hub.Feed(ctx, bet.RoomID)
	if err != nil {
		return Receipt{}, err
	}
	state := feed.State()
	if refusal := bet.checkRoom(state); refusal != nil {
		return s.repeatOrRefuse(ctx, bet, refusal)
	}
	if !takesBets(feed) {
		return Receipt{}, wsproto.Errorf(CodeClosed, "a practice room takes no bets")
	}
	if err := s.refuseOrganiser(ctx, feed.Header(), bet.PlayerID); err != nil {
		return Receipt{}, err
	}

	bet.Status, bet.PlacedAt = Open, wsproto.TimeOf(time.Now())
	receipt, err := s.store.PlaceBet(bet, state.Sequence)
	if errors.Is(err, ErrRoomChanged) {
		waiting, cancel := context.WithTimeout(ctx, changePatience)
		defer cancel()
		_, _ = feed.Next(waiting, room.Spectator, state.Sequence) // the next attempt reads whatever has come
	}
	return receipt, err
}

// refuseOrganiser keeps a league's organiser from betting on its matches. Removing a player
// aborts their match, so the organiser could have every losing bet refunded.
func (s *Service) refuseOrganiser(ctx context.Context, header room.Header, playerID string) error {
	organiserID, err := s.leagues.OrganiserOf(ctx, header)
	if err != nil || organiserID != playerID {
		return err
	}
	return wsproto.Errorf(CodeSeated, "you organise the league of room %s, so you may not bet on it", header.ID)
}

// repeatOrRefuse answers a bet that its room no longer takes. A client that lost the answer
// to its bet must still learn that it was placed.
func (s *Service) repeatOrRefuse(ctx context.Context, bet Bet, refusal error) (Receipt, error) {
	placed, err := s.store.Bets(ctx, bet.RoomID, bet.PlayerID)
	if err != nil {
		return Receipt{}, err
	}
	i := slices.IndexFunc(placed, func(earlier Bet) bool { return earlier.ID == bet.ID })
	if i < 0 {
		return Receipt{}, refusal
	}
	if err := bet.CheckRepeat(placed[i]); err != nil {
		return Receipt{}, err
	}
	balance, err := s.Balance(ctx, bet.PlayerID)
	return Receipt{Bet: placed[i], Balance: balance, Duplicate: true}, err
}
