package room_test

import (
	"errors"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

func inCluster(t *testing.T, test func(n *network)) {
	inWorld(t, func(w *world) { w.inNetwork(test) })
}

func (n *node) feedOf(m match) *room.Feed {
	feed, err := n.hub.Feed(n.Context(), m.id)
	require.NoError(n, err)
	return feed
}

// submit returns where the command's error will be put.
func (n *node) submit(command room.Command) *error {
	answer := new(errors.New("no answer yet"))
	n.hub.Submit(n.Context(), command, func(_ wsproto.Ack, err error) { *answer = err })
	n.pass(0)
	return answer
}

func assertRefusal(t require.TestingT, err error, code string, outcome any) {
	refusal, ok := errors.AsType[*wsproto.Error](err)
	require.True(t, ok, "%v", err)
	assert.Equal(t, code, refusal.Code)
	assert.Equal(t, outcome, refusal.Details["outcome"], refusal.Message)
}

func TestAnOwnerShowsNoLessThanOtherNodesCanReadInTheLog(t *testing.T) {
	inCluster(t, func(n *network) {
		n.ackDelay = 400 * time.Millisecond
		m := n.begin("tic_tac_toe", 2, `{}`)
		n.owner.submit(m.command(room.Act, 0, withID(at(4), "a")))
		assert.Equal(t, []int{1}, m.state().Seats)
		n.owner.submit(m.command(room.Resign, 1, wsproto.Play{}))
		assert.Equal(t, wsproto.StatusFinished, m.state().Status)
	})
}

func TestWhoeverHasAForwardedCommandsAnswerFindsItsCauseInTheFeed(t *testing.T) {
	inCluster(t, func(n *network) {
		m := n.create(room.Spec{GameID: "tic_tac_toe", Players: seats(2)})
		m.must(room.Ready, 0)
		feed := n.other.feedOf(m)

		_, err := n.other.hub.Do(n.Context(), m.command(room.Ready, 1, wsproto.Play{}))
		require.NoError(t, err)
		assert.Equal(t, wsproto.StatusActive, feed.State().Status)

		old := wsproto.Play{Action: []byte(at(0)), Turn: m.state().Turn}
		m.mark(4)
		_, err = n.other.hub.Do(n.Context(), m.command(room.Act, 0, old))
		assert.Equal(t, wsproto.CodeActionStale, wsproto.CodeOf(err))
		assert.Equal(t, m.state().Turn, feed.State().Turn)
	})
}

func TestAFeedAnswersFromMemoryUntilTheHubCatchesItUp(t *testing.T) {
	inCluster(t, func(n *network) {
		m := n.begin("tic_tac_toe", 2, `{}`)
		feed := n.other.feedOf(m)
		m.mark(4)
		n.sync(n.other)

		assert.Equal(t, 5, feed.State().Sequence)
		n.other.hub.CatchUp(n.Context(), feed)
		assert.Equal(t, 7, feed.State().Sequence)
	})
}

func TestOnePlayersForwardedCommandsDoNotDelayAnothers(t *testing.T) {
	inCluster(t, func(n *network) {
		m := n.begin("tic_tac_toe", 2, `{}`)
		n.hop = time.Millisecond
		for range 990 {
			n.other.submit(m.command(room.Ready, 1, wsproto.Play{}))
		}
		sent := time.Now()
		ack, err := n.other.hub.Do(n.Context(), m.command(room.Act, 0, withID(at(4), "a")))
		require.NoError(t, err)
		assert.True(t, ack.Accepted)
		assert.Equal(t, n.hop, time.Since(sent))
	})
}

func TestAMoveWhoseAnswerWasLostIsAppliedOnce(t *testing.T) {
	inCluster(t, func(n *network) {
		m := n.begin("tic_tac_toe", 2, `{}`)
		n.lostAnswers.Store(2)
		ack, err := n.other.hub.Do(n.Context(), m.command(room.Act, 0, wsproto.Play{Action: []byte(at(4))}))
		require.NoError(t, err)
		assert.Equal(t, wsproto.Ack{Type: "ack", RoomID: m.id, Sequence: 6, Accepted: true}, ack)
		assert.Equal(t, []string{"action_applied", "turn_started"}, m.types(5))
	})
}

func TestANodeThatStopsSaysWhetherAForwardedMoveMayHaveBeenApplied(t *testing.T) {
	inCluster(t, func(n *network) {
		m := n.begin("tic_tac_toe", 2, `{}`)
		n.lostAnswers.Store(1000)
		sent := n.other.submit(m.command(room.Act, 0, withID(at(4), "a")))
		n.cut.Store(true)
		neverSent := n.other.submit(m.command(room.Act, 1, withID(at(0), "b")))

		require.NoError(t, n.other.hub.Close(n.Context()))
		assert.Equal(t, []string{"action_applied", "turn_started"}, m.types(5))
		assertRefusal(t, *sent, wsproto.CodeRoomUnreachable, "unknown")
		assertRefusal(t, *neverSent, wsproto.CodeRestarting, nil)
	})
}

func TestACommandForAnOwnerThatCannotBeReachedIsRefusedAfterFifteenSeconds(t *testing.T) {
	inCluster(t, func(n *network) {
		m := n.begin("tic_tac_toe", 2, `{}`)
		n.cut.Store(true)
		began := time.Now()
		_, err := n.other.hub.Do(n.Context(), m.command(room.Act, 0, withID(at(4), "a")))
		assertRefusal(t, err, wsproto.CodeRoomUnreachable, nil)
		assert.InDelta(t, 15, time.Since(began).Seconds(), 0.5)
	})
}

// It is the race detector that fails this test if the two writes are not serialised.
func TestAReplicaCanGrowAsSoonAsItIsListed(t *testing.T) {
	inCluster(t, func(n *network) {
		defer n.other.hub.Attend(n.Context(), "ada")()
		m := n.begin("tic_tac_toe", 2, `{}`)
		updates := n.data.live[m.id]
		go n.other.host.Receive(updates[0])
		for !n.other.hub.IsLive(m.id) {
			runtime.Gosched()
		}
		for _, update := range updates[1:] {
			n.other.host.Receive(update)
		}
		for feed := range n.other.hub.List(n.Context(), roomlog.Filter{Here: true}) {
			assert.Equal(t, wsproto.StatusActive, feed.Status())
		}
	})
}

func TestARoomGoesOnFromACommitThatItCouldNotConfirm(t *testing.T) {
	inCluster(t, func(n *network) {
		m := n.begin("tic_tac_toe", 2, `{}`)
		n.doubts.Store(1)
		_, err := m.send(0, withID(at(4), "a"))
		assertRefusal(t, err, wsproto.CodeStorageUnavailable, "unknown")

		n.sync(n.owner)
		ack, err := m.send(0, withID(at(4), "a"))
		require.NoError(t, err)
		assert.True(t, ack.Accepted && ack.Duplicate)
		assert.Equal(t, []string{"action_applied", "turn_started", "clock_reset"}, m.types(5))
	})
}

func TestAMatchThatLostEventsIsAbortedAndItsSubscribersAreTold(t *testing.T) {
	inCluster(t, func(n *network) {
		m, untouched := n.begin("tic_tac_toe", 2, `{}`), n.begin("tic_tac_toe", 2, `{}`)
		promote := n.standby()
		m.mark(4)
		var onOwner, onOther listener
		require.NoError(t, n.owner.feedOf(m).Subscribe(&onOwner, room.Audience{Seat: 0}, nil))
		require.NoError(t, n.other.feedOf(m).Subscribe(&onOther, room.Audience{Seat: 1}, nil))
		n.pass(time.Second)

		promote()
		n.sync(n.owner, n.other)
		assert.Equal(t, wsproto.CodeSequenceAhead, wsproto.CodeOf(onOwner.err))
		assert.Equal(t, wsproto.CodeSequenceAhead, wsproto.CodeOf(onOther.err))
		assert.Equal(t, []string{"match_result"}, m.types(5))
		assert.Equal(t, "aborted", m.result().Reason)
		assert.Contains(t, m.result().Message, "the database lost")
		untouched.mark(4)
	})
}

func TestAMatchWhoseResultWasLostIsAbortedRatherThanLostOnTime(t *testing.T) {
	inCluster(t, func(n *network) {
		m := n.begin("tic_tac_toe", 2, `{}`)
		promote := n.standby()
		m.must(room.Resign, 1)

		promote()
		n.sync(n.owner)
		assert.Equal(t, "aborted", m.result().Reason)
	})
}

func TestARoomThatTheDatabaseLostWholeIsGone(t *testing.T) {
	inCluster(t, func(n *network) {
		promote := n.standby()
		m := n.begin("tic_tac_toe", 2, `{}`)
		var subscriber listener
		require.NoError(t, m.feed().Subscribe(&subscriber, room.Audience{Seat: 0}, nil))

		promote()
		n.sync(n.owner)
		assert.Equal(t, wsproto.CodeRoomNotFound, wsproto.CodeOf(subscriber.err))
		assert.False(t, n.hub.IsLive(m.id))
	})
}

func TestEventsThatTookTheNumbersOfLostOnesAreNoticed(t *testing.T) {
	inCluster(t, func(n *network) {
		m := n.begin("tic_tac_toe", 2, `{}`)
		promote := n.standby()
		m.mark(4)
		stale := n.other.feedOf(m)

		// The owner restarts with the database, so it knows nothing of the lost move.
		promote()
		n.inNetwork(func(restarted *network) {
			restarted.data = n.data
			n.other.network = restarted
			restarted.sync(restarted.owner)
			m.mark(0)
			require.Greater(t, m.state().Sequence, stale.State().Sequence)

			assert.NotSame(t, stale, n.other.feedOf(m))
			_, err := stale.Next(n.Context(), room.Spectator, 7)
			assert.Equal(t, wsproto.CodeSequenceAhead, wsproto.CodeOf(err))
			n.sync(n.other)
			assert.Equal(t, "aborted", m.result().Reason)
		})
	})
}
