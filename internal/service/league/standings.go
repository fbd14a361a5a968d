package league

import (
	"cmp"
	"math"
	"slices"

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
	Rank     int    `json:"rank"`
	PlayerID string `json:"playerId"`
	Alias    string `json:"alias"`
	Name     string `json:"name"`
	Played   int    `json:"played"`
	Record
	Points int `json:"points"`

	WinRate  float64 `json:"winRate"`
	DrawRate float64 `json:"drawRate"`
	LossRate float64 `json:"lossRate"`
	// TechnicalLosses are those of Losses that were forfeits.
	TechnicalLosses int `json:"technicalLosses"`
	// AvgResponseSec is the time per move, and nil before the first.
	AvgResponseSec *float64       `json:"avgResponseSec"`
	Choices        map[string]int `json:"choices"`
	// Opponents is keyed by player id.
	Opponents map[string]Record `json:"opponents"`
	// PointsByRound has nil for a bye, and for a match that is to come or was aborted.
	PointsByRound []*int `json:"pointsByRound"`

	moves    int
	thinking wsproto.Seconds
	// knownAs is the id that the player sees in its own protocol.
	knownAs string
	// headToHead is the points taken from those who have as many points.
	headToHead int
}

// rank returns the table after the matches that have a result.
func rank(entrants []Entrant, rounds []Round) []Standing {
	table := make([]Standing, len(entrants))
	byID := make(map[string]*Standing, len(entrants))
	for i, entrant := range entrants {
		table[i] = Standing{
			PlayerID: entrant.PlayerID, Alias: entrant.Alias(), Name: entrant.Name, knownAs: entrant.PlayerID,
			Choices: map[string]int{}, Opponents: map[string]Record{}, PointsByRound: make([]*int, len(rounds)),
		}
		if entrant.IsCalled() {
			table[i].knownAs = entrant.Alias()
		}
		byID[entrant.PlayerID] = &table[i]
	}
	for i, round := range rounds {
		for _, match := range round.Matches {
			if match.result != nil && !match.Cancelled {
				for seat, id := range match.Players {
					byID[id].count(i, match.Players[1-seat], match.result.Seats[seat])
				}
			}
		}
	}
	for _, s := range byID {
		s.average()
		for id, record := range s.Opponents {
			if byID[id].Points == s.Points {
				s.headToHead += record.points()
			}
		}
	}
	slices.SortFunc(table, func(a, b Standing) int {
		return cmp.Or(
			cmp.Compare(b.Points, a.Points),
			cmp.Compare(b.headToHead, a.headToHead),
			cmp.Compare(b.Wins*max(a.Played, 1), a.Wins*max(b.Played, 1)), // win rates, exactly
			cmp.Compare(b.Wins, a.Wins),
			cmp.Compare(a.Draws, b.Draws),
			cmp.Compare(a.knownAs, b.knownAs),
		)
	})
	for i := range table {
		table[i].Rank = i + 1
	}
	return table
}

func (s *Standing) count(roundIndex int, opponentID string, seat SeatResult) {
	against := s.Opponents[opponentID]
	against.add(seat.Outcome)
	s.Opponents[opponentID] = against

	s.add(seat.Outcome)
	s.Played++
	s.Points = s.points()
	s.PointsByRound[roundIndex] = new(Points(seat.Outcome))
	s.moves += seat.Moves
	s.thinking += seat.ThinkingSec
	if seat.Forfeited {
		s.TechnicalLosses++
	}
	if seat.Choice != "" {
		s.Choices[seat.Choice]++
	}
}

func (s *Standing) average() {
	per := func(total float64, count int) float64 { return math.Round(total/float64(max(count, 1))*1e4) / 1e4 }
	s.WinRate, s.DrawRate, s.LossRate = per(float64(s.Wins), s.Played), per(float64(s.Draws), s.Played), per(float64(s.Losses), s.Played)
	if s.moves > 0 {
		s.AvgResponseSec = new(per(float64(s.thinking), s.moves))
	}
}
