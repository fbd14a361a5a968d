// Package matchreport works out what a run of local matches shows, and writes it for
// people, programs and spreadsheets.
package matchreport

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"strconv"

	"github.com/parlor/parlor/internal/cli/bot"
	"github.com/parlor/parlor/internal/lib/rawjson"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// Match is what a report needs of a finished match. Run folders store it, so a field
// may be added but not changed.
type Match struct {
	// Number counts from 1, in the order of the schedule.
	Number int `json:"number"`
	// Set is shared by the matches that one group of bots plays from different seats.
	Set    int    `json:"set"`
	RoomID string `json:"roomId"`
	// Bots holds the index of the bot in each seat.
	Bots []int `json:"bots"`
	// Opening says where the match's start came from, if it was chosen.
	Opening string `json:"opening,omitempty"`

	WinnerSeats    []int          `json:"winnerSeats"`
	ForfeitedSeats []int          `json:"forfeitedSeats,omitempty"`
	Scores         []int          `json:"scores"`
	Sides          []wsproto.Side `json:"sides,omitempty"`
	Reason         string         `json:"reason"`
	Faults         []Fault        `json:"faults,omitempty"`

	// Fingerprint is shared by matches that the same bots played in the same way.
	Fingerprint string `json:"fingerprint"`
}

// Fault is a failure of the bot in one seat. The other fields are those of [bot.Fault].
type Fault struct {
	Seat   int           `json:"seat"`
	Kind   bot.FaultKind `json:"kind"`
	What   string        `json:"what"`
	Cause  string        `json:"cause"`
	Stderr []string      `json:"stderr,omitempty"`
}

// PlayerID returns the id under which the bot with that index sits in a room.
func PlayerID(bot int) string { return fmt.Sprint("bot-", bot+1) }

// Describe returns the match of a finished room in which the given bots sat, and made the
// given plays. The caller fills in what the room does not know: its number, set, opening
// and faults.
func Describe(feed *room.Feed, bots []int, plays []Play) Match {
	result := feed.State().Result
	m := Match{
		RoomID: feed.Header().ID, Bots: bots, WinnerSeats: result.WinnerSeats, ForfeitedSeats: result.ForfeitedSeats,
		Scores: result.Scores, Sides: result.Sides, Reason: result.Reason,
	}
	digest := sha256.New()
	fmt.Fprintln(digest, bots, m.WinnerSeats, m.Scores, m.Reason)
	for _, play := range plays {
		digest.Write(play.text)
	}
	m.Fingerprint = hex.EncodeToString(digest.Sum(nil)[:12])
	return m
}

// Play is how a seat began, such as with what cards, and what it then did. Later views are
// left out because they can hold times. Each seat has its own, because the moves of a
// simultaneous turn arrive in any order.
type Play struct {
	Seat int
	text []byte
	// began is set once the seat has seen a turn start.
	began bool
}

// Add must be told each of the seat's events, in order. In a game without secrets, a
// spectator's events will do.
func (p *Play) Add(event wsproto.Event) {
	switch {
	case event.Type == wsproto.TypeTurnStarted && !p.began:
		withView := event.Private
		if len(withView) == 0 {
			withView = event.Payload
		}
		p.text, p.began = fmt.Appendf(p.text, "%s\n", rawjson.Field(withView, "state")), true
	case event.Type == wsproto.TypeActionApplied && string(rawjson.Field(event.Payload, "seat")) == strconv.Itoa(p.Seat):
		p.text = append(append(p.text, rawjson.Field(event.Payload, "action")...), ' ')
		p.text = append(append(p.text, rawjson.Field(event.Private, "action")...), '\n')
	}
}

// PlaysOf returns the play of each seat in a finished room.
func PlaysOf(feed *room.Feed) []Play {
	plays := make([]Play, len(feed.Players()))
	for seat := range plays {
		plays[seat].Seat = seat
		events, _ := feed.Events(seat, 0) // only a later sequence can be refused
		for event := range events {
			plays[seat].Add(event)
		}
	}
	return plays
}

func (m *Match) result() wsproto.MatchResult {
	return wsproto.MatchResult{WinnerSeats: m.WinnerSeats, ForfeitedSeats: m.ForfeitedSeats, Scores: m.Scores, Sides: m.Sides}
}
