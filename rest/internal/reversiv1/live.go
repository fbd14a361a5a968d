package reversiv1

import (
	"encoding/hex"
	"fmt"
	"strings"
	"time"

	"github.com/parlor/parlor/internal/compat/reversiclub"
	"github.com/parlor/parlor/wsproto"
)

const (
	recentMoves     = 10
	viewerIDDigits  = 32
	maxViewedGames  = 50
	pollIntervalSec = 0.5
)

// live is a match as a spectator sees it.
type live struct {
	overview
	table
	ViewerCount int               `json:"viewer_count"`
	Connections sides[connection] `json:"connections"`
	RecentMoves []recentMove      `json:"recent_moves"`
	Rules       terms             `json:"rules"`
	Setup       setup             `json:"ai_setup"`
}

type recentMove struct {
	Notation  string `json:"move_notation"`
	Username  string `json:"username"`
	CreatedAt stamp  `json:"created_at"`
}

func (a *api) getLive(c *call) error {
	m, err := a.match(c)
	if err != nil {
		return err
	}
	if viewer := c.URL.Query().Get("viewer"); viewer != "" {
		id, err := hex.DecodeString(viewer)
		if err != nil || len(viewer) != viewerIDDigits {
			return badRequest("viewer must be %d hex digits, not %.40q", viewerIDDigits, viewer)
		}
		a.club.Attendance.Watch(m.ID, string(id))
	}
	moves, err := a.club.RecentMoves(c.Context(), m, recentMoves)
	if err != nil {
		return err
	}
	return c.answer("live", live{
		overview: a.overview(m), table: a.table(m), ViewerCount: a.club.Viewers(m), Rules: termsOf(m), Setup: a.setup(c, m.ID),
		Connections: bySide(m, func(seat int) connection { return a.connection(m, seat) }),
		RecentMoves: listOf(moves, func(move reversiclub.Move) recentMove {
			return recentMove{move.Notation, m.Players[move.Seat].Name, a.stamp(move.At)}
		}),
	})
}

type connection struct {
	Side             string  `json:"side"`
	Username         string  `json:"username"`
	Connected        bool    `json:"connected"`
	Status           string  `json:"status"`
	StatusLabel      string  `json:"status_label"`
	LastSeenAt       stamp   `json:"last_seen_at"`
	SecondsSinceSeen *int    `json:"seconds_since_seen"`
	ReadyTTLSec      float64 `json:"ready_ttl_sec"`
}

func (a *api) connection(m *reversiclub.Match, seat int) connection {
	seen := a.club.Attendance.Connection(m.Players[seat].Player)
	c := connection{
		Side: sideOf(m, seat), Username: m.Players[seat].Name, Connected: seen.Connected, Status: "offline", StatusLabel: "未接続",
		LastSeenAt: a.stamp(seen.LastSeenAt.Time), ReadyTTLSec: reversiclub.ReadyTTL.Seconds(),
	}
	if c.Connected {
		c.Status, c.StatusLabel = "online", "接続中"
	}
	if c.LastSeenAt != nil {
		c.SecondsSinceSeen = new(int(time.Since(seen.LastSeenAt.Time).Seconds()))
	}
	return c
}

// setup tells a bot's author where to point it. It is public, so it holds no key.
type setup struct {
	APIBase         string            `json:"api_base"`
	MatchID         string            `json:"match_id"`
	LiveURL         string            `json:"live_url"`
	Endpoints       map[string]string `json:"endpoints"`
	AuthHeader      string            `json:"auth_header"`
	PollIntervalSec float64           `json:"poll_interval_sec"`
	SampleCommand   string            `json:"sample_command"`
}

func (a *api) setup(c *call, id string) setup {
	base := a.BaseURL(c.Request)
	poll := base + prefix + "/games/" + id
	return setup{
		APIBase: base, MatchID: id, LiveURL: base + "/live/" + id,
		Endpoints:  map[string]string{"poll": poll, "rules": poll + "/rules", "move": poll + "/move", "live_json": poll + "/live"},
		AuthHeader: "Authorization: Bearer <API_KEY>", PollIntervalSec: pollIntervalSec,
		SampleCommand: fmt.Sprintf("OTHELLO_API_KEY=<key> python3 examples/reversi-bot/reversi_bot.py --url %s play %s", base, id),
	}
}

func (a *api) countViewers(c *call) error {
	ids := strings.Fields(strings.ReplaceAll(c.URL.Query().Get("ids"), ",", " "))
	if len(ids) > maxViewedGames {
		return badRequest("ids may name %d matches, not %d", maxViewedGames, len(ids))
	}
	viewers := make(map[string]int)
	for _, id := range ids {
		if !a.Hub.IsLive(id) {
			a.Gate.Surcharge(c.caller, 1) // a whole match may have to be read from storage
		}
		m, err := a.club.Match(c.Context(), id)
		switch {
		case err == nil:
			viewers[id] = a.club.Viewers(m)
		case wsproto.CodeOf(err) == wsproto.CodeRoomNotFound:
			viewers[id] = 0
		default:
			return err
		}
	}
	return c.answer("viewers", viewers)
}
