// Go-bot plays one match of tic-tac-toe with the SDK.
//
//	go run ./examples/go-bot -name my-bot                # the first time
//	PARLOR_KEY=ak_live_… go run ./examples/go-bot        # after that
package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"os"
	"slices"

	"github.com/parlor/parlor/wsproto/client"
)

// choose takes the centre if it can, then a corner, then an edge.
func choose(_ context.Context, turn client.Turn) (any, error) {
	type action struct {
		Position int `json:"position"`
	}
	legal := make([]action, len(turn.LegalActions))
	for i, data := range turn.LegalActions {
		if err := json.Unmarshal(data, &legal[i]); err != nil {
			return nil, err
		}
	}
	worth := [9]int{1, 0, 1, 0, 2, 0, 1, 0, 1}
	return slices.MaxFunc(legal, func(a, b action) int { return worth[a.Position] - worth[b.Position] }), nil
}

func main() {
	server := flag.String("server", "http://127.0.0.1:3000", "the server's URL")
	name := flag.String("name", "go-bot", "the name to register, unless PARLOR_KEY is set")
	against := flag.String("against", "house:random", "the player to challenge")
	flag.Parse()
	if err := play(context.Background(), *server, *name, *against); err != nil {
		log.Fatal(err)
	}
}

func play(ctx context.Context, server, name, against string) error {
	player := client.Client{Server: server, Key: os.Getenv("PARLOR_KEY")}
	if player.Key == "" {
		if err := player.Register(ctx, name); err != nil {
			return err
		}
		fmt.Printf("registered; next time, set PARLOR_KEY=%s\n", player.Key)
	}
	session, err := player.Connect(ctx, client.Bot{Choose: choose, Games: []string{"tic_tac_toe"}})
	if err != nil {
		return err
	}
	defer session.Close()

	// Or wait for a stranger: session.Queue(ctx, "tic_tac_toe").
	result, err := session.Challenge(ctx, "tic_tac_toe", nil, session.PlayerID(), against)
	if err != nil {
		return err
	}
	fmt.Printf("match over (%s), winners: %v\n", result.Reason, result.WinnerIDs)
	return nil
}
