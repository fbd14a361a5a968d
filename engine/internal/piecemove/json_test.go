package piecemove

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine/grid"
	"github.com/parlor/parlor/engine/internal/jsonbuf"
)

func TestActionsEncodeByHandAsTheyDoByReflection(t *testing.T) {
	var actions []Action
	points := []*grid.Point{nil, {X: 0, Y: 9}, {X: -1, Y: 10}}
	for _, from := range points {
		for _, to := range points {
			for _, text := range []string{"", "q", "E2<\"\xff\n"} {
				actions = append(actions, Action{from, to, text, ""}, Action{from, to, "", text}, Action{from, to, text, text})
			}
		}
	}
	want, err := json.Marshal(actions)
	require.NoError(t, err)
	got, err := jsonbuf.MarshalList(actions)
	require.NoError(t, err)
	assert.Equal(t, string(want), string(got))
}
