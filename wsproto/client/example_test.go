package client_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

// Two bots meet in the queue, and each takes the first free cell.
func Example() {
	ctx := context.Background()
	url, stop := startServer(ctx) // or "http://127.0.0.1:3000", where "parlor serve" listens
	defer stop()

	firstCell := client.Bot{Choose: func(_ context.Context, turn client.Turn) (any, error) {
		return turn.LegalActions[0], nil
	}}
	outcomes := make(chan string)
	for _, name := range []string{"ada", "bob"} {
		player := client.Client{Server: url}
		check(player.Register(ctx, name))
		session, err := player.Connect(ctx, firstCell)
		check(err)
		defer session.Close()
		go func() {
			result, err := session.Queue(ctx, "tic_tac_toe")
			check(err)
			outcomes <- fmt.Sprint("winning seats: ", result.WinnerSeats)
		}()
	}
	fmt.Println(<-outcomes)
	fmt.Println(<-outcomes)
	// Output:
	// winning seats: [0]
	// winning seats: [0]
}

// A bot reads the view into a type of its own, and answers with one.
func ExampleSession_Challenge() {
	ctx := context.Background()
	url, stop := startServer(ctx)
	defer stop()

	type view struct {
		Board [3][3]string `json:"board"`
	}
	type action struct {
		Position int `json:"position"`
	}
	centreFirst := client.Bot{Choose: func(_ context.Context, turn client.Turn) (any, error) {
		var seen view
		if err := json.Unmarshal(turn.State, &seen); err != nil {
			return nil, err
		}
		if seen.Board[1][1] == "" {
			fmt.Println("taking the centre as", turn.Players[turn.Seat].Role)
			return action{Position: 4}, nil
		}
		return turn.LegalActions[0], nil
	}}

	player := client.Client{Server: url}
	check(player.Register(ctx, "ada"))
	session, err := player.Connect(ctx, centreFirst)
	check(err)
	defer session.Close()
	result, err := session.Challenge(ctx, "tic_tac_toe", map[string]any{"turnSec": 60}, "ada", "house:strong")
	check(err)
	fmt.Println("beat perfect play:", slices.Contains(result.WinnerIDs, session.PlayerID()))
	// Output:
	// taking the centre as X
	// beat perfect play: false
}

func ExampleClient_Call() {
	ctx := context.Background()
	url, stop := startServer(ctx)
	defer stop()

	visitor := client.Client{Server: url}
	var data struct {
		Game struct{ MinPlayers, MaxPlayers int }
	}
	check(visitor.Call(ctx, http.MethodGet, "/api/games/texas_holdem/meta", nil, &data))
	fmt.Println(data.Game.MinPlayers, "to", data.Game.MaxPlayers)

	err := visitor.Call(ctx, http.MethodGet, "/api/games/croquet/meta", nil, &data)
	fmt.Println(wsproto.CodeOf(err))
	// Output:
	// 2 to 6
	// GAME_NOT_FOUND
}

func startServer(ctx context.Context) (url string, stop func()) {
	data, err := os.MkdirTemp("", "parlor")
	check(err)
	server, err := parlor.New(ctx, parlor.Config{Data: data})
	check(err)
	web := httptest.NewServer(server)
	return web.URL, func() {
		check(server.Close(ctx))
		web.Close()
		check(os.RemoveAll(data))
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
