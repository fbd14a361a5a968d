package audit_test

import (
	"fmt"
	"slices"
	"time"

	"github.com/parlor/parlor/e2e/torture/internal/audit"
)

// at is the time of an event: one comes each second.
func at(sequence float64) time.Time { return time.UnixMilli(int64(sequence * 1000)) }

// line is an event's type and payload, and then the private part of each seat.
type line []string

func logOf(gameID string, lines ...line) *audit.Log {
	log := &audit.Log{Seats: make([][]audit.Event, 2)}
	opening := []line{{"room_created", fmt.Sprintf(`{"gameId":%q}`, gameID)}, {"player_ready", `{"seat":0}`}, {"match_started", `{}`}}
	for i, l := range append(opening, lines...) {
		e := audit.Event{Type: l[0], Sequence: i + 1, At: at(float64(i + 1)), Payload: audit.JSON(l[1])}
		log.Public = append(log.Public, e)
		for seat, private := range append(l[2:], "", "")[:2] {
			e.Private = audit.JSON(private)
			log.Seats[seat] = append(log.Seats[seat], e)
		}
	}
	return log
}

func rated(ratings string) *audit.Log {
	log := logOf("chess", line{"match_result", `{"winnerSeats":[0],"scores":[1,0],"ratings":` + ratings + `}`})
	rewrite(log, 1, `"chess"`, `"chess","options":{"rated":true}`)
	return log
}

// sample is a small history with nothing wrong in it. Its rooms are named after their games.
func sample() *audit.History {
	h := &audit.History{Logs: map[string]*audit.Log{
		"reversi": logOf("reversi",
			line{"turn_started", `{"state":{"board":[0,0]}}`, `{"seat":0,"state":{}}`, `{"seat":1,"state":{}}`}, // 4
			line{"action_rejected", `{"seat":0}`},
			line{"action_applied", `{"seat":0,"action":{"move":"a1"}}`},
			line{"turn_started", `{"deadline":"1970-01-01T00:00:07.5Z","state":{"board":[1,0]}}`}, // 7
			line{"clock_reset", `{}`},
			line{"action_applied", `{"seat":1,"action":{"move":"b1"}}`},
			line{"turn_started", `{"state":{"board":[1,-1]}}`}, // 10
			line{"turn_timed_out", `{"seat":0}`},
			line{"match_result", `{"reason":"timeout","state":{"board":[1,-1]}}`}),
		"rps": logOf("rps",
			line{"action_applied", `{"seat":0,"action":{"type":"commit"},"state":{"rounds":[]}}`, // 4
				`{"seat":0,"action":{"type":"throw","move":"ROCK"},"state":{"play":{"move":"ROCK"}}}`, `{"seat":1,"state":{"play":null}}`},
			line{"game_event", `{"name":"round_result","plays":[{"move":"ROCK"}]}`},
			line{"match_result", `{"state":{"rounds":[{"round":1,"plays":[{"move":"ROCK"}]}]}}`}),
		"even_odd": logOf("even_odd",
			line{"action_applied", `{"seat":0,"action":{},"state":{"choices":null}}`, `{"seat":0,"action":{"choice":"odd"}}`}, // 4
			line{"match_result", `{"extra":{"result_type":"WIN","drawn_number":3,"choices":["odd"]}}`}),
		"holdem": logOf("texas_holdem",
			line{"game_event", `{"name":"hand_started"}`, `{"seat":0,"hand":["SA"]}`, `{"seat":1,"hand":["H2"]}`}, // 4
			line{"game_event", `{"name":"street_dealt","community":["D9"]}`},
			line{"turn_started", `{"state":{"community":["D9"]}}`, `{"seat":0,"state":{"hand":["SA"],"toCall":0}}`},
			line{"action_applied", `{"seat":1,"action":{"type":"call"}}`}, // 7
			line{"game_event", `{"name":"hand_result","shown":[{"seat":1,"cards":["H2"]}]}`},
			line{"match_result", `{}`}),
		"doudizhu": logOf("doudizhu",
			line{"turn_started", `{"state":{"bottom":[]}}`, `{"seat":0,"state":{"hand":["RJ"]}}`}, // 4
			line{"game_event", `{"name":"landlord_chosen","bottom":["C3"]}`},
			line{"action_applied", `{"seat":0,"action":{"type":"play_cards","cards":["RJ"]}}`},
			line{"match_result", `{"state":{"bottom":["C3"],"played":["RJ"]}}`}),
		"xianqi": logOf("xianqi",
			line{"action_applied", `{"seat":0,"action":{"type":"PLAY","payload_cards":[{"type":"R_SHI"}]}}`}, // 4
			line{"action_applied", `{"seat":1,"action":{"type":"COVER"}}`, "", `{"seat":1,"action":{"cover_list":[{"type":"B_NIU"}]}}`},
			line{"match_result", `{}`}),
		"first":  rated(`[{"playerId":"ada","before":1500,"after":1516,"delta":16},{"playerId":"bob","before":1500,"after":1484,"delta":-16}]`),
		"second": rated(`[{"playerId":"ada","before":1516,"after":1531,"delta":15},{"playerId":"bob","before":1484,"after":1469,"delta":-15}]`),
	}}
	for id := range h.Logs {
		h.Listed = append(h.Listed, id)
	}
	h.Leaderboard = []audit.Standing{
		{GameID: "chess", PlayerID: "ada", Rating: 1531, Wins: 2}, {GameID: "chess", PlayerID: "bob", Rating: 1469, Losses: 2},
	}
	h.Outages = []audit.Outage{{From: at(7.2), To: at(7.8), Rooms: map[string]bool{"reversi": true}}}
	h.Witnesses = []*audit.Witness{
		player: {
			RoomID: "reversi", Transport: audit.Socket, Events: slices.Clone(h.Logs["reversi"].Seats[0]),
			Snapshots: []audit.Snapshot{{Sequence: 5, Known: 4, View: `{"board":[0,0]}`, Private: `{"seat":0,"state":{}}`}},
			Actions: []*audit.Action{
				{ID: "wrong", Body: `{}`, Acks: []audit.Ack{{Sequence: 5}}},
				{ID: "right", Body: `{"move":"a1"}`, Turn: 4, Acks: []audit.Ack{{Sequence: 6, Accepted: true}, {Sequence: 6, Accepted: true, Duplicate: true}}},
				{ID: "late", Body: `{"move":"c1"}`, Turn: 10},
			},
		},
		spectator: {RoomID: "reversi", Seat: audit.Spectator, Transport: audit.Streaming, Events: slices.Clone(h.Logs["reversi"].Public)},
		club: {
			RoomID: "reversi", Seat: 1, Transport: audit.Club, Moves: []audit.JSON{`{"move":"b1"}`},
			Reports: []audit.JSON{`{"status":"active","board":[0,0]}`, `{"status":"active","board":[1,0]}`, `{"status":"finished","board":[1,-1]}`},
		},
		arena: {
			RoomID: "rps", Transport: audit.Arena, Moves: []audit.JSON{`{"move":"ROCK"}`},
			Reports: []audit.JSON{`{"status":"RUNNING","rounds":[]}`, `{"status":"FINISHED","rounds":[{"round":1,"moveA":"ROCK"}]}`},
		},
		league: {
			RoomID: "even_odd", Transport: audit.League, Moves: []audit.JSON{`{"choice":"odd"}`},
			Reports: []audit.JSON{`{"status":"WIN","drawn_number":3}`},
		},
	}
	return h
}

// The sample's witnesses.
const (
	player = iota
	spectator
	club
	arena
	league
)
