package league

import (
	"cmp"
	"context"
	"hash/crc32"
	"slices"

	"github.com/parlor/parlor/internal/contest"
	"github.com/parlor/parlor/internal/service/rating"
)

// This file asks package contest who meets whom. That numbers the players from 0, where a
// league stores its entrants' own numbers.

// derivesSchedule reports whether the schedule follows from the entrants alone.
func (l *League) derivesSchedule() bool { return l.Format == RoundRobin && l.Seats == 2 }

func (r *Report) lacksFirstPlan() bool {
	return r.Status != Open && !r.derivesSchedule() && len(r.plans) == 0
}

// pairings returns the schedule of a round robin or a Swiss, as far as it is known.
func (r *Report) pairings() (pairings []Pairing) {
	if r.derivesSchedule() {
		return r.roundRobin()
	}
	for _, plan := range r.plans {
		pairings = append(pairings, plan.Pairings...)
	}
	return pairings
}

func (r *Report) roundRobin() (pairings []Pairing) {
	numbers := make([]int, len(r.Entrants))
	for i, entrant := range r.Entrants {
		numbers[i] = entrant.Number
	}
	for _, round := range contest.RoundRobin(len(numbers), r.Seats, r.Cycles) {
		pairings = append(pairings, renumbered(round, numbers))
	}
	return pairings
}

// renumbered replaces each player of a round by the number at that index.
func renumbered(round contest.Round, numbers []int) Pairing {
	replace := func(players []int) []int {
		replaced := make([]int, len(players))
		for i, player := range players {
			replaced[i] = numbers[player]
		}
		return replaced
	}
	pairing := Pairing{Byes: replace(round.Byes)}
	for _, table := range round.Tables {
		pairing.Tables = append(pairing.Tables, replace(table))
	}
	return pairing
}

func (s *Service) planFirstRound(ctx context.Context, report *Report) error {
	plan := report.planNextRound(1)
	switch report.Format {
	case RoundRobin:
		plan.Pairings = report.roundRobin()
	case Knockout:
		ratings, err := s.store.EntrantRatings(ctx, report.ID)
		if err != nil {
			return err
		}
		plan.Seeds = seeds(report.Entrants, ratings)
	}
	return s.store.PlanFirstRound(report.ID, plan)
}

// seeds orders entrants by rating, and those with equal ratings by number.
func seeds(entrants []Entrant, ratings map[string]int) []int {
	ratingOf := func(e Entrant) int { return cmp.Or(ratings[e.PlayerID], rating.Initial) }
	seeded := slices.SortedStableFunc(slices.Values(entrants), func(a, b Entrant) int { return cmp.Compare(ratingOf(b), ratingOf(a)) })
	numbers := make([]int, len(seeded))
	for i, entrant := range seeded {
		numbers[i] = entrant.Number
	}
	return numbers
}

// planNextRound is for a league all of whose earlier rounds have their results.
func (r *Report) planNextRound(round int) Plan {
	plan := Plan{Round: round, Walkovers: r.walkovers()}
	if r.Format == Swiss {
		plan.Pairings = r.pairSwiss(round)
	}
	return plan
}

// pairSwiss returns one pairing, or none if the league is over.
func (r *Report) pairSwiss(round int) []Pairing {
	swiss := contest.Swiss{Seats: r.Seats, Scores: make([]int, len(r.Entrants)), Seed: uint64(crc32.ChecksumIEEE([]byte(r.ID)))}
	numbers, indexes := make([]int, len(r.Entrants)), make([]int, r.Entrants[len(r.Entrants)-1].Number+1)
	for i, entrant := range r.Entrants {
		numbers[i], indexes[entrant.Number] = entrant.Number, i
		if entrant.Left == "" {
			swiss.Field = append(swiss.Field, i)
		}
	}
	swiss.RoundsAfter = r.swissRounds(len(swiss.Field)) - round
	if swiss.RoundsAfter < 0 {
		return nil
	}
	for _, standing := range r.Standings {
		swiss.Scores[indexes[standing.number]] = standing.Points
	}
	for _, past := range r.pairings() {
		swiss.Past = append(swiss.Past, contest.Round(renumbered(contest.Round(past), indexes)))
	}
	next, ok := swiss.Pair()
	if !ok {
		return nil
	}
	return []Pairing{renumbered(next, numbers)}
}
