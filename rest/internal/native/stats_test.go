package native_test

import (
	"net/http"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// resignAtOnce starts a match, which the loser gives up.
func resignAtOnce(gameID string, options parlortest.Object, winner, loser *parlortest.Client) {
	path := "/api/rooms/" + winner.CreateRoom(gameID, options, winner.ID, loser.ID)
	winner.Post(path+"/ready", nil).Want(http.StatusOK)
	loser.Post(path+"/ready", nil).Want(http.StatusOK)
	loser.Post(path+"/resign", nil).Want(http.StatusOK)
}

func TestTodayBeginsAtMidnightInTheServersZone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		server := parlortest.StartInBubble(t, parlor.Config{Timezone: "Asia/Tokyo"})
		ada, bob := server.Register("ada"), server.Register("bob")
		today := func() string {
			return ada.Get("/api/stats/today").Want(http.StatusOK).Get("data.[matches,demos,players,since]").Raw
		}
		resignAtOnce("gomoku", nil, ada, bob)
		assert.Equal(t, `[1,0,2,"1999-12-31T15:00:00.000Z"]`, today())
		<-time.After(15 * time.Hour)
		assert.Equal(t, `[0,0,2,"2000-01-01T15:00:00.000Z"]`, today())
	})
}

func TestRatingHistoryHasOneGamesRatedMatches(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	ada, bob := server.Register("ada"), server.Register("bob")
	resignAtOnce("gomoku", nil, ada, bob)
	resignAtOnce("gomoku", parlortest.Object{"rated": false}, ada, bob)
	resignAtOnce("reversi", nil, bob, ada)
	resignAtOnce("gomoku", nil, ada, bob)

	for query, want := range map[string]string{
		"gomoku": "[[1531,1516],false]", "gomoku&limit=1": "[[1531],true]", "reversi": "[[1484],false]", "chess": "[[],false]",
	} {
		history := bob.Get("/api/players/ada/ratings?gameId=" + query).Want(http.StatusOK)
		assert.Equal(t, want, history.Get("data.[ratings.#.rating,more]").Raw, query)
	}
	assert.Equal(t, "gameId", bob.Get("/api/players/ada/ratings").Want(http.StatusBadRequest).Text("error.details.field"))
	bob.Get("/api/players/nobody/ratings?gameId=gomoku").Want(http.StatusNotFound)
}
