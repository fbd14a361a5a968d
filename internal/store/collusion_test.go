package store

import (
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/service/aftermath"
	"github.com/parlor/parlor/internal/service/collusion"
	"github.com/parlor/parlor/internal/service/collusion/detect"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/rating"
	"github.com/parlor/parlor/wsproto"
)

func resigned(roomID, winner, loser string) roomlog.Ending {
	ending := won(roomID, "chess", winner, loser)
	ending.Summary.Result.ForfeitedSeats = []int{1}
	return ending
}

// watchForCollusion runs the service until the test ends.
func (d *database) watchForCollusion() *collusion.Service {
	followers := aftermath.New(d.Store, quiet.Logger)
	service := collusion.NewService(d.Store, nil, followers, quiet.Logger)
	var running sync.WaitGroup
	running.Go(func() { followers.Run(d.t.Context()) })
	d.t.Cleanup(running.Wait)
	return service
}

func (d *database) openFlags(service *collusion.Service) []collusion.Flag {
	flags, _, err := service.Flags(d.t.Context(), collusion.Open, history.Query{Limit: 10})
	require.NoError(d.t, err)
	return flags
}

func (d *database) chessRatings() map[string]int {
	standings, _, err := d.Standings(d.t.Context(), history.Query{GameID: "chess", Limit: 10})
	require.NoError(d.t, err)
	ratings := make(map[string]int)
	for _, standing := range standings {
		ratings[standing.PlayerID] = standing.Rating
	}
	return ratings
}

func TestFlagsInSQLite(t *testing.T) {
	testFlags(t, func(t *testing.T) [2]*database {
		d := newSQLite(t)
		return [2]*database{d, d}
	})
}

// testFlags takes two nodes of one database.
func testFlags(t *testing.T, newNodes func(*testing.T) [2]*database) {
	for name, test := range map[string]func(*testing.T, [2]*database){
		"gains go back once while results commit": testTakeBackAmidResults,
		"gains go back after matches are pruned":  testTakeBackAfterPruning,
		"a dismissal outlasts a review under way": testStaleFinding,
		"bets on flagged matches are judged":      testBetFlags,
	} {
		t.Run(name, func(t *testing.T) {
			nodes := newNodes(t)
			nodes[0].register("ada", "bob", "cyd")
			for i := range 12 {
				nodes[0].play(resigned(fmt.Sprint("gift", i), "ada", "bob"))
			}
			test(t, nodes)
		})
	}
}

func testTakeBackAmidResults(t *testing.T, nodes [2]*database) {
	d, services := nodes[0], [2]*collusion.Service{nodes[0].watchForCollusion(), nodes[1].watchForCollusion()}
	flags := d.openFlags(services[0])
	require.Len(t, flags, 1)
	assert.Equal(t, flags, d.openFlags(services[1]))
	gain := d.chessRatings()["ada"] - rating.Initial
	assert.Equal(t, gain, flags[0].RatingGain)

	var (
		racing    sync.WaitGroup
		succeeded atomic.Int32
	)
	for i := range 8 {
		racing.Go(func() { nodes[i%2].play(won(fmt.Sprint("honest", i), "chess", "cyd", "ada")) })
		racing.Go(func() {
			_, err := services[i%2].Decide(t.Context(), fmt.Sprint(flags[0].ID), collusion.TakenBack)
			if err == nil {
				succeeded.Add(1)
			} else {
				assert.Equal(t, collusion.CodeFlagDecided, wsproto.CodeOf(err), err)
			}
		})
	}
	racing.Wait()
	assert.EqualValues(t, 1, succeeded.Load())
	ratings := d.chessRatings()
	assert.Equal(t, rating.Initial, ratings["bob"])
	assert.Equal(t, 2*rating.Initial, ratings["ada"]+ratings["cyd"])
	assert.Empty(t, d.openFlags(services[1]))

	points, _, err := d.RatingHistory(t.Context(), history.Query{PlayerID: "ada", GameID: "chess", Limit: 50})
	require.NoError(t, err)
	require.Len(t, points, 12+8+1)
	assert.Equal(t, ratings["ada"], points[0].Rating)
	for i, point := range points {
		if point.RoomID == "" {
			assert.Equal(t, [2]int{-gain, -gain}, [2]int{point.Adjustment, point.Rating - points[i+1].Rating})
		}
	}
}

func testTakeBackAfterPruning(t *testing.T, nodes [2]*database) {
	d, service := nodes[0], nodes[0].watchForCollusion()
	d.play(won("newest", "go", "cyd", "ada"))
	flag := d.openFlags(service)[0]
	_, err := d.PruneMatches(t.Context(), time.Now().Add(time.Hour))
	require.NoError(t, err)
	require.Equal(t, []string{"newest"}, d.matchIDs(history.Query{Limit: 50}))

	assert.Equal(t, []collusion.Flag{flag}, d.openFlags(nodes[1].watchForCollusion()), "the evidence stays, also after a restart")
	_, err = service.Decide(t.Context(), fmt.Sprint(flag.ID), collusion.TakenBack)
	require.NoError(t, err)
	assert.Equal(t, map[string]int{"ada": rating.Initial, "bob": rating.Initial}, d.chessRatings())
	points, _, err := d.RatingHistory(t.Context(), history.Query{PlayerID: "bob", GameID: "chess", Limit: 50})
	require.NoError(t, err)
	require.Len(t, points, 1)
	assert.Equal(t, flag.RatingGain, points[0].Adjustment)
}

func testStaleFinding(t *testing.T, nodes [2]*database) {
	d, service := nodes[0], nodes[0].watchForCollusion()
	flag, before := d.openFlags(service)[0], d.chessRatings()
	_, err := service.Decide(t.Context(), fmt.Sprint(flag.ID), collusion.Dismissed)
	require.NoError(t, err)
	id, _, err := nodes[1].RaiseFlag(flag, 0)
	require.NoError(t, err)
	assert.Zero(t, id)
	d.play(resigned("one more", "ada", "bob"))
	assert.Empty(t, d.openFlags(service))
	assert.Greater(t, d.chessRatings()["ada"], before["ada"])
}

func testBetFlags(t *testing.T, nodes [2]*database) {
	d := nodes[0]
	bet := func(bettor, roomID, status string, payout any) {
		d.execAll(fmt.Sprintf(`INSERT INTO bets (room_id, player_id, bet_id, seat, amount, placed_at, status, payout)
			VALUES ('%s', '%s', '', 0, 100, 0, '%s', %v)`, roomID, bettor, status, payout))
	}
	for i := range 3 {
		d.play(won(fmt.Sprint("honest", i), "go", "cyd", "ada"))
		bet("fan", fmt.Sprint("gift", i), "won", 150)
		bet("fan", fmt.Sprint("honest", i), "won", 150)
		bet("insider", fmt.Sprint("gift", i), "open", "NULL")
	}
	service := d.watchForCollusion()
	require.Len(t, d.openFlags(service), 1)
	d.execAll(`UPDATE bets SET status = 'won', payout = 150`)
	flags := d.openFlags(service)
	require.Len(t, flags, 2, "bets that were paid late are judged")
	assert.Equal(t, []any{detect.Bets, "insider", flags[1].ID}, []any{flags[0].Kind, flags[0].BettorID, flags[0].PairFlagID})
	assert.Equal(t, []string{"gift0", "gift1", "gift2"}, flags[0].Evidence.RoomIDs)
	for id, want := range map[string]bool{"ada": true, "bob": true, "insider": true, "cyd": false, "fan": false} {
		flagged, err := service.IsFlagged(t.Context(), id)
		require.NoError(t, err)
		assert.Equal(t, want, flagged, id)
	}

	_, err := service.Decide(t.Context(), fmt.Sprint(flags[0].ID), collusion.TakenBack)
	assert.Equal(t, collusion.CodeFlagOnBets, wsproto.CodeOf(err))
	_, err = service.Decide(t.Context(), fmt.Sprint(flags[1].ID), collusion.Dismissed)
	require.NoError(t, err)
	assert.Empty(t, d.openFlags(service), "the bets are dismissed with the matches")
}

func TestMeetingsKeepTheirStoredForm(t *testing.T) {
	meetings := []detect.Meeting{{Number: 258, Moves: 3, Shape: 0x0504, Loser: -1}, {Number: 259, Loser: 1, Forfeited: true}}
	stored := []byte{2, 1, 0, 0, 0, 0, 0, 0, 3, 0, 4, 5, 255, 0, 3, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1}
	assert.Equal(t, stored, encodeMeetings(meetings))
	assert.Equal(t, meetings, decodeMeetings(stored))
}

// BenchmarkCountingPairs gives the time that the writer spends on counting a batch of results by
// pair, as a share of the time that it spent on storing them. Each is of a different pair.
func BenchmarkCountingPairs(b *testing.B) {
	const batch = 200
	dir := b.TempDir()
	d := newDatabase(b, func() (*Store, error) { return Open(b.Context(), dir, quiet) })
	var storing, counting time.Duration
	for round := 0; b.Loop(); round++ {
		began := time.Now()
		var playing sync.WaitGroup
		for i := range batch {
			playing.Go(func() { d.play(won(fmt.Sprint(round, "-", i), "chess", fmt.Sprint("a", i), fmt.Sprint("b", i))) })
		}
		playing.Wait()
		storing += time.Since(began)

		after, _, err := d.Followed(b.Context(), "pairs", "")
		require.NoError(b, err)
		matches, err := d.MatchesAfter(b.Context(), "", after, batch)
		require.NoError(b, err)
		began = time.Now()
		var encounters []detect.Encounter
		for _, match := range matches {
			encounters = append(encounters, detect.Encounters(match.Number, match.Match)...)
		}
		require.NoError(b, d.CountEncounters(aftermath.Claim{Follower: "pairs", After: after, Through: after + batch}, encounters))
		counting += time.Since(began)
	}
	b.ReportMetric(float64(counting)/float64(storing), "of-storing")
}
