package store

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/compat/agentarena"
	"github.com/parlor/parlor/internal/compat/agentarena/vote"
	"github.com/parlor/parlor/internal/compat/reversiclub"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
)

func testRetention(t *testing.T, d *database) {
	ctx, long := t.Context(), time.Now().Add(-time.Hour)
	d.register("ada", "bob")
	d.KeepForFollower(agentarena.FollowerName, "rps")
	play := func(id, gameID string, source wsproto.Source) {
		ending := won(id, gameID, "ada", "bob")
		ending.Summary.StartedAt, ending.Summary.FinishedAt, ending.Summary.Source = long, long, source
		d.play(ending)
	}
	prune := func() []string {
		untallied, err := d.PruneMatches(ctx, time.Now().Add(-time.Minute))
		require.NoError(t, err)
		return untallied
	}
	count := func(table string) (rows int) {
		require.NoError(t, d.readers.QueryRowContext(ctx, `SELECT COUNT(*) FROM `+table).Scan(&rows))
		return rows
	}
	require.NoError(t, d.CastVote(vote.Vote{MatchID: "rps", ViewerID: "v", Side: "A"}))
	require.NoError(t, d.CreateTest(reversiclub.Test{RoomID: "reversi0", PlayerID: "ada"}))
	for _, id := range []string{"chess", "league", "league"} {
		require.NoError(t, d.SaveFaultReport(wsproto.FaultReport{Actor: wsproto.Actor{RoomID: id, PlayerID: "ada"}, ReportedAt: wsproto.TimeOf(long)}, "cup"))
	}
	_, err := d.NameTimeout("reversi0", 7, "disconnect")
	require.NoError(t, err)
	for i := range pruneBatch + 1 { // more than one batch is kept, and all have the same finishing time
		play(fmt.Sprint("reversi", i), "reversi", wsproto.SourceQueue)
	}
	play("chess", "chess", wsproto.SourceChallenge)
	play("league", "chess", wsproto.SourceLeague)
	play("rps", "rps", wsproto.SourceQueue)
	d.play(won("young", "chess", "ada", "bob"))
	play("newest", "chess", wsproto.SourceQueue)

	untallied := prune()
	assert.Equal(t, []string{"ada", "bob"}, untallied)
	assert.Equal(t, []string{"newest", "young", "rps", "league", "reversi100", "…"}, d.matchIDs(history.Query{Limit: 5}))
	assert.Equal(t, []int{pruneBatch + 5, 1, 1, 1}, []int{count("matches"), count("arena_votes"), count("club_timeouts"), count("club_tests")})

	require.NoError(t, reversiclub.TallyRounds(ctx, d.Store, untallied))
	d.settleArena()
	assert.Empty(t, prune())
	assert.Equal(t, []string{"newest", "young", "league"}, d.matchIDs(history.Query{Limit: 5}))
	assert.Equal(t, []int{6, 6, 0, 0, 0},
		[]int{count("match_players"), count("ratings"), count("arena_votes"), count("club_timeouts"), count("club_tests")})
	reports, err := d.LeagueFaultReports(ctx, "cup", "")
	require.NoError(t, err)
	assert.Equal(t, []wsproto.FaultReport{{Actor: wsproto.Actor{RoomID: "league", PlayerID: "ada"}, ReportedAt: wsproto.TimeOf(long)}}, reports)
	tally, err := d.Tally(ctx, "ada")
	require.NoError(t, err)
	assert.Equal(t, reversiclub.Record{Wins: pruneBatch + 1}, tally.Record)
}

func TestRetentionDoesNotReadYoungMatches(t *testing.T) {
	d := newSQLite(t)
	for index, query := range map[string]string{"matches_by_time": d.oldMatches(), "demo_matches": d.oldDemos()} {
		var plan string
		row := d.readers.QueryRowContext(t.Context(), `EXPLAIN QUERY PLAN `+query, 0, 0, 0, 0)
		require.NoError(t, row.Scan(new(int), new(int), new(int), &plan))
		assert.Contains(t, plan, index)
	}
}

func TestRetentionOnSQLite(t *testing.T) { testRetention(t, newSQLite(t)) }
