package league

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
)

// Report is a whole league at one moment.
type Report struct {
	League
	// CurrentRound is the one being played, or 0 unless the league is running.
	CurrentRound int `json:"currentRound"`
	// Rounds is empty while the league is open.
	Rounds    []Round    `json:"rounds"`
	Standings []Standing `json:"standings"`
	Entrants  []Entrant  `json:"-"`
}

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
	ID string `json:"matchId"`
	// RoomID is nil until there is a room.
	RoomID   *string           `json:"roomId"`
	Players  [2]string         `json:"players"`
	Status   wsproto.Status    `json:"status"`
	WinnerID *string           `json:"winnerId"`
	Reason   *string           `json:"reason"`
	Outcomes []history.Outcome `json:"outcomes,omitempty"`
	Points   []int             `json:"points,omitempty"`
	// Cancelled marks an aborted match, which counts for neither player.
	Cancelled bool `json:"cancelled,omitempty"`
	// Forfeits says why each player who lost technically did so.
	Forfeits []Fault `json:"forfeits,omitempty"`

	result *Result
}

// Technical reports whether the match ended in a forfeit.
func (m Match) Technical() bool {
	return m.result != nil && (m.result.Seats[0].Forfeited || m.result.Seats[1].Forfeited)
}

// roomID derives a match's room id, so that the hub refuses to make a second room for it.
func roomID(leagueID, matchID string) string {
	sum := sha256.Sum256([]byte("league/" + leagueID + "/" + matchID))
	return hex.EncodeToString(sum[:16])
}

func roundTag(leagueID string, round int) string { return fmt.Sprintf("league/%s/%d", leagueID, round) }

// Report returns a league as the viewer may see it.
func (s *Service) Report(ctx context.Context, id string, viewer Viewer) (*Report, error) {
	report, err := s.load(ctx, id)
	if err != nil {
		return nil, err
	}
	faults, err := s.store.Faults(ctx, id)
	if err != nil {
		return nil, err
	}
	report.explainForfeits(faults, viewer)
	if report.CurrentRound > 0 {
		s.findRooms(ctx, id, report.Rounds[report.CurrentRound-1].Matches)
	}
	return report, nil
}

// load reads everything that the standings depend on. It needs no transaction: the
// entrants are final once the league has started, and a closed round never changes.
func (s *Service) load(ctx context.Context, id string) (*Report, error) {
	league, err := s.store.League(ctx, id)
	if err != nil {
		return nil, err
	}
	report := &Report{League: league, Rounds: []Round{}}
	report.Entrants, err = s.store.Entrants(ctx, id)
	if err != nil {
		return nil, err
	}
	if league.Status != Open {
		report.Rounds = planRounds(report.Entrants, league.Cycles)
		if err := s.loadResults(ctx, report); err != nil {
			return nil, err
		}
	}
	report.Standings = rank(report.Entrants, report.Rounds)
	return report, nil
}

func planRounds(entrants []Entrant, cycles int) (rounds []Round) {
	for i, plan := range schedule(len(entrants), cycles) {
		round := Round{Number: i + 1, Byes: []string{}}
		for _, bye := range plan.byes {
			round.Byes = append(round.Byes, entrants[bye].PlayerID)
		}
		for j, pair := range plan.pairings {
			round.Matches = append(round.Matches, Match{
				ID: fmt.Sprintf("R%dM%d", i+1, j+1), Status: Scheduled,
				Players: [2]string{entrants[pair[0]].PlayerID, entrants[pair[1]].PlayerID},
			})
		}
		rounds = append(rounds, round)
	}
	return rounds
}

func (s *Service) loadResults(ctx context.Context, report *Report) error {
	closed, err := s.store.ClosedRounds(ctx, report.ID)
	if err != nil {
		return err
	}
	for i, results := range closed {
		for j := range results {
			report.Rounds[i].Matches[j].settle(report.ID, &results[j])
		}
	}
	if len(closed) == len(report.Rounds) {
		return nil
	}
	report.CurrentRound = len(closed) + 1
	return s.collect(ctx, report.ID, report.Rounds[len(closed)])
}

// collect settles those of a round's matches whose rooms have finished.
func (s *Service) collect(ctx context.Context, leagueID string, round Round) error {
	finished, _, err := s.store.Matches(ctx, history.Query{Tag: roundTag(leagueID, round.Number), Limit: len(round.Matches)})
	for i := range round.Matches {
		id := roomID(leagueID, round.Matches[i].ID)
		if j := slices.IndexFunc(finished, func(m history.Match) bool { return m.RoomID == id }); j >= 0 {
			round.Matches[i].settle(leagueID, resultOf(finished[j]))
		}
	}
	return err
}

func (m *Match) settle(leagueID string, result *Result) {
	m.result, m.RoomID, m.Status, m.Reason = result, new(roomID(leagueID, m.ID)), wsproto.StatusFinished, &result.Reason
	m.Outcomes = []history.Outcome{result.Seats[0].Outcome, result.Seats[1].Outcome}
	m.Points = []int{Points(m.Outcomes[0]), Points(m.Outcomes[1])}
	m.Cancelled = m.Outcomes[0] == history.Cancelled
	if seat := slices.Index(m.Outcomes, history.Win); seat >= 0 && m.Outcomes[1-seat] != history.Win {
		m.WinnerID = &m.Players[seat]
	}
}

// findRooms marks the matches that are under way.
func (s *Service) findRooms(ctx context.Context, leagueID string, matches []Match) {
	for i := range matches {
		match := &matches[i]
		if match.result != nil {
			continue
		}
		// A room that has just finished stays active here, in step with the standings.
		if feed, err := s.hub.Feed(ctx, roomID(leagueID, match.ID)); err == nil {
			match.RoomID, match.Status = new(feed.Header().ID), wsproto.StatusActive
			if feed.Status() == wsproto.StatusWaiting {
				match.Status = wsproto.StatusWaiting
			}
		}
	}
}

func (r *Report) explainForfeits(faults []Fault, viewer Viewer) {
	noted := make(map[[2]string]Fault, len(faults))
	for _, fault := range faults {
		if !viewer.organises(r.League) && viewer.PlayerID != fault.PlayerID {
			fault.Detail = ""
		}
		noted[[2]string{fault.MatchID, fault.PlayerID}] = fault
	}
	for _, round := range r.Rounds {
		for i := range round.Matches {
			match := &round.Matches[i]
			for seat, id := range match.Players {
				if match.result == nil || !match.result.Seats[seat].Forfeited {
					continue
				}
				fault, ok := noted[[2]string{match.ID, id}]
				if !ok {
					fault = match.result.plainFault()
					fault.PlayerID = id
				}
				match.Forfeits = append(match.Forfeits, fault)
			}
		}
	}
}
