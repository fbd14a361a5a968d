package app_test

import (
	"net/http"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestRetentionIsInDaysOrHours(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"30d": 720 * time.Hour, " 1.5D ": 36 * time.Hour, "12h": 12 * time.Hour, "90m": 90 * time.Minute, "forever": 0,
	} {
		age := parlor.Retention(1)
		require.NoError(t, age.UnmarshalText([]byte(text)))
		assert.Equal(t, want, time.Duration(age), text)
	}
	for _, text := range []string{"30", "0", "0d", "6m", "-1d", "d", "1h2d", "300000d", "30 days", ""} {
		assert.ErrorContains(t, new(parlor.Retention).UnmarshalText([]byte(text)), "such as 30d", text)
	}
}

func TestOldMatchesGoWhileRatingsAndRoundRecordsStay(t *testing.T) {
	t.Parallel()
	parlortest.Bubble(t, parlor.Config{Retain: parlor.Retention(time.Hour)}, func(t *testing.T, server *parlortest.Server) {
		ada, bob := server.Register("ada"), server.Register("bob")
		win := func(gameID string) parlortest.Room {
			room := parlortest.NewRoom(gameID, nil, ada, bob).Start()
			bob.Post(room.Path("/resign"), nil).Want(http.StatusOK)
			return room
		}
		old := []parlortest.Room{win("reversi"), win("rps"), win("reversi")}
		live := parlortest.NewRoom("chess", object{"turnSec": 86400}, ada, bob).Start()
		parlortest.Advance(59 * time.Minute)
		old[0].State()
		clubPage := "/api/v1/games/" + old[0].ID
		ada.Get(clubPage).Want(http.StatusOK) // the club now has it in its cache
		young := win("reversi")
		parlortest.Advance(4 * time.Minute)

		for _, room := range old {
			ada.Get(room.Path("")).Want(http.StatusNotFound)
		}
		for _, route := range []string{"", "/rules", "/live", "/history"} {
			assert.Equal(t, http.StatusNotFound, ada.Get(clubPage+route).Status, route)
		}
		assert.Equal(t, "active", live.State().Text("status"))
		player := ada.Get("/api/players/ada?gameId=reversi").Want(http.StatusOK)
		assert.Equal(t, `[["`+young.ID+`"],3]`, player.Get("data.[matches.#.roomId,player.ratings.0.wins]").Raw)
		assert.Equal(t, 3, ada.Get("/api/v1/players/ada").Want(http.StatusOK).Int("player.rounds.won"))
	})
}

func TestEachMetricMoves(t *testing.T) {
	t.Parallel()
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		read := func(name string) int {
			line := regexp.MustCompile(`(?m)^` + regexp.QuoteMeta(name) + ` (\d+)$`).
				FindStringSubmatch(string(server.Admin().Get("/metrics").Want(http.StatusOK)))
			require.NotNil(t, line, name)
			value, _ := strconv.Atoi(line[1])
			return value
		}
		all := func() []int {
			return []int{
				read("parlor_rooms"), read("parlor_sockets"), read("parlor_moves_total"),
				read("parlor_commit_seconds_count"), read("parlor_timer_drift_seconds_count"),
			}
		}
		assert.Equal(t, []int{0, 0, 0, 0, 0}, all())
		ada := server.Register("ada")
		ada.Dial().Pending()
		parlortest.NewRoom("tic_tac_toe", nil, ada, server.Register("bob")).Start().Play(4)
		assert.Equal(t, []int{1, 1, 1, 4, 0}, all())
		parlortest.Advance(5 * time.Minute)
		assert.Equal(t, []int{0, 0, 1, 5, 1}, all())
		assert.Equal(t, 1, read(`parlor_dropped_sockets_total{reason="silent"}`))
	})
}
