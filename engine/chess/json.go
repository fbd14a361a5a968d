package chess

import (
	"strconv"

	"github.com/parlor/parlor/engine/internal/jsonbuf"
)

// Every move publishes these, so they are encoded by hand.

func (v *view) AppendJSON(b jsonbuf.Buffer) jsonbuf.Buffer {
	b = b.Raw(`{"board":[`)
	for y := range v.Board {
		b = b.Comma().Raw(`[`)
		for _, piece := range &v.Board[y] {
			b = appendPiece(b.Comma(), piece)
		}
		b = b.Raw(`]`)
	}
	b = b.Raw(`],"fen":`).Quoted(v.FEN).Raw(`,"toMove":`).Quoted(v.ToMove)
	b = strconv.AppendBool(b.Raw(`,"check":`), v.Check)
	b = v.LastMove.AppendJSON(b.Raw(`,"lastMove":`))
	return b.Raw(`,"moveCount":`).Int(v.MoveCount).Raw(`}`)
}

func (p *played) AppendJSON(b jsonbuf.Buffer) jsonbuf.Buffer {
	if p == nil {
		return b.Raw(`null`)
	}
	b = p.Action.AppendJSON(b)
	b = b[:len(b)-len(`}`)].Comma().Raw(`"san":`).Quoted(p.SAN)
	b = appendPiece(b.Raw(`,"piece":`), p.Piece)
	return appendPiece(b.Raw(`,"captured":`), p.Captured).Raw(`}`)
}

func (a *applied) AppendJSON(b jsonbuf.Buffer) jsonbuf.Buffer {
	return b.Raw(`{"uci":`).Quoted(a.UCI).Raw(`,"san":`).Quoted(a.SAN).Raw(`,"fen":`).Quoted(a.FEN).Raw(`}`)
}

func appendPiece(b jsonbuf.Buffer, name *string) jsonbuf.Buffer {
	if name == nil {
		return b.Raw(`null`)
	}
	return b.Quoted(*name)
}
