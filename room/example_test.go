package room_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/tictactoe"
	"github.com/parlor/parlor/room"
)

// This opens a room in memory, plays a match in it, and follows it as a spectator.
func Example() {
	ctx := context.Background()
	games := new(engine.Registry)
	if err := games.Add(tictactoe.Game); err != nil {
		log.Fatal(err)
	}
	hub := room.NewHub(room.Config{Games: games})
	defer hub.Close(ctx)

	players := []room.Seat{{PlayerID: "crosses"}, {PlayerID: "noughts"}}
	feed, err := hub.Create(ctx, room.Spec{GameID: "tic_tac_toe", Players: players})
	if err != nil {
		log.Fatal(err)
	}

	// Each player gets ready, and then they take turns.
	send := func(verb room.Verb, player room.Seat, action []byte) {
		command := room.Command{Verb: verb, RoomID: feed.Header().ID, PlayerID: player.PlayerID}
		command.Action = action
		if _, err := hub.Do(ctx, command); err != nil {
			log.Fatal(err)
		}
	}
	go func() {
		for _, player := range players {
			send(room.Ready, player, nil)
		}
		for turn, position := range []int{0, 3, 1, 4, 2} {
			send(room.Act, players[turn%2], fmt.Appendf(nil, `{"position":%d}`, position))
		}
	}()

	// Next waits for events, and ends with io.EOF after the result.
	for seen := 0; ; {
		events, err := feed.Next(ctx, room.Spectator, seen)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			log.Fatal(err)
		}
		for _, event := range events {
			fmt.Println(event.Sequence, event.Type)
			seen = event.Sequence
		}
	}
	fmt.Println(*feed.State().Result.WinnerID, "won")

	// Output:
	// 1 room_created
	// 2 player_ready
	// 3 player_ready
	// 4 match_started
	// 5 turn_started
	// 6 action_applied
	// 7 turn_started
	// 8 action_applied
	// 9 turn_started
	// 10 action_applied
	// 11 turn_started
	// 12 action_applied
	// 13 turn_started
	// 14 action_applied
	// 15 match_result
	// crosses won
}
