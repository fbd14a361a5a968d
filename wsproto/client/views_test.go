package client_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/wsproto/client"
)

func TestBotThatOmitsViewsPlaysFromEventsAndLegalActions(t *testing.T) {
	inBubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		var last client.Turn
		session := connect(t, server.Register("ada"), client.Bot{OmitViews: true, Choose: func(_ context.Context, turn client.Turn) (any, error) {
			last = turn
			return turn.LegalActions[0], nil
		}})
		result, err := session.Challenge(t.Context(), "tic_tac_toe", nil, session.PlayerID(), "house:random")
		require.NoError(t, err)
		assert.Empty(t, result.ForfeitedSeats)
		assert.Nil(t, last.State)
		assert.Len(t, last.Events, 4, "the bot's move, the opponent's, and a turn after each")
	})
}
