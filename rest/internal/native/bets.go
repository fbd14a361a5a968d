package native

import (
	"net/http"

	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/internal/service/betting"
	"github.com/parlor/parlor/internal/service/compress"
	"github.com/parlor/parlor/internal/service/decode"
)

func (a api) mountBetting(r chi.Router) {
	r.Get("/api/wallet", a.forPlayer(a.getWallet))
	r.Get("/api/wallet/ledger", a.forPlayer(a.getLedger))
	r.Get("/api/rooms/{id}/bets", a.public(a.getBets))
	r.Post("/api/rooms/{id}/bets", a.forPlayer(a.placeBet))
	r.With(compress.Public(a.Gate)).Get("/api/bettors", a.public(a.getBettors))
}

func (a api) getWallet(c *call) error {
	balance, err := a.Betting.Balance(c.Context(), c.caller.Player.ID)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, object{"balance": balance})
}

func (a api) getLedger(c *call) error {
	query, err := c.query()
	if err != nil {
		return err
	}
	query.PlayerID = c.caller.Player.ID
	entries, more, err := a.Betting.Ledger(c.Context(), query)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, object{"entries": entries, "more": more})
}

func (a api) getBets(c *call) error {
	feed, err := a.Hub.Feed(c.Context(), c.param("id"))
	if err != nil {
		return err
	}
	market, err := a.Betting.Market(c.Context(), feed)
	if err != nil {
		return err
	}
	own, err := a.Betting.Bets(c.Context(), feed.Header().ID, c.caller.Player.ID)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, struct {
		betting.Market
		Bets []betting.Bet `json:"bets"`
	}{market, own})
}

func (a api) placeBet(c *call) error {
	var body struct {
		Seat   *int   `json:"seat"`
		Amount int64  `json:"amount"`
		BetID  string `json:"betId"`
	}
	if err := c.read(&body); err != nil {
		return err
	}
	if body.Seat == nil {
		return decode.BadField("seat", "is required: the number, from 0, of the seat that you back")
	}
	bet := betting.Bet{ID: body.BetID, RoomID: c.param("id"), PlayerID: c.caller.Player.ID, Seat: *body.Seat, Amount: body.Amount}
	receipt, err := a.Betting.Place(c.Context(), bet, c.caller.Limited)
	if err != nil {
		return err
	}
	if receipt.Duplicate {
		return c.answer(http.StatusOK, receipt)
	}
	return c.answer(http.StatusCreated, receipt)
}

func (a api) getBettors(c *call) error {
	query, err := c.query()
	if err != nil {
		return err
	}
	if period := c.URL.Query().Get("period"); period != "" && period != "all" && period != "season" {
		return decode.BadField("period", "must be all or season")
	}
	season, err := a.season(c)
	if err != nil {
		return err
	}
	bettors, more, err := a.Betting.Ranking(c.Context(), season, query)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, withSeason(object{"bettors": bettors, "more": more}, season))
}
