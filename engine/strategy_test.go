package engine_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
)

func TestAStrategySeesBothViews(t *testing.T) {
	type view struct{ Public, Own, Both int }
	strategy := engine.NewStrategy(func(v view, seat int, legal []add, _ *rand.Rand) add {
		assert.Equal(t, view{Public: 1, Own: 2, Both: 2}, v)
		return legal[seat]
	})
	prompt := engine.Prompt{
		Seat: 1, View: []byte(`{"public":1,"both":1}`), SeatView: []byte(`{"own":2,"both":2}`),
		Legal: []byte(`[{"amount":1},{"amount":2}]`),
	}
	action, err := strategy(prompt, nil)
	require.NoError(t, err)
	assert.JSONEq(t, `{"amount":2}`, string(action))

	prompt.Seat = 2
	_, err = strategy(prompt, nil)
	assert.ErrorContains(t, err, "index out of range")
}

func TestRandomPlaysEveryLegalAction(t *testing.T) {
	random, played := rand.New(rand.NewPCG(1, 2)), map[string]bool{}
	for range 30 {
		action, err := engine.Random(engine.Prompt{Legal: []byte(`[{"a":1},{"a":2}]`)}, random)
		require.NoError(t, err)
		played[string(action)] = true
	}
	assert.Equal(t, map[string]bool{`{"a":1}`: true, `{"a":2}`: true}, played)

	_, err := engine.Random(engine.Prompt{Legal: []byte(`[]`)}, random)
	assert.EqualError(t, err, "there is no legal action to choose from")
}
