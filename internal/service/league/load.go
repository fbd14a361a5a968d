package league

import (
	"cmp"
	"context"
	"slices"

	"github.com/parlor/parlor/internal/service/history"
)

// stored is what the store has of a league that has started, beside its entrants.
type stored struct {
	closed [][]Result
	plans  []Plan
	// replays lists the aborted matches that are to be played again.
	replays []string
	// finished has, by room id, the results of the round under way and of the replays.
	finished map[string]*Result
}

// load reads everything that the standings depend on.
func (s *Service) load(ctx context.Context, id string) (*Report, error) {
	league, err := s.store.League(ctx, id)
	if err != nil {
		return nil, err
	}
	closed, err := s.store.ClosedRounds(ctx, id)
	if err != nil {
		return nil, err
	}
	return s.loadAfter(ctx, league, closed)
}

// loadAfter reads the rest. It needs no transaction: nothing that is stored after the
// start ever changes, and each part is read after those that refer to it.
func (s *Service) loadAfter(ctx context.Context, league League, closed [][]Result) (*Report, error) {
	report := &Report{League: league, Rounds: []Round{}, stored: stored{closed: closed, finished: make(map[string]*Result)}}
	var err error
	if league.Status != Open {
		err = s.loadPlay(ctx, league.ID, &report.stored)
	}
	if err != nil {
		return nil, err
	}
	report.Entrants, err = s.store.Entrants(ctx, league.ID)
	if err != nil {
		return nil, err
	}
	if league.Status != Open {
		report.layOut()
	}
	report.rank()
	return report, nil
}

func (s *Service) loadPlay(ctx context.Context, id string, into *stored) (err error) {
	into.plans, err = s.store.Plans(ctx, id)
	if err != nil {
		return err
	}
	into.replays, err = s.store.Replays(ctx, id)
	if err != nil {
		return err
	}
	tags := []string{roundTag(id, len(into.closed)+1)}
	if len(into.replays) > 0 {
		tags = append(tags, replayTag(id))
	}
	for _, tag := range tags {
		matches, _, err := s.store.Matches(ctx, history.Query{Tag: tag, Limit: maxMatches})
		if err != nil {
			return err
		}
		for _, match := range matches {
			into.finished[match.RoomID] = resultOf(match)
		}
	}
	return nil
}

// layOut makes the rounds, with all the results that there are.
func (r *Report) layOut() {
	r.playerIDs = make(map[int]string, len(r.Entrants))
	for _, entrant := range r.Entrants {
		r.playerIDs[entrant.Number] = entrant.PlayerID
	}
	if r.lacksFirstPlan() {
		return
	}
	if r.Format == Knockout {
		r.layOutKnockout()
	} else {
		r.layOutSchedule()
	}
	if r.Status == Running {
		r.CurrentRound = min(len(r.closed)+1, len(r.Rounds))
	}
}

func (r *Report) layOutSchedule() {
	pairings := r.pairings()
	for _, pairing := range pairings {
		r.addRound(pairing)
	}
	// A Swiss with no round under way has ended, even if a replay has it running again.
	if r.Format == Swiss && len(r.closed) < len(pairings) {
		r.RoundCount = r.swissRounds(len(pairings[0].Tables)*r.Seats + len(pairings[0].Byes))
	} else {
		r.RoundCount = len(pairings)
	}
}

func (r *Report) addRound(pairing Pairing) {
	round := Round{Number: len(r.Rounds) + 1, Byes: r.idsOf(pairing.Byes), Matches: make([]Match, 0, len(pairing.Tables))}
	// A closed round lists its results in the order of its matches, without the replays.
	var listed []Result
	if round.Number <= len(r.closed) {
		listed = r.closed[round.Number-1]
	}
	for i, table := range pairing.Tables {
		for match, more := newMatch(round.Number, i+1, 1, r.idsOf(table)), true; more; {
			var result *Result
			switch {
			case match.request > 0:
				result = r.finished[roomID(r.ID, match.ID)]
			case len(listed) > 0:
				result, listed = &listed[0], listed[1:]
			case round.Number == len(r.closed)+1:
				result = cmp.Or(r.walkover(round.Number, table), r.finished[roomID(r.ID, match.ID)])
			}
			if result != nil {
				match.settle(r.ID, result)
			}
			var next Match
			next, more = r.sequel(match)
			match.PlayedOn = more
			round.Matches, match = append(round.Matches, match), next
		}
	}
	r.Rounds = append(r.Rounds, round)
}

// walkover returns the result of a table at which somebody forfeits at once, or nil.
func (r *Report) walkover(round int, table []int) *Result {
	i := slices.IndexFunc(r.plans, func(plan Plan) bool { return plan.Round == round })
	if i < 0 {
		return nil
	}
	away := make([]Participation, len(table))
	for seat, number := range table {
		away[seat] = r.plans[i].Walkovers[number]
	}
	result := forfeitBy(away)
	if result != nil {
		result.Walkover = true
	}
	return result
}

// sequel returns the match of the same pairing that follows one, if any does.
func (r *Report) sequel(match Match) (next Match, ok bool) {
	undecided := match.result != nil && match.WinnerID == nil && !match.Technical()
	switch {
	case r.Format == Knockout && undecided && match.ordinal < r.MaxTieMatches:
		next = newMatch(match.round, match.table, match.ordinal+1, slices.Clone(match.Players))
		next.earlierDraws = match.earlierDraws
		if !match.Cancelled {
			slices.Reverse(next.Players)
			next.earlierDraws++
		}
		return next, true
	case match.Cancelled && slices.Contains(r.replays, match.ID):
		next = newMatch(match.round, match.table, match.ordinal+1, match.Players)
		next.request = slices.Index(r.replays, match.ID) + 1
		return next, true
	default:
		return Match{}, false
	}
}

func (r *Report) idsOf(numbers []int) []string {
	ids := make([]string, len(numbers))
	for i, number := range numbers {
		ids[i] = r.playerIDs[number]
	}
	return ids
}
