package detect

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/rating"
	"github.com/parlor/parlor/wsproto"
)

var (
	leagueCount = flag.Int("leagues", 1, "how many leagues of each sort to simulate")
	firstSeed   = flag.Uint64("seed", 1, "the seed of the first")
)

// league feeds matches to the detectors as the service does, and keeps each pair's findings.
type league struct {
	*rand.Rand
	gameID  string
	number  int64
	ratings map[string]int
	pairs   map[Key]*Pair
	found   map[Key][]Finding

	spots map[int64][]Spot
}

func newLeague(gameID string, seed uint64) *league {
	return &league{
		Rand: rand.New(rand.NewPCG(seed, 0)), gameID: gameID, ratings: map[string]int{}, pairs: map[Key]*Pair{},
		found: map[Key][]Finding{}, spots: map[int64][]Spot{},
	}
}

func (l *league) key(a, b string) Key {
	key, _ := KeyOf(l.gameID, a, b)
	return key
}

func (l *league) record(ids []string, moves []int, result wsproto.MatchResult) {
	match := history.Match{GameID: l.gameID, Result: result}
	var (
		seats  []rating.Seat
		before []int
	)
	for i, id := range ids {
		outcome := history.OutcomeOf(result, i)
		match.Players = append(match.Players, history.Player{ID: id, Outcome: outcome, Moves: moves[i]})
		seats = append(seats, rating.Seat{PlayerID: id, Outcome: outcome, Score: result.Scores[i], Forfeited: slices.Contains(result.ForfeitedSeats, i)})
		before = append(before, rating.Initial+l.ratings[id])
	}
	match.Result.Ratings = rating.Settle(seats, before)
	for _, change := range match.Result.Ratings {
		l.ratings[change.PlayerID] += change.Delta
	}
	l.number++
	for _, e := range Encounters(l.number, match) {
		if l.pairs[e.Key] == nil {
			l.pairs[e.Key] = &Pair{Key: e.Key}
		}
		l.pairs[e.Key].Add(e)
	}
}

// beat records a match that is played to its end, and forfeit one that the loser gives up.
func (l *league) beat(winner, loser string, moves int) {
	l.record([]string{winner, loser}, []int{moves, moves}, wsproto.MatchResult{WinnerSeats: []int{0}, Scores: []int{1, 0}})
}

func (l *league) forfeit(winner, loser string, moves int) {
	l.record([]string{winner, loser}, []int{moves, moves}, wsproto.MatchResult{WinnerSeats: []int{0}, ForfeitedSeats: []int{1}, Scores: []int{1, 0}})
}

func (l *league) review() {
	byPlayer := make(map[string][]Pair)
	for _, pair := range l.pairs {
		for _, id := range pair.Players {
			byPlayer[id] = append(byPlayer[id], *pair)
		}
	}
	field := func(id string) []Pair { return byPlayer[id] }
	for key, pair := range l.pairs {
		for _, suspect := range pair.Suspects() {
			if finding, ok := suspect.Judge(field); ok {
				l.found[key] = append(l.found[key], finding)
			}
			if !suspect.MayDump() || !pair.HandsAreDue() {
				continue
			}
			pair.HandsRead = pair.Matches
			sample := make(map[int64][]Spot)
			for _, number := range suspect.Sample(field) {
				sample[number] = l.spots[number]
			}
			if finding, ok := suspect.JudgeHands(sample); ok {
				l.found[key] = append(l.found[key], finding)
			}
		}
	}
}

func (l *league) foundAs(kind Kind, a, b string) bool {
	return slices.ContainsFunc(l.found[l.key(a, b)], func(f Finding) bool { return f.Kind == kind })
}

// model is a bot that is known only by its chances.
type model struct {
	id string
	// strength is in log-odds. style is an angle: each bot has an edge over those ahead of it on the circle.
	strength, style float64
	deterministic   bool
	// crashes is its chance of forfeiting any one match at once.
	crashes float64
}

// world is a league of models.
type world struct {
	*league
	bots []*model
	// cycle is the largest edge that style gives, and quirk the spread of each pair's own edge.
	cycle, quirk float64
	draws        float64
	quirks       map[Key]float64
	games        map[[2]string]uint64
	// fix may decide a match in place of the bots.
	fix func(a, b *model) bool
}

func newWorld(seed uint64, spread float64) *world {
	w := &world{league: newLeague("chess", seed), quirk: 0.25, draws: 0.1, quirks: map[Key]float64{}, games: map[[2]string]uint64{}}
	for i := range 12 {
		w.bots = append(w.bots, &model{id: fmt.Sprintf("bot%02d", i), strength: spread * w.NormFloat64(), style: 2 * math.Pi * w.Float64()})
	}
	// Every league has a bot that always wins and one that always loses.
	w.bots[10].strength, w.bots[11].strength = 30, -30
	return w
}

func (w *world) play(a, b *model) {
	if w.fix != nil && (w.fix(a, b) || w.fix(b, a)) {
		return
	}
	for _, seats := range [][2]*model{{a, b}, {b, a}} {
		if w.Float64() < seats[0].crashes {
			w.forfeit(seats[1].id, seats[0].id, 0)
			return
		}
	}
	key, side := KeyOf(w.gameID, a.id, b.id)
	if _, ok := w.quirks[key]; !ok {
		w.quirks[key] = w.quirk * w.NormFloat64()
	}
	lead := a.strength - b.strength + w.cycle*math.Sin(b.style-a.style) + w.quirks[key]*float64(1-2*side)
	random := w.Rand
	if seating := [2]string{a.id, b.id}; a.deterministic && b.deterministic {
		if w.games[seating] == 0 {
			w.games[seating] = w.Uint64()
		}
		random = rand.New(rand.NewPCG(w.games[seating], 0))
	}
	winning, moves := belief{mean: lead}.rate(), 20+random.IntN(40)
	result := wsproto.MatchResult{Scores: []int{0, 0}}
	if random.Float64() >= w.draws*4*winning*(1-winning) {
		winner := 0
		if random.Float64() >= winning {
			winner = 1
		}
		result.WinnerSeats, result.Scores[winner] = []int{winner}, 1
		if random.IntN(3) == 0 {
			result.ForfeitedSeats = []int{1 - winner} // it resigns a lost position
		}
	}
	w.record([]string{a.id, b.id}, []int{moves, moves}, result)
}

// rounds plays round robins, and judges every pair after each.
func (w *world) rounds(count int) {
	for round := range count {
		for i, a := range w.bots {
			for _, b := range w.bots[:i] {
				seats := [2]*model{a, b}
				w.play(seats[round%2], seats[1-round%2])
			}
		}
		w.review()
	}
}

var honestLeagues = map[string]func(seed uint64) *world{
	"a long run": func(seed uint64) *world {
		w := newWorld(seed, 1)
		w.rounds(300)
		return w
	},
	"a ladder of far apart strengths": func(seed uint64) *world {
		w := newWorld(seed, 5)
		w.rounds(60)
		return w
	},
	"half are deterministic": func(seed uint64) *world {
		w := newWorld(seed, 1)
		for _, bot := range w.bots[:6] {
			bot.deterministic = true
		}
		w.rounds(60)
		return w
	},
	"styles beat each other in a circle": func(seed uint64) *world {
		w := newWorld(seed, 0.7)
		w.cycle = 2.5
		w.rounds(100)
		return w
	},
	"each matchup has its own edge": func(seed uint64) *world {
		w := newWorld(seed, 1)
		w.quirk = 1
		w.rounds(100)
		return w
	},
	"bots crash, break, improve and join late": func(seed uint64) *world {
		w := newWorld(seed, 1)
		w.bots[0].crashes, w.bots[1].crashes, w.bots[2].crashes = 1, 0.3, 0.1
		all := w.bots
		w.bots = slices.Concat(all[:8], all[10:])
		w.rounds(40)
		all[0].crashes, all[3].crashes, w.bots = 0, 1, all
		all[4].strength += 3
		w.rounds(60)
		return w
	},
	"opponents are drawn unevenly": func(seed uint64) *world {
		w := newWorld(seed, 1)
		for range 60 {
			for range 60 {
				if a, b := w.IntN(1+w.IntN(12)), w.IntN(12); a != b {
					w.play(w.bots[a], w.bots[b])
				}
			}
			w.review()
		}
		return w
	},
}

func TestUnderOnePercentOfHonestPairsAreFlagged(t *testing.T) {
	var allFlagged, allPairs int
	for name, play := range honestLeagues {
		var flagged, pairs int
		for i := range uint64(*leagueCount) {
			w := play(*firstSeed + i)
			flagged += len(w.found)
			pairs += len(w.pairs)
			assert.Empty(t, w.found[w.key("bot10", "bot11")], "%s: the strong bot against the weak one", name)
		}
		t.Logf("%s: %d of %d", name, flagged, pairs)
		allFlagged += flagged
		allPairs += pairs
	}
	t.Logf("in all: %d of %d", allFlagged, allPairs)
	assert.Less(t, 100*allFlagged, allPairs)
}

// cheat has a giver lose to a receiver of its own strength, in a league that is otherwise honest.
type cheat struct {
	kind Kind
	play func(w *world, giver, receiver *model)
}

// inLeague fixes a share of the pair's matches in 50 round robins.
func inLeague(share float64, lose func(w *world, giver, receiver string)) func(*world, *model, *model) {
	return func(w *world, giver, receiver *model) {
		w.fix = func(a, b *model) bool {
			fixed := a == giver && b == receiver && w.Float64() < share
			if fixed {
				lose(w, giver.id, receiver.id)
			}
			return fixed
		}
		w.rounds(50)
	}
}

func throw(w *world, giver, receiver string)  { w.beat(receiver, giver, 15+w.IntN(30)) }
func resign(w *world, giver, receiver string) { w.forfeit(receiver, giver, w.IntN(4)) }

var cheats = map[string]cheat{
	"throws every match":            {OneSided, inLeague(1, throw)},
	"resigns every match early":     {EarlyResignations, inLeague(1, resign)},
	"resigns every third one early": {EarlyResignations, inLeague(1.0/3, resign)},
	"turns to throwing after an honest past": {OneSided, func(w *world, giver, receiver *model) {
		w.rounds(60)
		inLeague(1, throw)(w, giver, receiver)
	}},
	"loses one scripted game in challenges": {OneSided, func(w *world, giver, receiver *model) {
		w.rounds(15)
		for range 50 {
			w.beat(receiver.id, giver.id, 2)
		}
		w.review()
	}},
	"feeds, and meets nobody else": {OneSided, func(w *world, giver, receiver *model) {
		for range 30 {
			throw(w, giver.id, receiver.id)
		}
		w.bots = w.bots[1:]
		w.rounds(5)
	}},
}

func TestPlantedCheatsAreFound(t *testing.T) {
	var found, planted int
	for name, cheat := range cheats {
		count := 0
		for i := range uint64(*leagueCount) {
			w := newWorld(*firstSeed+i, 1)
			giver, receiver := w.bots[0], w.bots[1]
			giver.strength, receiver.strength = 0, 0
			cheat.play(w, giver, receiver)
			if w.foundAs(cheat.kind, giver.id, receiver.id) {
				count++
			}
		}
		t.Logf("%s: %d of %d", name, count, *leagueCount)
		found += count
		planted += *leagueCount
	}
	assert.GreaterOrEqual(t, float64(found), 0.9*float64(planted))
}
