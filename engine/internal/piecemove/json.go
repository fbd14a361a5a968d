package piecemove

import (
	"github.com/parlor/parlor/engine/grid"
	"github.com/parlor/parlor/engine/internal/jsonbuf"
)

// AppendJSON implements [jsonbuf.Appender], since every turn lists dozens of actions.
func (a *Action) AppendJSON(b jsonbuf.Buffer) jsonbuf.Buffer {
	b = b.Raw(`{`)
	if a.From != nil {
		b = appendPoint(b.Raw(`"from":`), *a.From)
	}
	if a.To != nil {
		b = appendPoint(b.Comma().Raw(`"to":`), *a.To)
	}
	if a.Promotion != "" {
		b = b.Comma().Raw(`"promotion":`).Quoted(a.Promotion)
	}
	if a.Move != "" {
		b = b.Comma().Raw(`"move":`).Quoted(a.Move)
	}
	return b.Raw(`}`)
}

func appendPoint(b jsonbuf.Buffer, p grid.Point) jsonbuf.Buffer {
	return b.Raw(`{"x":`).Int(p.X).Raw(`,"y":`).Int(p.Y).Raw(`}`)
}
