package piecemove

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/grid"
)

var notation = Notation{Files: 9, Ranks: 10, Promotions: "qrbn"}

func decode(t *testing.T, text string) (Move, error) {
	var a Action
	require.NoError(t, json.Unmarshal([]byte(text), &a))
	return notation.Decode(a)
}

func TestEachFormOfEveryMoveDecodes(t *testing.T) {
	for i := range 90 * 90 {
		want := Move{From: grid.Point{X: i % 9, Y: i / 9 % 10}, To: grid.Point{X: i / 90 % 9, Y: i / 810}}
		both := notation.Encode(want)
		for _, a := range []Action{both, {From: both.From, To: both.To}, {Move: both.Move}, {Move: strings.ToUpper(both.Move)}} {
			got, err := notation.Decode(a)
			require.NoError(t, err)
			require.Equal(t, want, got)
		}
	}
}

func TestEitherFormMayNameThePromotion(t *testing.T) {
	const points = `"from":{"x":0,"y":1},"to":{"x":0,"y":0}`
	for _, text := range []string{
		`{"move":"a9a10n"}`,
		`{"move":"a9a10","promotion":"N"}`,
		`{` + points + `,"promotion":"n"}`,
		`{` + points + `,"move":"a9a10n"}`,
		`{` + points + `,"promotion":"n","move":"a9a10N"}`,
	} {
		got, err := decode(t, text)
		require.NoError(t, err, text)
		assert.Equal(t, Move{From: grid.Point{Y: 1}, Promotion: "n"}, got, text)
	}
}

func TestBadActions(t *testing.T) {
	const points = `"from":{"x":0,"y":9},"to":{"x":0,"y":8}`
	for text, want := range map[string]string{
		`{}`:                                   "ACTION_INVALID: the action needs both from and to, or move",
		`{"from":{"x":0,"y":9},"move":"a1a2"}`: "ACTION_INVALID: the action needs both from and to, or move",
		`{"from":{"x":0,"y":9},"to":{"x":9,"y":9}}`:  "ACTION_OUT_OF_RANGE: x must be from 0 to 8 and y from 0 to 9",
		`{"from":{"x":0,"y":-1},"to":{"x":0,"y":0}}`: "ACTION_OUT_OF_RANGE: x must be from 0 to 8 and y from 0 to 9",
		`{"move":"a0a1"}`:                   "ACTION_OUT_OF_RANGE: a0a1 is off the board, which runs from a1 to i10",
		`{"move":"a1j1"}`:                   "ACTION_OUT_OF_RANGE: a1j1 is off the board, which runs from a1 to i10",
		`{"move":"Nf3"}`:                    `ACTION_INVALID: move must name two squares, as in "b1c3", not "Nf3"`,
		`{"move":"a1a2a3a4a5a6a7a8a9"}`:     `ACTION_INVALID: move must name two squares, as in "b1c3", not "a1a2a3a4a5a6a7a8"`,
		`{"move":"a1a2k"}`:                  `ACTION_INVALID: promotion must be one of q, r, b, n, not "k"`,
		`{` + points + `,"promotion":"qr"}`: `ACTION_INVALID: promotion must be one of q, r, b, n, not "qr"`,
		`{` + points + `,"move":"a1a3"}`:    "ACTION_INVALID: from and to say a1a2, but move says a1a3",
		`{"move":"a1a2q","promotion":"r"}`:  `ACTION_INVALID: promotion says "r", but move says a1a2q`,
	} {
		_, err := decode(t, text)
		assert.ErrorAs(t, err, new(*engine.Rejection), text)
		assert.EqualError(t, err, want, text)
	}
}
