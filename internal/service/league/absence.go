package league

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// This file decides who is absent, and who has returned.

// missesForAbsence is how many matches running a player must miss to forfeit at once.
const missesForAbsence = 2

// Return ends a player's absence, from the next round on, and forgives the matches that
// it has missed in earlier rounds.
func (s *Service) Return(ctx context.Context, entrant Entrant) error {
	report, err := s.shared(ctx, entrant.LeagueID)
	if err != nil {
		return err
	}
	missing := slices.ContainsFunc(report.Standings, func(s Standing) bool { return s.PlayerID == entrant.PlayerID && s.misses > 0 })
	if !missing || report.Status != Running {
		return nil
	}
	if err := s.store.NoteReturns(report.ID, []string{entrant.PlayerID}, len(report.closed)+1); err != nil {
		return fmt.Errorf("returning to league %s: %w", report.ID, err)
	}
	return nil
}

// Sighted notes a sign of life from a player whom the server calls.
func (s *Service) Sighted(playerID string) { s.presence.Touch(playerID) }

// markMisses notes who did not come to a match, and who declined it. A ready check that an
// outage interrupted counts against nobody: the room gave it its time again, but a player may
// take longer than that to find the server back.
func (d *driver) markMisses(ctx context.Context, match Match) error {
	if match.Walkover || match.result.Played || match.result.Reason != wsproto.ReasonNoShow {
		return nil
	}
	feed, err := d.hub.Feed(ctx, *match.RoomID)
	if err != nil {
		return err
	}
	// The result was read from storage, where it arrives a moment before it reaches the feed.
	if err := feed.Wait(ctx); err != nil {
		return err
	}
	declined, interrupted := readReadyCheck(feed)
	for seat := range match.result.Seats {
		match.result.Seats[seat].Missed = match.result.Seats[seat].Forfeited && !interrupted && !slices.Contains(declined, seat)
	}
	// The room may have ended while no driver was waiting for it.
	return d.noteDeclines(ctx, match.ID, feed)
}

// readReadyCheck returns the seats that declined a match which never began, and whether an
// outage interrupted the wait for them.
func readReadyCheck(feed *room.Feed) (declined []int, interrupted bool) {
	events, _ := feed.Events(room.Spectator, 0) // 0 is never ahead
	for event := range events {
		switch event.Type {
		case wsproto.TypeClockReset:
			interrupted = true
		case wsproto.TypePlayerDeclined:
			declined = append(declined, decode.Trusted[wsproto.Actor](event.Payload).Seat)
		}
	}
	return declined, interrupted
}

// miss is what a driver saw of a player's latest missed match. A driver that takes a
// league over knows of none, so after a restart any sign of life is a return.
type miss struct {
	at time.Time
	// ignored is set if the player was in touch with the server during the round. Being in
	// touch then says nothing of whether it will come, so it must join again, or go away
	// and come back.
	ignored bool
	// patience is how long it must be out of touch to have gone away.
	patience time.Duration
}

// noteMisses is for a room that has just ended.
func (d *driver) noteMisses(state wsproto.RoomState) {
	for _, seat := range state.Result.ForfeitedSeats {
		id := state.Players[seat].ID
		ignored := d.presence.LastSeen(id).After(d.roundBegan)
		d.mu.Lock()
		d.misses[id] = miss{time.Now(), ignored, state.Options.ReadySec.Duration()}
		d.mu.Unlock()
	}
}

// noteReturns ends the absence of those who have shown a sign of life since their last miss.
func (d *driver) noteReturns(report *Report, nextRound int) error {
	var returned []string
	for i := range report.Standings {
		standing := &report.Standings[i]
		if standing.Status != Absent {
			continue
		}
		last, seen := d.misses[standing.PlayerID], d.presence.LastSeen(standing.PlayerID)
		switch {
		case last.ignored && time.Since(seen) > last.patience:
			d.misses[standing.PlayerID] = miss{at: time.Now()}
		case !last.ignored && seen.After(last.at):
			standing.Status, returned = Playing, append(returned, standing.PlayerID)
		}
	}
	if returned == nil {
		return nil
	}
	return d.store.NoteReturns(report.ID, returned, nextRound)
}

// walkovers lists those who are to forfeit the next round at once. If nobody at all is
// playing, the absent hold nobody up, and are waited for: otherwise a network that fails
// for two rounds would forfeit all the rest of a league in an instant.
func (r *Report) walkovers() map[int]Participation {
	anyPlaying := slices.ContainsFunc(r.Standings, func(s Standing) bool { return s.Status == Playing })
	walkovers := make(map[int]Participation)
	for _, s := range r.Standings {
		if s.Status == Withdrawn || s.Status == Removed || s.Status == Absent && anyPlaying {
			walkovers[s.number] = s.Status
		}
	}
	return walkovers
}
