package engine

import (
	"fmt"
	"slices"
)

const (
	// maxMissed deadlines in a row forfeit a seat, in a game of three or more.
	maxMissed = 3
	// maxAutoMoves in one step can only mean a game that never ends.
	maxAutoMoves = 100_000
)

// canBeLate reports whether the seats are some of those on turn, or none in a pause.
func (m *match[A]) canBeLate(seats []int) bool {
	if len(seats) == 0 {
		return len(m.status.Turn.Seats) == 0
	}
	return !slices.ContainsFunc(seats, func(seat int) bool { return !m.onTurn(seat) })
}

func (m *match[A]) timeout(step *Step, late []int) {
	if len(m.status.Turn.Seats) == 0 {
		state, ok := m.state.(Pauser)
		if !ok {
			panic("Turn named no seat, which is a pause, and the state has no method Resume to end it")
		}
		state.Resume(step)
		step.outcome.NewTurn = true
		m.settle(step)
		return
	}
	switch state := m.state.(type) {
	case Timeouter:
		state.Timeout(step, late)
		step.outcome.NewTurn = true
		m.settle(step)
	case Fallbacker[A]:
		for _, seat := range late {
			if step.outcome.NewTurn {
				break // an earlier fallback ended the turn that this seat was late for
			}
			if m.missed[seat]++; m.missed[seat] >= maxMissed && m.outlastsForfeits() {
				m.forfeit(step, []int{seat}, ReasonTimeout)
			}
			m.playFallback(step, seat)
		}
	default:
		m.forfeit(step, late, ReasonTimeout)
	}
}

// outlastsForfeits reports whether the match goes on when a seat gives up.
func (m *match[A]) outlastsForfeits() bool {
	_, canPlayOn := m.state.(Fallbacker[A])
	return canPlayOn && m.seats() > 2
}

func (m *match[A]) forfeit(step *Step, seats []int, reason string) {
	if !m.outlastsForfeits() {
		result := Forfeit(m.seats(), seats, reason)
		if state, ok := m.state.(Forfeiter); ok {
			result = state.Forfeit(result)
		}
		step.Finish(result)
		step.outcome.NewTurn = true
		m.settle(step)
		return
	}
	for _, seat := range seats {
		if !m.isAbsent(seat) {
			m.absent = append(m.absent, seat)
			step.Announce("seat_forfeited", map[string]any{"seat": seat, "reason": reason})
		}
	}
}

func (m *match[A]) isAbsent(seat int) bool { return slices.Contains(m.absent, seat) }

func (m *match[A]) playAbsentSeats(step *Step) {
	for range maxAutoMoves {
		i := slices.IndexFunc(m.status.Turn.Seats, m.isAbsent)
		if i < 0 {
			return
		}
		m.playFallback(step, m.status.Turn.Seats[i])
	}
	panic("fallback moves do not end the match")
}

func (m *match[A]) playFallback(step *Step, seat int) {
	action := m.state.(Fallbacker[A]).Fallback(seat)
	if err := m.play(step, &Move{Seat: seat, Action: mustObject(action), Auto: true}, action); err != nil {
		panic(fmt.Sprintf("the fallback move of seat %d was rejected: %v", seat, err))
	}
}
