package rps

import (
	"math/rand/v2"
	"slices"
)

// A cue picks one move out of the rounds so far, or "" if there are too few. The
// strategy models the opponent as having a habit: always playing the move that lies
// 0, 1 or 2 steps after the cue's move in the cycle of moves.
type cue func(past []round, opponent int) move

var cues = []cue{
	func([]round, int) move { return moves[0] },                                  // a favourite move
	func(past []round, opponent int) move { return moveOf(past, opponent, 1) },   // a cycle
	func(past []round, opponent int) move { return moveOf(past, opponent, 2) },   // an alternation
	func(past []round, opponent int) move { return moveOf(past, 1-opponent, 1) }, // an answer to us
}

func moveOf(past []round, seat, roundsAgo int) move {
	if len(past) < roundsAgo {
		return ""
	}
	return past[len(past)-roundsAgo].Plays[seat].Move
}

// exploitHabits predicts the opponent's move from the habit that fits their past
// moves best, and throws what beats it. If no habit fits better than random play
// would, it guesses.
func exploitHabits(v view, seat int, _ []action, random *rand.Rand) action {
	opponent := 1 - seat
	likeliest, bestFit := moves, 0
	for _, cue := range cues {
		next := cue(v.Rounds, opponent)
		if next == "" {
			continue
		}
		for _, fit := range cue.fits(v.Rounds, opponent) {
			if fit > bestFit {
				likeliest, bestFit = []move{next}, fit
			} else if fit == bestFit && fit > 0 {
				likeliest = append(likeliest, next)
			}
			next = next.counter()
		}
	}
	prediction := likeliest[random.IntN(len(likeliest))]
	return action{Type: typeThrow, Move: prediction.counter(), Prediction: &prediction}
}

// fits scores the cue's three habits, indexed by their number of steps. A habit
// gains 2 for each round that it predicts and loses 1 for each other, so that
// against random play its expected score is 0.
func (c cue) fits(rounds []round, opponent int) (fits [3]int) {
	for i, r := range rounds {
		from, to := slices.Index(moves, c(rounds[:i], opponent)), slices.Index(moves, r.Plays[opponent].Move)
		if from < 0 || to < 0 {
			continue
		}
		for steps := range fits {
			if (from+steps)%len(moves) == to {
				fits[steps] += 2
			} else {
				fits[steps]--
			}
		}
	}
	return fits
}
