// Package grid holds what board games share: points, and cells that are null on
// the wire when empty.
package grid

import "encoding/json"

// Point is a place on a board that is indexed board[Y][X], from 0.
type Point struct {
	X int `json:"x"`
	Y int `json:"y"`
}

// Add returns p moved by d.
func (p Point) Add(d Point) Point { return Point{p.X + d.X, p.Y + d.Y} }

// In reports whether p lies on a board of that size.
func (p Point) In(width, height int) bool {
	return 0 <= p.X && p.X < width && 0 <= p.Y && p.Y < height
}

// Cell names what stands on a point.
type Cell string

// Empty is the cell that holds nothing.
const Empty Cell = ""

// MarshalJSON encodes an empty cell as null.
func (c Cell) MarshalJSON() ([]byte, error) {
	if c == Empty {
		return []byte("null"), nil
	}
	return json.Marshal(string(c))
}
