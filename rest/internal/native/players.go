package native

import (
	"net/http"

	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/wsproto"
)

func (a api) register(c *call) error {
	var body struct {
		Name  string `json:"name"`
		Email any    `json:"email"`
	}
	if err := c.read(&body); err != nil {
		return err
	}
	address, err := a.registrationAddress(body.Email)
	if err != nil {
		return err
	}
	p, key, err := a.Gate.Register(c.caller, body.Name)
	if err != nil {
		return err
	}
	token, _, err := a.Players.Token(p)
	if err != nil {
		return err
	}
	account := object{"playerId": p.ID, "name": p.Name, "apiKey": key, "token": token}
	if address != "" {
		account["email"] = a.Email.Welcome(p.ID, address)
	}
	return c.answer(http.StatusCreated, account)
}

func (a api) issueToken(c *call) error {
	token, lifetime, err := a.Players.Token(c.caller.Player)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, object{"token": token, "expiresIn": int(lifetime.Seconds())})
}

// playerQuery finds the player whom the path names, and narrows the query to them.
func (a api) playerQuery(c *call) (player.Player, history.Query, error) {
	p, err := a.Players.Find(c.Context(), c.param("id"))
	if err != nil {
		return p, history.Query{}, err
	}
	query, err := c.query()
	query.PlayerID = p.ID
	return p, query, err
}

func (a api) getPlayer(c *call) error {
	p, query, err := a.playerQuery(c)
	if err != nil {
		return err
	}
	matches, more, err := a.History.Matches(c.Context(), query)
	if err != nil {
		return err
	}
	ratings, _, err := a.History.Standings(c.Context(), history.Query{PlayerID: p.ID, GameID: query.GameID, Limit: maxPageSize})
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, object{
		"player":  object{"playerId": p.ID, "name": p.Name, "createdAt": wsproto.TimeOf(p.CreatedAt), "ratings": ratings},
		"matches": matches, "more": more,
	})
}

func (a api) getRatingHistory(c *call) error {
	_, query, err := a.playerQuery(c)
	if err != nil {
		return err
	}
	if query.GameID == "" {
		return decode.BadField("gameId", "is required, since each game has a rating of its own")
	}
	history, more, err := a.Stats.RatingHistory(c.Context(), query)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, object{"ratings": history, "more": more})
}
