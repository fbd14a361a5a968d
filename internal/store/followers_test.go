package store

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/service/aftermath"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
)

func TestFollowersOnSQLite(t *testing.T) { testFollowers(t, newSQLite) }

func testFollowers(t *testing.T, newDatabase func(*testing.T) *database) {
	for name, test := range map[string]func(*testing.T, *database){
		"nodes that race deal with each match once":       testRacingFollowers,
		"a match that fails holds up no other":            testFailingMatch,
		"an outage sets no match aside":                   testFollowerInAnOutage,
		"a follower gains on results that come quickly":   testFollowerOfABusyServer,
		"a match is kept until its followers are past it": testFollowersHoldMatches,
		"careers change once for each claim":              testCareers,
		"each season has its own rankings":                testSeasonRankings,
		"each season has its own bettors":                 testSeasonBettors,
		"a match after a pruned one is in its season":     testSeasonAfterPruning,
	} {
		t.Run(name, func(t *testing.T) {
			d := newDatabase(t)
			d.execAll(`CREATE TABLE seen (follower TEXT, room_id TEXT)`)
			test(t, d)
		})
	}
}

func (d *database) count(from string) (rows int) {
	require.NoError(d.t, d.readers.QueryRowContext(d.t.Context(), `SELECT COUNT(*) FROM `+from).Scan(&rows))
	return rows
}

// startFollower runs a follower that adds a row to the table seen for each match, and then asks check.
func (d *database) startFollower(name, gameID string, check func(roomID string) error) (progress *aftermath.Progress, stop func()) {
	service := aftermath.New(d.Store, quiet.Logger)
	progress = service.Add(aftermath.Follower{Name: name, GameID: gameID, Handle: func(_ context.Context, claim aftermath.Claim, matches []aftermath.Match) error {
		return d.follow(claim, func(tx *tx) error {
			for _, match := range matches {
				_, err := tx.exec(`INSERT INTO seen VALUES ($1, $2)`, name, match.RoomID)
				if err := errors.Join(err, check(match.RoomID)); err != nil {
					return err
				}
			}
			return nil
		})
	}})
	ctx, cancel := context.WithCancel(d.t.Context())
	var running sync.WaitGroup
	running.Go(func() { service.Run(ctx) })
	stop = func() {
		cancel()
		running.Wait()
	}
	d.t.Cleanup(stop)
	return progress, stop
}

func accept(string) error { return nil }

func testRacingFollowers(t *testing.T, d *database) {
	const earlier, later = 210, 12 // more than one batch
	var playing sync.WaitGroup
	for i := range earlier {
		playing.Go(func() { d.play(won(fmt.Sprint("earlier", i), "chess", "ada", "bob")) })
	}
	playing.Wait()
	for node := range 3 {
		progress, _ := d.startFollower("all", "", accept)
		playing.Go(func() {
			for i := range later / 3 {
				id := fmt.Sprint("later", node, i)
				d.play(won(id, "rps", "ada", "bob"))
				assert.NoError(t, progress.CatchUp(t.Context()))
				assert.Equal(t, 1, d.count(`seen WHERE room_id = '`+id+`'`))
			}
		})
	}
	playing.Wait()
	assert.Equal(t, earlier+later, d.count(`seen`))
	assert.Equal(t, earlier+later, d.count(`(SELECT DISTINCT room_id FROM seen) rooms`))

	progress, _ := d.startFollower("one game", "rps", accept)
	require.NoError(t, progress.CatchUp(t.Context()))
	assert.Equal(t, later, d.count(`seen WHERE follower = 'one game'`))
}

func testFollowerOfABusyServer(t *testing.T, d *database) {
	addResults := func(first, last int) {
		d.execAll(fmt.Sprintf(`
			WITH RECURSIVE n (i) AS (SELECT %d UNION ALL SELECT i + 1 FROM n WHERE i < %d)
			INSERT INTO matches (number, id, game_id, source, tag, finished_at, summary, archive)
			SELECT i, 'room' || i, 'chess', 'queue', '', 0, '{}', '' FROM n`, first, last))
	}
	addResults(1, 1000)
	ctx, stop := context.WithCancel(t.Context())
	var sizes []int
	service := aftermath.New(d.Store, quiet.Logger)
	service.Add(aftermath.Follower{Name: "all", Handle: func(_ context.Context, _ aftermath.Claim, matches []aftermath.Match) error {
		sizes = append(sizes, len(matches))
		switch len(sizes) {
		case 1:
			addResults(1001, 1500)
		case 3:
			stop()
		}
		return nil
	}})
	service.Run(ctx)
	assert.Equal(t, []int{200, 700, 200}, sizes)
}

func testFailingMatch(t *testing.T, d *database) {
	for _, id := range []string{"first", "refused", "damaged", "panics", "last"} {
		d.play(won(id, "chess", "ada", "bob"))
	}
	d.execAll(`UPDATE matches SET summary = '{' WHERE id = 'damaged'`)
	d.reopen()
	progress, stop := d.startFollower("picky", "", func(roomID string) error {
		if roomID == "panics" {
			panic("a bug")
		}
		return map[string]error{"refused": errors.New("a bug")}[roomID]
	})
	require.NoError(t, progress.CatchUp(t.Context()))
	stop()
	assert.Equal(t, []int{2, 2, 3}, []int{d.count(`seen`), d.count(`seen WHERE room_id IN ('first', 'last')`), d.count(`set_aside_matches`)})
	_, err := d.PruneMatches(t.Context(), time.Now().Add(time.Hour))
	require.NoError(t, err)
	assert.Equal(t, 4, d.count(`matches WHERE id <> 'first'`))

	// A mended follower gets the two that can be read, before its second step.
	progress, _ = d.startFollower("picky", "", accept)
	for _, id := range []string{"next", "after next"} {
		d.play(won(id, "chess", "ada", "bob"))
		require.NoError(t, progress.CatchUp(t.Context()))
	}
	assert.Equal(t, []int{6, 1}, []int{d.count(`seen`), d.count(`set_aside_matches`)})
}

func testFollowerInAnOutage(t *testing.T, d *database) {
	d.play(won("a", "chess", "ada", "bob"))
	var mended atomic.Bool
	progress, _ := d.startFollower("all", "", func(string) error {
		if mended.Load() {
			return nil
		}
		return roomlog.ErrNotSaved
	})
	require.ErrorIs(t, progress.CatchUp(t.Context()), roomlog.ErrNotSaved)
	mended.Store(true)
	require.NoError(t, progress.CatchUp(t.Context()))
	assert.Equal(t, []int{1, 0}, []int{d.count(`seen`), d.count(`set_aside_matches`)})
}

func testFollowersHoldMatches(t *testing.T, d *database) {
	ctx := t.Context()
	prune := func() []string {
		_, err := d.PruneMatches(ctx, time.Now().Add(time.Hour))
		require.NoError(t, errors.Join(err, d.PruneDemos(ctx, time.Now().Add(time.Hour))))
		return d.matchIDs(history.Query{Limit: 9})
	}
	d.play(won("chess", "chess", "ada", "bob"))
	d.play(won("go", "go", "ada", "bob"))
	d.play(won("newest", "go", "ada", "bob"))
	demo := won("demo", "chess", "ada", "bob")
	demo.Summary.Source = wsproto.SourceDemo
	d.play(demo)
	d.KeepForFollower("late", "chess")
	assert.Equal(t, []string{"demo", "newest", "chess"}, prune())

	progress, _ := d.startFollower("late", "chess", accept)
	require.NoError(t, progress.CatchUp(ctx))
	assert.Equal(t, []string{"newest"}, prune())

	d.play(won("takes the number of the demo", "chess", "ada", "bob"))
	require.NoError(t, progress.CatchUp(ctx))
	assert.Equal(t, 3, d.count(`seen`))
}
