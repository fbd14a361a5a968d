package league

import (
	"context"
	"iter"
	"slices"
)

// Report is a league at one moment, or an [Excerpt] of it.
type Report struct {
	League
	// CurrentRound is the one being played, or 0 unless the league is running.
	CurrentRound int `json:"currentRound"`
	// Rounds is empty while the league is open. A Swiss or a knockout has those that are paired.
	Rounds    []Round    `json:"rounds"`
	Standings []Standing `json:"standings"`
	// Bracket has the ties of each of a knockout's Rounds.
	Bracket [][]Tie `json:"bracket,omitempty"`
	// Names has, by id, the players whom an excerpt mentions but has no standing for.
	Names    map[string]string `json:"names,omitempty"`
	Entrants []Entrant         `json:"-"`

	stored
	// playerIDs is by entrant number.
	playerIDs map[int]string
}

// Excerpt picks some rows of the standings, with only those players' matches and byes.
// The zero value picks the whole league.
type Excerpt struct {
	// PlayerID picks one player, and leaves out the bracket.
	PlayerID string
	// Limit and Offset pick a page, unless Limit is 0.
	Limit, Offset int
}

// ExcerptAfterChange is what to answer a player who has joined or left: the whole league,
// unless that is large. Otherwise filling a league would cost the square of its size.
func ExcerptAfterChange(league League, playerID string) Excerpt {
	if league.PlayerCount > MaxPlayers {
		return Excerpt{PlayerID: playerID}
	}
	return Excerpt{}
}

// Report returns a league as the viewer may see it. Its lists are shared, and must not be changed.
func (s *Service) Report(ctx context.Context, id string, viewer Viewer, excerpt Excerpt) (*Report, error) {
	whole, err := s.shared(ctx, id)
	if err != nil {
		return nil, err
	}
	report := whole.excerpt(excerpt)
	if err := s.explainForfeits(ctx, report, whole, viewer); err != nil {
		return nil, err
	}
	if err := s.findRooms(ctx, report); err != nil {
		return nil, err
	}
	return report, s.addReportedFaults(ctx, report, viewer)
}

// Standings is [Service.Report] without the rounds and the bracket, which are most of its cost.
func (s *Service) Standings(ctx context.Context, id string) (*Report, error) {
	whole, err := s.shared(ctx, id)
	if err != nil {
		return nil, err
	}
	part := *whole
	part.Rounds, part.Bracket = nil, nil
	return &part, nil
}

// rowsPerRequest is how many matches and standings count as one more request. Copying and
// encoding them takes a few milliseconds.
const rowsPerRequest = 500

// ExtraRequests is how many more requests than one it should count as to read the report.
func (r *Report) ExtraRequests() int { return (r.MatchCount() + len(r.Standings)) / rowsPerRequest }

// MatchCount is the number of matches in the report's rounds, played or not.
func (r *Report) MatchCount() (count int) {
	for _, round := range r.Rounds {
		count += len(round.Matches)
	}
	return count
}

// matches yields every match, in the order of the rounds.
func (r *Report) matches() iter.Seq[*Match] {
	return func(yield func(*Match) bool) {
		for _, round := range r.Rounds {
			for i := range round.Matches {
				if !yield(&round.Matches[i]) {
					return
				}
			}
		}
	}
}

func (r *Report) match(id string) *Match {
	for match := range r.matches() {
		if match.ID == id {
			return match
		}
	}
	return nil
}

// excerpt returns a report whose matches are copies.
func (r *Report) excerpt(wanted Excerpt) *Report {
	part := *r
	switch {
	case wanted.PlayerID != "":
		part.Standings, part.Bracket = []Standing{}, nil
		if i := slices.IndexFunc(r.Standings, func(s Standing) bool { return s.PlayerID == wanted.PlayerID }); i >= 0 {
			part.Standings = r.Standings[i : i+1]
		}
	case wanted.Limit > 0:
		rest := r.Standings[min(wanted.Offset, len(r.Standings)):]
		part.Standings = rest[:min(wanted.Limit, len(rest))]
	}
	picked := make(map[string]bool, len(part.Standings))
	for _, standing := range part.Standings {
		picked[standing.PlayerID] = true
	}
	isPicked := func(id string) bool { return picked[id] }
	part.Rounds = make([]Round, len(r.Rounds))
	for i, round := range r.Rounds {
		kept := Round{Number: round.Number, Matches: []Match{}}
		kept.Byes = slices.DeleteFunc(slices.Clone(round.Byes), func(id string) bool { return !picked[id] })
		for _, match := range round.Matches {
			if slices.ContainsFunc(match.Players, isPicked) {
				kept.Matches = append(kept.Matches, match)
			}
		}
		part.Rounds[i] = kept
	}
	if len(part.Standings) < len(r.Standings) {
		part.nameOthers(picked)
	}
	return &part
}

func (r *Report) nameOthers(picked map[string]bool) {
	mentioned := make(map[string]bool)
	for match := range r.matches() {
		for _, id := range match.Players {
			mentioned[id] = true
		}
	}
	r.Names = make(map[string]string)
	for _, entrant := range r.Entrants {
		if !picked[entrant.PlayerID] && (mentioned[entrant.PlayerID] || r.Bracket != nil) {
			r.Names[entrant.PlayerID] = entrant.Name
		}
	}
}

// unfinished returns the matches without a result, up to the current round.
func (r *Report) unfinished() (matches []*Match) {
	for match := range r.matches() {
		if match.result == nil && match.round <= len(r.closed)+1 {
			matches = append(matches, match)
		}
	}
	return matches
}
