package gomoku

import (
	"encoding/json"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
)

func TestViewsAndActionsEncodeByHandAsTheyDoByReflection(t *testing.T) {
	byReflection := func(value any) string {
		data, err := json.Marshal(value)
		require.NoError(t, err)
		return string(data)
	}
	random := rand.New(rand.NewPCG(1, 2))
	table := enginetest.Start(t, Game, 2, enginetest.Config{})
	s := &state{position: position{Moves: []move{}}}
	for seat := 0; table.Status().Result == nil; seat = 1 - seat {
		legal, err := table.Legal(seat)
		require.NoError(t, err)
		actions := s.Legal(seat)
		require.Equal(t, byReflection(actions), string(legal))

		chosen := actions[random.IntN(len(actions))]
		p := chosen.Position
		s.Board[p.Y][p.X], s.Moves = &stones[seat], append(s.Moves, move{p, stones[seat]})
		s.WinningLine = s.Board.lineThrough(p, stones[seat])
		require.Equal(t, byReflection(s.position), string(table.Play(seat, chosen).Events[0].Move.Fields))
		require.Equal(t, byReflection(s), table.See(engine.Spectator))
	}
	require.NotEmpty(t, s.WinningLine)
}
