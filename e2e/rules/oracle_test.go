//go:build e2e

// Package rules_test compares the games' rulings with those of programs that are not ours.
package rules_test

import (
	"context"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
)

// askOracle gives lines to a Node program in testdata, which answers each with a line.
func askOracle(t *testing.T, program string, questions []string) []string {
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	oracle := exec.CommandContext(ctx, "node", filepath.Join("testdata", program))
	oracle.Stdin, oracle.Stderr = strings.NewReader(strings.Join(questions, "\n")), t.Output()
	output, err := oracle.Output()
	require.NoError(t, err, `this test needs Node, and the packages that "npm ci" installs`)
	answers := strings.Split(strings.TrimSpace(string(output)), "\n")
	require.Len(t, answers, len(questions))
	return answers
}

func startFrom(game engine.Game, fen string) (engine.Match, error) {
	setup := engine.Setup{Players: []string{"ada", "bob"}, TextOptions: map[string]string{"fen": fen}}
	match, _, err := game.Start(setup, engine.Seed{}, time.Time{})
	return match, err
}

// square counts from 0 at a1.
type square struct{ file, rank int }

// placement holds each piece as its letter in a FEN.
type placement map[square]byte

// text returns the first field of a FEN.
func (p placement) text(files, ranks int) string {
	var rows []string
	for rank := ranks - 1; rank >= 0; rank-- {
		var row []byte
		for file := range files {
			switch letter := p[square{file, rank}]; {
			case letter != 0:
				row = append(row, letter)
			case file > 0 && p[square{file - 1, rank}] == 0:
				row[len(row)-1]++
			default:
				row = append(row, '1')
			}
		}
		rows = append(rows, string(row))
	}
	return strings.Join(rows, "/")
}
