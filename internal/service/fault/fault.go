// Package fault keeps what runners report about the failures of their bots.
//
// A report is stored beside its match and not in it. It changes nothing in the match, is
// never public, and may come after the end, as when a runner learns that its bot has lost on time.
package fault

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/parlor/parlor/internal/lib/safetext"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// Store keeps the reports.
type Store interface {
	// SaveFaultReport replaces the player's report in that room. The league's id may be empty.
	SaveFaultReport(report wsproto.FaultReport, leagueID string) error
	// RoomFaultReports returns a room's reports in the order of seats.
	RoomFaultReports(ctx context.Context, roomID string) ([]wsproto.FaultReport, error)
}

// Service takes reports, and shows them to those who may read them. It is safe for concurrent use.
type Service struct {
	store   Store
	hub     *room.Hub
	leagues *league.Service
}

// NewService returns a service for the hub's rooms.
func NewService(store Store, hub *room.Hub, leagues *league.Service) *Service {
	return &Service{store: store, hub: hub, leagues: leagues}
}

// Report stores a fault of a seated player's bot, at any stage of the match, and returns
// once it is durable. Only a player's latest report in a room is kept, which bounds the
// space that a player can use.
func (s *Service) Report(ctx context.Context, roomID, playerID string, fault wsproto.Fault) (wsproto.FaultReport, error) {
	fault, err := normalize(fault)
	if err != nil {
		return wsproto.FaultReport{}, err
	}
	feed, err := s.hub.Feed(ctx, roomID)
	if err != nil {
		return wsproto.FaultReport{}, err
	}
	seat := feed.SeatOf(playerID)
	if seat == room.Spectator {
		return wsproto.FaultReport{}, room.ErrNotMember(roomID)
	}
	report := wsproto.FaultReport{
		Actor: wsproto.Actor{RoomID: roomID, PlayerID: playerID, Seat: seat}, Fault: fault, ReportedAt: wsproto.TimeOf(time.Now()),
	}
	fixture, _ := league.FixtureOf(feed.Header())
	return report, s.store.SaveFaultReport(report, fixture.LeagueID)
}

// Of returns the reports of a room that the viewer may read: all of them for the admin
// and the organiser of the room's league, and otherwise the viewer's own.
func (s *Service) Of(ctx context.Context, feed *room.Feed, viewer league.Viewer) ([]wsproto.FaultReport, error) {
	if viewer == (league.Viewer{}) {
		return nil, nil
	}
	reports, err := s.store.RoomFaultReports(ctx, feed.Header().ID)
	if err != nil || len(reports) == 0 || viewer.Admin {
		return reports, err
	}
	organiserID, err := s.leagues.OrganiserOf(ctx, feed.Header())
	if err != nil {
		return nil, err
	}
	if organiserID == viewer.PlayerID {
		return reports, nil
	}
	return slices.DeleteFunc(reports, func(report wsproto.FaultReport) bool { return report.PlayerID != viewer.PlayerID }), nil
}

var validKind = regexp.MustCompile(`^[a-z][a-z0-9_-]{0,31}$`)

// normalize cuts long texts rather than refuse them, because a runner quotes whatever
// its bot wrote and has no better text to send.
func normalize(fault wsproto.Fault) (wsproto.Fault, error) {
	fault.Cause = strings.Join(strings.Fields(plainText(fault.Cause)), " ")
	switch {
	case !validKind.MatchString(fault.Kind):
		return fault, wsproto.Errorf(wsproto.CodeMalformed, `a fault's kind must be a lower-case word such as "crash", not %.40q`, fault.Kind).
			With("field", "kind")
	case fault.Cause == "":
		return fault, wsproto.Errorf(wsproto.CodeMalformed, "a fault needs a cause").With("field", "cause")
	}
	stderr := strings.TrimRight(plainText(fault.Stderr), "\n")
	// A cut can split a character, whose remains are then dropped.
	fault.Cause = strings.ToValidUTF8(fault.Cause[:min(len(fault.Cause), wsproto.MaxCauseBytes)], "")
	fault.Stderr = strings.ToValidUTF8(stderr[max(0, len(stderr)-wsproto.MaxStderrBytes):], "")
	return fault, nil
}

// plainText drops control characters other than newlines and tabs. They could command a
// reader's terminal, and PostgreSQL cannot store NUL.
func plainText(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return -1
		}
		return r
	}, safetext.WithoutTerminalCodes(text))
}
