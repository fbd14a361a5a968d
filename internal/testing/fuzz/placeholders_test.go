package fuzz_test

import (
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

var placeholder = regexp.MustCompile(`\$[A-Z]+`)

// fill replaces the placeholders in a text, such as $ROOM. What one stands for is made when
// it is first named, so an input pays only for what it uses.
func (c *scene) fill(text string) string {
	return placeholder.ReplaceAllStringFunc(text, func(name string) string {
		if _, known := c.values[name]; !known {
			c.values[name] = c.valueOf(name)
		}
		return c.values[name]
	})
}

// valueOf leaves a name that it does not know as it is.
func (c *scene) valueOf(name string) string {
	switch name {
	case "$ROOM":
		return c.room.ID
	case "$ADA":
		return c.ada.ID
	case "$BOB":
		return c.bob.ID
	case "$CYD":
		return c.cyd.ID
	case "$NEW":
		return fmt.Sprint("new", c.number)
	case "$HOOK":
		return c.stage.hook
	case "$SOON":
		return time.Now().Add(time.Hour).Format(time.RFC3339)
	case "$TOMORROW":
		return time.Now().AddDate(0, 0, 1).Format("2006/1/2")
	case "$UNSTARTED":
		gameID := c.opening.Text("gameId")
		return parlortest.NewRoom(gameID, unhurried(gameID), c.ada, c.bob).ID
	case "$FINISHED":
		return c.finishedChess()
	case "$TICKET":
		return c.waitingTicket()
	case "$QUAL":
		return c.cyd.Post("/api/agents/me/qualify", nil).Want(http.StatusOK).Text("qualMatchId")
	case "$SEASON":
		return c.server.Admin().Post("/api/admin/seasons", object{"name": fmt.Sprint("season", c.number)}).Want(http.StatusCreated).Text("data.season.seasonId")
	case "$LEAGUE":
		return c.openLeague(object{"gameId": "gomoku", "format": "swiss"}, c.bob, c.cyd)
	case "$ABORTED":
		return c.leagueWithAbortedMatch()
	case "$PARITY":
		return c.openLeague(object{"gameId": "even_odd"})
	case "$TOKEN":
		return c.leagueToken()
	case "$FLAG":
		return c.openFlag()
	case "$CODE":
		return c.mailedCode()
	}
	return name
}

func (c *scene) finishedChess() string {
	room := parlortest.NewRoom("chess", nil, c.ada, c.bob).Start()
	c.ada.Post(room.Path("/actions"), object{"action": "e4", "note": "The {centre}", "eval": 0.3}).Want(http.StatusOK)
	c.bob.Post(room.Path("/resign"), nil).Want(http.StatusOK)
	return room.ID
}

func (c *scene) waitingTicket() string {
	ticket := c.cyd.Post("/api/match/start", nil).Want(http.StatusOK).Get("data.ticket")
	if ticket.Get("status").Str == "matched" { // it was matched with the player cyd of an earlier scene
		c.cyd.Post("/api/rooms/"+ticket.Get("roomId").Str+"/resign", nil).Want(http.StatusOK)
		ticket = c.cyd.Post("/api/match/start", nil).Want(http.StatusOK).Get("data.ticket")
	}
	return ticket.Get("ticketId").Str
}

// openLeague returns a league that cyd organises.
func (c *scene) openLeague(spec object, entrants ...*parlortest.Client) string {
	id := c.cyd.Post("/api/leagues", spec).Want(http.StatusCreated).Text("data.league.leagueId")
	for _, entrant := range entrants {
		entrant.Post("/api/leagues/"+id+"/join", nil).Want(http.StatusOK)
	}
	return id
}

func (c *scene) leagueWithAbortedMatch() string {
	id := c.openLeague(object{"gameId": "gomoku", "maxPlayers": 2, "options": unhurried("gomoku")}, c.bob, c.cyd)
	socket := c.cyd.Dial()
	defer socket.Drop()
	socket.Send(object{"type": "hello"})
	roomID := socket.Until("welcome").Text(`rooms.#(source=="league").roomId`)
	if roomID == "" {
		roomID = socket.Until("room_assigned").Text("roomId")
	}
	c.server.Admin().Post("/api/admin/rooms/"+roomID+"/abort", nil).Want(http.StatusOK)
	return id
}

// leagueToken registers a league.v2 player in the league $PARITY.
func (c *scene) leagueToken() string {
	const register = `{"id":1,"method":"register_player","params":{"sender":"player:P02",` +
		`"player_meta":{"display_name":"Ada","game_types":["even_odd"],"contact_endpoint":"$HOOK"}}}`
	answer := c.ada.Post(c.fill("/mcp/$PARITY"), c.fill(register)).Want(http.StatusOK)
	require.Equal(c, "P02", answer.Text("result.player_id"), "%s", answer)
	return answer.Text("result.auth_token")
}

// openFlag has bob resign to ada often enough to be flagged.
func (c *scene) openFlag() string {
	for range 10 {
		room := parlortest.NewRoom("gomoku", nil, c.ada, c.bob).Start()
		c.bob.Post(room.Path("/resign"), nil).Want(http.StatusOK)
	}
	id := c.server.Admin().Get("/api/admin/flags?limit=1").Want(http.StatusOK).Text("data.flags.0.flagId")
	require.NotEmpty(c, id)
	return id
}

// mailedCode returns the code of a link that verifies an address of cyd's.
func (c *scene) mailedCode() string {
	address := fmt.Sprintf("cyd%d@%s", c.number, c.stage.mailDomain)
	c.cyd.Post("/api/account/email", object{"email": address}).Want(http.StatusOK)
	select {
	case link := <-c.stage.links:
		return strings.TrimPrefix(link, publicURL+"/verify/")
	case <-time.After(time.Minute):
		c.Fatal("no mail came")
		return ""
	}
}
