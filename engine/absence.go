package engine

import (
	"fmt"
	"slices"
)

const (
	// maxMissed is how many deadlines in a row a seat may miss before it forfeits. It
	// applies to a [Fallbacker] with three or more seats.
	maxMissed = 3
	// maxAutoMoves bounds the fallback moves that one input may cause. Only a game
	// that never ends can reach it.
	maxAutoMoves = 100_000
)

// canBeLate reports whether a timeout may name these seats: they must all be on
// turn, and the list may be empty only during a pause.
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
		m.commitStep(step)
		return
	}
	switch state := m.state.(type) {
	case Timeouter:
		state.Timeout(step, late)
		step.outcome.NewTurn = true
		m.commitStep(step)
	case Fallbacker[A]:
		for _, seat := range late {
			if step.outcome.NewTurn {
				break // an earlier fallback ended the turn that this seat was late for
			}
			m.missed[seat]++
			if m.missed[seat] >= maxMissed && m.continuesAfterForfeit() {
				m.forfeit(step, []int{seat}, ReasonTimeout)
			}
			m.playFallback(step, seat)
		}
	default:
		m.forfeit(step, late, ReasonTimeout)
	}
}

// continuesAfterForfeit reports whether the match goes on when a seat gives up.
func (m *match[A]) continuesAfterForfeit() bool {
	_, canPlayOn := m.state.(Fallbacker[A])
	return canPlayOn && m.seats() > 2
}

func (m *match[A]) forfeit(step *Step, seats []int, reason string) {
	if !m.continuesAfterForfeit() {
		result := Forfeit(m.seats(), seats, reason)
		if state, ok := m.state.(Forfeiter); ok {
			result = state.Forfeit(result)
		}
		step.Finish(result)
		step.outcome.NewTurn = true
		m.commitStep(step)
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

// playAbsentSeats plays fallback moves until no seat that has forfeited is on turn.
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
