package league

import (
	"context"
	"slices"

	"github.com/parlor/parlor/wsproto"
)

// addReportedFaults puts what runners have said of their bots into the matches, as far as
// the viewer may read it. It needs the matches' rooms and their forfeits.
func (s *Service) addReportedFaults(ctx context.Context, report *Report, viewer Viewer) error {
	if viewer == (Viewer{}) {
		return nil
	}
	onlyOf := viewer.PlayerID
	if viewer.organises(report.League) {
		onlyOf = ""
	}
	reported, err := s.store.LeagueFaultReports(ctx, report.ID, onlyOf)
	if err != nil {
		return err
	}
	byRoom := make(map[string][]wsproto.FaultReport)
	for _, r := range reported {
		byRoom[r.RoomID] = append(byRoom[r.RoomID], r)
	}
	for match := range report.matches() {
		if match.RoomID == nil {
			continue
		}
		for _, r := range byRoom[*match.RoomID] {
			// During a match, what a bot wrote could give away its cards or its plan to an
			// organiser who plays against it.
			if match.result == nil && !viewer.Admin && viewer.PlayerID != r.PlayerID {
				continue
			}
			match.addFault(Fault{PlayerID: r.PlayerID, Kind: r.Kind, Cause: r.Cause, Stderr: r.Stderr})
		}
	}
	return nil
}

// addFault has a reported fault explain its player's forfeit, if there was one.
func (m *Match) addFault(fault Fault) {
	i := slices.IndexFunc(m.Forfeits, func(forfeit Fault) bool { return forfeit.PlayerID == fault.PlayerID })
	if i < 0 {
		m.OtherFaults = append(m.OtherFaults, fault)
		return
	}
	m.Forfeits[i] = fault
}
