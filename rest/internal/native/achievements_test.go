package native_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestBadgesComeFromRatedMatchesAndOutlastThem(t *testing.T) {
	t.Parallel()
	parlortest.Bubble(t, parlor.Config{Retain: parlor.Retention(time.Hour)}, func(t *testing.T, server *parlortest.Server) {
		ada, bob := server.Register("ada"), server.Register("bob")
		achieved := func() string {
			report := bob.Get("/api/players/ada/achievements").Want(http.StatusOK)
			return report.Get(`data.[badges.#(roomId!="")#.[id,gameId],streaks.wins,badges.#(id=="wins_10").progress]`).Raw
		}
		resignAtOnce("gomoku", parlortest.Object{"rated": false}, ada, bob)
		assert.Equal(t, `[[],{"current":0,"best":0},0]`, achieved())

		resignAtOnce("gomoku", nil, ada, bob)
		resignAtOnce("gomoku", nil, ada, bob)
		server.Restart() // before the results have gathered
		resignAtOnce("reversi", nil, ada, bob)
		resignAtOnce("gomoku", nil, bob, ada)
		const want = `[[["first_win","gomoku"],["streak_3","reversi"]],{"current":0,"best":3},3]`
		assert.Equal(t, want, achieved())

		parlortest.Advance(2 * time.Hour)
		server.Restart()
		assert.Equal(t, 1, ada.Get("/api/history").Want(http.StatusOK).Int("data.matches.#"))
		assert.Equal(t, want, achieved())
		bob.Get("/api/players/nobody/achievements").Refused(http.StatusNotFound, "PLAYER_NOT_FOUND", "nobody")
	})
}
