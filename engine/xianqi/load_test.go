package xianqi

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
)

// midgame has a reveal, a finished trick, and seat 2 to answer a lead of R_MA.
func midgame(t *testing.T) table {
	tb := sit(t)
	tb.run("BUCKLE REVEAL PASS_REVEAL B_SHI COVER R_SHI B_NIU R_MA")
	return tb
}

func (tb table) dump(t *testing.T) string {
	dump, err := tb.Dump()
	require.NoError(t, err)
	return string(dump)
}

func assertInvalid(t *testing.T, dump, cause string) {
	t.Helper()
	_, err := Game.Load([]byte(dump))
	var rejection *engine.Rejection
	if assert.ErrorAs(t, err, &rejection, cause) {
		assert.Equal(t, "ENGINE_INVALID_STATE", rejection.Code)
		assert.Contains(t, rejection.Message, cause)
	}
}

func TestLoadChecksTheSchema(t *testing.T) {
	dump := midgame(t).dump(t)
	for _, edit := range []struct{ old, new, cause string }{
		{`"version":9`, `"version":"9"`, "version"},
		{`"revealed":true,`, ``, "state lacks revealed"},
		{`"buckler_seat":0,"pending`, `"pending`, "state.reveal lacks buckler_seat"},
		{`"revealed":true`, `"revealed":null`, "state.revealed does not fit"},
		{`"version":9`, `"version":9,"trump":1`, "state does not fit"},
		{`"hands":[[`, `"hands":[[0,`, "state.hands does not fit"},
		{`,"revealer_enough_at_time":false`, ``, "state.reveal.relations does not fit"},
		{`"pending_order":[]`, `"pending_order":null`, "null"},
	} {
		require.Contains(t, dump, edit.old)
		assertInvalid(t, strings.Replace(dump, edit.old, edit.new, 1), edit.cause)
	}

	spaced, err := json.MarshalIndent(json.RawMessage(dump), "", " ")
	require.NoError(t, err)
	_, err = Game.Load(spaced)
	assert.NoError(t, err, "layout is no part of the schema")
}

func TestLoadChecksTheInvariants(t *testing.T) {
	for cause, corrupt := range map[string]func(*state){
		"version must be":          func(s *state) { s.Version = 0 },
		"is not a phase":           func(s *state) { s.Phase = "dancing" },
		"3 is not a seat":          func(s *state) { s.Seat = 3 },
		"turn_time":                func(s *state) { s.TurnTime = -1 },
		"more than 8":              func(s *state) { s.PillarGroups = make([]trick, 9) },
		"a hand has a count":       func(s *state) { s.Hands[0][blackMa] = -1 },
		"round 0 has 2 plays":      func(s *state) { s.PillarGroups[0] = s.PillarGroups[0][:2] },
		"is out of turn":           func(s *state) { s.Plays[1].Seat = 2 },
		"round 1 has a count":      func(s *state) { s.Plays[1].Cards[redShi] = 100 },
		"2 cards in a round of 1":  func(s *state) { s.Plays[1].Cards[redMa]++ },
		"0 of round 1 is no combi": func(s *state) { s.Plays[0].Power = coverPower },
		"1 of round 1 is no combi": func(s *state) { s.Plays[1].Power = 9 },
		"does not beat":            func(s *state) { s.Plays[0].combo = combos[0] },
		"7 cards, not 8":           func(s *state) { s.Hands[0][redShi]-- },
		"not the 24 cards":         func(s *state) { s.Hands[0][redShi], s.Hands[0][blackMa] = 0, 1 },
		"when it could beat":       func(s *state) { s.Plays[1].Power = coverPower },
		"lacks its buckler":        func(s *state) { s.Reveal.BucklerSeat = nil },
		"lists a seat twice":       func(s *state) { s.Reveal.PendingOrder = []int{0} },
		"not between two seats":    func(s *state) { s.Reveal.Relations[0].BucklerSeat = 1 },
		"never had enough":         func(s *state) { s.Reveal.Relations[0].EnoughAtTime = true },
		"lacks its relation":       func(s *state) { s.Reveal.Relations = []relation{} },
		"a round of 2 plays":       func(s *state) { s.Phase = buckleDecision },
		"the pending order":        func(s *state) { s.Reveal.PendingOrder = []int{2} },
		"belongs to seat 2":        func(s *state) { s.Seat = 0 },
		"nothing has ended":        func(s *state) { *s = *sit(t).s; s.Phase = finished },
		"black or empty": func(s *state) {
			*s = *sit(t).s
			s.Hands[0][redShi], s.Hands[0][redMa], s.Hands[1][redShi], s.Hands[1][redMa] = 0, 2, 2, 0
		},
	} {
		tb := midgame(t)
		corrupt(tb.s)
		assertInvalid(t, tb.dump(t), cause)
	}
}

func TestAStateLoadedInSettlementTakesNoActionAndSettles(t *testing.T) {
	tb := sit(t)
	tb.run("BUCKLE PASS_REVEAL")
	tb.s.Phase, tb.s.Reveal.PendingOrder = settlement, []int{}
	var err error
	tb.Match, err = Game.Load([]byte(tb.dump(t)))
	require.NoError(t, err)

	assert.Equal(t, "ENGINE_INVALID_PHASE", tb.Refuse(2, `{"action_idx":0}`).Code)
	tb.Timeout()
	assert.Equal(t, "no_reveal", tb.Status().Result.Reason)
}
