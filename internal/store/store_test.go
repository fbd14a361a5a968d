package store

import (
	"fmt"
	"log/slog"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var quiet = Config{Logger: slog.New(slog.DiscardHandler)}

// database is an empty database that can be opened again and again.
type database struct {
	*Store
	t    testing.TB
	open func() (*Store, error)
}

func newDatabase(t testing.TB, open func() (*Store, error)) *database {
	d := &database{t: t, open: open}
	d.reopen()
	t.Cleanup(func() { require.NoError(t, d.Close()) })
	return d
}

func newSQLite(t *testing.T) *database {
	dir := t.TempDir()
	return newDatabase(t, func() (*Store, error) { return Open(t.Context(), dir, quiet) })
}

// reopen returns the live rooms.
func (d *database) reopen() map[string][]byte {
	if d.Store != nil {
		require.NoError(d.t, d.Close())
	}
	var err error
	d.Store, err = d.open()
	require.NoError(d.t, err)
	live, err := d.Live(d.t.Context())
	require.NoError(d.t, err)
	return live
}

func (d *database) register(ids ...string) {
	for _, id := range ids {
		_, err := d.CreatePlayer(id, "Name of "+id, []byte(id), time.Now())
		require.NoError(d.t, err)
	}
}

// await makes a write of the log, and waits for its answer.
func await[T any](write func(T, func(error)), what T) error {
	done := make(chan error, 1)
	write(what, func(err error) { done <- err })
	return <-done
}

// entry is a room's nth update, of one event.
func entry(roomID string, n int, data string) roomlog.Update {
	return roomlog.Update{RoomID: roomID, From: n, To: n, Data: []byte(data)}
}

// won is the end of a rated match whose archive is "head+" and the winner's new rating.
func won(roomID, gameID, winner, loser string) roomlog.Ending {
	return roomlog.Ending{
		Summary: roomlog.Summary{
			RoomID: roomID, GameID: gameID, Rated: true, FinishedAt: time.Now(),
			Result: wsproto.MatchResult{WinnerSeats: []int{0}, Scores: []int{1, 0}},
			Seats:  []roomlog.SeatSummary{{PlayerID: winner}, {PlayerID: loser}},
		},
		From: 2, Head: []byte("head+"),
		Tail: func(ratings []wsproto.RatingChange) []byte { return fmt.Append(nil, ratings[0].After) },
	}
}

func (d *database) play(ending roomlog.Ending) {
	assert.NoError(d.t, await(d.Append, entry(ending.Summary.RoomID, 1, "head+")))
	assert.NoError(d.t, await(d.Finish, ending))
}

func (d *database) matchIDs(query history.Query) (ids []string) {
	matches, more, err := d.Matches(d.t.Context(), query)
	require.NoError(d.t, err)
	for _, match := range matches {
		ids = append(ids, match.RoomID)
	}
	if more {
		ids = append(ids, "…")
	}
	return ids
}

func TestSQLite(t *testing.T) { testStore(t, newSQLite) }

// testStore is what every database must do.
func testStore(t *testing.T, newDatabase func(*testing.T) *database) {
	for name, test := range map[string]func(*testing.T, *database){
		"live rooms come back whole":                testLiveRooms,
		"finishing swaps the log for an archive":    testFinishing,
		"a result that fails changes nothing":       testFailedResult,
		"followers see no result that was undone":   testResultThatWasUndone,
		"a result of many seats counts for each":    testResultOfManySeats,
		"concurrent results each count once":        testConcurrentResults,
		"lists are filtered and paged":              testLists,
		"old demonstrations are pruned":             testPruning,
		"players are unique and keys replaceable":   testPlayers,
		"text that no database takes finds no row":  testOddText,
		"a second process is refused":               testSecondProcess,
		"a newer database is refused":               testNewerDatabase,
		"a player enters only so many leagues":      testLeagueLimit,
		"a bet needs its room to be as it was seen": testBetsOnAChangedRoom,
		"bets on a lost room are refunded":          testBetsOnALostRoom,
		"errors say what was being done":            testErrorContext,
	} {
		t.Run(name, func(t *testing.T) { test(t, newDatabase(t)) })
	}
}

func testLiveRooms(t *testing.T, d *database) {
	var writing sync.WaitGroup
	want := make(map[string][]byte)
	for r := range 20 {
		id := fmt.Sprint("room", r)
		want[id] = []byte("1\x002\x003\x00")
		writing.Go(func() {
			for n := 1; n <= 3; n++ {
				assert.NoError(t, await(d.Append, entry(id, n, fmt.Sprint(n, "\x00"))))
			}
		})
	}
	writing.Wait()
	require.ErrorIs(t, await(d.Append, entry("room0", 1, "again")), roomlog.ErrExists)
	assert.Equal(t, want, d.reopen())
	require.NoError(t, await(d.Append, entry("room0", 4, "4")))
	assert.Equal(t, "1\x002\x003\x004", string(d.reopen()["room0"]))
	require.NoError(t, d.Check(t.Context()))
}

func testFinishing(t *testing.T, d *database) {
	require.NoError(t, await(d.Append, entry("a", 1, "he")))
	require.NoError(t, await(d.Append, entry("b", 1, "stays")))
	d.reopen()
	require.NoError(t, await(d.Append, entry("a", 2, "ad+")))
	_, err := d.Archive(t.Context(), "a")
	require.ErrorIs(t, err, roomlog.ErrNotStored)

	ending := won("a", "chess", "ada", "bob")
	ending.From = 3
	require.NoError(t, await(d.Finish, ending))
	assert.Equal(t, map[string][]byte{"b": []byte("stays")}, d.reopen())
	archive, err := d.Archive(t.Context(), "a")
	require.NoError(t, err)
	assert.Equal(t, "head+1516", string(archive))
}

func testFailedResult(t *testing.T, d *database) {
	d.register("ada", "bob")
	d.play(won("a", "chess", "ada", "bob"))
	require.Error(t, await(d.Finish, won("a", "chess", "ada", "bob")))
	d.play(won("b", "gomoku", "bob", "ada"))

	standings, _, err := d.Standings(t.Context(), history.Query{PlayerID: "ada", Limit: 9})
	require.NoError(t, err)
	assert.Equal(t, []history.Standing{
		{Rank: 1, GameID: "chess", PlayerID: "ada", Name: "Name of ada", Rating: 1516, Wins: 1, Provisional: true},
		{Rank: 2, GameID: "gomoku", PlayerID: "ada", Name: "Name of ada", Rating: 1484, Losses: 1, Provisional: true},
	}, standings)
}

func testConcurrentResults(t *testing.T, d *database) {
	d.register("ada", "bob")
	var playing sync.WaitGroup
	for i := range 30 {
		playing.Go(func() { d.play(won(fmt.Sprint(i), "chess", "ada", "bob")) })
	}
	playing.Wait()
	standings, _, err := d.Standings(t.Context(), history.Query{GameID: "chess", Limit: 9})
	require.NoError(t, err)
	require.Len(t, standings, 2)
	assert.Equal(t, []int{30, 30}, []int{standings[0].Wins, standings[1].Losses})
	assert.Equal(t, []int{1701, 1299}, []int{standings[0].Rating, standings[1].Rating})
}

func testLists(t *testing.T, d *database) {
	tagged := won("3", "chess", "cyd", "bob")
	tagged.Summary.Tag, tagged.Summary.Labels = "cup", map[string]string{"round": "1"}
	for _, ending := range []roomlog.Ending{won("1", "chess", "ada", "bob"), won("2", "rps", "ada", "bob"), tagged} {
		d.play(ending)
	}
	assert.Equal(t, []string{"3", "2", "…"}, d.matchIDs(history.Query{Limit: 2}))
	assert.Equal(t, []string{"1"}, d.matchIDs(history.Query{Limit: 2, Offset: 2}))
	assert.Equal(t, []string{"3", "1"}, d.matchIDs(history.Query{GameID: "chess", Limit: 2}))
	assert.Equal(t, []string{"1"}, d.matchIDs(history.Query{GameID: "chess", PlayerID: "ada", Limit: 9}))
	matches, _, err := d.Matches(t.Context(), history.Query{Tag: "cup", Limit: 9})
	require.NoError(t, err)
	require.Len(t, matches, 1)
	assert.Equal(t, room.Origin{Tag: "cup", Labels: tagged.Summary.Labels}, matches[0].Origin)
}

func testPruning(t *testing.T, d *database) {
	for id, age := range map[string]time.Duration{"old demo": time.Hour, "new demo": 0, "old": time.Hour} {
		ending := won(id, "chess", "ada", "bob")
		ending.Summary.FinishedAt = time.Now().Add(-age)
		if id != "old" {
			ending.Summary.Source = wsproto.SourceDemo
		}
		d.play(ending)
	}
	require.NoError(t, d.PruneDemos(t.Context(), time.Now().Add(-time.Minute)))
	assert.ElementsMatch(t, []string{"new demo", "old"}, d.matchIDs(history.Query{PlayerID: "ada", Limit: 9}))
}

func testPlayers(t *testing.T, d *database) {
	d.register("ada")
	_, err := d.CreatePlayer("ada", "Ada", []byte("other"), time.Now())
	require.ErrorIs(t, err, player.ErrExists)
	for _, id := range []string{"keyless", "also keyless"} {
		_, err = d.CreatePlayer(id, id, nil, time.Now())
		require.NoError(t, err)
	}

	_, err = d.ReplaceKey("ada", 0, []byte("new"), time.Now())
	require.NoError(t, err)
	_, err = d.ReplaceKey("ada", 0, []byte("newer"), time.Now())
	require.ErrorIs(t, err, player.ErrNotFound)
	_, err = d.PlayerByKey(t.Context(), []byte("ada"))
	require.ErrorIs(t, err, player.ErrNotFound)
	_, err = d.SetBanned("ada", true, time.Now())
	require.NoError(t, err)
	ada, err := d.PlayerByKey(t.Context(), []byte("new"))
	require.NoError(t, err)
	assert.Equal(t, []any{"Name of ada", 2, true}, []any{ada.Name, ada.Generation, ada.Banned})
}

func testOddText(t *testing.T, d *database) {
	for _, id := range []string{"\x00", "\xff", "' OR 1=1 --"} {
		_, err := d.Archive(t.Context(), id)
		require.ErrorIs(t, err, roomlog.ErrNotStored)
		assert.Empty(t, d.matchIDs(history.Query{PlayerID: id, GameID: id, Limit: 1}))
	}
}

func testSecondProcess(t *testing.T, d *database) {
	_, err := d.open()
	require.ErrorContains(t, err, "another parlor process is using it")
}

func testNewerDatabase(t *testing.T, d *database) {
	require.NoError(t, d.writer.do(func(tx *tx) error {
		_, err := tx.exec(`INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, TRUE)`)
		return err
	}))
	require.NoError(t, d.Close())
	_, err := d.open()
	require.ErrorContains(t, err, "upgrade parlor")
}

func TestAFullDiskRefusesWritesUntilItClears(t *testing.T) {
	d := newSQLite(t)
	require.NoError(t, await(d.Append, entry("a", 1, "kept")))
	require.NoError(t, d.writer.do(func(tx *tx) error { return tx.queryRow(`PRAGMA max_page_count = 1`).Scan(new(int)) }))

	err := await(d.Append, entry("a", 2, noise(1<<20)))
	assert.Equal(t, wsproto.CodeStorageUnavailable, wsproto.CodeOf(err))
	assert.WithinDuration(t, time.Now(), d.writer.outages.LastEnd(), time.Minute)

	require.NoError(t, d.Check(t.Context()), "the limit went with the failed connection")
	require.NoError(t, await(d.Append, entry("a", 2, " and more")))
	assert.Equal(t, "kept and more", string(d.reopen()["a"]))
}

func TestCommitsAreSynced(t *testing.T) {
	var journal string
	var synchronous int
	require.NoError(t, newSQLite(t).writer.do(func(tx *tx) error {
		return tx.queryRow(`SELECT * FROM pragma_journal_mode, pragma_synchronous`).Scan(&journal, &synchronous)
	}))
	assert.Equal(t, "wal", journal)
	assert.Equal(t, 2, synchronous, "FULL")
}

// noise does not compress.
func noise(size int) string {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	return string(data)
}

func TestTheLogKeepsLiveRoomsAndDropsTheRest(t *testing.T) {
	d, random := newSQLite(t), rand.New(rand.NewPCG(1, 1))
	live, updates := make(map[string][]byte), make(map[string]int)
	for step := range 900 {
		d.backend.(*sqliteBackend).log.slack = 200
		// One room lasts throughout and seldom moves; the others come and go.
		id := fmt.Sprint(step/30, "-", random.IntN(3))
		if step%100 == 0 {
			id = "old"
		}
		updates[id]++
		data := fmt.Sprint(step, strings.Repeat(".", 50))
		live[id] = append(live[id], data...)
		require.NoError(t, await(d.Append, entry(id, updates[id], data)))
		if step%30 == 29 {
			for id := range live {
				if id != "old" {
					require.NoError(t, await(d.Finish, won(id, "chess", "ada", "bob")))
					delete(live, id)
				}
			}
		}
		if step%70 == 0 {
			require.Equal(t, live, d.reopen(), "step %d", step)
		}
	}
	assert.Equal(t, live, d.reopen())
	assert.Less(t, d.backend.(*sqliteBackend).log.totalSize, 6000, "of about 54,000 bytes written")
}

func TestADamagedRowCostsOnlyItsOwnRooms(t *testing.T) {
	d := newSQLite(t)
	require.NoError(t, await(d.Append, entry("a", 1, "lost")))
	require.NoError(t, await(d.Append, entry("b", 1, "kept")))
	require.NoError(t, d.writer.do(func(tx *tx) error {
		_, err := tx.exec(`UPDATE log SET data = substr(data, 1, 5) WHERE id = 1`)
		return err
	}))
	assert.Equal(t, map[string][]byte{"b": []byte("kept")}, d.reopen())
}
