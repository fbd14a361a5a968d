package league

import (
	"context"
	"encoding/json"
	"time"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
)

// Store keeps leagues. Every write may be repeated, also by another process.
type Store interface {
	// CreateLeague returns the league, or else the one with its preset that is not yet retired.
	// A league is retired once it has finished and its players have been told.
	CreateLeague(league League, openings []Opening) (League, error)
	League(ctx context.Context, id string) (League, error)
	// Leagues lists the newest first. It ignores the query's tag.
	Leagues(ctx context.Context, query history.Query) (leagues []League, more bool, err error)
	Openings(ctx context.Context, leagueID string) ([]Opening, error)
	// StartLeague starts a league that is open and has players for one match.
	StartLeague(id string, now time.Time) error
	// LeaguesToRun lists those that have started and are not yet retired, and those that
	// lack nothing for their start but that its time has come.
	LeaguesToRun(ctx context.Context) ([]League, error)
	// FinishLeague does nothing if the league has moved on from that revision.
	FinishLeague(id string, revision int, now time.Time) error
	RetireLeague(id string) error

	// AddEntrant gives the entrant the number that it asks for if that is free, or else the
	// lowest. Taking the last place starts a league that has no set time. Only a Swiss takes
	// entries once it has started. Unless maxLeagues is 0, it returns [ErrTooManyLeagues] for
	// a player who is in that many unfinished ones, and has not left them.
	AddEntrant(entrant Entrant, maxLeagues int, now time.Time) (number int, err error)
	// Leave notes that a player has left a league that is not finished. Before the start,
	// that frees its place, and a withdrawal leaves no trace.
	Leave(leagueID, playerID string, how Participation) error
	// NoteReturns sets [Entrant].ReturnedIn, unless that would lower it.
	NoteReturns(leagueID string, playerIDs []string, round int) error
	// Entrants are in the order of their numbers, without those who left before the start.
	Entrants(ctx context.Context, leagueID string) ([]Entrant, error)
	Entrant(ctx context.Context, leagueID, playerID string) (Entrant, error)
	EntrantByToken(ctx context.Context, token string) (Entrant, error)
	// EntrantRatings has, by player id, the rating of each entrant who has one in the league's game.
	EntrantRatings(ctx context.Context, leagueID string) (map[string]int, error)

	// PlanFirstRound keeps the plan of round 1, unless there is one.
	PlanFirstRound(leagueID string, plan Plan) error
	// CloseRound keeps a round's results together with the plan of the next, unless the
	// round is closed already.
	CloseRound(leagueID string, round int, results []Result, next Plan) error
	// Plans are in the order of their rounds.
	Plans(ctx context.Context, leagueID string) ([]Plan, error)
	ClosedRounds(ctx context.Context, leagueID string) ([][]Result, error)
	Matches(ctx context.Context, query history.Query) (matches []history.Match, more bool, err error)
	// MatchesByID returns the matches of those of the rooms that have finished.
	MatchesByID(ctx context.Context, roomIDs []string) ([]history.Match, error)
	// ListedRooms has, for each of the rooms that is live, whether its match has started. Only
	// a cluster lists its rooms.
	ListedRooms(ctx context.Context, roomIDs []string) (started map[string]bool, err error)
	// Progress counts the league's plans and its finished rooms, whose tags have the prefix.
	Progress(ctx context.Context, leagueID, tagPrefix string) (int, error)

	// AddReplay notes that an aborted match is to be played again, which reopens a finished league.
	AddReplay(leagueID, matchID string) error
	// Replays lists the ids of those matches, in the order of the requests.
	Replays(ctx context.Context, leagueID string) ([]string, error)

	// SetFault replaces the player's fault in that match. One with no cause removes it.
	SetFault(leagueID string, fault Fault) error
	Faults(ctx context.Context, leagueID string) ([]Fault, error)
	// LeagueFaultReports returns what runners have reported in the league's rooms: for one
	// player, or for all if playerID is empty.
	LeagueFaultReports(ctx context.Context, leagueID, playerID string) ([]wsproto.FaultReport, error)
}

// Opening is the room options that choose how a match starts.
type Opening map[string]json.RawMessage

// Plan is what was decided as a round began. It is stored as JSON before any of the round's
// rooms is made, so that a restart cannot decide otherwise. Players go by their numbers.
type Plan struct {
	Round int `json:"round"`
	// Pairings are the rounds that this plan adds to the schedule: its own in a Swiss, and
	// all of them in a round robin of three seats or more. Other schedules are derived.
	Pairings []Pairing `json:"pairings,omitempty"`
	// Seeds is in the first plan of a knockout, the best first.
	Seeds []int `json:"seeds,omitempty"`
	// Walkovers says who forfeits the round without a room being made, and why.
	Walkovers map[int]Participation `json:"walkovers,omitempty"`
}

// Pairing is who sits where in one round, and who sits it out.
type Pairing struct {
	Tables [][]int `json:"tables"`
	Byes   []int   `json:"byes,omitempty"`
}
