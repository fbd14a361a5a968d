// Package league runs round robins in any two-seat game.
//
// A league stores little: who entered, and the results of the rounds that are
// over. The schedule follows from the entrants, each match's room id from the
// schedule, and the standings from the finished rooms. So a result counts the
// moment that it commits, and resuming after a crash is the same work as running.
package league

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/outbound"
	"github.com/parlor/parlor/wsproto"
)

// Status is the stage that a league is in.
type Status string

// A league passes through these in order.
const (
	Open     Status = "open"
	Running  Status = "running"
	Finished Status = "finished"
)

// League is a league without its players and matches.
type League struct {
	ID     string `json:"leagueId"`
	Name   string `json:"name"`
	GameID string `json:"gameId"`
	Status Status `json:"status"`
	// Options are those of each match's room, beyond the server's defaults.
	Options json.RawMessage `json:"options"`
	Cycles  int             `json:"cycles"`
	// PlayerCount reaching MaxPlayers starts the league.
	PlayerCount int `json:"playerCount"`
	MaxPlayers  int `json:"maxPlayers"`
	// CreatedBy is empty for the admin.
	CreatedBy  string       `json:"createdBy,omitempty"`
	CreatedAt  wsproto.Time `json:"createdAt"`
	StartedAt  wsproto.Time `json:"startedAt"`
	FinishedAt wsproto.Time `json:"finishedAt"`
	// Preset names the server setting that opened the league, if one did.
	Preset string `json:"-"`
}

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
	// Cause is in the server's own words, and public.
	Cause string `json:"cause"`
	// Detail quotes the player, for the organiser and that player alone.
	Detail string `json:"detail,omitempty"`
}

// Error codes.
const (
	CodeNotFound      = "LEAGUE_NOT_FOUND"
	CodeNotOpen       = "LEAGUE_NOT_OPEN"
	CodeTooFewPlayers = "LEAGUE_TOO_FEW_PLAYERS"
)

// Errors from a [Store] and a [Service].
var (
	ErrNotFound       = wsproto.Errorf(CodeNotFound, "there is no such league; GET /api/leagues lists them")
	ErrNotOpen        = wsproto.Errorf(CodeNotOpen, "the league has started, and takes no more players")
	ErrNoEntrant      = wsproto.Errorf(wsproto.CodePlayerNotFound, "the league has no such player")
	ErrTooManyLeagues = errors.New("the player is in too many leagues")
)

// Store keeps leagues. Every write may be repeated, also by another process.
type Store interface {
	// CreateLeague returns the league, or else the one with its preset that is not yet retired.
	// A league is retired once it has finished and its players have been told.
	CreateLeague(League) (League, error)
	League(ctx context.Context, id string) (League, error)
	// Leagues lists the newest first. It ignores the query's tag.
	Leagues(ctx context.Context, query history.Query) (leagues []League, more bool, err error)
	// StartLeague starts a league that is open and has two players.
	StartLeague(id string, now time.Time) error
	// LeaguesToRun lists the ids of those that have started and are not yet retired.
	LeaguesToRun(ctx context.Context) ([]string, error)
	RetireLeague(id string) error

	// AddEntrant gives the entrant the number that it asks for if that is free, or
	// else the lowest. Taking the last place starts the league. Unless maxLeagues is 0,
	// it returns [ErrTooManyLeagues] for a player who is in that many unfinished ones.
	AddEntrant(entrant Entrant, maxLeagues int, now time.Time) (number int, err error)
	// Entrants are in the order of their numbers.
	Entrants(ctx context.Context, leagueID string) ([]Entrant, error)
	Entrant(ctx context.Context, leagueID, playerID string) (Entrant, error)
	EntrantByToken(ctx context.Context, token string) (Entrant, error)

	// CloseRound keeps a round's results. The last one finishes the league.
	CloseRound(leagueID string, round int, results []Result, last bool, now time.Time) error
	ClosedRounds(ctx context.Context, leagueID string) ([][]Result, error)
	Matches(ctx context.Context, query history.Query) (matches []history.Match, more bool, err error)

	// SetFault replaces the player's fault in that match. One with no cause removes it.
	SetFault(leagueID string, fault Fault) error
	Faults(ctx context.Context, leagueID string) ([]Fault, error)
}
