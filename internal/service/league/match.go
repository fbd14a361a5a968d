package league

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
)

// Round is a set of matches that are played at once. Players are named by id.
type Round struct {
	Number  int      `json:"round"`
	Byes    []string `json:"byes"`
	Matches []Match  `json:"matches"`
}

// Scheduled is the status of a match that has no room yet.
const Scheduled wsproto.Status = "scheduled"

// Match is one meeting. Its lists are by seat.
type Match struct {
	// ID is like R2M1. Further matches of the same pairing are R2M1.2 and so on.
	ID string `json:"matchId"`
	// RoomID is nil until there is a room.
	RoomID   *string           `json:"roomId"`
	Players  []string          `json:"players"`
	Status   wsproto.Status    `json:"status"`
	WinnerID *string           `json:"winnerId"`
	Reason   *string           `json:"reason"`
	Outcomes []history.Outcome `json:"outcomes,omitempty"`
	Points   []int             `json:"points,omitempty"`
	// Cancelled marks an aborted match, which counts for nobody.
	Cancelled bool `json:"cancelled,omitempty"`
	// Walkover marks a match that was forfeited at once, and never had a room.
	Walkover bool `json:"walkover,omitempty"`
	// PlayedOn marks a match that was drawn or aborted, and that another of the same pairing follows.
	PlayedOn bool `json:"playedOn,omitempty"`
	// Forfeits says why each player who lost technically did so.
	Forfeits []Fault `json:"forfeits,omitempty"`
	// OtherFaults are those that a runner reported for a player who has not forfeited.
	OtherFaults []Fault `json:"otherFaults,omitempty"`

	// round and table place the pairing, and ordinal the match within it. All count from 1.
	round, table, ordinal int
	// earlierDraws counts the drawn matches before this one in a knockout's tie.
	earlierDraws int
	// request orders the matches that the organiser had played again, from 1. It is 0 for any other.
	request int
	result  *Result
}

func newMatch(round, table, ordinal int, players []string) Match {
	id := fmt.Sprintf("R%dM%d", round, table)
	if ordinal > 1 {
		id += fmt.Sprint(".", ordinal)
	}
	return Match{ID: id, Players: players, Status: Scheduled, round: round, table: table, ordinal: ordinal}
}

// Technical reports whether the match ended in a forfeit.
func (m Match) Technical() bool {
	return m.result != nil && slices.ContainsFunc(m.result.Seats, func(seat SeatResult) bool { return seat.Forfeited })
}

func (m *Match) settle(leagueID string, result *Result) {
	m.result, m.Status, m.Reason = result, wsproto.StatusFinished, &result.Reason
	m.Points, m.Cancelled, m.Walkover = result.points(), result.cancelled(), result.Walkover
	if !result.Walkover {
		m.RoomID = new(roomID(leagueID, m.ID))
	}
	m.Outcomes = make([]history.Outcome, len(result.Seats))
	for seat := range m.Outcomes {
		m.Outcomes[seat] = result.Seats[seat].Outcome
	}
	if seat := slices.Index(m.Outcomes, history.Win); seat >= 0 && !slices.Contains(m.Outcomes[seat+1:], history.Win) {
		m.WinnerID = &m.Players[seat]
	}
}

// roomID derives a match's room id, so that the hub refuses to make a second room for it.
func roomID(leagueID, matchID string) string {
	sum := sha256.Sum256([]byte("league/" + leagueID + "/" + matchID))
	return hex.EncodeToString(sum[:16])
}

func tagPrefix(leagueID string) string { return "league/" + leagueID + "/" }

func roundTag(leagueID string, round int) string { return fmt.Sprint(tagPrefix(leagueID), round) }

// replayTag is that of all the matches that the organiser had played again. Their rounds
// may be closed, so their results are always read from their rooms.
func replayTag(leagueID string) string { return tagPrefix(leagueID) + "replays" }
