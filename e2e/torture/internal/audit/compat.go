package audit

import (
	"slices"

	"github.com/tidwall/gjson"
)

// checkMoves wants the seat's moves in the log to be those that its client chose.
// Passes in reversi are left out: one that was held up can serve in a later turn.
func checkMoves(w *Witness, log []Event, report report) {
	var stored []gjson.Result
	for _, e := range log {
		if e.isMove() && e.seat() == w.Seat && e.action().Get("move").Str != "pass" {
			stored = append(stored, e.action())
		}
	}
	if len(stored) > len(w.Moves) {
		report(Doubled, "it chose %d moves, but the log has %d", len(w.Moves), len(stored))
	} else if !slices.EqualFunc(stored, w.Moves, includes) {
		report(Lost, "it chose %s, but the log has %s", w.Moves, stored)
	}
}

// locator says how far the match had come in a report, or -1 if it never stood so.
type locator func(report JSON, log []Event) int

var locators = map[Transport]locator{Arena: locateRounds, Club: locateBoard, League: locateGameOver}

func checkReports(w *Witness, log []Event, locate locator, report report) {
	reached := 0
	for _, told := range w.Reports {
		at := locate(told, log)
		if at < 0 {
			report(Lost, "the log never agrees with %s", told)
		} else if at < reached {
			report(Reordered, "it had seen further than %s", told)
		}
		reached = max(reached, at)
	}
}

// locateRounds reads the status and rounds of the Agent Arena's GET /api/matches/{id}.
func locateRounds(detail JSON, log []Event) int {
	told := detail.Get("rounds.#.[round,moveA,moveB,commitHashA,commitHashB,scoreA,scoreB]").Array()
	stored := log[len(log)-1].Payload.Get("state.rounds.#.[round,plays.0.move,plays.1.move,plays.0.hash,plays.1.hash,scores.0,scores.1]").Array()
	if detail.Get("status").Str != "FINISHED" {
		stored = stored[:min(len(stored), len(told))]
	}
	if !slices.EqualFunc(told, stored, func(a, b gjson.Result) bool { return a.Raw == b.Raw }) {
		return -1
	}
	return len(told)
}

// locateBoard reads the game of the Reversi club's poll.
func locateBoard(game JSON, log []Event) int {
	board := game.Get("board").Raw
	shows := func(e Event) bool { return e.Payload.Get("state.board").Raw == board }
	switch game.Get("status").Str {
	case "active":
		return slices.IndexFunc(log, shows)
	case "finished":
		if !shows(log[len(log)-1]) {
			return -1
		}
		return len(log)
	}
	return 0
}

// locateGameOver reads the result in league.v2's GAME_OVER.
func locateGameOver(result JSON, log []Event) int {
	if result.Get("[status,drawn_number]").Raw != log[len(log)-1].Payload.Get("extra.[result_type,drawn_number]").Raw {
		return -1
	}
	return len(log)
}
