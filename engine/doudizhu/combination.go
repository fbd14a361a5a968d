package doudizhu

import "iter"

// shape is a kind of combination. Its body is a run of consecutive ranks, each
// called a link, with the same number of cards of each. Some shapes add wings:
// extra cards of other ranks, which do not count when two plays are compared.
type shape struct {
	name               string
	width              int8 // cards in a link
	minLinks, maxLinks int
	wings              int  // wings for each link
	wingWidth          int8 // cards in a wing
}

const (
	bomb   = "bomb"
	rocket = "rocket"
)

// shapes lists every kind of combination. A chain's maxLinks follows from two
// limits: it may not go above the ace, and no hand has more than twenty cards.
var shapes = []shape{
	{"single", 1, 1, 1, 0, 0},
	{"pair", 2, 1, 1, 0, 0},
	{"trio", 3, 1, 1, 0, 0},
	{"trio_with_single", 3, 1, 1, 1, 1},
	{"trio_with_pair", 3, 1, 1, 1, 2},
	{"single_chain", 1, 5, 12, 0, 0},
	{"pair_chain", 2, 3, 10, 0, 0},
	{"trio_chain", 3, 2, 6, 0, 0},
	{"plane_with_singles", 3, 2, 5, 1, 1},
	{"plane_with_pairs", 3, 2, 4, 1, 2},
	{"four_with_singles", 4, 1, 1, 2, 1},
	{"four_with_pairs", 4, 1, 1, 2, 2},
	{bomb, 4, 1, 1, 0, 0},
	{rocket, 1, 2, 2, 0, 0},
}

// combination holds what decides whether one play beats another.
type combination struct {
	shape *shape
	links int
	low   rank // the rank of the first link
}

func (c combination) high() rank { return c.low + rank(c.links) - 1 }

func (c combination) size() int {
	return c.links * (int(c.shape.width) + c.shape.wings*int(c.shape.wingWidth))
}

func (c combination) isBombOrRocket() bool { return c.shape.name == bomb || c.shape.name == rocket }

func (c combination) beats(other combination) bool {
	if c.isBombOrRocket() != other.isBombOrRocket() {
		return c.isBombOrRocket()
	}
	// The rocket compares as a bomb whose rank is the black joker.
	alike := c.isBombOrRocket() || c.shape == other.shape && c.links == other.links
	return alike && c.low > other.low
}

// identify names the combination that the cards make. No set of cards makes two.
func identify(play hand) (combination, bool) {
	for c := range play.tally().plays(func(c combination) bool { return c.size() == len(play) }) {
		return c, true
	}
	return combination{}, false
}

// plays yields each way to make a wanted combination from the cards, in the order
// of shapes, then by rank, length and wings.
func (t tally) plays(wanted func(combination) bool) iter.Seq2[combination, tally] {
	return func(yield func(combination, tally) bool) {
		for i := range shapes {
			shape := &shapes[i]
			for low := range ranks {
				for links := shape.minLinks; links <= shape.maxLinks; links++ {
					c := combination{shape, links, low}
					body, ok := t.body(c)
					if !ok {
						break // if this body is not in the cards, no longer one is
					}
					if wanted(c) && !t.addWings(c, body, 0, links*shape.wings, yield) {
						return
					}
				}
			}
		}
	}
}

// body returns the cards of c's body. It reports false if t lacks them, or if those
// ranks may not form a chain.
func (t tally) body(c combination) (body tally, ok bool) {
	if c.shape.name == rocket {
		if c.low != blackJoker {
			return body, false
		}
	} else if c.links > 1 && c.high() > ace {
		return body, false
	}
	for r := c.low; r <= c.high(); r++ {
		if t[r] < c.shape.width {
			return body, false
		}
		body[r] = c.shape.width
	}
	return body, true
}

// addWings yields each way to add the missing number of wings to a play, using
// ranks from lowest up. It returns false once yield has.
func (t tally) addWings(c combination, play tally, lowest rank, missing int, yield func(combination, tally) bool) bool {
	if missing == 0 {
		return yield(c, play)
	}
	for r := lowest; r < ranks; r++ {
		next := play
		next[r] += c.shape.wingWidth
		if next[r] <= t[r] && c.allowsWing(next, r) && !t.addWings(c, next, r, missing-1, yield) {
			return false
		}
	}
	return true
}

// allowsWing reports whether a play may have the wing of rank r that was just added
// to it. These rules ensure that no set of cards can be read as two different
// combinations.
func (c combination) allowsWing(play tally, r rank) bool {
	inBody := c.low <= r && r <= c.high()
	extendsChain := play[r] == 3 && r <= ace && (r == c.low-1 || r == c.high()+1)
	holdsRocket := play[blackJoker] > 0 && play[redJoker] > 0
	return !inBody && !extendsChain && !holdsRocket && play[r] < 4
}
