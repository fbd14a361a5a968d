package store

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/service/aftermath"
	"github.com/parlor/parlor/internal/service/betting"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// entryBeforeStart is an update that began while its room was waiting.
func entryBeforeStart(roomID string, n int) roomlog.Update {
	update := entry(roomID, n, "not a room")
	update.Players = []string{"ada", "bob"}
	return update
}

func (d *database) bet(roomID, betID string, sequence int) error {
	_, err := d.PlaceBet(betting.Bet{ID: betID, RoomID: roomID, PlayerID: "fay", Amount: 100, PlacedAt: wsproto.TimeOf(time.Now())}, sequence)
	return err
}

func testBetsOnAChangedRoom(t *testing.T, d *database) {
	require.ErrorIs(t, d.bet("room", "before its creation", 1), betting.ErrRoomChanged)
	require.NoError(t, await(d.Append, entryBeforeStart("room", 1)))
	require.NoError(t, d.bet("room", "in time", 1))

	// The bet is queued behind the start, and most often shares its commit.
	started := make(chan error, 1)
	d.Append(entryBeforeStart("room", 2), func(err error) { started <- err })
	require.ErrorIs(t, d.bet("room", "with the start", 1), betting.ErrRoomChanged)
	require.NoError(t, <-started)
	require.ErrorIs(t, d.bet("room", "after the start", 1), betting.ErrRoomChanged)
	d.reopen()
	require.ErrorIs(t, d.bet("room", "after a restart", 1), betting.ErrRoomChanged)

	d.play(won("over", "chess", "ada", "bob"))
	require.ErrorIs(t, d.bet("over", "after the end", 1), betting.ErrRoomChanged)
	assert.Equal(t, 1, d.count(`bets`))
}

func testBetsOnALostRoom(t *testing.T, d *database) {
	ctx := t.Context()
	for _, id := range []string{"lost", "over"} {
		require.NoError(t, await(d.Append, entryBeforeStart(id, 1)))
		require.NoError(t, d.bet(id, "bet", 1))
	}
	require.NoError(t, await(d.Finish, won("over", "chess", "ada", "bob")))
	require.NoError(t, d.RefundBets("over"))

	hub := room.NewHub(room.Config{Games: new(engine.Registry), Log: d.Store, Logger: quiet.Logger})
	defer func() { require.NoError(t, hub.Close(context.Background())) }()
	require.NoError(t, hub.Recover(ctx))
	service := betting.NewService(d.Store, hub, nil, aftermath.New(d.Store, quiet.Logger))
	for range 2 {
		require.NoError(t, service.RefundLostRooms(ctx))
		wallet, err := d.Wallet(ctx, "fay")
		require.NoError(t, err)
		assert.Equal(t, []int64{900, 100}, []int64{wallet.Balance, wallet.Staked}, "a room with a result is left to its settlement")
	}

	require.NoError(t, d.PruneLedger(ctx, time.Now().Add(time.Hour)))
	entries, _, err := d.Ledger(ctx, history.Query{PlayerID: "fay", Limit: 9})
	require.NoError(t, err)
	require.Len(t, entries, 1)
	assert.Equal(t, betting.Entry{Kind: betting.Carried, Amount: 900, At: entries[0].At}, entries[0])
}
