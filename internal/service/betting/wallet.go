package betting

import (
	"time"

	"github.com/parlor/parlor/wsproto"
)

const (
	fullBalance = 1000
	// A wallet that is worth less than lowBalance is brought back to fullBalance, at most
	// once in topUpInterval.
	lowBalance    = 100
	topUpInterval = 24 * time.Hour
)

// Wallet holds one player's points. The zero value is that of a player who has never used theirs.
type Wallet struct {
	Balance int64
	// Staked is the sum of the open bets, which is not part of Balance.
	Staked int64
	// GrantedAt is when the wallet was opened or last topped up.
	GrantedAt time.Time
}

// Kind says why a balance changed. The values are stored.
type Kind string

// The kinds of [Entry].
const (
	Opening Kind = "opening"
	TopUp   Kind = "top_up"
	Stake   Kind = "stake"
	Payout  Kind = "payout"
	Refund  Kind = "refund"
	// Carried is the sum of entries that were too old to keep.
	Carried Kind = "carried"
)

// Entry is a line of the ledger. A wallet's entries add up to its balance.
type Entry struct {
	Kind Kind `json:"kind"`
	// Amount is negative for a stake.
	Amount int64        `json:"amount"`
	RoomID string       `json:"roomId,omitempty"`
	At     wsproto.Time `json:"at"`
}

// GrantDue returns the points that the wallet is to be given before it is used, if there are any.
// Open bets count towards its worth, or staking everything would earn a top-up.
func (w Wallet) GrantDue(now time.Time) (grant Entry, due bool) {
	worth := w.Balance + w.Staked
	grant = Entry{Kind: TopUp, Amount: fullBalance - worth, At: wsproto.TimeOf(now)}
	if w.GrantedAt.IsZero() {
		grant.Kind = Opening
		return grant, true
	}
	return grant, worth < lowBalance && now.Sub(w.GrantedAt) >= topUpInterval
}

// Standing is a bettor's record. It counts the bets that were won or lost.
type Standing struct {
	// Rank is by Profit. Equal profits share a rank.
	Rank     int    `json:"rank"`
	PlayerID string `json:"playerId"`
	Name     string `json:"name"`
	// Profit is payouts less stakes, so grants earn no rank.
	Profit int64 `json:"profit"`
	Bets   int   `json:"bets"`
	Wins   int   `json:"wins"`
}
