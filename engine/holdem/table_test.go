package holdem

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
	"github.com/parlor/parlor/engine/internal/cards"
)

// table is a match whose state the test can read and rig.
type table struct {
	*enginetest.Table
	s *state
}

// sit starts a match of the given number of hands, with blinds of 5 and 10 and a
// seat for each stack.
func sit(t *testing.T, hands int, stacks ...int) table { return sitSeeded(t, 0, hands, stacks...) }

func sitSeeded(t *testing.T, seed uint64, hands int, stacks ...int) table {
	s := &state{terms: terms{5, 10, hands}}
	for _, stack := range stacks {
		s.Players = append(s.Players, player{Stack: stack})
	}
	game := engine.Define(Game.Info(), func(step *engine.Step, _ engine.Setup) *state {
		s.deal(step)
		return s
	})
	return table{enginetest.Start(t, game, len(stacks), enginetest.Config{Seed: seed}), s}
}

// rig sets the cards of a hand that has yet to see a flop.
func (tb table) rig(board []cards.Card, holes ...[]cards.Card) {
	tb.s.Deck = slices.Clone(board)
	for seat, hole := range holes {
		tb.s.Players[seat].Hole = hole
	}
}

// rank gives each seat a pocket pair, such as "A", on a board that helps nobody.
func (tb table) rank(pairs string) {
	var holes [][]cards.Card
	for seat, rank := range strings.Fields(pairs) {
		suits := [2]string{"S", "H"}
		if slices.Index(strings.Fields(pairs), rank) < seat {
			suits = [2]string{"C", "D"}
		}
		holes = append(holes, parse(suits[0]+rank+" "+suits[1]+rank))
	}
	tb.rig(parse("S2 H3 C4 D7 S8"), holes...)
}

// actionOf parses the tests' short form of an action, such as "call" or "raise:40".
func actionOf(word string) action {
	kind, number, _ := strings.Cut(word, ":")
	if amount, err := strconv.Atoi(number); err == nil {
		return action{Type: kind, Amount: &amount}
	}
	return action{Type: kind}
}

// run plays actions in turn, and returns the seats that played them.
func (tb table) run(words string) (seats []int) {
	for word := range strings.FieldsSeq(words) {
		seats = append(seats, tb.s.ToAct)
		tb.Play(tb.s.ToAct, actionOf(word))
	}
	return seats
}

// legal returns the legal actions in the short form of [actionOf].
func (tb table) legal() string {
	var words []string
	for _, a := range tb.s.Legal(tb.s.ToAct) {
		if a.Amount != nil {
			a.Type += ":" + strconv.Itoa(*a.Amount)
		}
		words = append(words, a.Type)
	}
	return strings.Join(words, " ")
}

func (tb table) refuse(word string) string { return tb.Refuse(tb.s.ToAct, actionOf(word)).Code }

func (tb table) view() view { return tb.s.View().(view) }
