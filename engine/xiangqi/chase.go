package xiangqi

import (
	"slices"

	"github.com/parlor/parlor/engine/grid"
	"github.com/parlor/parlor/engine/internal/piecemove"
)

// This file decides which pieces a move chases, under the Asian rules. Those leave much
// to a referee. Where they do, it rules as Fairy-Stockfish does, so that engines know
// what will lose. Only a repetition calls it, so it is written to be read, not to be fast.

// chase is a move, as seen by the side whose pieces it may chase.
type chase struct {
	before, after *board
	move          piecemove.Move
	defender      int
	// pinned holds the defender's pieces that neither protect nor strike back after the move.
	pinned []grid.Point
}

// chasedBy returns the points of the pieces that are chased by the move between two boards.
func chasedBy(before, after *board) []grid.Point {
	move := moveBetween(before, after)
	defender := 1 - after.owner(move.To)
	shields := after.shields(defender)
	c := chase{before, after, move, defender, slices.Concat(shields, after.loneGuardOfFile(defender))}

	var chased []grid.Point
	oldShields := before.shields(defender)
	newShields := slices.DeleteFunc(shields, func(p grid.Point) bool { return slices.Contains(oldShields, p) })
	for target := range after.pieces(defender) {
		byShield := func(shield grid.Point) bool {
			return c.losesProtector(target, shield) || c.fallsWithCheck(target, shield)
		}
		if c.isNewlyThreatened(target) || slices.ContainsFunc(newShields, byShield) {
			chased = append(chased, target)
		}
	}
	return chased
}

// moveBetween returns the move that turns one board into the other.
func moveBetween(before, after *board) (m piecemove.Move) {
	for p := range points {
		switch {
		case before.at(p) == after.at(p):
		case after.at(p) == none:
			m.From = p
		default:
			m.To = p
		}
	}
	return m
}

// isNewlyThreatened reports whether the move gives any piece a new attack on the target
// that would win material. Generals and soldiers are free to chase.
func (c *chase) isNewlyThreatened(target grid.Point) bool {
	return c.canBeChased(target) && slices.ContainsFunc(c.after.attackers(1-c.defender, target), func(attacker grid.Point) bool {
		kind := c.after.at(attacker).kind()
		return kind != general && kind != soldier && c.isNewAttack(attacker, target) && c.winsMaterial(attacker, target)
	})
}

// canBeChased is false for the general, and for a soldier that has not crossed the river.
func (c *chase) canBeChased(target grid.Point) bool {
	kind := c.after.at(target).kind()
	return kind != general && (kind != soldier || rowFor(c.defender, target.Y) >= homeRows)
}

func (c *chase) isNewAttack(attacker, target grid.Point) bool {
	if attacker != c.move.To {
		return !c.before.reaches(attacker, target)
	}
	// A chariot or a cannon that only closes in on its target makes no new attack.
	kind := c.after.at(attacker).kind()
	return kind != chariot && kind != cannon || direction(c.move.From, attacker) != direction(attacker, target)
}

// grades orders the pieces by worth. To attack one of a higher grade is a threat even
// if it is protected.
var grades = map[piece]int{chariot: 2, horse: 1, cannon: 1}

func (c *chase) winsMaterial(attacker, target grid.Point) bool {
	kind, targetKind := c.after.at(attacker).kind(), c.after.at(target).kind()
	switch {
	case grades[targetKind] > grades[kind]:
		return true
	case kind == targetKind && c.canStrikeFirst(target, attacker):
		return false // an offer to exchange
	}
	return !c.isProtected(target, attacker)
}

// canStrikeFirst reports whether the target could take an attacker of its own kind.
func (c *chase) canStrikeFirst(target, attacker grid.Point) bool {
	// Fairy-Stockfish overlooks the pin of a horse if a piece stands diagonally next to its attacker.
	pinCounts := c.after.at(target).kind() != horse || !c.after.hasDiagonalNeighbour(attacker)
	heldByPin := pinCounts && slices.Contains(c.pinned, target)
	return c.after.reaches(target, attacker) && !heldByPin
}

// isProtected reports whether the defender could take the attacker once it has taken the target.
func (c *chase) isProtected(target, attacker grid.Point) bool {
	taken := c.after.after(piecemove.Move{From: attacker, To: target})
	return slices.ContainsFunc(taken.attackers(c.defender, target), func(protector grid.Point) bool {
		if taken.at(protector).kind() == general {
			recaptured := taken.after(piecemove.Move{From: protector, To: target})
			return !recaptured.reaches(recaptured.generalOf(1-c.defender), target)
		}
		return !slices.Contains(c.pinned, protector)
	})
}

// losesProtector reports whether a new shield is a protector of the target, now pinned,
// while a piece that is free to move attacks the target.
func (c *chase) losesProtector(target, shield grid.Point) bool {
	if c.after.owner(shield) != c.defender || shield == target || !c.canBeChased(target) || !c.after.reaches(shield, target) {
		return false
	}
	chaser := 1 - c.defender
	pinned := c.after.shields(chaser)
	return slices.ContainsFunc(c.after.attackers(chaser, target), func(p grid.Point) bool { return !slices.Contains(pinned, p) })
}

// fallsWithCheck reports whether a new shield is a piece of the chaser's that could take
// the target and so uncover a check, which leaves only the general time to take it back.
func (c *chase) fallsWithCheck(target, shield grid.Point) bool {
	if c.after.owner(shield) == c.defender || c.after.at(target).kind() == general || !c.after.reaches(shield, target) {
		return false
	}
	taken := c.after.after(piecemove.Move{From: shield, To: target})
	recapture := piecemove.Move{From: c.after.generalOf(c.defender), To: target}
	return !taken.reaches(recapture.From, target) || taken.exposes(c.defender, recapture)
}

// shields returns the pieces, of either side, whose leaving would open an attack on the
// seat's general. It takes no account of the generals facing each other.
func (b *board) shields(seat int) (shields []grid.Point) {
	home := b.generalOf(seat)
	attackers := b.attackers(1-seat, home)
	isNewAttacker := func(p grid.Point) bool { return b.at(p).kind() != general && !slices.Contains(attackers, p) }
	for p := range points {
		if b.at(p) == none || p == home {
			continue
		}
		lifted := *b
		lifted[p.Y][p.X] = none
		if slices.ContainsFunc(lifted.attackers(1-seat, home), isNewAttacker) {
			shields = append(shields, p)
		}
	}
	return shields
}

// loneGuardOfFile returns the seat's only other piece on a file that both generals share,
// if there is one. It counts as pinned, wherever it stands on that file.
func (b *board) loneGuardOfFile(seat int) (guards []grid.Point) {
	home := b.generalOf(seat)
	for p := range b.pieces(seat) {
		if p.X == home.X && p != home {
			guards = append(guards, p)
		}
	}
	if len(guards) > 1 || b.generalOf(1-seat).X != home.X {
		return nil
	}
	return guards
}

// attackers returns the seat's pieces that could take a piece on the target, were it not for check.
func (b *board) attackers(seat int, target grid.Point) (attackers []grid.Point) {
	for from := range b.pieces(seat) {
		if from != target && b.reaches(from, target) {
			attackers = append(attackers, from)
		}
	}
	return attackers
}

func (b *board) hasDiagonalNeighbour(of grid.Point) bool {
	for p := range points {
		if dx, dy := p.X-of.X, p.Y-of.Y; dx*dx == 1 && dy*dy == 1 && b.at(p) != none {
			return true
		}
	}
	return false
}
