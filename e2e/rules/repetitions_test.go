//go:build e2e

package rules_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/xiangqi"
)

// This file makes games of xiangqi that end in a repetition.

const files, ranks = 9, 10

// motif is the few pieces and the cycle of moves that make one kind of repetition.
type motif struct {
	name, pieces, cycle string
	// reason is how the repetition ends if no other piece takes part.
	reason string
}

type repetition struct {
	fen    string
	moves  []string
	result engine.Result
}

// vary returns that many different games on the motif.
func (m motif) vary(t *testing.T, random *rand.Rand, count int) (games []repetition) {
	seen := map[string]bool{}
	for tries := 0; len(games) < count; tries++ {
		require.Less(t, tries, 1000*count, "%s is hardly ever legal", m.name)
		game, ok := m.try(random)
		if ok && !seen[game.String()] {
			seen[game.String()] = true
			games = append(games, game)
		}
	}
	return games
}

// try moves the motif about the board, adds other pieces, and begins at any move of the
// cycle, or with a move that leads into it. It reports false if that is not legal.
func (m motif) try(random *rand.Rand) (repetition, bool) {
	board, cycle, ok := m.place(random)
	if !ok {
		return repetition{}, false
	}
	for range random.IntN(len(cycle)) {
		board[cycle[0].to] = board[cycle[0].from]
		delete(board, cycle[0].from)
		cycle = append(cycle[1:], cycle[0])
	}
	for _, i := range random.Perm(len(sparePieces))[:random.IntN(14)] {
		board.add(random, sparePieces[i])
	}
	seat := seatOf(board[cycle[0].from])
	fen := func(seat int) string { return fmt.Sprintf("%s %c - - 0 1", board.text(files, ranks), "wb"[seat]) }
	switch random.IntN(6) {
	case 0: // the cycle's first move is a capture
		if board[cycle[0].to] == 0 {
			board[cycle[0].to] = "nN"[seat]
		}
	case 1: // any move comes first
		opener, ok := anyMove(random, fen(1-seat))
		if !ok {
			return repetition{}, false
		}
		return repeat(fen(1-seat), []string{opener}, names(cycle))
	}
	return repeat(fen(seat), nil, names(cycle))
}

const sparePieces = "RNNBBAACPPPrnnbbaacppp"

// place mirrors the motif, swaps its colours and shifts it, each at random, and adds the
// generals if it has none. It reports false if the motif has left the board.
func (m motif) place(random *rand.Rand) (board placement, cycle []move, ok bool) {
	var shift square
	if !strings.ContainsAny(strings.Join(letters(m.pieces), ""), "KkAaBbPp") {
		shift = square{random.IntN(2*files) - files, random.IntN(2*ranks) - ranks}
	}
	mirror, swap := random.IntN(2) == 0, random.IntN(2) == 0
	ok = true
	locate := func(name string) square {
		rank, _ := strconv.Atoi(name[1:])
		at := square{int(name[0]-'a') + shift.file, rank - 1 + shift.rank}
		ok = ok && 0 <= at.file && at.file < files && 0 <= at.rank && at.rank < ranks
		if mirror {
			at.file = files - 1 - at.file
		}
		if swap {
			at.rank = ranks - 1 - at.rank
		}
		return at
	}
	board = placement{}
	for piece := range strings.FieldsSeq(m.pieces) {
		letter := piece[0]
		if swap {
			letter ^= 'a' - 'A'
		}
		board[locate(piece[1:])] = letter
	}
	for name := range strings.FieldsSeq(m.cycle) {
		from, to, _ := strings.Cut(name, "-")
		cycle = append(cycle, move{locate(from), locate(to)})
	}
	if !strings.Contains(m.pieces, "K") {
		board.add(random, 'K')
		board.add(random, 'k')
	}
	return board, cycle, ok
}

func letters(pieces string) (letters []string) {
	for piece := range strings.FieldsSeq(pieces) {
		letters = append(letters, piece[:1])
	}
	return letters
}

// posts lists where red's general, advisors and elephants may stand.
var posts = map[byte][]square{
	'K': {{3, 0}, {4, 0}, {5, 0}, {3, 1}, {4, 1}, {5, 1}, {3, 2}, {4, 2}, {5, 2}},
	'A': {{3, 0}, {5, 0}, {4, 1}, {3, 2}, {5, 2}},
	'B': {{2, 0}, {6, 0}, {0, 2}, {4, 2}, {8, 2}, {2, 4}, {6, 4}},
}

// add puts a piece on a random point that suits it, unless that point is taken.
func (p placement) add(random *rand.Rand, letter byte) {
	at := square{random.IntN(files), random.IntN(ranks)}
	switch kind := byte(unicode.ToUpper(rune(letter))); {
	case posts[kind] != nil:
		at = posts[kind][random.IntN(len(posts[kind]))]
	case kind == 'P' && at.rank < ranks/2:
		at = square{at.file - at.file%2, 3 + at.rank%2}
	}
	if seatOf(letter) == 1 {
		at.rank = ranks - 1 - at.rank
	}
	if p[at] == 0 {
		p[at] = letter
	}
}

func seatOf(letter byte) int {
	if unicode.IsLower(rune(letter)) {
		return 1
	}
	return 0
}

type move struct{ from, to square }

func names(moves []move) (names []string) {
	for _, m := range moves {
		names = append(names, fmt.Sprintf("%c%d%c%d", 'a'+m.from.file, m.from.rank+1, 'a'+m.to.file, m.to.rank+1))
	}
	return names
}

func anyMove(random *rand.Rand, fen string) (name string, ok bool) {
	match, err := startFrom(xiangqi.Game, fen)
	if err != nil {
		return "", false
	}
	var legal []struct{ Move string }
	listed, err := match.Legal(match.Status().Turn.Seats[0])
	if err == nil {
		err = json.Unmarshal(listed, &legal)
	}
	if err != nil {
		panic(fmt.Sprint("the legal moves of ", fen, " cannot be read: ", err))
	}
	return legal[random.IntN(len(legal))].Move, true
}

// repeat plays the opening moves, and then the cycle until the game ends. It reports
// false if the position or a move is refused, or if the game ends by anything but a repetition.
func repeat(fen string, opening, cycle []string) (repetition, bool) {
	match, err := startFrom(xiangqi.Game, fen)
	if err != nil {
		return repetition{}, false
	}
	moves := slices.Concat(opening, cycle, cycle, cycle)
	for i, name := range moves {
		action := json.RawMessage(`{"move":"` + name + `"}`)
		_, err := match.Apply(engine.Input{Kind: engine.InputAction, Seat: match.Status().Turn.Seats[0], Action: action})
		if _, refused := errors.AsType[*engine.Rejection](err); refused {
			return repetition{}, false
		}
		if err != nil {
			panic(fmt.Sprint(fen, moves, err))
		}
		if result := match.Status().Result; result != nil {
			return repetition{fen, moves[:i+1], *result}, slices.Contains([]string{chase, check, draw}, result.Reason)
		}
	}
	panic(fmt.Sprint("the repetition did not end the game: ", fen, moves))
}
