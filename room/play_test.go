package room_test

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

func TestAWinIsRatedAndItsSeedPublished(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, "")
		_, err := m.feed().Record()
		assert.Equal(w, wsproto.CodeMatchNotOver, wsproto.CodeOf(err))
		m.mark(0, 3, 1, 4, 2)

		result := m.result()
		assert.Equal(w, "ada", *result.WinnerID)
		assert.Equal(w, []int{16, -16}, m.deltas())
		seed, err := hex.DecodeString(result.Seed)
		require.NoError(w, err)
		hash := sha256.Sum256(seed)
		assert.Equal(w, hex.EncodeToString(hash[:]), m.state().SeedHash)
		final := m.last(1, "match_result")
		assert.Equal(w, final.Get("payload.state").Raw, final.Get("private.state").Raw)
		assert.JSONEq(w, `[["X","X","X"],["O","O",null],[null,null,null]]`, string(m.state().Board))

		record, err := m.feed().Record()
		require.NoError(w, err)
		assert.Len(w, record.Inputs, 8)
		assert.Len(w, record.Events, m.state().Sequence)
	})
}

func TestRejectionsAreSequencedUpToTenATurn(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, "")
		deadline := m.state().Deadline
		assert.Equal(w, "ACTION_NOT_PLAYER_TURN", m.act(1, at(0)).Reason)

		m.act(0, `{ "position": 9 }`)
		assert.Equal(w, `{"position":9}`, m.last(room.Spectator, "action_rejected").Get("payload.action").Raw)
		m.act(0, `{"position":9,"note":"`+strings.Repeat("x", 256)+`"}`)
		assert.False(w, m.last(room.Spectator, "action_rejected").Get("payload.action").Exists())
		for range 8 {
			m.act(0, at(9))
		}
		sequence := m.state().Sequence
		_, err := m.send(0, withID(at(9), ""))
		assert.Equal(w, "ACTION_OUT_OF_RANGE", wsproto.CodeOf(err))
		assert.Equal(w, sequence, m.state().Sequence)
		assert.Equal(w, deadline, m.state().Deadline)

		m.mark(0)
		assert.Equal(w, "ACTION_NOT_PLAYER_TURN", m.act(0, at(1)).Reason, "a new turn starts a new count")
	})
}

func TestTheClientsOwnBytesAreNotPublished(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, "")
		m.act(0, `{"position":4,"note":"<script>"}`)
		assert.Equal(w, `{"position":4}`, m.last(room.Spectator, "action_applied").Get("payload.action").Raw)
		_, err := m.send(1, wsproto.Play{Position: json.RawMessage("5")})
		require.NoError(w, err)
		assert.Equal(w, `{"position":5}`, m.last(room.Spectator, "action_applied").Get("payload.action").Raw)
	})
}

func TestIllegalMoveForfeitsOnlyOnTurn(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, `{"illegalMove":"forfeit"}`)
		stale := m.state().Turn
		m.act(1, at(0))
		m.mark(0)
		_, err := m.send(1, wsproto.Play{Action: json.RawMessage(at(0)), Turn: stale})
		assert.Equal(w, wsproto.CodeActionStale, wsproto.CodeOf(err))
		require.Equal(w, wsproto.StatusActive, m.state().Status)

		assert.False(w, m.act(1, at(0)).Accepted)
		assert.Equal(w, "illegal_move", m.result().Reason)
		assert.Equal(w, []int{1}, m.result().ForfeitedSeats)
	})
}

func TestAnActionIDGetsItsFirstOutcomeForEver(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, "")
		turn := m.state().Turn
		refused, _ := m.send(0, withID(at(9), "bad"))
		accepted, _ := m.send(0, withID(at(0), "good"))
		other, _ := m.send(1, withID(at(3), "good"))
		require.True(w, other.Accepted && !other.Duplicate, "ids are per seat")
		refused.Duplicate, accepted.Duplicate = true, true

		resend := func(when string) {
			sequence := m.state().Sequence
			for id, want := range map[string]wsproto.Ack{"bad": refused, "good": accepted} {
				got, err := m.send(0, wsproto.Play{Action: json.RawMessage(at(8)), ActionID: id, Turn: turn})
				require.NoError(w, err, when)
				assert.Equal(w, want, got, when)
			}
			assert.Equal(w, sequence, m.state().Sequence, when)
		}
		resend("at once")
		w.restart(0)
		resend("after a restart")
		m.must(room.Resign, 1)
		resend("after the end")

		m.must(room.Resign, 1)
		assert.Equal(w, wsproto.CodeMatchFinished, wsproto.CodeOf(m.try(room.Resign, 0)))
		_, err := m.send(0, withID(at(8), "new"))
		assert.Equal(w, wsproto.CodeMatchFinished, wsproto.CodeOf(err))
		assert.Equal(w, wsproto.CodeRoomNotMember, wsproto.CodeOf(m.try(room.Ready, 2)))
	})
}

func TestSimultaneousTurnShowsWhoActedButNotHow(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("even_odd", 2, "")
		turn := m.state().Turn
		m.act(1, `{"choice":"Even"}`)
		assert.JSONEq(w, `{"roomId":"`+m.id+`","playerId":"bob","seat":1,"reason":"ACTION_INVALID"}`, m.last(0, "action_rejected").Get("payload").Raw)
		assert.False(w, m.last(0, "action_rejected").Get("private").Exists())
		assert.Equal(w, "Even", m.last(1, "action_rejected").Get("private.action.choice").Str)

		m.act(1, `{"choice":"odd"}`)
		assert.NotContains(w, m.last(0, "action_applied").Raw, `"odd"`)
		assert.Equal(w, "odd", m.last(1, "action_applied").Get("private.action.choice").Str)
		assert.Equal(w, turn, m.state().Turn)
		assert.Equal(w, []int{0}, m.state().Seats)
		assert.NotEmpty(w, m.feed().Snapshot(0).Private.LegalActions)
		assert.Empty(w, m.feed().Snapshot(1).Private.LegalActions)
		assert.Contains(w, string(m.feed().Snapshot(1).Private.State), `"odd"`)
		assert.Nil(w, m.feed().Snapshot(room.Spectator).Private)
	})
}

func TestAClosedRecordStaysClosed(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("rps", 2, "")
		m.must(room.Resign, 0)
		assert.Empty(w, m.result().Seed)
		_, err := m.feed().Record()
		assert.Equal(w, wsproto.CodeRecordClosed, wsproto.CodeOf(err))
	})
}

func TestAThirdSeatThatResignsIsPlayedToTheEnd(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("doudizhu", 3, "")
		m.must(room.Resign, 2)
		sequence := m.state().Sequence
		m.must(room.Resign, 2)
		assert.Equal(w, sequence, m.state().Sequence)
		for state := m.state(); state.Status == wsproto.StatusActive; state = m.state() {
			var legal []json.RawMessage
			require.NotEqual(w, 2, state.Seats[0])
			require.NoError(w, json.Unmarshal(m.feed().Snapshot(state.Seats[0]).Private.LegalActions, &legal))
			require.True(w, m.act(state.Seats[0], string(legal[0])).Accepted)
		}
		assert.Equal(w, []int{2}, m.result().ForfeitedSeats)
		assert.Equal(w, -16, m.deltas()[2])
	})
}

func TestSeriesSwapsSidesAndHasOneResult(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, `{"series":{"games":2}}`)
		m.mark(0, 3, 1, 4, 2)
		w.restart(0)
		assert.Equal(w, []int{1}, m.state().Seats)
		assert.Equal(w, "X", m.state().Players[1].Role)
		m.mark(0, 3, 1, 4, 8, 5)
		assert.Equal(w, []int{2, 0}, m.result().Scores)
		assert.Equal(w, []int{16, -16}, m.deltas())
	})
}

func TestMatchesThatEndTogetherBuildOnEachOthersRatings(t *testing.T) {
	inWorld(t, func(w *world) {
		var matches []match
		for range 20 {
			matches = append(matches, w.begin("tic_tac_toe", 2, ""))
		}
		var resigning sync.WaitGroup
		for _, m := range matches {
			resigning.Go(func() { assert.NoError(w, m.try(room.Resign, 1)) })
		}
		resigning.Wait()

		finished, _, err := w.store.Matches(w.Context(), history.Query{Limit: 100})
		require.NoError(w, err)
		require.Len(w, finished, 20)
		for i, newer := range finished[:19] {
			assert.Equal(w, finished[i+1].Result.Ratings[0].After, newer.Result.Ratings[0].Before)
			assert.Equal(w, newer.Result.Ratings, match{w, newer.RoomID}.result().Ratings)
		}
	})
}

func TestAFailingGameAbortsOnlyItsMatch(t *testing.T) {
	for _, fault := range []string{"panic", "spoil", "cheat"} {
		t.Run(fault, func(t *testing.T) {
			inWorld(t, func(w *world) {
				m, bystander := w.begin("tally", 2, ""), w.begin("tally", 2, "")
				m.act(0, `{}`)
				_, _ = m.send(1, withID(`{"do":"`+fault+`"}`, ""))

				result := m.result()
				assert.Equal(w, wsproto.ReasonAborted, result.Reason)
				assert.Empty(w, result.Ratings)
				assert.NotContains(w, m.last(0, "match_result").Raw, "secret")
				assert.True(w, m.last(0, "match_result").Get("payload.state.count").Exists())
				assert.True(w, bystander.act(0, `{}`).Accepted)
			}, tallyGame("1", 1))
		})
	}
}

func TestARoomIsAbortedAtTheEventLimit(t *testing.T) {
	inWorld(t, func(w *world) {
		w.limits.EventsPerRoom = 20
		w.restart(0, tallyGame("1", 1))
		m := w.begin("tally", 2, "")
		for seat := 0; m.state().Result == nil; seat = 1 - seat {
			m.act(seat, `{}`)
		}
		assert.Equal(w, "the room reached the limit of 20 events", m.result().Message)
		assert.Equal(w, 20, m.state().Sequence)
	})
}
