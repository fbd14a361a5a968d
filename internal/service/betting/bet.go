// Package betting takes bets on matches, in play points that cannot be bought or cashed.
//
// The bets on a room form one pool, which those who backed a winner share in proportion to
// their stakes. So a bet never makes or destroys points: only a wallet's grants do.
package betting

import (
	"crypto/rand"
	"slices"
	"strings"
	"unicode"

	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/wsproto"
)

// The codes of this package's refusals.
const (
	CodeClosed       = "BETTING_CLOSED"
	CodeSeated       = "BETTOR_SEATED"
	CodeConflict     = "BET_ID_CONFLICT"
	CodeInsufficient = "INSUFFICIENT_BALANCE"
)

const (
	maxBetIDBytes = 64
	// maxBetsPerRoom bounds the transaction that settles a room, which moves wait behind.
	maxBetsPerRoom = 2000
	// maxBetsPerBettor keeps one account from using those up with bets of a single point.
	maxBetsPerBettor = 20
)

// Status says what has become of a bet. The values are stored.
type Status string

// The statuses. A bet leaves Open once, and then never changes.
const (
	Open     Status = "open"
	Won      Status = "won"
	Lost     Status = "lost"
	Refunded Status = "refunded"
)

// Bet is a stake on one seat of a room.
type Bet struct {
	// ID is unique among one player's bets on one room.
	ID       string       `json:"betId"`
	RoomID   string       `json:"roomId"`
	PlayerID string       `json:"playerId"`
	Seat     int          `json:"seat"`
	Amount   int64        `json:"amount"`
	PlacedAt wsproto.Time `json:"placedAt"`
	Status   Status       `json:"status"`
	// Payout includes the stake. It is nil while the bet is open.
	Payout *int64 `json:"payout"`
}

// Receipt is the answer to a bet.
type Receipt struct {
	Bet Bet `json:"bet"`
	// Balance is what the wallet holds now.
	Balance int64 `json:"balance"`
	// Duplicate reports that the bet had been placed before, and that nothing was staked this time.
	Duplicate bool `json:"duplicate"`
}

// normalize refuses a bet that is wrong whatever state its room is in, and gives it an id if it has none.
func (b *Bet) normalize() error {
	switch {
	case b.Amount < 1:
		return decode.BadField("amount", "must be a whole number of points, at least 1")
	case len(b.ID) > maxBetIDBytes || strings.ContainsFunc(b.ID, unicode.IsControl):
		return decode.BadField("betId", "may have up to %d bytes of printable text", maxBetIDBytes)
	case b.ID == "":
		b.ID = rand.Text()
	}
	return nil
}

// checkRoom refuses a bet that a room in this state does not take.
func (b *Bet) checkRoom(state wsproto.RoomState) error {
	switch {
	case slices.ContainsFunc(state.Players, func(player wsproto.Player) bool { return player.ID == b.PlayerID }):
		return wsproto.Errorf(CodeSeated, "you have a seat in room %s, so you may not bet on it", state.RoomID)
	case state.Status == wsproto.StatusActive:
		return wsproto.Errorf(CodeClosed, "the match has started, and takes no more bets")
	case state.Status == wsproto.StatusFinished:
		return wsproto.Errorf(CodeClosed, "the match is over, and takes no more bets")
	case b.Seat < 0 || b.Seat >= state.Options.Seats:
		return decode.BadField("seat", "must be from 0 to %d, not %d", state.Options.Seats-1, b.Seat)
	case b.Seat >= len(state.Players):
		// A seat that has been taken never changes hands, so a bet always backs a known player.
		return decode.BadField("seat", "%d is still open; it takes bets once it has a player", b.Seat)
	}
	return nil
}

// CheckRepeat refuses a bet that has the id of an earlier one, and other terms.
func (b *Bet) CheckRepeat(earlier Bet) error {
	if b.Seat == earlier.Seat && b.Amount == earlier.Amount {
		return nil
	}
	return wsproto.Errorf(CodeConflict, "betId %q is already that of your bet of %d on seat %d; a new bet needs a new betId",
		b.ID, earlier.Amount, earlier.Seat)
}

// CheckMeans refuses a new bet that the wallet cannot cover, or that its room has no space for.
// ownBets counts those of the room's bets that are the same bettor's.
func (b *Bet) CheckMeans(wallet Wallet, betsInRoom, ownBets int) error {
	switch {
	case b.Amount > wallet.Balance:
		return wsproto.Errorf(CodeInsufficient, "the bet is %d points, and your wallet holds %d", b.Amount, wallet.Balance).
			With("balance", wallet.Balance)
	case ownBets >= maxBetsPerBettor:
		return wsproto.Errorf(CodeClosed, "you have %d bets on this match, which is the limit", maxBetsPerBettor)
	case betsInRoom >= maxBetsPerRoom:
		return wsproto.Errorf(CodeClosed, "the room has taken %d bets, which is the limit", maxBetsPerRoom)
	}
	return nil
}
