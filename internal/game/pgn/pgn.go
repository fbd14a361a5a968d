// Package pgn writes chess matches in Portable Game Notation.
package pgn

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const maxLineLength = 79

// game is one game of a match, which in a series has several.
type game struct {
	began wsproto.Time
	// white is the seat that plays white.
	white int
	moves []string
	// book is how many of the moves came from the room's opening.
	book int
	// result is "1-0", "0-1", "1/2-1/2", or "*" for a game that was called off.
	result, reason string
}

// Export returns the PGN of every game in a chess record. It trusts the record's
// contents, so call its Verify first.
func Export(record *room.Record) (string, error) {
	if record.GameID != "chess" {
		return "", fmt.Errorf("only chess has PGN, and this is a record of %s", record.GameID)
	}
	players, games, err := read(record)
	if err != nil {
		return "", err
	}
	if len(games) == 0 {
		return "", errors.New("the match never started, so it has no PGN")
	}
	if len(players) != 2 {
		return "", fmt.Errorf("the record is damaged: it has %d players", len(players))
	}
	fen, from := record.Options.GameText["fen"], record.Provenance
	var text strings.Builder
	for i, g := range games {
		tags := [][2]string{
			{"Event", cmp.Or(from.Event, "Parlor "+string(record.Source))}, {"Site", cmp.Or(from.URL, "?")},
			{"Date", g.began.Format("2006.01.02")}, {"Round", roundTag(from.Round, i+1, len(games))},
			{"White", players[g.white].Name}, {"Black", players[1-g.white].Name}, {"Result", g.result},
			{"GameId", record.ID}, {"Termination", g.termination()},
		}
		if clock := record.Options.Clock; clock != nil {
			tags = append(tags, [2]string{"TimeControl", fmt.Sprint(clock.InitialSec, "+", clock.IncrementSec)})
		}
		if fen != "" {
			tags = append(tags, [2]string{"SetUp", "1"}, [2]string{"FEN", fen})
		}
		for _, tag := range tags {
			fmt.Fprintf(&text, "[%s \"%s\"]\n", tag[0], escape(tag[1]))
		}
		fmt.Fprintf(&text, "\n%s\n\n", wrap(g.tokens(PliesBefore(fen))))
	}
	return text.String(), nil
}

// roundTag numbers a game within its match, and that within its event if it has one.
func roundTag(round, game, games int) string {
	switch {
	case round == 0:
		return fmt.Sprint(game)
	case games == 1:
		return fmt.Sprint(round)
	default:
		return fmt.Sprint(round, ".", game)
	}
}

func read(record *room.Record) (players []wsproto.Player, games []game, err error) {
	for _, event := range record.Events {
		if event.Type == wsproto.TypeTurnStarted {
			continue // it tells nothing that PGN has, and its view is most of a record
		}
		var payload struct {
			Players            []wsproto.Player
			Name, SAN, Reason  string
			Game               int
			WinnerSeat         *int
			WinnerSeats        []int
			Cancelled, Opening bool
		}
		if err := json.Unmarshal(event.Payload, &payload); err != nil {
			return nil, nil, fmt.Errorf("decoding event %d: %w", event.Sequence, err)
		}
		last := len(games) - 1
		switch {
		case event.Type == wsproto.TypeMatchStarted:
			players, games = payload.Players, []game{{began: event.At}}
		case last < 0:
		case payload.Name == "game_started" && payload.Game > 1:
			games = append(games, game{began: event.At, white: 1 - games[last].white})
		case event.Type == wsproto.TypeActionApplied:
			games[last].moves = append(games[last].moves, payload.SAN)
			if payload.Opening {
				games[last].book++
			}
		case payload.Name == "game_finished" && payload.WinnerSeat != nil:
			games[last].end([]int{*payload.WinnerSeat}, payload.Reason, false)
		case payload.Name == "game_finished", event.Type == wsproto.TypeMatchResult && games[last].result == "":
			games[last].end(payload.WinnerSeats, payload.Reason, payload.Cancelled)
		}
	}
	return players, games, nil
}

func (g *game) end(winners []int, reason string, cancelled bool) {
	g.reason = reason
	switch {
	case cancelled:
		g.result = "*"
	case len(winners) == 0:
		g.result = "1/2-1/2"
	case slices.Contains(winners, g.white):
		g.result = "1-0"
	default:
		g.result = "0-1"
	}
}

func (g *game) termination() string {
	switch g.reason {
	case engine.ReasonTimeout:
		return "time forfeit"
	case engine.ReasonIllegalMove:
		return "rules infraction"
	case wsproto.ReasonAborted:
		return "unterminated"
	default:
		return "normal"
	}
}

// PliesBefore returns how many plies a FEN of six fields says were played, or 0 for no FEN.
func PliesBefore(fen string) int {
	fields := strings.Fields(fen)
	if len(fields) != 6 {
		return 0
	}
	number, _ := strconv.Atoi(fields[5]) // the game has checked it
	if fields[1] == "b" {
		return 2*number - 1
	}
	return 2*number - 2
}

func (g *game) tokens(firstPly int) (tokens []string) {
	for i, move := range g.moves {
		ply := firstPly + i
		switch {
		case ply%2 == 0:
			move = fmt.Sprintf("%d. %s", ply/2+1, move)
		case i <= g.book: // black's move is numbered if it is the first, or follows a comment
			move = fmt.Sprintf("%d... %s", ply/2+1, move)
		}
		tokens = append(tokens, move)
		if i < g.book {
			tokens = append(tokens, "{book}")
		}
	}
	return append(tokens, g.result)
}

func wrap(tokens []string) string {
	lines := tokens[:1:1]
	for _, token := range tokens[1:] {
		if last := &lines[len(lines)-1]; len(*last)+1+len(token) <= maxLineLength {
			*last += " " + token
		} else {
			lines = append(lines, token)
		}
	}
	return strings.Join(lines, "\n")
}

var escaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

// escape makes a value safe inside a PGN tag: it escapes quotes and backslashes,
// and turns control characters into spaces.
func escape(value string) string {
	return escaper.Replace(strings.Join(strings.FieldsFunc(value, unicode.IsControl), " "))
}
