package series

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/holdem"
	"github.com/parlor/parlor/engine/tictactoe"
	"github.com/parlor/parlor/internal/game/text"
)

func TestTheTextViewNamesRoomSeatsAfterTheSidesSwap(t *testing.T) {
	table := start(t, tictactoe.Game, Format{Games: 3})
	play(table, xWins)
	view := table.Text(0)
	assert.Contains(t, view, "Series: game 2 of 3. Wins: seat 0 (you) 1, seat 1 0.")
	assert.Contains(t, view, "X is seat 1: none\nO is seat 0 (you): none")
}

func TestEachGameOfAHistoryIsToldWithItsOwnSeating(t *testing.T) {
	dealt := engine.Report{Name: "hand_started", Public: json.RawMessage(`{"handNumber":1,"button":0,"bigBlindSeat":1}`)}
	scene := engine.Scene{View: json.RawMessage(`{"series":{"game":3}}`)}
	lines, err := text.Narrate(Wrap(holdem.Game, Format{Games: 3}).Info(), scene, []engine.Report{
		dealt,
		{Name: "game_finished", Public: json.RawMessage(`{"game":2,"winnerSeat":1,"reason":"timeout"}`)},
		{Name: "game_started", Public: json.RawMessage(`{"game":3}`)},
		dealt,
	})
	require.NoError(t, err)
	assert.Contains(t, lines[0], "seat 1 has the button")
	assert.Equal(t, []string{"Game 2 goes to seat 1 (timeout)", "Game 3 begins"}, lines[1:3])
	assert.Contains(t, lines[3], "seat 0 (you) has the button")
}
