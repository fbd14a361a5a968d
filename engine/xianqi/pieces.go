package xianqi

import "slices"

// piece is a kind of card, and an index into pieces.
type piece int

const (
	redShi piece = iota
	blackShi
	redXiang
	blackXiang
	redMa
	blackMa
	redChe
	redGou
	blackChe
	blackGou
	redNiu
	blackNiu
	pieceKinds
)

// pieces is sorted by descending power, and then by name.
var pieces = [pieceKinds]struct {
	name  string
	power int
}{
	{"R_SHI", 9}, {"B_SHI", 8}, {"R_XIANG", 7}, {"B_XIANG", 6}, {"R_MA", 5}, {"B_MA", 4},
	{"R_CHE", 3}, {"R_GOU", 3}, {"B_CHE", 2}, {"B_GOU", 2}, {"R_NIU", 1}, {"B_NIU", 0},
}

var deck = pile{2, 2, 2, 2, 2, 2, 2, 1, 2, 1, 3, 3}

func pieceNamed(name string) (piece, bool) {
	for p := range pieceKinds {
		if pieces[p].name == name {
			return p, true
		}
	}
	return 0, false
}

// pile counts cards by piece.
type pile [pieceKinds]int8

func pileOf(list ...piece) (p pile) {
	for _, card := range list {
		p[card]++
	}
	return p
}

func (p pile) size() (n int) {
	for _, count := range p {
		n += int(count)
	}
	return n
}

func (p pile) holds(other pile) bool {
	for i := range p {
		if p[i] < other[i] {
			return false
		}
	}
	return true
}

func (p pile) plus(other pile) pile {
	for i := range p {
		p[i] += other[i]
	}
	return p
}

func (p pile) minus(other pile) pile {
	for i := range p {
		p[i] -= other[i]
	}
	return p
}

// black reports a hand with no shi and no xiang, which voids the deal.
func (p pile) black() bool { return p[redShi]+p[blackShi]+p[redXiang]+p[blackXiang] == 0 }

// spread lists the pile's cards, with one entry for each card.
func (p pile) spread() (list []piece) {
	for kind, count := range p {
		for range count {
			list = append(list, piece(kind))
		}
	}
	return list
}

// choices lists the distinct ways to take n cards, from the weakest up.
func (p pile) choices(n int) (all []pile) {
	var extend func(chosen pile, weakest piece)
	extend = func(chosen pile, weakest piece) {
		if chosen.size() == n {
			all = append(all, chosen)
			return
		}
		for kind := weakest; kind >= 0; kind-- {
			if chosen[kind] < p[kind] {
				extend(chosen.plus(pileOf(kind)), kind)
			}
		}
	}
	extend(pile{}, pieceKinds-1)
	return all
}

// cardCount is an entry of a card list on the wire.
type cardCount struct {
	Type  string `json:"type"`
	Count int    `json:"count"`
}

func (p pile) list() (list []cardCount) {
	for kind, count := range p {
		if count > 0 {
			list = append(list, cardCount{pieces[kind].name, int(count)})
		}
	}
	return list
}

func (p pile) counts() map[string]int8 {
	counts := map[string]int8{}
	for kind, count := range p {
		if count > 0 {
			counts[pieces[kind].name] = count
		}
	}
	return counts
}

// combo is a single, pair or triple that may be played face up.
type combo struct {
	Cards pile `json:"cards"`
	Power int  `json:"power"`
}

// combos lists every combo, sorted by size, then descending power, then name.
// Clients depend on this order, since it decides each action_idx.
var combos = func() []combo {
	var singles, pairs []combo
	for p := range pieceKinds {
		singles = append(singles, combo{pileOf(p), pieces[p].power})
		if deck[p] >= 2 {
			pairs = append(pairs, combo{pileOf(p, p), pieces[p].power})
		}
	}
	dogs := []combo{{pileOf(redGou, blackGou), 10}}
	triples := []combo{{pile{redNiu: 3}, 11}, {pile{blackNiu: 3}, 10}}
	return slices.Concat(singles, dogs, pairs, triples)
}()

func (c combo) beats(other combo) bool {
	return c.Power > other.Power && c.Cards.size() == other.Cards.size()
}

func (p pile) canBeat(top combo) bool {
	return slices.ContainsFunc(combos, func(c combo) bool { return c.beats(top) && p.holds(c.Cards) })
}
