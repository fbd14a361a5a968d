package audit_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/e2e/torture/internal/audit"
)

func TestASoundHistoryBreaksNoRule(t *testing.T) {
	assert.Empty(t, audit.Check(sample()))
}

func TestTheTallyCountsOnlyWhatWasPutToTheTest(t *testing.T) {
	h := sample()
	h.Witnesses[league].Reports = nil
	rewrite(h.Logs["rps"], 6, `{"state"`, `{"cancelled":true,"state"`)
	assert.Equal(t, audit.Tally{
		Matches: 5, Moves: 8, Events: 53, Compared: 30, Acks: 3, Duplicates: 1, Spared: 1, Timeouts: 1,
		Played:    map[audit.Pairing]int{{"reversi", audit.Socket}: 1, {"reversi", audit.Streaming}: 1, {"reversi", audit.Club}: 1},
		Stoppages: []time.Duration{800 * time.Millisecond},
	}, audit.Count(h))
}

func replace(text *audit.JSON, from, to string) {
	*text = audit.JSON(strings.Replace(string(*text), from, to, 1))
}

// rewrite changes an event for all who read the log.
func rewrite(log *audit.Log, sequence int, from, to string) {
	for _, events := range append(slices.Clone(log.Seats), log.Public) {
		replace(&events[sequence-1].Payload, from, to)
		replace(&events[sequence-1].Private, from, to)
	}
}

type history = *audit.History

func rewriting(roomID string, sequence int, from, to string) func(history) {
	return func(h history) { rewrite(h.Logs[roomID], sequence, from, to) }
}

func byWitness(index int, doctor func(*audit.Witness)) func(history) {
	return func(h history) { doctor(h.Witnesses[index]) }
}

func byAction(doctor func(*audit.Action)) func(history) {
	return func(h history) { doctor(h.Witnesses[player].Actions[1]) }
}

func inReport(witness, report int, from, to string) func(history) {
	return func(h history) { replace(&h.Witnesses[witness].Reports[report], from, to) }
}

// withNote gives the player's move a note, which breaks no rule, and then makes a change.
func withNote(doctor func(history)) func(history) {
	return func(h history) {
		const note = `["why",0.5]`
		log := h.Logs["reversi"]
		for _, events := range append(slices.Clone(log.Seats), log.Public, h.Witnesses[player].Events) {
			events[5].Note = note
		}
		h.Witnesses[player].Actions[1].Note = note
		doctor(h)
	}
}

// noteReachesSpectator has the note arrive at the time of that event.
func noteReachesSpectator(sequence float64) func(history) {
	return withNote(byWitness(spectator, func(w *audit.Witness) { w.Events[5].Note, w.Events[5].Received = `["why",0.5]`, at(sequence) }))
}

func TestANoteMayReachOthersOnceTheMatchIsOver(t *testing.T) {
	h := sample()
	noteReachesSpectator(12)(h)
	assert.Empty(t, audit.Check(h))
}

// doctorings has, by rule, changes to the sample that break it and no other.
var doctorings = map[audit.Rule]map[string]func(history){
	audit.Lost: {
		"a note that was sent":   byAction(func(a *audit.Action) { a.Note = `["why",0.5]` }),
		"its author's note":      withNote(byWitness(player, func(w *audit.Witness) { w.Events[5].Note = "" })),
		"a note in the replay":   withNote(func(h history) { h.Logs["reversi"].Public[5].Note = "" }),
		"a room":                 func(h history) { delete(h.Logs, "rps") },
		"a denial":               byWitness(player, func(w *audit.Witness) { w.Denial = "SEQUENCE_AHEAD" }),
		"another payload":        byWitness(spectator, func(w *audit.Witness) { replace(&w.Events[5].Payload, "a1", "h8") }),
		"another time":           byWitness(spectator, func(w *audit.Witness) { w.Events[5].At = at(6.5) }),
		"another private part":   byWitness(player, func(w *audit.Witness) { w.Events[3].Private = `{"seat":0}` }),
		"an event past the end":  byWitness(spectator, func(w *audit.Witness) { w.Events = append(w.Events, audit.Event{Sequence: 13}) }),
		"a snapshot's view":      byWitness(player, func(w *audit.Witness) { w.Snapshots[0].Sequence = 7 }),
		"a snapshot of no event": byWitness(player, func(w *audit.Witness) { w.Snapshots[0].Sequence = 13 }),
		"a seat's own log":       func(h history) { h.Logs["xianqi"].Seats[1] = h.Logs["xianqi"].Seats[1][:4] },
		"two ids in one move":    byWitness(player, func(w *audit.Witness) { w.Actions = append(w.Actions, w.Actions[1]) }),
		"a move without an id":   byWitness(club, func(w *audit.Witness) { w.Moves = append(w.Moves, `{"move":"c1"}`) }),
		"a league choice":        byWitness(league, func(w *audit.Witness) { w.Moves[0] = `{"choice":"even"}` }),
		"a club board":           inReport(club, 1, "[1,0]", "[0,1]"),
		"a final club board":     inReport(club, 2, "[1,-1]", "[1,0]"),
		"an arena round":         inReport(arena, 1, "ROCK", "PAPER"),
		"an arena end":           inReport(arena, 0, "RUNNING", "FINISHED"),
		"a league result":        inReport(league, 0, "3", "5"),
	},
	audit.Missed: {
		"an event":       byWitness(player, func(w *audit.Witness) { w.Events = slices.Delete(w.Events, 4, 5) }),
		"the last event": byWitness(spectator, func(w *audit.Witness) { w.Events = w.Events[:11] }),
	},
	audit.Doubled: {
		"an event":             byWitness(spectator, func(w *audit.Witness) { w.Events = slices.Insert(w.Events, 5, w.Events[4]) }),
		"a move":               byAction(func(a *audit.Action) { a.Acks = nil }),
		"a rejection":          byWitness(player, func(w *audit.Witness) { w.Actions = w.Actions[1:] }),
		"a move without an id": byWitness(arena, func(w *audit.Witness) { w.Moves = nil }),
	},
	audit.Reordered: {
		"events":     byWitness(player, func(w *audit.Witness) { slices.Reverse(w.Events[4:6]) }),
		"a snapshot": byWitness(player, func(w *audit.Witness) { w.Snapshots[0].Known = 6 }),
		"reports":    byWitness(club, func(w *audit.Witness) { slices.Reverse(w.Reports) }),
		"the log":    func(h history) { slices.Reverse(h.Logs["xianqi"].Public[3:5]) },
	},
	audit.Leaked: {
		"a note before the end":  noteReachesSpectator(11),
		"a closed record's note": func(h history) { h.Logs["rps"].Seats[1][3].Note = `["rock",1]` },
		"to a spectator":         byWitness(spectator, func(w *audit.Witness) { w.Events[3].Private = `{"seat":0}` }),
		"to another seat":        byWitness(player, func(w *audit.Witness) { replace(&w.Events[3].Private, "0", "1") }),
		"in a snapshot":          byWitness(player, func(w *audit.Witness) { replace(&w.Snapshots[0].Private, "0", "1") }),
		"in a seat's log":        rewriting("holdem", 4, `"seat":1`, `"seat":0`),
		"another's action":       rewriting("rps", 4, `"seat":1`, `"seat":1,"action":{}`),
		"a hole card":            rewriting("holdem", 6, `"D9"`, `"D9","SA"`),
		"another's hole card":    rewriting("holdem", 6, `"toCall":0`, `"odds":["H2"]`),
		"another's hand":         rewriting("holdem", 6, `"SA"`, `"H2"`),
		"a folded hand":          rewriting("holdem", 7, "call", "fold"),
		"the bottom too early":   rewriting("doudizhu", 4, `[]`, `["C3"]`),
		"a covered piece":        rewriting("xianqi", 5, `"COVER"`, `"COVER","payload_cards":[{"type":"B_NIU"}]`),
		"a pending parity":       rewriting("even_odd", 4, `null`, `["odd"]`),
		"a pending throw":        rewriting("rps", 4, `"commit"`, `"commit","move":"ROCK"`),
		"a round too early":      rewriting("rps", 4, `[]`, `[{}]`),
		"the opponent's throw":   rewriting("rps", 4, `null`, `{"move":"ROCK"}`),
		"a prediction":           rewriting("rps", 5, `"move"`, `"prediction"`),
	},
	audit.Misacked: {
		"another move":          byAction(func(a *audit.Action) { a.Body = `{"move":"h8"}` }),
		"another turn":          byAction(func(a *audit.Action) { a.Turn = 7 }),
		"another outcome":       byAction(func(a *audit.Action) { a.Acks = []audit.Ack{{Sequence: 6}} }),
		"a repeat taken as new": byAction(func(a *audit.Action) { a.Acks[1].Duplicate = false }),
		"a repeat elsewhere":    byAction(func(a *audit.Action) { a.Acks[1].Sequence = 9 }),
		"another seat's move": byWitness(player, func(w *audit.Witness) {
			w.Actions[2] = &audit.Action{Body: `{"move":"b1"}`, Acks: []audit.Ack{{Sequence: 9, Accepted: true}}}
		}),
	},
	audit.Unended: {
		"no result": func(h history) { h.Logs["xianqi"] = logOf("xianqi") },
		"two results": func(h history) {
			h.Logs["xianqi"] = logOf("xianqi", line{"match_result", `{}`}, line{"match_result", `{}`})
		},
		"listed twice": func(h history) { h.Listed = append(h.Listed, "rps") },
		"not listed":   func(h history) { h.Listed = h.Listed[1:] },
		"aborted":      rewriting("xianqi", 6, `{}`, `{"reason":"aborted"}`),
	},
	audit.Robbed: {
		"a turn": func(h history) { h.Outages[0].From, h.Outages[0].To = at(10.2), at(10.4) },
		"a ready check": func(h history) {
			h.Logs["xianqi"], h.Outages = logOf("xianqi", line{"match_result", `{"reason":"no_show"}`}), []audit.Outage{{From: at(2), To: at(3)}}
		},
	},
	audit.Misrated: {
		"a delta":        rewriting("first", 4, `"delta":16`, `"delta":15`),
		"the wrong Elo":  rewriting("second", 4, `[0],"scores":[1,0]`, `[0],"scores":[1,0],"forfeitedSeats":[0]`),
		"no ratings":     rewriting("second", 4, `"ratings"`, `"none"`),
		"a rating":       func(h history) { h.Leaderboard[0].Rating++ },
		"a win":          func(h history) { h.Leaderboard[0].Wins++ },
		"a row too many": func(h history) { h.Leaderboard = append(h.Leaderboard, audit.Standing{PlayerID: "cyd"}) },
		"a stale reading": func(h history) {
			h.Logs["second"], h.Leaderboard[0].Rating, h.Leaderboard[1].Rating = h.Logs["first"], 1532, 1468
		},
	},
}

func TestEachRuleFiresOnADoctoredHistory(t *testing.T) {
	for rule, byName := range doctorings {
		for name, doctor := range byName {
			t.Run(string(rule)+"/"+name, func(t *testing.T) {
				h := sample()
				doctor(h)
				violations := audit.Check(h)
				assert.NotEmpty(t, violations)
				for _, violation := range violations {
					assert.Equal(t, rule, violation.Rule, violation)
				}
			})
		}
	}
}
