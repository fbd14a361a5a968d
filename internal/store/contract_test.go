package store

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/compat/agentarena/vote"
	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/wsproto"
)

func testLeagueLimit(t *testing.T, d *database) {
	d.register("ada", "bob")
	for _, id := range []string{"first", "second", "third", "fourth"} {
		_, err := d.CreateLeague(league.League{ID: id, GameID: "chess", Options: json.RawMessage("{}"), MaxPlayers: 8}, nil)
		require.NoError(t, err)
	}
	enter := func(playerID, leagueID string) error {
		_, err := d.AddEntrant(league.Entrant{LeagueID: leagueID, PlayerID: playerID}, 2, time.Now())
		return err
	}
	require.NoError(t, enter("ada", "first"))
	require.NoError(t, enter("ada", "second"))
	require.ErrorIs(t, enter("ada", "third"), league.ErrTooManyLeagues)
	require.NoError(t, enter("bob", "third"))
	third, err := d.League(t.Context(), "third")
	require.NoError(t, err)
	assert.Equal(t, 1, third.PlayerCount, "the refused entry takes no place")

	require.NoError(t, d.FinishLeague("first", 0, time.Now()))
	require.NoError(t, enter("ada", "third"))
	require.ErrorIs(t, enter("ada", "fourth"), league.ErrTooManyLeagues)
	require.NoError(t, d.Leave("second", "ada", league.Removed))
	require.NoError(t, enter("ada", "fourth"))
}

func testErrorContext(t *testing.T, d *database) {
	ballot := vote.Vote{MatchID: "room", ViewerID: "cyd", Side: "A"}
	require.NoError(t, d.CastVote(ballot))
	err := d.CastVote(ballot)
	require.ErrorIs(t, err, vote.ErrRepeated)
	require.EqualError(t, err, "saving a vote: "+vote.ErrRepeated.Error())

	closed := d.Store
	d.reopen()
	err = closed.DeleteDelivery("any")
	require.EqualError(t, err, "deleting a webhook: "+roomlog.ErrNotSaved.Error())
	_, err = closed.Ranking(t.Context(), 1)
	require.ErrorContains(t, err, "reading the club's ranking: ")
	assert.Equal(t, wsproto.CodeRestarting, wsproto.CodeOf(err))
}
