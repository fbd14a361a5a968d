package gomoku

import (
	"github.com/parlor/parlor/engine/grid"
	"github.com/parlor/parlor/engine/internal/jsonbuf"
)

// Every move publishes the board twice and lists up to 225 actions, so these are encoded by hand.

func (a *action) AppendJSON(b jsonbuf.Buffer) jsonbuf.Buffer {
	return appendCoordinates(b.Raw(`{"position":{`), a.Position).Raw(`}}`)
}

func (p *position) AppendJSON(b jsonbuf.Buffer) jsonbuf.Buffer {
	return p.appendFields(b.Raw(`{`)).Raw(`}`)
}

func (s *state) AppendJSON(b jsonbuf.Buffer) jsonbuf.Buffer {
	b = s.appendFields(b.Raw(`{`))
	if len(s.WinningLine) > 0 {
		b = b.Raw(`,"winningLine":[`)
		for _, p := range s.WinningLine {
			b = appendCoordinates(b.Comma().Raw(`{`), p).Raw(`}`)
		}
		b = b.Raw(`]`)
	}
	return b.Raw(`}`)
}

func (p *position) appendFields(b jsonbuf.Buffer) jsonbuf.Buffer {
	b = b.Raw(`"board":[`)
	for y := range p.Board {
		b = b.Comma().Raw(`[`)
		for _, stone := range &p.Board[y] {
			if stone == nil {
				b = b.Comma().Raw(`null`)
			} else {
				b = b.Comma().Quoted(*stone)
			}
		}
		b = b.Raw(`]`)
	}
	b = b.Raw(`],"moves":[`)
	for _, m := range p.Moves {
		b = appendCoordinates(b.Comma().Raw(`{`), m.Point).Raw(`,"stone":`).Quoted(m.Stone).Raw(`}`)
	}
	return b.Raw(`]`)
}

func appendCoordinates(b jsonbuf.Buffer, p grid.Point) jsonbuf.Buffer {
	return b.Raw(`"x":`).Int(p.X).Raw(`,"y":`).Int(p.Y)
}
