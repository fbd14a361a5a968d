package client_test

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

func TestChooseIsToldTheTurnAndItsDeadline(t *testing.T) {
	inBubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		var turns []client.Turn
		var left []time.Duration
		session := connect(t, server.Register("ada"), client.Bot{Choose: func(ctx context.Context, turn client.Turn) (any, error) {
			deadline, _ := ctx.Deadline()
			turns, left = append(turns, turn), append(left, time.Until(deadline))
			<-time.After(2 * time.Second)
			return turn.LegalActions[0], nil
		}})
		options := object{"clock": object{"initialSec": 600, "incrementSec": 1}, "series": object{"games": 2}}
		result, err := session.Challenge(t.Context(), "tic_tac_toe", options, "house:random", session.PlayerID())
		require.NoError(t, err)

		first, last := turns[0], turns[len(turns)-1]
		assert.Equal(t, client.Room{RoomID: result.RoomID, GameID: "tic_tac_toe", Seat: 1}, first.Room)
		assert.Len(t, first.LegalActions, 8)
		assert.JSONEq(t, string(first.State), string(first.Private))
		assert.Equal(t, 2, first.Options.Series.Games)
		assert.Equal(t, []time.Duration{600 * time.Second, 599 * time.Second}, left[:2])
		assert.Equal(t, []wsproto.Seconds{602, 599}, turns[1].Clocks)
		assert.Equal(t, first.Players[0].Side, last.Players[1].Side, "the sides have swapped")
		assert.NotEqual(t, first.Players[1].Side, last.Players[1].Side)
	})
}

func TestRejectedActionIsChosenAgain(t *testing.T) {
	inBubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		var codes []string
		answers := []any{object{"position": 99}, "no object"}
		session := connect(t, server.Register("ada"), client.Bot{Choose: func(_ context.Context, turn client.Turn) (any, error) {
			if len(answers) > 0 {
				answer := answers[0]
				answers = answers[1:]
				return answer, nil
			}
			for _, rejection := range turn.Rejections {
				codes = append(codes, rejection.Code)
			}
			return turn.LegalActions[0], nil
		}})
		result, err := session.Challenge(t.Context(), "tic_tac_toe", nil, "ada", "house:random")
		require.NoError(t, err)
		assert.Empty(t, result.ForfeitedSeats)
		assert.Equal(t, []string{"ACTION_OUT_OF_RANGE", "ACTION_INVALID"}, codes)
	})
}

func TestTurnThatGetsNoGoodAnswerTimesOut(t *testing.T) {
	for name, c := range map[string]struct {
		answer any
		calls  int
	}{"always illegal": {object{"position": 99}, 10}, "nil": {nil, 1}} {
		t.Run(name, func(t *testing.T) {
			inBubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
				calls := 0
				session := connect(t, server.Register("ada"), client.Bot{Choose: func(context.Context, client.Turn) (any, error) {
					calls++
					return c.answer, nil
				}})
				result, err := session.Challenge(t.Context(), "tic_tac_toe", nil, "ada", "house:random")
				require.NoError(t, err)
				assert.Equal(t, "timeout", result.Reason)
				assert.Equal(t, c.calls, calls)
			})
		})
	}
}

func TestSimultaneousTurnsAndPauses(t *testing.T) {
	inBubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		const salt = "0123456789abcdef"
		phases := make([][]string, 2)
		player := func(move string, thinking time.Duration) client.Bot {
			return client.Bot{Accept: acceptAll, Choose: func(ctx context.Context, turn client.Turn) (any, error) {
				<-time.After(thinking)
				assert.NoError(t, ctx.Err(), "the other seat's move does not end this one's turn")
				phases[turn.Seat] = append(phases[turn.Seat], turn.Phase)
				if turn.Phase == "reveal" {
					return object{"type": "reveal", "move": move, "salt": salt}, nil
				}
				return object{"type": "commit", "hash": fmt.Sprintf("%x", sha256.Sum256([]byte(move+":"+salt)))}, nil
			}}
		}
		connect(t, server.Register("bob"), player("ROCK", 0))
		ada := connect(t, server.Register("ada"), player("PAPER", time.Second))
		result, err := ada.Challenge(t.Context(), "rps", object{"winScore": 2}, "ada", "bob")
		require.NoError(t, err)
		synctest.Wait()
		assert.Equal(t, []int{2, 0}, result.Scores)
		twoRounds := []string{"commit", "reveal", "commit", "reveal"}
		assert.Equal(t, [][]string{twoRounds, twoRounds}, phases)
	})
}

func TestLongThoughtHoldsUpNoOtherRoomAndEndsWithItsTurn(t *testing.T) {
	inBubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada, bob, events := server.Register("ada"), server.Register("bob"), newJournal(t)
		interrupted := make(chan error, 1)
		session := connect(t, ada, client.Bot{OnEvent: events.note, Choose: func(ctx context.Context, turn client.Turn) (any, error) {
			if turn.GameID != "gomoku" {
				return turn.LegalActions[0], nil
			}
			<-ctx.Done()
			interrupted <- ctx.Err()
			return nil, ctx.Err()
		}})
		slow := ada.CreateRoom("gomoku", object{"turnSec": 3600}, ada.ID, bob.ID)
		bob.Post("/api/rooms/"+slow+"/ready", nil).Want(200)
		pass(3 * time.Minute)
		_, err := session.Challenge(t.Context(), "tic_tac_toe", nil, "ada", "house:random")
		require.NoError(t, err)
		events.result()
		assert.Empty(t, interrupted)

		bob.Post("/api/rooms/"+slow+"/resign", nil).Want(200)
		assert.ErrorIs(t, <-interrupted, context.Canceled)
		assert.Equal(t, ada.ID, events.result().Text("winnerId"))
	})
}

func TestTurnIsChosenAgainWhenARestartMovesItsDeadline(t *testing.T) {
	inBubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada, events := server.Register("ada"), newJournal(t)
		var left []time.Duration
		connect(t, ada, client.Bot{OnEvent: events.note, Choose: func(ctx context.Context, turn client.Turn) (any, error) {
			deadline, _ := ctx.Deadline()
			left = append(left, time.Until(deadline))
			if len(left) == 1 {
				<-ctx.Done()
				return nil, ctx.Err()
			}
			return turn.LegalActions[0], nil
		}})
		roomID := ada.CreateRoom("tic_tac_toe", nil, ada.ID, "house:random")
		synctest.Wait()
		server.Stop()
		pass(time.Minute)
		server.Restart()

		assert.False(t, events.result().Get("forfeitedSeats").Exists())
		assert.Len(t, events.payloads(roomID, wsproto.TypeClockReset), 1)
		assert.InDelta(t, 30, left[1].Seconds(), 3.1, "all of the turn, less one wait to reconnect")
	})
}

func TestErrorFromChooseEndsTheSession(t *testing.T) {
	inBubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		broken := errors.New("the model is missing")
		session := connect(t, server.Register("ada"), client.Bot{Choose: func(context.Context, client.Turn) (any, error) { return nil, broken }})
		_, err := session.Challenge(t.Context(), "tic_tac_toe", nil, "ada", "house:random")
		assert.ErrorIs(t, err, broken)
		assert.ErrorIs(t, session.Wait(), broken)
	})
}
