// Package cards holds what card games share: the French deck, dealing, and a
// result in which the most chips win.
package cards

import "strings"

// Card is a suit and a rank, such as "S3" or "H10", or a joker. Only a valid card
// has a rank and a suit.
type Card string

// The jokers.
const (
	BlackJoker Card = "BJ"
	RedJoker   Card = "RJ"
)

// Rank is a card's number, or one of the ranks above ten.
type Rank int

// The ranks that have a name.
const (
	Jack Rank = 11 + iota
	Queen
	King
	Ace
)

const (
	suits = "SHCD"
	// rankInitials has each rank's first character at the index of that rank.
	rankInitials = "--234567891JQKA"
)

var deck = func() (deck []Card) {
	for rank := range strings.FieldsSeq("2 3 4 5 6 7 8 9 10 J Q K A") {
		for _, suit := range suits {
			deck = append(deck, Card(string(suit)+rank))
		}
	}
	return deck
}()

// Rank is from 2 to [Ace]. A joker has none.
func (c Card) Rank() Rank { return Rank(strings.IndexByte(rankInitials, c[1])) }

// Suit is from 0 to 3, in the order S H C D. A joker has none.
func (c Card) Suit() int { return strings.IndexByte(suits, c[0]) }
