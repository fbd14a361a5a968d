package league

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const fixtureLabel = "fixture"

// Fixture is a room's place in its league. It is stored in the room's labels, so
// that whoever follows the room need not read the league.
type Fixture struct {
	LeagueID string `json:"leagueId"`
	MatchID  string `json:"matchId"`
	Round    int    `json:"round"`
	Sides    []Side `json:"sides"`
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

// Provenance says where any room's match was played: on the server at baseURL, and in which league, if any.
func (s *Service) Provenance(ctx context.Context, header room.Header, baseURL string) (room.Provenance, error) {
	from := room.Provenance{URL: replayURL(baseURL, header.ID)}
	fixture, ok := FixtureOf(header)
	if !ok {
		return from, nil
	}
	league, err := s.store.League(ctx, fixture.LeagueID)
	if err != nil {
		return from, fmt.Errorf("finding the league of room %s: %w", header.ID, err)
	}
	from.Event, from.Round, from.LeagueID, from.MatchID = league.Name, fixture.Round, league.ID, fixture.MatchID
	return from, nil
}

// OrganiserOf returns the id of the player who made a room's league. It is empty for a league
// of the admin's, and for a room that is in no league.
func (s *Service) OrganiserOf(ctx context.Context, header room.Header) (string, error) {
	fixture, ok := FixtureOf(header)
	if !ok {
		return "", nil
	}
	league, err := s.store.League(ctx, fixture.LeagueID)
	if err != nil {
		return "", fmt.Errorf("finding the organiser of room %s: %w", header.ID, err)
	}
	return league.CreatedBy, nil
}

func replayURL(baseURL, roomID string) string { return baseURL + "/matches/" + roomID }

// booking is a room to be made, and its players by seat.
type booking struct {
	room.Spec
	entrants []Entrant
}

func (r *Report) bookings(matches []*Match, openings []Opening) []booking {
	entrants, records := make(map[string]Entrant), make(map[string]Record)
	for i, entrant := range r.Entrants {
		entrants[entrant.PlayerID], records[r.Standings[i].PlayerID] = entrant, r.Standings[i].Record
	}
	bookings := make([]booking, len(matches))
	for i, match := range matches {
		b := booking{Spec: room.Spec{ID: roomID(r.ID, match.ID), GameID: r.GameID, Options: r.Options, TermsBy: r.CreatedBy}}
		if len(openings) > 0 {
			b.Options = withOptions(r.Options, openings[r.openingNumber(match)%len(openings)])
		}
		fixture := Fixture{LeagueID: r.ID, MatchID: match.ID, Round: match.round}
		for _, id := range match.Players {
			entrant := entrants[id]
			b.Players = append(b.Players, room.Seat{PlayerID: id, Name: entrant.AccountName})
			fixture.Sides = append(fixture.Sides, Side{Alias: entrant.Alias(), Called: entrant.IsCalled(), Record: records[id]})
			b.entrants = append(b.entrants, entrant)
		}
		label, _ := json.Marshal(fixture) // strings and numbers always encode
		b.Origin = room.Origin{Source: wsproto.SourceLeague, Tag: roundTag(r.ID, match.round), Labels: map[string]string{fixtureLabel: string(label)}}
		if match.request > 0 {
			b.Tag = replayTag(r.ID)
		}
		bookings[i] = b
	}
	return bookings
}

// openingNumber gives all the matches of a round one opening, and the next round the next.
// Two players who meet again with their seats swapped get the same opening again.
func (r *Report) openingNumber(match *Match) int {
	switch {
	case r.derivesSchedule():
		perCycle := len(r.Rounds) / r.Cycles
		cycle, round := (match.round-1)/perCycle, (match.round-1)%perCycle
		return cycle/2*perCycle + round
	case r.Format == Knockout:
		return match.round - 1 + match.earlierDraws/2*r.RoundCount
	default:
		return match.round - 1
	}
}
