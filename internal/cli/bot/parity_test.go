package bot

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine/evenodd"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

func TestPrediction(t *testing.T) {
	// Each game is the opponent's choice, then whether they won, lost or drew.
	for name, c := range map[string]struct{ games, want string }{
		"bias outweighs what follows a loss": {"o= o= o= o= o= o= o= o= o- e= o-", "odd"},
		"a bias needs ten games":             {"o= o= o= o= o= o= o- e= o-", "even"},
		"eight in ten is no bias":            {"o= o= o= o= o= o- e= o- e= o-", "even"},
		"alternation":                        {"e+ o+ e+ o+ e-", "odd"},
		"only recent games show alternation": {"e= e= e= e= o= o= o= o= e+ o+ e+ o+ e+ o+ e+ o+ e-", "odd"},
		"what follows a win":                 {"e+ o= e= e+ o= e= e+", "odd"},
		"nothing has followed this outcome":  {"o= o= o= o= o+", "even"},
	} {
		var h habits
		for i := 0; i < len(c.games); i += 3 {
			h.learn(map[byte]int{'e': 0, 'o': 1}[c.games[i]], map[byte]outcome{'=': drawn, '+': wonByOpponent, '-': lostByOpponent}[c.games[i+1]])
		}
		assert.Equal(t, c.want, parities[h.predict(nil)], name)
	}
}

func TestEachOpponentIsRememberedAcrossMatches(t *testing.T) {
	b, err := Open("strong", Config{Game: evenodd.Game.Info()})
	require.NoError(t, err)
	random := rand.New(rand.NewPCG(1, 2))
	meet := func(opponent string) *Seat {
		player := b.Sit(0, random)
		require.Nil(t, player.Observe(event(wsproto.TypeMatchStarted, fmt.Sprintf(`{"players":[{"id":"me","seat":0},{"id":%q,"seat":1}]}`, opponent))))
		return player
	}
	choices := func(opponent string) map[string]bool {
		seen := make(map[string]bool)
		for range 30 {
			seen[play(t, meet(opponent), client.Turn{})] = true
		}
		return seen
	}
	for range 5 {
		assert.Len(t, choices("odile"), 2, "at random until there are five games")
		require.Nil(t, meet("odile").Observe(event(wsproto.TypeMatchResult, `{"state":{"choices":["even","odd"],"numberParity":"odd"}}`)))
		// With the sides swapped, in a series.
		require.Nil(t, meet("evan").Observe(event(wsproto.TypeGameEvent, `{"seats":[1,0],"finalState":{"choices":["even","odd"],"numberParity":"odd"}}`)))
	}
	assert.Equal(t, map[string]bool{`{"choice":"odd"}`: true}, choices("odile"))
	assert.Equal(t, map[string]bool{`{"choice":"even"}`: true}, choices("evan"))
}
