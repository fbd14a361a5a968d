// Package league runs tournaments: round robins, Swiss and knockouts, in any game.
//
// A league stores little: who entered, what was decided as each round began, and the
// results of the rounds that are over. Each match's room id follows from its place in
// the schedule, and the standings from the finished rooms. So a result counts the
// moment that it commits, and resuming after a crash is the same work as running.
package league

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/parlor/parlor/internal/service/outbound"
	"github.com/parlor/parlor/wsproto"
)

// Status is the stage that a league is in.
type Status string

// A league passes through these in order. Playing an aborted match again takes a
// finished one back to Running.
const (
	Open     Status = "open"
	Running  Status = "running"
	Finished Status = "finished"
)

// Format says who meets whom.
type Format string

// The formats.
const (
	RoundRobin Format = "round_robin"
	Swiss      Format = "swiss"
	Knockout   Format = "knockout"
)

// League is a league without its players and matches.
type League struct {
	ID     string `json:"leagueId"`
	Name   string `json:"name"`
	GameID string `json:"gameId"`
	Status Status `json:"status"`
	Format Format `json:"format"`
	// Seats is how many play in each match.
	Seats int `json:"seats"`
	// Options are those of each match's room, beyond the server's defaults.
	Options json.RawMessage `json:"options"`
	Cycles  int             `json:"cycles"`
	// RoundCount is what the organiser of a Swiss asked for, if anything. In a [Report] of
	// a league that has started, it is how many rounds there are, whatever the format.
	RoundCount int `json:"roundCount,omitempty"`
	// MaxTieMatches is the most matches that one tie of a knockout may take.
	MaxTieMatches int `json:"maxTieMatches,omitempty"`
	OpeningCount  int `json:"openingCount,omitempty"`
	// PlayerCount reaching MaxPlayers starts the league, unless StartsAt is set.
	PlayerCount int `json:"playerCount"`
	MaxPlayers  int `json:"maxPlayers"`
	// CreatedBy is empty for the admin.
	CreatedBy  string       `json:"createdBy,omitempty"`
	CreatedAt  wsproto.Time `json:"createdAt"`
	StartsAt   wsproto.Time `json:"startsAt"`
	StartedAt  wsproto.Time `json:"startedAt"`
	FinishedAt wsproto.Time `json:"finishedAt"`
	// Preset names the server setting that opened the league, if one did.
	Preset string `json:"-"`
	// Revision rises whenever a player leaves or returns, or a match is to be played again.
	Revision int `json:"-"`
}

// Participation says whether an entrant is still playing, and if not, why.
type Participation string

// The kinds of participation.
const (
	Playing Participation = "playing"
	// Absent players forfeit at once, until they return.
	Absent     Participation = "absent"
	Eliminated Participation = "eliminated"
	Withdrawn  Participation = "withdrawn"
	Removed    Participation = "removed"
)

// Entrant is a player's place in a league.
type Entrant struct {
	LeagueID, PlayerID string
	// Number is unique in the league, from 1, and orders the schedule.
	Number int
	// Name is free text, unlike that of the account.
	Name, AccountName string
	Banned            bool
	// Contact is zero for a player who comes to its rooms by itself.
	Contact Contact
	// Left is [Withdrawn], [Removed] or empty.
	Left Participation
	// ReturnedIn is the round in which the player last returned. Matches that it missed
	// before that round no longer count towards an absence.
	ReturnedIn int
}

// Alias is the entrant's short id within its league.
func (e Entrant) Alias() string { return fmt.Sprintf("P%02d", e.Number) }

// IsCalled reports whether the server calls the player for its moves.
func (e Entrant) IsCalled() bool { return e.Contact.URL != "" }

// Contact says how to call a player. All of it is secret.
type Contact struct {
	outbound.Target
	// Wrapping is the dialect that the player speaks.
	Wrapping string
	Token    string
	// LeagueURL is where the player reaches the league.
	LeagueURL string
}

// Fault is why a player failed in a match.
type Fault struct {
	MatchID  string `json:"-"`
	PlayerID string `json:"playerId"`
	// Code is that of league.v2, if it has one for this.
	Code string `json:"code,omitempty"`
	// Cause is in the server's own words, and public, unless there is a Kind.
	Cause string `json:"cause"`
	// Detail quotes the player, for the organiser and that player alone.
	Detail string `json:"detail,omitempty"`
	// Kind and Stderr are set if the player's runner reported the fault. Such a fault is for
	// the organiser and that player alone, and others get the server's account instead.
	Kind   string `json:"kind,omitempty"`
	Stderr string `json:"stderr,omitempty"`
}

// Error codes.
const (
	CodeNotFound      = "LEAGUE_NOT_FOUND"
	CodeNotOpen       = "LEAGUE_NOT_OPEN"
	CodeTooFewPlayers = "LEAGUE_TOO_FEW_PLAYERS"
	CodeNotReplayable = "LEAGUE_MATCH_NOT_REPLAYABLE"
)

// Errors from a [Store] and a [Service].
var (
	ErrNotFound       = wsproto.Errorf(CodeNotFound, "there is no such league; GET /api/leagues lists them")
	ErrNotOpen        = wsproto.Errorf(CodeNotOpen, "the league has started, and takes no more players")
	ErrFull           = wsproto.Errorf(CodeNotOpen, "the league is full")
	ErrNoEntrant      = wsproto.Errorf(wsproto.CodePlayerNotFound, "the league has no such player")
	ErrTooManyLeagues = errors.New("the player is in too many leagues")
)
