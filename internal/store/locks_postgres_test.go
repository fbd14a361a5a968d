//go:build e2e

package store

import (
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/testing/daemontest"
)

// twoNodes share a database, in which the result of the room "held" can be kept from committing.
type twoNodes struct {
	t    *testing.T
	a, b *database
	conn *pgx.Conn
}

func newTwoNodes(t *testing.T, url string) *twoNodes {
	n := &twoNodes{t: t, a: openPostgres(t, url, true), b: openPostgres(t, url, true)}
	var err error
	n.conn, err = pgx.Connect(t.Context(), url)
	require.NoError(t, err)
	t.Cleanup(func() { _ = n.conn.PgConn().Conn().Close() })
	n.exec(`
		CREATE TABLE seen (follower TEXT, room_id TEXT);
		CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NULL; END';
		CREATE TRIGGER hold AFTER INSERT ON matches FOR EACH ROW WHEN (NEW.id = 'held') EXECUTE FUNCTION hold()`)
	return n
}

func (n *twoNodes) exec(statements string) {
	_, err := n.conn.Exec(n.t.Context(), statements)
	require.NoError(n.t, err)
}

// awaitBlocked returns once so many transactions wait for a lock.
func (n *twoNodes) awaitBlocked(count int) {
	require.Eventually(n.t, func() bool { return n.b.count(`pg_locks WHERE NOT granted`) == count }, 10*time.Second, time.Millisecond)
}

// hold has node a store ada's win over bob, up to where the match has its number.
func (n *twoNodes) hold() (release func()) {
	require.NoError(n.t, await(n.a.Append, entry("held", 1, "head+")))
	n.exec(`SELECT pg_advisory_lock(1)`)
	done := make(chan error, 1)
	n.a.Finish(won("held", "chess", "ada", "bob"), func(err error) { done <- err })
	n.awaitBlocked(1)
	return func() {
		n.exec(`SELECT pg_advisory_unlock(1)`)
		require.NoError(n.t, <-done, "the held result ran out of time, so something waited for it")
	}
}

// behindHeld runs a write that must wait for the held result.
func (n *twoNodes) behindHeld(write func()) {
	release := n.hold()
	var writing sync.WaitGroup
	writing.Go(write)
	defer writing.Wait()
	n.awaitBlocked(2)
	release()
}

func TestTwoNodesWritingAtOnce(t *testing.T) {
	server := daemontest.Postgres(t)
	for name, test := range map[string]func(*testing.T, *twoNodes){
		"a result holds up nothing of other players":        testUnrelatedWrites,
		"results that share a player add up":                testSharedPlayer,
		"a follower misses no number that commits late":     testLateNumber,
		"a season starts between results":                   testSeasonBesideResult,
		"a room that is finishing cannot be made again":     testRoomIDBesideResult,
		"a room that ends at once spares another of its id": testInstantResultBesideLiveRoom,
		"batches with players in any order do not deadlock": testCrossingBatches,
	} {
		t.Run(name, func(t *testing.T) { test(t, newTwoNodes(t, server.NewDatabase(t))) })
	}
}

func testUnrelatedWrites(t *testing.T, n *twoNodes) {
	release := n.hold()
	n.b.register("cyd", "dan")
	require.NoError(t, n.b.EditLine("chess", func([]byte) ([]byte, error) { return []byte("{}"), nil }))
	n.b.play(won("other", "chess", "cyd", "dan"))
	assert.Equal(t, []string{"other"}, n.b.matchIDs(history.Query{Limit: 9}))
	release()
}

func testSharedPlayer(t *testing.T, n *twoNodes) {
	n.behindHeld(func() { n.b.play(won("next", "chess", "ada", "cyd")) })
	assert.Equal(t, 1, n.b.count(`ratings WHERE player_id = 'ada' AND wins = 2 AND rating = 1531`))
	assert.Equal(t, []string{"next", "held"}, n.b.matchIDs(history.Query{PlayerID: "ada", Limit: 9}))
}

func testLateNumber(t *testing.T, n *twoNodes) {
	n.b.play(won("early", "chess", "cyd", "dan"))
	release := n.hold()
	n.b.play(won("overtaking", "chess", "cyd", "dan"))
	progress, _ := n.b.startFollower("all", "", accept)
	require.Eventually(t, func() bool { return n.b.count(`seen`) > 0 }, 10*time.Second, time.Millisecond)
	assert.Equal(t, 1, n.b.count(`seen`), "it stops before the number that is on its way")
	release()
	require.NoError(t, progress.CatchUp(t.Context()))
	assert.Equal(t, 3, n.b.count(`seen`))
}

func testSeasonBesideResult(t *testing.T, n *twoNodes) {
	n.behindHeld(func() {
		_, err := n.b.StartSeason("spring", time.Now())
		assert.NoError(t, err)
	})
	assert.Equal(t, 2, n.b.count(`opening_ratings`))
	assert.Equal(t, 1, n.b.count(`seasons JOIN matches ON after_match = matches.number`))
}

func testRoomIDBesideResult(t *testing.T, n *twoNodes) {
	n.behindHeld(func() { assert.ErrorIs(t, await(n.b.Append, entry("held", 1, "again")), roomlog.ErrExists) })
}

func testInstantResultBesideLiveRoom(t *testing.T, n *twoNodes) {
	require.NoError(t, await(n.a.Append, entry("twice", 1, "live")))
	instant := won("twice", "chess", "ada", "bob")
	instant.From, instant.Head = 1, nil
	require.ErrorIs(t, await(n.b.Finish, instant), roomlog.ErrExists)
	assert.Equal(t, 1, n.b.count(`log`))

	instant.Summary.RoomID = "once"
	require.NoError(t, await(n.b.Finish, instant))
	assert.ErrorIs(t, await(n.a.Finish, instant), roomlog.ErrExists)
}

func testCrossingBatches(t *testing.T, n *twoNodes) {
	const tables, rounds, players = 12, 10, 30
	var playing sync.WaitGroup
	for i, node := range []*database{n.a, n.b} {
		node.startFollower("all", "", accept)
		for table := range tables {
			random := rand.New(rand.NewPCG(uint64(i), uint64(table)))
			playing.Go(func() {
				for round := range rounds {
					order := random.Perm(players)
					node.play(won(fmt.Sprint(i, table, round), "chess", fmt.Sprint(order[0]), fmt.Sprint(order[1])))
				}
			})
		}
	}
	playing.Wait()
	progress, _ := n.a.startFollower("all", "", accept)
	require.NoError(t, progress.CatchUp(t.Context()))
	assert.Equal(t, 2*tables*rounds, n.a.count(`seen`))
	assert.Zero(t, n.a.count(`(
		SELECT summary::json -> 'result' -> 'ratings' -> (outcome = 'loss')::int ->> 'before' AS stated,
			lag(rating, 1, 1500) OVER (PARTITION BY player_id ORDER BY number)::text AS previous
		FROM match_players JOIN matches ON number = match_number
	) results WHERE stated IS DISTINCT FROM previous`), "each result starts from the rating that the one before it left")
}

func TestAFloodOfNewRoomsFitsInTheLockTable(t *testing.T) {
	d := openPostgres(t, daemontest.Postgres(t).NewDatabase(t), true)
	jobs := make([]job, 3*maxLocks)
	for i := range jobs {
		jobs[i].locks = newRoomLocks(fmt.Sprint(i))
	}
	jobs[1].locks = queueLocks("chess")
	now, later := d.backend.divide(jobs)
	assert.Len(t, now, maxLocks)
	assert.Len(t, later, 2*maxLocks)
	now, _ = d.backend.divide(later)
	assert.Len(t, now, 1, "the queue is next, and by itself")
}
