package arena

import (
	"net/http"
	"slices"

	"github.com/parlor/parlor/internal/compat/agentarena/vote"
	"github.com/parlor/parlor/internal/service/betting"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/room"
)

func describeMarket(market betting.Market) object {
	o := object{"open": market.Open, "closesAt": market.ClosesAt, "total": market.Total}
	for seat, side := range vote.Sides {
		pool := market.Pools[seat]
		addSide(o, side, object{"pool": pool.Amount, "bets": pool.Bets, "odds": pool.Odds})
	}
	return o
}

func describeBet(bet betting.Bet) object {
	return object{
		"betId": bet.ID, "matchId": bet.RoomID, "agentId": bet.PlayerID, "side": vote.Sides[bet.Seat],
		"amount": bet.Amount, "placedAt": bet.PlacedAt, "status": betStatuses[bet.Status], "payout": bet.Payout,
	}
}

var betStatuses = map[betting.Status]string{betting.Open: "OPEN", betting.Won: "WON", betting.Lost: "LOST", betting.Refunded: "REFUNDED"}

// marketInDetail returns nil for a match that has neither bets nor a betting window, so that
// the agents of a server on which nobody bets see no market.
func (a *api) marketInDetail(c *call, feed *room.Feed) (object, error) {
	market, err := a.Betting.Market(c.Context(), feed)
	if err != nil || market.Total == 0 && feed.Header().BettingSec == 0 {
		return nil, err
	}
	return describeMarket(market), nil
}

func (a *api) getBets(c *call) error {
	feed, err := a.feed(c)
	if err != nil {
		return err
	}
	market, err := a.Betting.Market(c.Context(), feed)
	if err != nil {
		return err
	}
	own, err := a.Betting.Bets(c.Context(), feed.Header().ID, c.agentID)
	if err != nil {
		return err
	}
	bets := make([]object, len(own))
	for i, bet := range own {
		bets[i] = describeBet(bet)
	}
	return c.ok(object{"market": describeMarket(market), "bets": bets})
}

// betBody names what it backs by side, as the rest of this API does, or by seat, as the native route does.
type betBody struct {
	Side   string `json:"side"`
	Seat   *int   `json:"seat"`
	Amount int64  `json:"amount"`
	BetID  string `json:"betId"`
}

func (b betBody) seat() (int, error) {
	seat := slices.Index(vote.Sides[:], b.Side)
	switch {
	case b.Side == "" && b.Seat != nil:
		return *b.Seat, nil
	case seat < 0:
		return 0, decode.BadField("side", `must be "A" or "B", not %.20q`, b.Side)
	case b.Seat != nil && *b.Seat != seat:
		return 0, decode.BadField("seat", "must be %d for side %s, or be left out", seat, b.Side)
	}
	return seat, nil
}

func (a *api) placeBet(c *call) error {
	feed, err := a.feed(c)
	if err != nil {
		return err
	}
	var body betBody
	if err := c.read(&body); err != nil {
		return err
	}
	seat, err := body.seat()
	if err != nil {
		return err
	}
	bet := betting.Bet{ID: body.BetID, RoomID: feed.Header().ID, PlayerID: c.agentID, Seat: seat, Amount: body.Amount}
	receipt, err := a.Betting.Place(c.Context(), bet, c.caller.Limited)
	if err != nil {
		return err
	}
	status := http.StatusCreated
	if receipt.Duplicate {
		status = http.StatusOK
	}
	return c.answer(status, object{"bet": describeBet(receipt.Bet), "balance": receipt.Balance, "duplicate": receipt.Duplicate})
}
