package series

import (
	"slices"

	"github.com/parlor/parlor/engine"
)

// seating holds the inner seat of each room seat. It is its own inverse, so its
// methods translate in both directions.
type seating [2]int

func (m *match) seating() seating { return seatingOf(m.Number) }

func seatingOf(game int) seating {
	if game%2 == 0 {
		return seating{1, 0}
	}
	return seating{0, 1}
}

// seat translates one seat. Any other number, such as [engine.Spectator], is
// returned unchanged.
func (s seating) seat(seat int) int {
	if seat < 0 || seat >= len(s) {
		return seat
	}
	return s[seat]
}

func (s seating) seats(seats []int) (mapped []int) {
	for _, seat := range seats {
		mapped = append(mapped, s.seat(seat))
	}
	slices.Sort(mapped)
	return mapped
}

// bySeat translates a list that is indexed by seat. The list may have fewer items
// than there are seats.
func bySeat[T any](s seating, items []T) []T {
	if len(items) == 0 {
		return nil
	}
	mapped := make([]T, len(s))
	for seat, item := range items[:min(len(items), len(s))] {
		mapped[s[seat]] = item
	}
	return mapped
}

func (s seating) events(events []engine.Event) []engine.Event {
	mapped := make([]engine.Event, len(events))
	for i, event := range events {
		if event.Move != nil {
			move := *event.Move
			move.Seat = s.seat(move.Seat)
			mapped[i].Move = &move
		} else {
			notice := *event.Notice
			notice.Private = bySeat(s, notice.Private)
			mapped[i].Notice = &notice
		}
	}
	return mapped
}
