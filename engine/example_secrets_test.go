package engine_test

import (
	"fmt"
	"log"
	"time"

	"github.com/parlor/parlor/engine"
)

// pennies is matching pennies: both seats choose at once, in secret, and seat 0
// wins if they choose alike.
type pennies struct {
	Coins [2]*coin `json:"coins"`
}

type coin struct {
	Heads bool `json:"heads"`
}

func (p *pennies) Turn() (turn engine.Turn) {
	for seat, chosen := range p.Coins {
		if chosen == nil {
			turn.Seats = append(turn.Seats, seat)
		}
	}
	return turn
}

func (p *pennies) Legal(int) []coin { return []coin{{Heads: true}, {Heads: false}} }

func (p *pennies) Apply(step *engine.Step, seat int, action coin) error {
	p.Coins[seat] = &action
	switch other := p.Coins[1-seat]; {
	case other == nil:
	case *other == action:
		step.Finish(engine.Win(0, "alike"))
	default:
		step.Finish(engine.Win(1, "unlike"))
	}
	return nil
}

func (p *pennies) View() any { return map[string][]int{"waitingFor": p.Turn().Seats} }

func (p *pennies) SeatView(seat int) any { return map[string]*coin{"yours": p.Coins[seat]} }

func (p *pennies) Disguise(step *engine.Step, viewer int) {
	for seat, chosen := range p.Coins {
		if seat != viewer && chosen != nil {
			chosen.Heads = step.Rand().IntN(2) == 0
		}
	}
}

func ExampleSecretive() {
	game := engine.Define(
		engine.Info{ID: "pennies", Name: "Matching pennies", Version: "1", MinSeats: 2, MaxSeats: 2},
		func(*engine.Step, engine.Setup) *pennies { return new(pennies) },
	)

	match, _, err := game.Start(engine.Setup{Players: []string{"first", "second"}}, engine.Seed{}, time.Time{})
	if err != nil {
		log.Fatal(err)
	}
	outcome, err := match.Apply(engine.Input{Kind: engine.InputAction, Seat: 0, Action: []byte(`{"heads":true}`)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("the move is shown as", string(outcome.Events[0].Move.Shown))
	for _, viewer := range []int{engine.Spectator, 0, 1} {
		view, err := match.View(viewer)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(viewer, "sees", string(view))
	}
	// Output:
	// the move is shown as {}
	// -1 sees {"waitingFor":[1]}
	// 0 sees {"yours":{"heads":true}}
	// 1 sees {"yours":null}
}
