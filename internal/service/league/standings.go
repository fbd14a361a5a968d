package league

import (
	"cmp"
	"math"
	"slices"

	"github.com/parlor/parlor/internal/contest"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
)

// Record counts outcomes.
type Record struct {
	Wins   int `json:"wins"`
	Draws  int `json:"draws"`
	Losses int `json:"losses"`
}

func (r *Record) add(outcome history.Outcome) {
	switch outcome {
	case history.Win:
		r.Wins++
	case history.Draw:
		r.Draws++
	default:
		r.Losses++
	}
}

func (r Record) points() int { return r.Wins*Points(history.Win) + r.Draws*Points(history.Draw) }

// Standing is a player's row in the table, with its statistics.
type Standing struct {
	// Rank is unique. Tied marks players whom only their ids put in order, and SharedRank
	// is then the first of their ranks.
	Rank       int           `json:"rank"`
	Tied       bool          `json:"tied"`
	SharedRank int           `json:"sharedRank"`
	PlayerID   string        `json:"playerId"`
	Alias      string        `json:"alias"`
	Name       string        `json:"name"`
	Status     Participation `json:"status"`
	Played     int           `json:"played"`
	Record
	Points int `json:"points"`
	// Buchholz is the sum of the opponents' points, in a Swiss.
	Buchholz *int `json:"buchholz,omitempty"`
	// Performance is nil until the player has finished a match in which there was play.
	Performance *Performance `json:"performance"`

	WinRate  float64 `json:"winRate"`
	DrawRate float64 `json:"drawRate"`
	LossRate float64 `json:"lossRate"`
	// TechnicalLosses are those of Losses that were forfeits.
	TechnicalLosses int `json:"technicalLosses"`
	// AvgResponseSec is the time per move, and nil before the first.
	AvgResponseSec *float64       `json:"avgResponseSec"`
	Choices        map[string]int `json:"choices"`
	// Opponents is keyed by player id. It says who placed above whom.
	Opponents map[string]Record `json:"opponents"`
	// PointsByRound has nil for a bye that earns nothing, and for a match that is to come or was aborted.
	PointsByRound []*int `json:"pointsByRound"`

	number   int
	moves    int
	thinking wsproto.Seconds
	// misses counts the matches running that the player has missed, from the round returnedIn on.
	misses, returnedIn int
	// knownAs is the id that the player sees in its own protocol.
	knownAs string
	// progress is how far the player has got in a knockout.
	progress int
	// headToHead is the points taken from those who have as many points, and the same buchholz.
	buchholz, headToHead int
}

// Performance is a rating in Elo points above the league's average, with its 95% interval.
type Performance struct {
	Rating int `json:"rating"`
	Low    int `json:"low"`
	High   int `json:"high"`
}

// rank makes the table after the matches that have a result. It leaves out performances.
func (r *Report) rank() {
	table := make([]Standing, len(r.Entrants))
	byID := make(map[string]*Standing, len(table))
	for i, entrant := range r.Entrants {
		table[i] = newStanding(entrant, len(r.Rounds))
		byID[entrant.PlayerID] = &table[i]
	}
	r.countResults(byID)
	r.countProgress(byID)
	for _, s := range byID {
		s.average()
		if s.Status == Playing && s.misses >= missesForAbsence {
			s.Status = Absent
		}
		if r.Format == Swiss {
			for id, record := range s.Opponents {
				s.buchholz += byID[id].Points * (record.Wins + record.Draws + record.Losses)
			}
			s.Buchholz = new(s.buchholz)
		}
	}
	for _, s := range byID {
		for id, record := range s.Opponents {
			if compareScores(s, byID[id]) == 0 {
				s.headToHead += record.points()
			}
		}
	}
	compare := compareMerit
	if r.Format == Knockout {
		compare = compareProgress // points would reward a drawn tie, and punish a bye
	}
	slices.SortFunc(table, func(a, b Standing) int { return cmp.Or(compare(&a, &b), cmp.Compare(a.knownAs, b.knownAs)) })
	for i := range table {
		table[i].Rank, table[i].SharedRank = i+1, i+1
		if i > 0 && compare(&table[i-1], &table[i]) == 0 {
			table[i-1].Tied, table[i].Tied, table[i].SharedRank = true, true, table[i-1].SharedRank
		}
	}
	r.Standings = table
}

func newStanding(entrant Entrant, rounds int) Standing {
	s := Standing{
		PlayerID: entrant.PlayerID, Alias: entrant.Alias(), Name: entrant.Name, Status: cmp.Or(entrant.Left, Playing),
		Choices: map[string]int{}, Opponents: map[string]Record{}, PointsByRound: make([]*int, rounds),
		number: entrant.Number, returnedIn: entrant.ReturnedIn, knownAs: entrant.PlayerID,
	}
	if entrant.IsCalled() {
		s.knownAs = entrant.Alias()
	}
	return s
}

func compareProgress(a, b *Standing) int { return cmp.Compare(b.progress, a.progress) }

// compareScores is negative if a ranks above b by what comes before their own matches.
func compareScores(a, b *Standing) int {
	return cmp.Or(cmp.Compare(b.Points, a.Points), cmp.Compare(b.buchholz, a.buchholz))
}

// compareMerit is negative if a ranks above b by anything but the alphabet.
func compareMerit(a, b *Standing) int {
	return cmp.Or(
		compareScores(a, b),
		cmp.Compare(b.headToHead, a.headToHead),
		cmp.Compare(b.Wins*max(a.Played, 1), a.Wins*max(b.Played, 1)), // win rates, exactly
		cmp.Compare(b.Wins, a.Wins),
		cmp.Compare(a.Draws, b.Draws),
	)
}

func (r *Report) countResults(byID map[string]*Standing) {
	for _, round := range r.Rounds {
		if r.Format == Swiss {
			for _, id := range round.Byes {
				byID[id].earn(round.Number, byePoints(r.Seats))
			}
		}
		for _, match := range round.Matches {
			if match.result != nil && !match.Cancelled {
				for seat, id := range match.Players {
					byID[id].count(round.Number, match, seat)
				}
			}
		}
	}
}

// countProgress puts a player who has won a tie above one who is playing it, and that one
// above one who has lost it.
func (r *Report) countProgress(byID map[string]*Standing) {
	for _, ties := range r.Bracket {
		for _, tie := range ties {
			for _, id := range tie.Players {
				switch s := byID[id]; {
				case tie.WinnerID == nil:
				case *tie.WinnerID == id:
					s.progress += 2
				case s.Status == Playing:
					s.Status = Eliminated
					fallthrough
				default:
					s.progress--
				}
			}
		}
	}
}

func (s *Standing) earn(round, points int) {
	s.Points += points
	if earlier := s.PointsByRound[round-1]; earlier != nil {
		points += *earlier
	}
	s.PointsByRound[round-1] = &points
}

func (s *Standing) count(round int, match Match, seat int) {
	own := match.result.Seats[seat]
	s.add(own.Outcome)
	s.Played++
	s.earn(round, match.Points[seat])
	s.countOpponents(match, seat)
	s.moves += own.Moves
	s.thinking += own.ThinkingSec
	if own.Forfeited {
		s.TechnicalLosses++
	}
	if own.Choice != "" {
		s.Choices[own.Choice]++
	}
	came := match.result.Played || !own.Forfeited || match.result.Reason != wsproto.ReasonNoShow
	switch {
	case own.Missed && round >= s.returnedIn:
		s.misses++
	case came && !match.Walkover:
		s.misses = 0
	}
}

func (s *Standing) countOpponents(match Match, seat int) {
	outcome := match.result.outcome()
	for other, id := range match.Players {
		taken, opposed := outcome.Against(seat, other)
		if !opposed {
			continue
		}
		record := s.Opponents[id]
		switch {
		case taken < 0.5 || outcome[seat].Forfeited:
			record.Losses++
		case taken > 0.5:
			record.Wins++
		default:
			record.Draws++
		}
		s.Opponents[id] = record
	}
}

func (s *Standing) average() {
	per := func(total float64, count int) float64 { return math.Round(total/float64(max(count, 1))*1e4) / 1e4 }
	s.WinRate, s.DrawRate, s.LossRate = per(float64(s.Wins), s.Played), per(float64(s.Draws), s.Played), per(float64(s.Losses), s.Played)
	if s.moves > 0 {
		s.AvgResponseSec = new(per(float64(s.thinking), s.moves))
	}
}

// ratePerformances leaves out the matches that never began, which say nothing of how anybody plays.
func (r *Report) ratePerformances() {
	indexes := make(map[string]int, len(r.Standings))
	for i, standing := range r.Standings {
		indexes[standing.PlayerID] = i
	}
	var observations [][]contest.Duel
	hasPlayed := make([]bool, len(r.Standings))
	for match := range r.matches() {
		if match.result == nil || match.Cancelled || !match.result.Played {
			continue
		}
		players := make([]int, len(match.Players))
		for seat, id := range match.Players {
			players[seat], hasPlayed[indexes[id]] = indexes[id], true
		}
		observations = append(observations, match.result.outcome().Duels(players))
	}
	whole := func(elo float64) int { return int(math.Round(elo)) }
	for i, rating := range contest.FitRatings(len(r.Standings), observations) {
		if hasPlayed[i] {
			r.Standings[i].Performance = &Performance{whole(rating.Value), whole(rating.Low), whole(rating.High)}
		}
	}
}
