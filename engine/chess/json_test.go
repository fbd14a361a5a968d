package chess

import (
	"encoding/json"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
	"github.com/parlor/parlor/engine/internal/piecemove"
)

func TestViewsAndMovesEncodeByHandAsTheyDoByReflection(t *testing.T) {
	requireAsByReflection := func(encoded []byte, decoded any) {
		require.NoError(t, json.Unmarshal(encoded, decoded))
		byReflection, err := json.Marshal(decoded)
		require.NoError(t, err)
		require.Equal(t, string(byReflection), string(encoded))
	}
	random := rand.New(rand.NewPCG(1, 2))
	table := enginetest.Start(t, Game, 2, enginetest.Config{})
	for seat := 0; table.Status().Result == nil; seat = 1 - seat {
		requireAsByReflection([]byte(table.See(engine.Spectator)), new(view))
		legal, err := table.Legal(seat)
		require.NoError(t, err)
		var actions []piecemove.Action
		requireAsByReflection(legal, &actions)
		move := table.Play(seat, actions[random.IntN(len(actions))]).Events[0].Move
		requireAsByReflection(move.Fields, new(applied))
	}
}
