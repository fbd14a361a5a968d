package client_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"sync/atomic"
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

// preparingFor is a Prepare that takes that long.
func preparingFor(needed time.Duration) func(context.Context, client.Room, wsproto.RoomState) error {
	return func(ctx context.Context, _ client.Room, _ wsproto.RoomState) error {
		select {
		case <-time.After(needed):
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func TestPreparationIsNotOnTheClockAndEndsWithTheRoom(t *testing.T) {
	inBubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada := server.Register("ada")
		session := connect(t, ada, client.Bot{Prepare: preparingFor(20 * time.Second)})
		result, err := session.Challenge(t.Context(), "tic_tac_toe", object{"turnSec": 1}, ada.ID, "house:random")
		require.NoError(t, err)
		assert.Empty(t, result.ForfeitedSeats)

		began := time.Now()
		result, err = session.Challenge(t.Context(), "tic_tac_toe", object{"readySec": 5}, ada.ID, "house:random")
		require.NoError(t, err)
		assert.Equal(t, wsproto.ReasonNoShow, result.Reason)
		assert.Less(t, time.Since(began), 6*time.Second)
	})
}

func TestResignationCostsOneMatchAndOtherErrorsTheSession(t *testing.T) {
	inBubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada, broken, prepared := server.Register("ada"), errors.New("no model"), 0
		session := connect(t, ada, client.Bot{
			Prepare: func(context.Context, client.Room, wsproto.RoomState) error {
				prepared++
				return []error{new(client.Resignation), nil, broken}[prepared-1]
			},
			Choose: func(context.Context, client.Turn) (any, error) {
				return nil, &client.Resignation{Fault: &wsproto.Fault{Kind: "not a kind"}}
			},
		})
		for _, reason := range []string{wsproto.ReasonWithdrawn, "resignation"} {
			result, err := session.Challenge(t.Context(), "tic_tac_toe", nil, ada.ID, "house:random")
			require.NoError(t, err)
			assert.Equal(t, reason, result.Reason)
		}
		_, err := session.Challenge(t.Context(), "tic_tac_toe", nil, ada.ID, "house:random")
		assert.ErrorIs(t, err, broken)
	})
}

func TestTurnsCarryEveryEventOnceAndMovesTheirNotes(t *testing.T) {
	inBubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada := server.Register("ada")
		var told []wsproto.Event
		evals := []float64{0.5, math.NaN(), 0, 0, 0}
		session := connect(t, ada, client.Bot{Choose: func(_ context.Context, turn client.Turn) (any, error) {
			told = append(told, turn.Events...)
			assert.Len(t, told, turn.Number)
			eval := evals[0]
			evals = evals[1:]
			return client.Move{Action: turn.LegalActions[0], Note: strings.Repeat("太", 2000), Eval: &eval}, nil
		}})
		_, err := session.Challenge(t.Context(), "tic_tac_toe", nil, ada.ID, "house:random")
		require.NoError(t, err)

		var own []wsproto.Event
		for i, event := range told {
			assert.Equal(t, i+1, event.Sequence)
			if event.Note != "" {
				own = append(own, event)
			}
		}
		assert.Equal(t, strings.Repeat("太", wsproto.MaxNoteBytes/3), own[0].Note)
		assert.Equal(t, []*float64{new(0.5), nil}, []*float64{own[0].Eval, own[1].Eval})
	})
}

func TestChallengesOutsideTheTermsAreDeclined(t *testing.T) {
	inBubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada, bob := server.Register("ada"), server.Register("bob")
		var left atomic.Int32
		connect(t, bob, client.Bot{})
		connect(t, ada, client.Bot{
			Accept: acceptAll, Prepare: preparingFor(time.Second), OnLeave: func(client.Room) { left.Add(1) },
			Terms: client.Terms{MaxConcurrent: 2, MinTurn: 2 * time.Second, Rated: new(true)},
		})
		played := func(options ...object) (count int) {
			var rooms []string
			for _, option := range options {
				rooms = append(rooms, bob.CreateRoom("tic_tac_toe", option, bob.ID, ada.ID))
				synctest.Wait()
			}
			pass(2 * time.Second)
			for _, id := range rooms {
				if roomOf(ada, id).Text("result.reason") != wsproto.ReasonDeclined {
					count++
				}
			}
			return count
		}
		clock := func(initial, increment int) object {
			return object{"clock": object{"initialSec": initial, "incrementSec": increment}}
		}
		assert.Zero(t, played(object{"turnSec": 1}, clock(60, 0), clock(1, 30), object{"rated": false}))
		assert.Equal(t, 2, played(nil, nil, nil, nil))
		assert.Equal(t, 2, played(object{"turnSec": 2}, clock(40, 1)), "the places are free again")
		assert.EqualValues(t, 10, left.Load())
	})
}
