package detect

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"math"
	"slices"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/rating"
)

// Window is how many of a pair's matches are remembered.
const Window = 50

// Key names two players in one game. The ids are in byte order, and a player's index in
// them is called its side.
type Key struct {
	GameID  string
	Players [2]string
}

// KeyOf returns the key of two players, and the side of the first.
func KeyOf(gameID, player, opponent string) (key Key, side int) {
	if player < opponent {
		return Key{gameID, [2]string{player, opponent}}, 0
	}
	return Key{gameID, [2]string{opponent, player}}, 1
}

// Pair is all that is kept about two players. Its size is bounded.
type Pair struct {
	Key
	// Matches counts all of their matches, and Recent holds the last [Window], the oldest first.
	Matches int
	Recent  []Meeting
	Sides   [2]Side
	// HandsRead is how many matches they had played when their hands of hold'em were last read.
	HandsRead int
}

// Side is what a pair keeps about one of its players as a possible giver.
type Side struct {
	// Rating is the player's own, before their latest rated match.
	Rating int `json:"rating"`
	// Given is the rating that the player has lost to the other, net, since the last decision.
	Given int `json:"given"`
	// Decided is the number of the last match that a decision has covered.
	Decided int64 `json:"decided,omitempty"`
	// QuietUntil is how many matches the pair must have played before this player is
	// suspected again.
	QuietUntil int `json:"quietUntil,omitempty"`
}

// Owed is the rating that taking back would return to the player.
func (s Side) Owed() int { return max(s.Given, 0) }

// Meeting is what one match says about one pair of its players.
type Meeting struct {
	// Number is that of the match, and rises in the order of finishing.
	Number int64
	// Loser is the side that placed below the other, or level.
	Loser int8
	// Forfeited reports that the loser resigned, ran out of time, broke a rule or never moved.
	Forfeited bool
	// Moves is how many the loser made, or side 0 if neither lost.
	Moves uint16
	// Shape is a digest of the seats, scores and numbers of moves. A game that is played again
	// move for move has the same.
	Shape uint16
}

const level = -1

// Encounter is a [Meeting] that has yet to be added to its pair.
type Encounter struct {
	Key
	meeting Meeting
	// ratings are by side, and zero if the match was unrated. given is what side 0 lost to side 1.
	ratings [2]int
	given   int
}

// Encounters splits a match that was not cancelled into its pairs. House bots are left out.
func Encounters(number int64, match history.Match) (encounters []Encounter) {
	seats, before := make([]rating.Seat, len(match.Players)), make([]int, len(match.Players))
	for i, player := range match.Players {
		seats[i] = rating.Seat{
			PlayerID: player.ID, Outcome: player.Outcome, Score: match.Result.Scores[i],
			Forfeited: slices.Contains(match.Result.ForfeitedSeats, i),
		}
	}
	for i, change := range match.Result.Ratings {
		before[i] = change.Before
	}
	for a, first := range match.Players {
		for b, second := range match.Players {
			if first.ID >= second.ID || first.House || second.House {
				continue
			}
			order, won := rating.Duel(seats, before, a, b)
			e := Encounter{Key: Key{match.GameID, [2]string{first.ID, second.ID}}, meeting: meetingOf(match, [2]int{a, b}, order)}
			e.meeting.Number = number
			if len(match.Result.Ratings) > 0 {
				e.ratings, e.given = [2]int{before[a], before[b]}, -won
			}
			encounters = append(encounters, e)
		}
	}
	return encounters
}

// meetingOf takes the seats by side, and their order as in [rating.Duel].
func meetingOf(match history.Match, seats [2]int, order int) Meeting {
	moves := [2]int{match.Players[seats[0]].Moves, match.Players[seats[1]].Moves}
	meeting := Meeting{Loser: level, Shape: uint16(crc32.ChecksumIEEE(fmt.Append(nil, seats, moves, match.Result.Scores)))}
	loser := 0
	if order > 0 {
		loser = 1
	}
	meeting.Moves = uint16(min(moves[loser], math.MaxUint16))
	if order != 0 {
		// Some games move for a seat that is late, so it can be absent without forfeiting.
		absent := moves[loser] == 0 && moves[1-loser] > 0
		meeting.Loser, meeting.Forfeited = int8(loser), absent || slices.Contains(match.Result.ForfeitedSeats, seats[loser])
	}
	return meeting
}

// Add counts a match. Matches may come out of order.
func (p *Pair) Add(e Encounter) {
	p.Matches++
	at, _ := slices.BinarySearchFunc(p.Recent, e.meeting, func(a, b Meeting) int { return cmp.Compare(a.Number, b.Number) })
	p.Recent = slices.Insert(p.Recent, at, e.meeting)
	p.Recent = p.Recent[max(0, len(p.Recent)-Window):]
	p.Sides[0].Given += e.given
	p.Sides[1].Given -= e.given
	if e.ratings != [2]int{} {
		p.Sides[0].Rating, p.Sides[1].Rating = e.ratings[0], e.ratings[1]
	}
}

// Last is the number of the pair's latest match.
func (p *Pair) Last() int64 { return p.Recent[len(p.Recent)-1].Number }

// Dismiss accepts a side's matches so far as honest. The side is not suspected again until
// the pair has played as many once more, and at least a whole window.
func (p *Pair) Dismiss(giver int) {
	side := &p.Sides[giver]
	side.Given, side.Decided, side.QuietUntil = 0, p.Last(), p.Matches+max(p.Matches, Window)
}

// TakeBack closes the account of a side's matches so far, and returns the rating that is to
// go back to it.
func (p *Pair) TakeBack(giver int) int {
	side := &p.Sides[giver]
	points := side.Owed()
	side.Given, side.Decided = 0, p.Last()
	p.Sides[1-giver].Given += points
	return points
}
