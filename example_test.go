package parlor_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/engine"
)

// countdown is a game in which the seats take 1 or 2 from a number. Reaching 0 wins.
type countdown struct {
	Left int `json:"left"`
	Seat int `json:"seat"`
}

type take struct {
	Count int `json:"count"`
}

func (c *countdown) Turn() engine.Turn { return engine.TurnOf(c.Seat) }

func (c *countdown) View() any { return c }

func (c *countdown) Legal(int) []take { return []take{{1}, {2}}[:min(2, c.Left)] }

func (c *countdown) Apply(step *engine.Step, seat int, action take) error {
	if most := min(2, c.Left); action.Count < 1 || action.Count > most {
		return engine.Reject(engine.CodeOutOfRange, "take from 1 to %d", most)
	}
	c.Left, c.Seat = c.Left-action.Count, 1-seat
	if c.Left == 0 {
		step.Finish(engine.Win(seat, "reached_zero"))
	}
	return nil
}

var countdownGame = engine.Define(
	engine.Info{ID: "countdown", Name: "Countdown", Version: "1", MinSeats: 2, MaxSeats: 2},
	func(*engine.Step, engine.Setup) *countdown { return &countdown{Left: 4} },
)

// This is the whole main function of a parlor command with one more game.
func ExampleMain() {
	parlor.Main(countdownGame)
}

// A program of your own can serve Parlor beside its other routes. Under a prefix,
// as here, sockets, REST and streams work; the site's pages need the root.
func ExampleNew() {
	data, err := os.MkdirTemp("", "parlor")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(data)

	ctx := context.Background()
	server, err := parlor.New(ctx, parlor.Config{Data: data, Games: []engine.Game{countdownGame}})
	if err != nil {
		log.Fatal(err)
	}
	defer server.Close(ctx)

	mux := http.NewServeMux()
	mux.Handle("/parlor/", http.StripPrefix("/parlor", server))

	// A real program would now call http.ListenAndServe with mux.
	response := httptest.NewRecorder()
	mux.ServeHTTP(response, httptest.NewRequest(http.MethodGet, "/parlor/api/games/countdown/meta", nil))
	var body struct {
		Data struct{ Game struct{ Name string } }
	}
	if err := json.NewDecoder(response.Body).Decode(&body); err != nil {
		log.Fatal(err)
	}
	fmt.Println(response.Code, body.Data.Game.Name)
	// Output: 200 Countdown
}
