package room_test

import (
	"context"
	"runtime"
	"testing"
	"time"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const longTurns = `{"turnSec":3600,"readySec":3600}`

// linger lets more time pass than an unused replica stays for.
func (n *network) linger() {
	for range 6 {
		n.sync(n.owner, n.other)
	}
}

func TestANodeHoldsNothingOfRoomsThatItsClientsDoNotUse(t *testing.T) {
	inCluster(t, func(n *network) {
		m := n.begin("tic_tac_toe", 2, longTurns)
		n.other.host.Receive(n.data.live[m.id][0])
		n.sync(n.other)
		assert.False(t, n.other.hub.IsLive(m.id))
		assert.Equal(t, 1, n.other.hub.LiveCount())
		assert.Equal(t, 1, n.other.hub.RoomCount("ada"))
		assert.False(t, n.other.hub.IsLive(m.id), "counting reads no room")
		assert.Len(t, n.other.hub.Live(), 1)
	})
}

func TestAskingWhetherAPlayerIsSeatedReadsNoRoom(t *testing.T) {
	inCluster(t, func(n *network) {
		m := n.begin("tic_tac_toe", 2, longTurns)
		assert.True(t, n.owner.hub.IsSeated(m.id, "ada"))
		assert.False(t, n.other.hub.IsSeated(m.id, "ada"))
		assert.False(t, n.other.hub.IsLive(m.id))
		n.other.feedOf(m)
		assert.True(t, n.other.hub.IsSeated(m.id, "ada"))
		assert.False(t, n.other.hub.IsSeated(m.id, "eve"))
	})
}

func TestAReplicaLeavesMemoryOnceNobodyUsesIt(t *testing.T) {
	for name, use := range map[string]func(*network, match) (stop func()){
		"subscriber": func(n *network, m match) func() {
			feed, subscriber := n.other.feedOf(m), new(listener)
			require.NoError(n, feed.Subscribe(subscriber, room.Audience{Seat: room.Spectator}, nil))
			return func() { feed.Unsubscribe(subscriber) }
		},
		"waiter": func(n *network, m match) func() {
			feed := n.other.feedOf(m)
			ctx, giveUp := context.WithCancel(n.Context())
			go func() { _ = feed.Wait(ctx) }()
			return giveUp
		},
		"connected player": func(n *network, _ match) func() { return n.other.hub.Attend(n.Context(), "bob") },
	} {
		t.Run(name, func(t *testing.T) {
			inCluster(t, func(n *network) {
				m := n.begin("tic_tac_toe", 2, longTurns)
				stop := use(n, m)
				replica := weak.Make(n.other.feedOf(m))
				for range 12 {
					n.sync(n.other)
					require.True(t, n.other.hub.IsLive(m.id))
				}
				stop()
				n.linger()
				assert.False(t, n.other.hub.IsLive(m.id))
				runtime.GC()
				assert.Nil(t, replica.Value())
			})
		})
	}
}

func TestAFeedThatWasHeldWhileItsReplicaWasLetGoStillFollowsItsRoom(t *testing.T) {
	inCluster(t, func(n *network) {
		m := n.begin("tic_tac_toe", 2, longTurns)
		feed := n.other.feedOf(m)
		n.linger()
		m.mark(4)
		n.other.hub.CatchUp(n.Context(), feed)
		assert.Equal(t, 7, feed.State().Sequence)

		n.linger()
		assert.Same(t, feed, n.other.feedOf(m))

		n.linger()
		ended := make(chan error, 1)
		go func() { ended <- feed.Wait(n.Context()) }()
		n.pass(time.Second)
		m.must(room.Resign, 1)
		n.sync(n.other)
		require.Len(t, ended, 1)
		assert.NoError(t, <-ended)
	})
}

func TestEachNewSeatOfAConnectedPlayerIsReportedOnceThoughEveryMessageIsLost(t *testing.T) {
	inCluster(t, func(n *network) {
		var reported []string
		n.other.hub.ObserveEverywhere(func(change room.Change) {
			for _, seat := range change.Newcomers {
				if seat.PlayerID == "bob" {
					reported = append(reported, change.Feed.Header().ID)
				}
			}
		})
		n.begin("tic_tac_toe", 2, longTurns)
		open := n.create(room.Spec{GameID: "tic_tac_toe", Players: seats(1), Options: []byte(longTurns)})
		defer n.other.hub.Attend(n.Context(), "bob")()
		reported = nil

		made := n.begin("tic_tac_toe", 2, longTurns)
		n.sync(n.other)
		_, err := n.hub.Do(n.Context(), room.Command{Verb: room.Join, RoomID: open.id, PlayerID: "bob", Text: "bob"})
		require.NoError(t, err)
		n.linger()
		assert.Equal(t, []string{made.id, open.id}, reported)
	})
}

func TestANodeThatHasLetARoomGoStillNoticesThatWhatItShowedIsLost(t *testing.T) {
	for name, lose := range map[string]func(match){
		"move":   func(m match) { m.mark(4) },
		"result": func(m match) { m.must(room.Resign, 1) },
	} {
		t.Run(name, func(t *testing.T) {
			inCluster(t, func(n *network) {
				m := n.begin("tic_tac_toe", 2, longTurns)
				promote := n.standby()
				lose(m)
				n.other.feedOf(m)
				n.linger()

				// The owner restarts with the database, so only the other node can tell.
				promote()
				n.inNetwork(func(restarted *network) {
					restarted.data = n.data
					n.other.network = restarted
					restarted.sync(restarted.owner)
					require.Equal(t, wsproto.StatusActive, m.state().Status)
					n.sync(n.other)
					assert.Equal(t, "aborted", m.result().Reason)
				})
			})
		})
	}
}
