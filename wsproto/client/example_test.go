package client_test

import (
	"context"
	"fmt"
	"log"
	"net/http/httptest"
	"os"

	"github.com/parlor/parlor"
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
