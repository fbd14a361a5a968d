package league

import (
	"encoding/json"

	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const fixtureLabel = "fixture"

// Fixture is a room's place in its league. It is stored in the room's labels, so
// that whoever follows the room need not read the league.
type Fixture struct {
	LeagueID string  `json:"leagueId"`
	MatchID  string  `json:"matchId"`
	Round    int     `json:"round"`
	Sides    [2]Side `json:"sides"`
}

// Side is the player in one seat of a [Fixture].
type Side struct {
	Alias  string `json:"alias"`
	Called bool   `json:"called,omitempty"`
	// Record is from before the match.
	Record
}

// FixtureOf returns the fixture of a room, if it is a league's.
func FixtureOf(header room.Header) (fixture Fixture, ok bool) {
	ok = header.Source == wsproto.SourceLeague && json.Unmarshal([]byte(header.Labels[fixtureLabel]), &fixture) == nil
	return fixture, ok
}

// roomSpecs asks for a room for each match of the round that has no result.
func (r *Report) roomSpecs(round Round) (specs []room.Spec) {
	entrants, records := make(map[string]Entrant), make(map[string]Record)
	for i, entrant := range r.Entrants {
		entrants[entrant.PlayerID], records[r.Standings[i].PlayerID] = entrant, r.Standings[i].Record
	}
	for _, match := range round.Matches {
		if match.result != nil {
			continue
		}
		spec := room.Spec{ID: roomID(r.ID, match.ID), GameID: r.GameID, Options: r.Options, TermsBy: r.CreatedBy}
		fixture := Fixture{LeagueID: r.ID, MatchID: match.ID, Round: round.Number}
		for seat, id := range match.Players {
			entrant := entrants[id]
			spec.Players = append(spec.Players, room.Seat{PlayerID: id, Name: entrant.AccountName})
			fixture.Sides[seat] = Side{Alias: entrant.Alias(), Called: entrant.IsCalled(), Record: records[id]}
		}
		label, _ := json.Marshal(fixture) // strings and numbers always encode
		spec.Origin = room.Origin{
			Source: wsproto.SourceLeague, Tag: roundTag(r.ID, round.Number), Labels: map[string]string{fixtureLabel: string(label)},
		}
		specs = append(specs, spec)
	}
	return specs
}
