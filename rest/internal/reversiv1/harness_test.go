package reversiv1_test

import (
	"cmp"
	"maps"
	"net/http"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

type (
	object = parlortest.Object
	client = parlortest.Client
	body   = parlortest.JSON
)

func TestMain(m *testing.M) { parlortest.Main(m) }

// opening is when every bubble's clock starts, in Tokyo.
const opening = "2000-01-01 09:00:00"

// quickWin is a shortest game: black takes every disc.
var quickWin = []string{"d3", "c3", "b3", "d2", "e1", "d6", "d7", "e3", "f4"}

// club is a server with two players.
type club struct {
	*parlortest.Server
	t        *testing.T
	ada, bob *client
}

func clubAt(t *testing.T, server *parlortest.Server) *club {
	return &club{server, t, server.Register("ada"), server.Register("bob")}
}

// inClub runs a test on a clock of its own, in Tokyo unless the config says otherwise.
func inClub(t *testing.T, config parlor.Config, test func(t *testing.T, c *club)) {
	t.Parallel()
	config.Timezone = cmp.Or(config.Timezone, "Asia/Tokyo")
	synctest.Test(t, func(t *testing.T) { test(t, clubAt(t, parlortest.StartInBubble(t, config))) })
}

// pass lets time go by in a bubble, and everything that is then due happen.
func pass(d time.Duration) {
	<-time.After(d)
	synctest.Wait()
}

// pick returns the JSON at a gjson path.
func pick(b body, path string) string { return b.Get(path).Raw }

func (c *club) get(by *client, path string) body {
	c.t.Helper()
	return by.Get("/api/v1" + path).Want(http.StatusOK)
}

func (c *club) public(path string) body {
	c.t.Helper()
	return c.get(c.Stranger(), path)
}

// tryBooking has ada invite bob for now, unless the changes say otherwise.
func (c *club) tryBooking(changes object) parlortest.Response {
	booking := object{"opponent": "bob", "scheduled_at": time.Now().Format(time.RFC3339)}
	maps.Copy(booking, changes)
	return c.ada.Post("/api/v1/games", booking)
}

type match struct {
	*club
	id, path string
}

func (c *club) match(id string) match { return match{c, id, "/games/" + id} }

func (c *club) book(changes object) match {
	c.t.Helper()
	return c.match(c.tryBooking(changes).Want(http.StatusOK).Text("game.id"))
}

// start books a match and brings it to its first move.
func (c *club) start(changes object) match {
	c.t.Helper()
	m := c.book(changes)
	m.post(c.bob, "accept").Want(http.StatusOK)
	m.begin()
	return m
}

func (m match) begin() {
	m.t.Helper()
	m.poll(m.ada)
	require.Equal(m.t, "active", m.poll(m.bob).Text("game.status"))
}

func (m match) poll(by *client) body {
	m.t.Helper()
	return m.get(by, m.path)
}

func (m match) history() body { return m.public(m.path + "/history") }

func (m match) post(by *client, verb string) parlortest.Response {
	return by.Post("/api/v1"+m.path+"/"+verb, nil)
}

func (m match) move(by *client, move string) parlortest.Response {
	return by.Post("/api/v1"+m.path+"/move", object{"move": move})
}

// play makes moves in turn, and returns the answer to the last.
func (m match) play(first, second *client, moves ...string) (last body) {
	m.t.Helper()
	for i, move := range moves {
		last = m.move([]*client{first, second}[i%2], move).Want(http.StatusOK)
	}
	return last
}

// playOut makes a player's moves against a house bot, in a bubble.
func (m match) playOut(by *client) (last body) {
	m.t.Helper()
	for {
		synctest.Wait()
		last = m.poll(by)
		if last.Text("game.status") == "finished" {
			return last
		}
		m.move(by, cmp.Or(last.Text("game.legal_moves.0"), "pass")).Want(http.StatusOK)
	}
}
