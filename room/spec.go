package room

import (
	"encoding/json"
	"slices"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/wsproto"
)

// Spectator is the seat of a viewer who has none.
const Spectator = engine.Spectator

// Spec asks for a room.
type Spec struct {
	// ID is generated if empty. A caller that must not make one room twice, even
	// across a restart, derives it, and gets ROOM_EXISTS the second time.
	ID string
	// RandomID says that ID has just been drawn at random, which spares a search of the
	// finished matches for it.
	RandomID bool
	GameID   string
	// Players fill the first seats. Any others stay open.
	Players []Seat
	// Options is a JSON object that overrides the defaults. It may be empty.
	Options json.RawMessage
	// Seed, if set, decides the room's randomness, so that one deal can be played from
	// each seat. Whoever knows it knows every secret, so the room is unrated, and no route
	// or frame of a server sets it.
	Seed *engine.Seed
	Origin
	// Limited applies the limits that protect a public server.
	Limited bool
	// TermsBy is the player who chose the options and the time of the match, and is by
	// default the creator of a limited room. If those terms deny another player a fair
	// chance to play, the result changes no rating.
	TermsBy string
	// BettingWindow takes the place of [Config].BettingWindow on a hub that has none.
	BettingWindow time.Duration
}

// Origin says who made a room and why. It never changes.
type Origin struct {
	Source    wsproto.Source `json:"source"`
	CreatedBy string         `json:"createdBy,omitempty"`
	// Tag lets the code that makes rooms group them, as a league does its own. Finished
	// matches can be looked up by it. A challenge that has a tag is left out of public lists.
	Tag string `json:"tag,omitempty"`
	// Labels hold whatever else that code needs to remember. No viewer is shown them.
	Labels map[string]string `json:"notes,omitempty"`
}

// Seat is a player's place in a room.
type Seat struct {
	PlayerID string `json:"playerId"`
	Name     string `json:"name"`
	// Invited marks a seat that somebody else gave to the player.
	Invited bool `json:"invited,omitempty"`
	// House marks a bot that the server runs. It is always ready, may hold
	// several seats, and makes the match unrated.
	House bool `json:"house,omitempty"`
}

// Header is what is fixed about a room when it is made.
type Header struct {
	ID        string          `json:"roomId"`
	GameID    string          `json:"gameId"`
	Version   string          `json:"version"`
	Options   wsproto.Options `json:"options"`
	CreatedAt wsproto.Time    `json:"createdAt"`
	// Secrets and ClosedRecord are copied from the game, which may be gone later.
	Secrets      bool `json:"secrets,omitempty"`
	ClosedRecord bool `json:"closedRecord,omitempty"`
	// BettingSec is the pause between the ready check and the start. Most rooms have none.
	BettingSec wsproto.Seconds `json:"bettingSec,omitempty"`
	Origin
}

// creation is the data of a room's first input.
type creation struct {
	Header
	Players []Seat        `json:"players"`
	Sides   []engine.Side `json:"sides,omitempty"`
	Seed    []byte        `json:"seed"`
	// OpenSec is how long seats may stay open.
	OpenSec wsproto.Seconds `json:"openSec"`
	// TermsBy is as in [Spec].
	TermsBy string `json:"termsBy,omitempty"`
}

// checkPlayers refuses a list that cannot sit at a table of that size.
func checkPlayers(players []Seat, seats int) error {
	if len(players) > seats {
		return wsproto.Errorf(wsproto.CodePlayersInvalid, "%d players do not fit %d seats", len(players), seats)
	}
	for i, player := range players {
		if !player.House && seatOf(players, player.PlayerID) != i {
			return wsproto.Errorf(wsproto.CodePlayersInvalid, "%s cannot hold two seats", player.PlayerID)
		}
	}
	return nil
}

func seatOf(players []Seat, playerID string) int {
	return slices.IndexFunc(players, func(seat Seat) bool { return seat.PlayerID == playerID })
}

func idsOf(players []Seat) []string {
	ids := make([]string, len(players))
	for i, player := range players {
		ids[i] = player.PlayerID
	}
	return ids
}

func hasHouse(players []Seat) bool {
	return slices.ContainsFunc(players, func(seat Seat) bool { return seat.House })
}
