package engine_test

import (
	"fmt"
	"log"
	"math/rand/v2"
	"time"

	"github.com/parlor/parlor/engine"
)

// nim is a heap from which the seats take 1 to 3 stones. Taking the last one wins.
type nim struct {
	Stones int `json:"stones"`
	Next   int `json:"next"`
}

type take struct {
	Count int `json:"count"`
}

func (n *nim) Turn() engine.Turn { return engine.TurnOf(n.Next) }

func (n *nim) View() any { return n }

func (n *nim) Legal(int) []take { return []take{{1}, {2}, {3}}[:min(3, n.Stones)] }

func (n *nim) Apply(step *engine.Step, seat int, action take) error {
	if most := min(3, n.Stones); action.Count < 1 || action.Count > most {
		return engine.Reject(engine.CodeOutOfRange, "take from 1 to %d stones", most)
	}
	n.Stones, n.Next = n.Stones-action.Count, 1-seat
	if n.Stones == 0 {
		step.Finish(engine.Win(seat, "last_stone"))
	}
	return nil
}

func ExampleDefine() {
	game := engine.Define(engine.Info{
		ID: "nim", Name: "Nim", Version: "1",
		MinSeats: 2, MaxSeats: 2,
		Options: []engine.Option{{Name: "stones", Default: 5, Min: 1, Max: 100, Integer: true}},
	}, func(_ *engine.Step, setup engine.Setup) *nim {
		return &nim{Stones: setup.Options.Int("stones")}
	})

	// The rest is what the server does with a game.
	setup := engine.Setup{Players: []string{"first", "second"}, Options: game.Info().Defaults()}
	match, _, err := game.Start(setup, engine.Seed{}, time.Time{})
	if err != nil {
		log.Fatal(err)
	}
	for _, action := range []string{`{"count":3}`, `{}`, `{"count":3}`, `{"count":2}`} {
		seat := match.Status().Turn.Seats[0]
		if _, err := match.Apply(engine.Input{Kind: engine.InputAction, Seat: seat, Action: []byte(action)}); err != nil {
			fmt.Println(err)
		} else if view, err := match.View(engine.Spectator); err == nil {
			fmt.Println(string(view))
		}
	}
	result := match.Status().Result
	fmt.Println(result.Winners, result.Reason)
	// Output:
	// {"stones":2,"next":1}
	// ACTION_INVALID: the action lacks count
	// ACTION_OUT_OF_RANGE: take from 1 to 2 stones
	// {"stones":0,"next":0}
	// [1] last_stone
}

// A strategy that is set in [engine.Info] plays as the house's strong bot.
func ExampleNewStrategy() {
	leaveMultipleOfFour := engine.NewStrategy(func(view nim, _ int, legal []take, random *rand.Rand) take {
		if count := view.Stones % 4; count > 0 {
			return take{count}
		}
		return legal[random.IntN(len(legal))]
	})

	prompt := engine.Prompt{View: []byte(`{"stones":6}`), Legal: []byte(`[{"count":1},{"count":2},{"count":3}]`)}
	action, err := leaveMultipleOfFour(prompt, rand.New(rand.NewPCG(1, 2)))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(string(action))
	// Output: {"count":2}
}
