package reversiv1

import (
	"math"
	"time"

	"github.com/parlor/parlor/internal/compat/reversiclub"
	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/wsproto"
)

// This file holds the parts that the views of a match have in common.

// sides holds something of each player: a is the one who booked.
type sides[T any] struct {
	A T `json:"a"`
	B T `json:"b"`
}

func bySide[T any](m *reversiclub.Match, ofSeat func(seat int) T) sides[T] {
	return sides[T]{ofSeat(m.Maker), ofSeat(1 - m.Maker)}
}

// sideOf is "" for nobody.
func sideOf(m *reversiclub.Match, seat int) string {
	return map[int]string{m.Maker: "a", 1 - m.Maker: "b"}[seat]
}

func colorOf(seat, blackSeat int) string {
	if seat == blackSeat {
		return reversiclub.Black
	}
	return reversiclub.White
}

type user struct {
	UserID   int64  `json:"user_id"`
	Username string `json:"username"`
}

func userIn(m *reversiclub.Match, seat int) user {
	return user{m.Players[seat].Number, m.Players[seat].Name}
}

type entrant struct {
	user
	Ready bool `json:"ready"`
}

func isReady(p reversiclub.Player) bool { return p.Ready || p.Polling }

type score struct {
	sides[int]
	WinsToLead int `json:"wins_to_lead"`
}

// overview is who plays when, and how it has gone.
type overview struct {
	ID                string         `json:"id"`
	Status            string         `json:"status"`
	ScheduledAt       stamp          `json:"scheduled_at"`
	SecondsUntilStart *int           `json:"seconds_until_start"`
	Players           sides[entrant] `json:"players"`
	Score             score          `json:"match_score"`
	Winner            *string        `json:"winner"`
	EndReason         *string        `json:"end_reason"`
}

func (a *api) overview(m *reversiclub.Match) overview {
	o := overview{
		ID: m.ID, Status: statusOf(m), ScheduledAt: a.stamp(m.ScheduledAt),
		Players: bySide(m, func(seat int) entrant { return entrant{userIn(m, seat), isReady(m.Players[seat])} }),
		Score:   score{bySide(m, func(seat int) int { return m.Wins[seat] }), winsToLead(m)},
		Winner:  httpx.OrNull(sideOf(m, m.Winner)), EndReason: httpx.OrNull(m.EndReason),
	}
	if m.Status == wsproto.StatusWaiting {
		o.SecondsUntilStart = new(max(0, int(math.Ceil(time.Until(m.ScheduledAt).Seconds()))))
	}
	return o
}

const statusPending = "pending"

func statusOf(m *reversiclub.Match) string {
	switch {
	case m.Status != wsproto.StatusWaiting:
		return string(m.Status)
	case m.Accepted():
		return "scheduled"
	default:
		return statusPending
	}
}

// colors says who plays which in one game.
type colors struct {
	Black colorHolder `json:"black"`
	White colorHolder `json:"white"`
}

type colorHolder struct {
	user
	Discs int `json:"discs"`
}

func colorsOf(m *reversiclub.Match, blackSeat int, board *reversiclub.Board) colors {
	return colors{
		colorHolder{userIn(m, blackSeat), board.Discs(reversiclub.Black)},
		colorHolder{userIn(m, 1-blackSeat), board.Discs(reversiclub.White)},
	}
}

// table is the game being played, or the last one.
type table struct {
	Round roundBrief `json:"round"`
	colors
	Board        reversiclub.Board `json:"board"`
	Turn         *string           `json:"turn"`
	TurnDeadline stamp             `json:"turn_deadline"`
}

type roundBrief struct {
	Number int    `json:"number"`
	Status string `json:"status"`
}

func (a *api) table(m *reversiclub.Match) table {
	t := table{
		Round: roundBrief{m.Round, statusOf(m)}, colors: colorsOf(m, m.Black, &m.Board),
		Board: m.Board, TurnDeadline: a.stamp(m.Deadline),
	}
	if m.Mover != reversiclub.Nobody {
		t.Turn = new(m.ToMove)
	}
	return t
}
