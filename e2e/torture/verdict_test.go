//go:build e2e && unix

package torture_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/e2e/torture/internal/audit"
)

// collect completes the history with what survives one last crash of every server.
func (r *run) collect() *audit.History {
	// These are the rooms whose creation was never answered, or whose bots gave up.
	for _, room := range r.list("/api/lobby", "rooms") {
		_, err := r.admin.mustPost(r.t.Context(), "/api/admin/rooms/"+room.Get("roomId").Str+"/abort", object{})
		require.True(r.t, err == nil || isLate(err), "%v", err)
	}
	for _, s := range r.servers {
		s.end(os.Kill)
	}
	r.servers[0].start()

	h := &r.history
	h.Logs = make(map[string]*audit.Log)
	for _, match := range r.list("/api/history", "matches") {
		h.Listed = append(h.Listed, match.Get("roomId").Str)
		r.readLog(match.Get("roomId").Str)
	}
	for _, w := range h.Witnesses {
		r.readLog(w.RoomID)
	}
	for _, row := range r.list("/api/leaderboard", "players") {
		var standing audit.Standing
		require.NoError(r.t, json.Unmarshal([]byte(row.Raw), &standing))
		h.Leaderboard = append(h.Leaderboard, standing)
	}
	return h
}

// fetch returns the data at a path, which is empty for a room that does not exist.
func (r *run) fetch(c client, path string) gjson.Result {
	ctx, cancel := context.WithTimeout(r.t.Context(), patience)
	defer cancel()
	body, err := c.mustGet(ctx, path)
	if codeOf(err) != "ROOM_NOT_FOUND" {
		require.NoError(r.t, err)
	}
	return body.Get("data")
}

func (r *run) list(path, field string) (items []gjson.Result) {
	for more := true; more; {
		page := r.fetch(r.admin, fmt.Sprintf("%s?limit=200&offset=%d", path, len(items)))
		items, more = append(items, page.Get(field).Array()...), page.Get("more").Bool()
	}
	return items
}

func (r *run) readLog(roomID string) {
	if r.history.Logs[roomID] != nil {
		return
	}
	log := &audit.Log{Public: r.readEvents(r.stranger(), roomID)}
	if len(log.Public) == 0 {
		return
	}
	for _, player := range log.Public[0].Payload.Get("players.#.id").Array() {
		// The test holds no key for a league.v2 player, so it signs a token as the server would.
		claims := jwt.MapClaims{"sub": player.Str, "parlor_gen": 0, "exp": time.Now().Add(time.Hour).Unix()}
		token, err := jwt.NewWithClaims(jwt.SigningMethodHS256, claims).SignedString([]byte(r.secret))
		require.NoError(r.t, err)
		log.Seats = append(log.Seats, r.readEvents(r.as(token), roomID))
	}
	r.history.Logs[roomID] = log
}

func (r *run) readEvents(c client, roomID string) (events []audit.Event) {
	for more := true; more; {
		page := r.fetch(c, fmt.Sprintf("/api/rooms/%s/events?sinceSeq=%d", roomID, len(events)))
		for _, event := range page.Get("events").Array() {
			events = append(events, r.eventOf(audit.JSON(event.Raw)))
		}
		more = page.Get("more").Bool()
	}
	return events
}

// judge ends a run, and fails it if it broke a rule or proved too little.
func (r *run) judge() audit.Tally {
	r.await("every game to be played by every transport", func() bool { return !r.wantsMore() })
	r.finish()
	history := r.collect()
	reportSome(r, r.mishaps)
	reportSome(r, audit.Check(history))

	tally, cuts := audit.Count(history), r.balancer.cuts.Load()
	r.t.Logf("%d connections cut; %d matches with %d moves and %d events", cuts, tally.Matches, tally.Moves, tally.Events)
	r.t.Logf("compared with the log: %d events, snapshots and reports, and %d acks, %d of them to repeats", tally.Compared, tally.Acks, tally.Duplicates)
	r.t.Logf("%d deadlines passed during an outage; %d were enforced outside one", tally.Spared, tally.Timeouts)
	for _, pairing := range pairings() {
		assert.Positive(r.t, tally.Played[pairing], "no match of %s was finished by %s", pairing.GameID, pairing.Transport)
	}
	for kind, query := range map[string]string{"from the queue": `source=="queue"`, "of a league": `source=="league"`, "of a series": "options.series"} {
		assert.True(r.t, hasRoom(history, query), "no room %s was made", kind)
	}
	assert.Positive(r.t, cuts, "no connection was cut")
	assert.Positive(r.t, tally.Notes, "no move had a note")
	assert.Positive(r.t, tally.Duplicates, "no action was sent twice")
	return tally
}

// judgeFaults is judge for a run with outages.
func (r *run) judgeFaults() audit.Tally {
	tally := r.judge()
	r.t.Logf("play always went on within %v", r.slowestRecovery.Round(100*time.Millisecond))
	assert.Positive(r.t, tally.Spared, "no outage outlasted a turn")
	return tally
}

// hasRoom reports whether the room_created of some room meets a gjson query.
func hasRoom(history *audit.History, query string) bool {
	for _, log := range history.Logs {
		if gjson.Get("["+string(log.Public[0].Payload)+"]", "#("+query+")").Exists() {
			return true
		}
	}
	return false
}

func reportSome[T any](r *run, faults []T) {
	const most = 20
	for _, fault := range faults[:min(len(faults), most)] {
		r.t.Error(fault)
	}
	if len(faults) > most {
		r.t.Errorf("and %d more", len(faults)-most)
	}
}
