package store

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/roomlog"
)

func testResultOfManySeats(t *testing.T, d *database) {
	const seats = rowsPerInsert + 1
	ending := won("crowd", "poker", "winner", "loser")
	for seat := 2; seat < seats; seat++ {
		ending.Summary.Seats = append(ending.Summary.Seats, roomlog.SeatSummary{PlayerID: fmt.Sprint("loser", seat)})
	}
	ending.Summary.Result.Scores = make([]int, seats)
	d.play(ending)
	assert.Equal(t, seats, d.count(`match_players JOIN ratings USING (player_id, rating)`))
	assert.Equal(t, seats-1, d.count(`ratings WHERE losses = 1 AND wins = 0`))
	assert.Equal(t, seats*(seats-1), d.count(`head_to_head`))
	assert.Equal(t, seats-1, d.count(`head_to_head WHERE player_id = 'winner' AND wins = 1`))
	assert.Equal(t, seats*(seats-1), d.count(`rated_opponents`))
}

func testResultThatWasUndone(t *testing.T, d *database) {
	listed := func() (ids []string) {
		matches, err := d.MatchesAfter(t.Context(), "", 0, 9)
		require.NoError(t, err)
		for _, match := range matches {
			ids = append(ids, match.RoomID)
		}
		return ids
	}
	d.play(won("first", "chess", "ada", "bob"))
	// The result fails after its match has been given a number.
	d.execAll(`CREATE UNIQUE INDEX one_ending ON match_endings (game_id)`)
	require.NoError(t, await(d.Append, entry("undone", 1, "head+")))
	require.Error(t, await(d.Finish, won("undone", "chess", "ada", "bob")))
	assert.Equal(t, []string{"first"}, listed())

	d.play(won("next", "go", "ada", "bob"))
	assert.Equal(t, []string{"first", "next"}, listed())
	d.reopen()
	d.play(won("last", "rps", "ada", "bob"))
	assert.Equal(t, []string{"first", "next", "last"}, listed())
}
