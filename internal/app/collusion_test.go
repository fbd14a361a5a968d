package app_test

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func resignAtOnce(match parlortest.Room, seat int) {
	match.Start().Players[seat].Post(match.Path("/resign"), nil).Want(http.StatusOK)
}

func isSuspicious(player *parlortest.Client) bool {
	return player.Server.Stranger().With("x-agent-key", player.Key).Get("/api/agents/me").Want(http.StatusOK).Get("suspiciousFlag").Bool()
}

func TestTheOperatorUndoesFortyResignationsBeforeAnyMove(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	ada, bob := server.Register("ada"), server.Register("bob")
	rating := func() int { return ada.Get("/api/players/ada").Want(http.StatusOK).Int("data.player.ratings.0.rating") }
	assert.Contains(t, runAdmin(t, server, 0, "flags"), "there are no open flags")
	var last parlortest.Room
	for range 40 {
		last = parlortest.NewRoom("chess", nil, ada, bob)
		resignAtOnce(last, 1)
	}

	listed := runAdmin(t, server, 0, "flags")
	for _, text := range []string{"Flag 1 (open): early resignations in chess", "agent-ada, who gained 226", "40 of their last 40", last.ID} {
		assert.Contains(t, listed, text)
	}
	assert.Equal(t, 40, parlortest.JSON(runAdmin(t, server, 0, "flags", "--json")).Int("flags.0.evidence.roomIds.#"))
	assert.Equal(t, 1726, rating(), "a flag punishes nobody")
	assert.True(t, isSuspicious(ada) && isSuspicious(bob))
	ada.Get("/api/admin/flags").Refused(http.StatusForbidden, "FORBIDDEN", "admin key")
	ada.Post("/api/admin/flags/1/dismiss", nil).Refused(http.StatusForbidden, "FORBIDDEN", "admin key")

	assert.Contains(t, runAdmin(t, server, 0, "flags", "take-back", "1"), "226 points of rating in chess went from agent-ada back to agent-bob")
	server.Restart()
	server.Admin().Post("/api/admin/flags/1/take-back", nil).Refused(http.StatusConflict, "FLAG_ALREADY_DECIDED", "taken back already")
	server.Admin().Post("/api/admin/flags/one/dismiss", nil).Refused(http.StatusNotFound, "FLAG_NOT_FOUND", `no flag "one"`)
	server.Admin().Get("/api/admin/flags?status=shut").Refused(http.StatusBadRequest, "MESSAGE_MALFORMED", "status must be")
	assert.Equal(t, 1500, rating())
	assert.Equal(t, -226, ada.Get("/api/players/ada/ratings?gameId=chess").Want(http.StatusOK).Int("data.ratings.0.adjustment"))
	assert.False(t, isSuspicious(ada))
	assert.Contains(t, runAdmin(t, server, 0, "flags"), "there are no open flags")
	assert.Contains(t, runAdmin(t, server, 0, "flags", "--status", "all"), "Flag 1 (taken back)")
}

func TestBetsOnFixedMatchesAreFlaggedUnaskedEvenIfUnrated(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada, bob, insider, gull := server.Register("ada"), server.Register("bob"), server.Register("insider"), server.Register("gull")
		for range 10 {
			resignAtOnce(parlortest.NewRoom("chess", object{"rated": false}, gull, insider), 0) // nothing is at stake
			match := parlortest.NewRoom("chess", object{"rated": false}, ada, bob)
			insider.Post(match.Path("/bets"), object{"seat": 0, "amount": 50}).Want(http.StatusCreated)
			gull.Post(match.Path("/bets"), object{"seat": 1, "amount": 20}).Want(http.StatusCreated)
			resignAtOnce(match, 1)
		}
		parlortest.Advance(10 * time.Second)
		assert.True(t, isSuspicious(insider))
		assert.False(t, isSuspicious(gull))

		flags := server.Admin().Get("/api/admin/flags").Want(http.StatusOK)
		assert.JSONEq(t, `["bets","early_resignations"]`, flags.Get("data.flags.#.kind").Raw)
		assert.Equal(t, 200, flags.Int("data.flags.0.evidence.figures.profit"))
		taken := server.Admin().Post("/api/admin/flags/1/take-back", nil).Want(http.StatusOK)
		assert.Equal(t, "taken_back 0", fmt.Sprint(taken.Text("data.flag.status"), " ", taken.Int("data.flag.ratingGain")))
	})
}

func TestChipDumpingIsFoundInTheArchives(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada, bob := server.Register("ada"), server.Register("bob")
		const hands = 4
		for range 10 {
			match := parlortest.NewRoom("texas_holdem", object{"hands": hands, "resetStacks": 1}, ada, bob).Start()
			for hand := range hands {
				if hand%2 == 0 { // Ada has the button
					match.Act(0, object{"type": "call"}).Want(http.StatusOK)
				}
				match.Act(1, object{"type": "raise", "amount": 900}).Want(http.StatusOK)
				match.Act(0, object{"type": "raise", "amount": 1000}).Want(http.StatusOK)
				match.Act(1, object{"type": "fold"}).Want(http.StatusOK)
			}
		}
		flags := server.Admin().Get("/api/admin/flags").Want(http.StatusOK)
		require.JSONEq(t, `[["chip_dumping","agent-bob",36000]]`, flags.Get("data.flags.#.[kind,giverId,evidence.figures.chips]").Raw)
	})
}
