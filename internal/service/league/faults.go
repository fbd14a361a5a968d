package league

import (
	"context"
	"slices"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// NoteFault keeps why a player is failing in a match, which is shown if it then
// forfeits. A fault with no cause says that the player has recovered.
func (s *Service) NoteFault(leagueID string, fault Fault) error {
	return s.store.SetFault(leagueID, fault)
}

const causeDeclined = "declined the match"

// noteDeclines keeps the cause for those who declined a finished match that another player
// missed. Its result has one reason for all, and so would blame them for being late. A cause
// that has been noted already says more, and stays.
func (d *driver) noteDeclines(ctx context.Context, matchID string, feed *room.Feed) error {
	state := feed.State()
	if state.Result.Reason != wsproto.ReasonNoShow {
		return nil
	}
	declined, _ := readReadyCheck(feed)
	if len(declined) == 0 {
		return nil
	}
	noted, err := d.store.Faults(ctx, d.leagueID)
	if err != nil {
		return err
	}
	for _, seat := range declined {
		playerID := state.Players[seat].ID
		if slices.ContainsFunc(noted, func(f Fault) bool { return f.MatchID == matchID && f.PlayerID == playerID }) {
			continue
		}
		if err := d.NoteFault(d.leagueID, Fault{MatchID: matchID, PlayerID: playerID, Cause: causeDeclined}); err != nil {
			return err
		}
	}
	return nil
}

// explainForfeits gives each forfeit in a part of a league its cause, as the viewer may see it.
func (s *Service) explainForfeits(ctx context.Context, part, whole *Report, viewer Viewer) error {
	faults, err := s.store.Faults(ctx, part.ID)
	if err != nil {
		return err
	}
	noted := make(map[[2]string]Fault, len(faults))
	for _, fault := range faults {
		if !viewer.organises(part.League) && viewer.PlayerID != fault.PlayerID {
			fault.Detail = ""
		}
		noted[[2]string{fault.MatchID, fault.PlayerID}] = fault
	}
	whole.carryOverAbsences(noted)
	for match := range part.matches() {
		for seat, id := range match.Players {
			if match.result == nil || !match.result.Seats[seat].Forfeited {
				continue
			}
			fault, ok := noted[[2]string{match.ID, id}]
			if !ok || match.result.Seats[seat].Away == Removed {
				fault = match.result.plainFault(seat)
				fault.PlayerID = id
			}
			match.Forfeits = append(match.Forfeits, fault)
		}
	}
	return nil
}

// carryOverAbsences explains the forfeits of an absent player by the fault of its last
// missed match, since that is what its owner has to mend. noted is by match and player.
func (r *Report) carryOverAbsences(noted map[[2]string]Fault) {
	lastMissed := make(map[string]string)
	for match := range r.matches() {
		if match.result == nil {
			continue
		}
		for seat, id := range match.Players {
			switch result := match.result.Seats[seat]; {
			case result.Missed:
				lastMissed[id] = match.ID
			case result.Away == Absent:
				if fault, ok := noted[[2]string{lastMissed[id], id}]; ok {
					fault.Cause = match.result.plainFault(seat).Cause + ": it " + fault.Cause
					noted[[2]string{match.ID, id}] = fault
				}
			}
		}
	}
}

// plainFault is what the result alone can tell of a seat's forfeit.
func (r *Result) plainFault(seat int) Fault {
	switch away := r.Seats[seat].Away; {
	case away == Absent:
		return Fault{Cause: "was absent, having missed two matches running"}
	case away == Withdrawn:
		return Fault{Cause: "had withdrawn"}
	case away == Removed:
		return Fault{Cause: "was removed by the organiser"}
	case r.Reason == engine.ReasonIllegalMove:
		return Fault{Code: "E004", Cause: "made an illegal move"}
	case r.Reason == engine.ReasonResignation && r.Played:
		return Fault{Cause: "resigned"}
	case r.Reason == engine.ReasonResignation:
		return Fault{Cause: causeDeclined}
	case r.Played && len(r.Seats) > 2 && r.Reason != engine.ReasonTimeout:
		// The others played on, so the reason is that of their ending.
		return Fault{Cause: "resigned or stopped moving"}
	case r.Played:
		return Fault{Code: "E001", Cause: "did not move in time"}
	default:
		return Fault{Code: "E001", Cause: "did not accept the match in time"}
	}
}
