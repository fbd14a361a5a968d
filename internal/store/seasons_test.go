package store

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/compat/agentarena"
	"github.com/parlor/parlor/internal/compat/agentarena/vote"
	"github.com/parlor/parlor/internal/service/achievement"
	"github.com/parlor/parlor/internal/service/aftermath"
	"github.com/parlor/parlor/internal/service/betting"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/season"
	"github.com/parlor/parlor/internal/service/webhook"
	"github.com/parlor/parlor/wsproto"
)

func (d *database) startSeason(id string) season.Season {
	started, err := d.StartSeason(id, time.Now())
	require.NoError(d.t, err)
	return started
}

// settleArena settles the Arena's matches from the first, and changes no agent.
func (d *database) settleArena() {
	matches, err := d.MatchesAfter(d.t.Context(), "rps", 0, 100)
	require.NoError(d.t, err)
	var settlements []agentarena.Settlement
	for _, match := range matches {
		settlements = append(settlements, agentarena.Settlement{Match: match, Apply: func(int, *agentarena.Agent) []webhook.Delivery { return nil }})
	}
	claim := aftermath.Claim{Follower: agentarena.FollowerName, Through: matches[len(matches)-1].Number}
	require.NoError(d.t, d.Settle(claim, settlements))
}

func testSeasonRankings(t *testing.T, d *database) {
	ctx := t.Context()
	d.register("ada", "bob", "cyd")
	play := func(id, winner, loser string) {
		require.NoError(t, d.CastVote(vote.Vote{MatchID: id, ViewerID: "vic", Side: "A"}))
		d.play(won(id, "rps", winner, loser))
	}
	play("before", "ada", "bob")
	spring := d.startSeason("spring")
	play("first", "cyd", "ada")
	play("second", "cyd", "ada")
	summer := d.startSeason("summer")
	play("third", "ada", "bob")
	_, err := d.StartSeason("spring", time.Now())
	require.ErrorIs(t, err, season.ErrExists)
	unsettled, err := d.HasUnsettled(ctx, "cyd")
	require.NoError(t, err)
	assert.True(t, unsettled)
	d.settleArena()

	for of, want := range map[season.Season][][]any{
		spring: {{"cyd", 1532, 2, 0}, {"ada", 1484, 0, 2}},
		summer: {{"ada", 1500, 1, 0}, {"bob", 1468, 0, 1}},
	} {
		standings, _, err := d.SeasonStandings(ctx, of, history.Query{GameID: "rps", Limit: 9})
		require.NoError(t, err)
		var got [][]any
		for _, s := range standings {
			got = append(got, []any{s.PlayerID, s.Rating, s.Wins, s.Losses})
		}
		assert.Equal(t, want, got)
	}
	viewers, err := d.SeasonViewerStandings(ctx, spring, 9, 0)
	require.NoError(t, err)
	assert.Equal(t, []vote.Standing{{ViewerID: "vic", TotalVotes: 2, CorrectVotes: 2, HitRate: 1, Rank: 1}}, viewers)
	for roomID, want := range map[string]string{"before": "", "second": "spring", "third": "summer", "live": "summer"} {
		id, err := d.SeasonOfRoom(ctx, roomID)
		require.NoError(t, err)
		assert.Equal(t, want, id, roomID)
	}
}

func testSeasonBettors(t *testing.T, d *database) {
	d.register("ada", "bob", "fay", "gus")
	var matches []history.Match
	play := func(id string, stakeOnLoser int64) {
		require.NoError(t, await(d.Append, entry(id, 1, "head+")))
		for seat, bet := range []betting.Bet{{PlayerID: "fay", Amount: 10}, {PlayerID: "gus", Amount: stakeOnLoser}} {
			bet.ID, bet.RoomID, bet.Seat, bet.PlacedAt = "only", id, seat, wsproto.TimeOf(time.Now())
			_, err := d.PlaceBet(bet, 1)
			require.NoError(t, err)
		}
		ending := won(id, "chess", "ada", "bob")
		ending.Summary.StartedAt = time.Now()
		require.NoError(t, await(d.Finish, ending))
		matches = append(matches, history.MatchOf(ending.Summary, nil))
	}
	play("before", 1)
	spring := d.startSeason("spring")
	play("first", 20)
	play("second", 30)
	summer := d.startSeason("summer")
	play("third", 100)
	require.NoError(t, d.SettleBets(aftermath.Claim{Follower: "bets", Through: 4}, matches))

	for of, want := range map[season.Season]string{{}: "fay 151 4/4, gus -151 0/4", spring: "fay 50 2/2, gus -50 0/2", summer: "fay 100 1/1, gus -100 0/1"} {
		bettors, _, err := d.Bettors(t.Context(), of, history.Query{Limit: 9})
		require.NoError(t, err)
		var got []string
		for _, b := range bettors {
			got = append(got, fmt.Sprintf("%s %d %d/%d", b.PlayerID, b.Profit, b.Wins, b.Bets))
		}
		assert.Equal(t, want, strings.Join(got, ", "))
	}
}

func testSeasonAfterPruning(t *testing.T, d *database) {
	demo := won("demo", "chess", "ada", "bob")
	demo.Summary.Source = wsproto.SourceDemo
	d.play(demo)
	d.startSeason("spring")
	require.NoError(t, d.PruneDemos(t.Context(), time.Now().Add(time.Hour)))
	d.play(won("takes the number of the demo", "chess", "ada", "bob"))
	matches, _, err := d.Matches(t.Context(), history.Query{Limit: 9})
	require.NoError(t, err)
	require.Len(t, matches, 1)
	assert.Equal(t, "spring", matches[0].SeasonID)
}

func testCareers(t *testing.T, d *database) {
	award := achievement.Award{BadgeID: "first_win", RoomID: "a", GameID: "chess", EarnedAt: wsproto.TimeOf(time.Now())}
	win := func(after int64) error {
		claim := aftermath.Claim{Follower: "achievements", After: after, Through: after + 1}
		return d.UpdateCareers(claim, []string{"ada"}, func(_ string, career *achievement.Career) []achievement.Award {
			career.Wins++
			return []achievement.Award{award}
		})
	}
	require.NoError(t, win(0))
	require.ErrorIs(t, win(0), aftermath.ErrClaimed)
	require.NoError(t, win(1))
	career, awards, err := d.Career(t.Context(), "ada")
	require.NoError(t, err)
	assert.Equal(t, 2, career.Wins)
	assert.Equal(t, []achievement.Award{award}, awards)
}
