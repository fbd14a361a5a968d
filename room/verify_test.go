package room_test

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/internal/testing/matchtest"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// verifyChanged applies a change to a copy of the record, and verifies that copy.
func verifyChanged(t *testing.T, record room.Record, change func(*room.Record)) error {
	registry, err := builtin.Registry()
	require.NoError(t, err)
	record.Inputs, record.Events = slices.Clone(record.Inputs), slices.Clone(record.Events)
	change(&record)
	return record.Verify(registry)
}

func differenceAfter(t *testing.T, record room.Record, change func(*room.Record)) (difference *room.Difference) {
	t.Helper()
	require.ErrorAs(t, verifyChanged(t, record, change), &difference)
	return difference
}

func inputIndex(record room.Record, kind string) int {
	return slices.IndexFunc(record.Inputs, func(in room.RecordInput) bool { return in.Kind == kind })
}

// anotherOpening returns a legal first action that is not the record's.
func anotherOpening(t *testing.T, game engine.Game, record room.Record) json.RawMessage {
	seed, err := hex.DecodeString(record.Seed)
	require.NoError(t, err)
	match, _, err := game.Start(engine.Setup{Players: names[:len(record.Players)], Options: record.Options.Game}, engine.Seed(seed), time.Time{})
	require.NoError(t, err)
	first := record.Inputs[inputIndex(record, "action")]
	legal, err := match.Legal(first.Seat)
	require.NoError(t, err)
	if other := gjson.GetBytes(legal, "0").Raw; other != string(first.Data) {
		return json.RawMessage(other)
	}
	return json.RawMessage(gjson.GetBytes(legal, "1").Raw)
}

func TestVerifyPassesEachGameUntilAMoveACardOrTheSeedIsChanged(t *testing.T) {
	registry, err := builtin.Registry()
	require.NoError(t, err)
	hasCards := []string{"doudizhu", "texas_holdem", "xianqi"}
	for _, game := range registry.Games() {
		info := game.Info()
		if info.ClosedRecord {
			continue
		}
		t.Run(info.ID, func(t *testing.T) {
			t.Parallel()
			record := matchtest.Record(t, info.ID, "", 3, slices.Repeat([]string{"random"}, info.MinSeats)...)
			require.NoError(t, record.Verify(registry))

			seed := differenceAfter(t, record, func(r *room.Record) { r.Seed = strings.Repeat("ab", 32) })
			assert.Equal(t, "payload.seedHash", seed.Path)

			first := inputIndex(record, "action")
			move := differenceAfter(t, record, func(r *room.Record) {
				r.Inputs[first].Data = anotherOpening(t, game, record)
			})
			assert.Equal(t, record.Inputs[first].Sequence, move.Sequence)
			assert.NotEqual(t, "type", move.Path, "the other move is legal too")

			if slices.Contains(hasCards, info.ID) {
				deal := record.Inputs[first].Sequence - 2
				card := differenceAfter(t, record, func(r *room.Record) {
					private := slices.Clone(r.Events[deal].Private)
					own, other := gjson.GetBytes(private[0], "state.hand").Raw, gjson.GetBytes(private[1], "state.hand").Raw
					private[0] = bytes.Replace(private[0], []byte(own), []byte(other), 1)
					r.Events[deal].Private = private
				})
				assert.Equal(t, deal+1, card.Sequence)
				assert.Contains(t, card.Path, "private[0].state.hand")
			}
		})
	}
}

// eventfulRecord returns the record of a rated match with a rejection, a restart
// and a timeout.
func eventfulRecord(t *testing.T) (record room.Record) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, `{"clock":{"initialSec":30,"incrementSec":1}}`)
		for _, move := range [][2]int{{0, 4}, {1, 4}, {1, 0}} {
			w.pass(time.Second)
			_, err := w.hub.Do(w.Context(), room.Command{
				Verb: room.Act, RoomID: m.id, PlayerID: names[move[0]], Play: wsproto.Play{Action: fmt.Appendf(nil, `{"position":%d}`, move[1])},
			})
			require.NoError(w, err)
		}
		w.restart(time.Hour)
		w.pass(time.Minute)
		feed, err := w.hub.Feed(w.Context(), m.id)
		require.NoError(w, err)
		record, err = feed.Record()
		require.NoError(w, err)
	})
	return record
}

func TestVerifyNamesTheFirstDifference(t *testing.T) {
	record := eventfulRecord(t)
	last := len(record.Events) - 1
	require.True(t, gjson.GetBytes(record.Events[last].Payload, "ratings").Exists())
	require.NoError(t, verifyChanged(t, record, func(*room.Record) {}))

	action, reject, deadline := inputIndex(record, "action"), inputIndex(record, "reject"), inputIndex(record, "deadline")
	shift := func(at *wsproto.Time, by time.Duration) { at.Time = at.Add(by) }
	rewrite := func(data *json.RawMessage, old, replacement string) {
		*data = bytes.Replace(*data, []byte(old), []byte(replacement), 1)
	}
	for want, change := range map[string]func(r *room.Record){
		"event 6, at payload.action.position: the record has 4, but the rules give 5": func(r *room.Record) {
			r.Inputs[action].Data = json.RawMessage(`{"position":5}`)
		},
		`event 13, at payload.winnerId: the record has "ada", but the rules give "bob"`: func(r *room.Record) {
			rewrite(&r.Events[last].Payload, `"winnerId":"bob"`, `"winnerId":"ada"`)
		},
		`event 13, at payload["a\nb"]: the record has 1, but the rules give nothing`: func(r *room.Record) {
			rewrite(&r.Events[last].Payload, `{`, `{"a\nb":1,`)
		},
		"event 1, at payload.options.turnSec":    func(r *room.Record) { r.Options.TurnSec++ },
		"event 6, at at":                         func(r *room.Record) { shift(&r.Events[5].At, time.Second) },
		`do not refuse that action`:              func(r *room.Record) { rewrite(&r.Inputs[reject].Data, `"position":4`, `"position":5`) },
		"the deadline was still 1s away":         func(r *room.Record) { shift(&r.Inputs[deadline].At, -time.Second) },
		"it came 31s after the deadline":         func(r *room.Record) { shift(&r.Inputs[action].At, time.Minute) },
		"there is no seat 7":                     func(r *room.Record) { r.Inputs[action].Seat = 7 },
		"the match had not started":              func(r *room.Record) { r.Inputs[1].Kind = "action" },
		"it changes nothing":                     func(r *room.Record) { r.Inputs[2].Seat = r.Inputs[1].Seat },
		"unknown kind of input":                  func(r *room.Record) { r.Inputs[action].Kind = "bribe" },
		"a room is created once":                 func(r *room.Record) { r.Inputs[action].Kind = "create" },
		"it gives its sequence as 8":             func(r *room.Record) { r.Inputs = slices.Delete(r.Inputs, action, action+1) },
		"the match was over":                     func(r *room.Record) { r.Inputs = append(r.Inputs, r.Inputs[action]) },
		"event 13: the record lacks it":          func(r *room.Record) { r.Events = r.Events[:last] },
		"event 14: no input caused it":           func(r *room.Record) { r.Events = append(r.Events, r.Events[last]) },
		"event 12: the record stops before the ": func(r *room.Record) { r.Inputs, r.Events = r.Inputs[:deadline], r.Events[:last-1] },
	} {
		assert.ErrorContains(t, differenceAfter(t, record, change), want)
	}
	assert.ErrorContains(t, verifyChanged(t, record, func(r *room.Record) { r.Seed = "abc" }), "not 64 hex digits")
	assert.ErrorContains(t, verifyChanged(t, record, func(r *room.Record) { r.Format = 2 }), "has format 2")
}
